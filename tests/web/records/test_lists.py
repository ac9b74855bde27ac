"""What every list of records does: sort, search, link and export. And the pickers."""

import pytest
from django.db import connection
from django.db.models import Model
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from courses import models
from courses.display.stored_messages import pack, say
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.records.terms_and_weeks import create_term
from courses.views.records.screens import SCREENS
from solver.diagnosis import class_name
from solver.synthetic import generate_college

every_screen = pytest.mark.parametrize("screen", SCREENS, ids=lambda screen: screen.slug)
UNSORTED_NAMES = ["Banco", "álgebra", "Ética", "cálculo"]


@pytest.fixture
def client(cast, login):
    return login(cast.admin)


@pytest.fixture
def several_of_each(term, client):
    """The small college has no shift, and only one holiday and one term."""
    for number, name in enumerate(UNSORTED_NAMES, 1):
        models.Room.objects.create(name=name)
        term.shifts.create(name=name)
        term.holidays.create(name=name, day=term.starts.replace(day=20 - number))
        create_term(models.Term(name=name))
    client.post(reverse("switch-term"), {"term": term.pk})
    for number, curriculum in enumerate(models.Curriculum.objects.all()):
        curriculum.name += f"-{number}"
        curriculum.save()


def listed(client, url, **query):
    """The records of every page, in order."""
    return list(client.get(url, query).context["table"].data)


def test_lists_make_as_many_queries_for_many_rows_as_for_few(admin, login):
    def queries():
        counts = {}
        for screen in SCREENS:
            with CaptureQueriesContext(connection) as captured:
                assert client.get(reverse(f"{screen.slug}-list")).status_code == 200
            counts[screen.slug] = len(captured)
        return counts

    client = login(admin)
    import_problem(generate_college(1, cohort_size=1), "few")
    few = queries()
    import_problem(generate_college(4, cohort_size=5), "many")
    assert queries() == few


def runs_of_equal_values(column, records):
    """The column's values from top to bottom, with neighbours that are equal given once."""
    runs = []
    for record in records:
        is_the_record = column.name == record._meta.model_name
        value = record if is_the_record else column.accessor.resolve(record, quiet=True)
        if not runs or runs[-1] != value:
            runs.append(value)
    return runs


@every_screen
def test_every_column_sorts_both_ways(screen, client, several_of_each):
    url, varied = reverse(f"{screen.slug}-list"), []
    columns = client.get(url).context["table"].columns
    for column in (column for column in columns if column.orderable):
        up = runs_of_equal_values(column, listed(client, url, sort=column.name))
        down = runs_of_equal_values(column, listed(client, url, sort=f"-{column.name}"))
        assert down == up[::-1], column.name
        assert len(set(up)) == len(up), f"{column.name}: equal values are not together"
        figures = [value for value in up if not isinstance(value, str | Model | None)]
        assert figures == sorted(figures), column.name
        varied.append(len(up) > 1)
    assert any(varied)


def test_names_sort_whatever_their_case_and_accents(client, several_of_each):
    rooms = listed(client, reverse("room-list"), sort="name")
    assert [room.name for room in rooms][:4] == ["álgebra", "Banco", "cálculo", "Ética"]


@every_screen
def test_every_list_is_narrowed_by_a_search(screen, client, several_of_each):
    url = reverse(f"{screen.slug}-list")
    everything = listed(client, url)
    words = screen.model.objects.values_list(screen.searched[0], flat=True).get(pk=everything[0].pk)
    found = listed(client, url, q=words, page=99)
    assert everything[0] in found
    assert len(found) < len(everything)


@every_screen
def test_every_list_exports_all_its_rows(screen, client, several_of_each, workbook):
    url = reverse(f"{screen.slug}-list")
    sheet = workbook(client.get(url, {"export": 1})).active
    assert sheet.max_row - 1 == len(listed(client, url)) > 1


def test_a_row_links_to_its_form_only_for_those_who_may_change_it(cast, login):
    page = login(cast.coordinator).get(reverse("course-list")).text
    linked = [
        course.code
        for course in models.Course.objects.all()
        if f'<a href="{reverse("course-edit", args=[course.pk])}">{course}</a>' in page
    ]
    assert linked == ["ADM"]


def test_search_ignores_case_and_accents(client):
    page = client.get(reverse("discipline-list"), {"q": "ADMINISTRACAO teória"})
    assert [row.record.name for row in page.context["table"].rows] == [
        "Teoria da Administração I",
        "Teoria da Administração II",
    ]
    assert [
        o["text"]
        for o in client.get(reverse("pick", args=["cohort"]), {"q": "direito 4º"}).json()["options"]
    ] == ["DIR 4º A"]


@pytest.mark.parametrize(("kind", "courses"), [("cohort", {"ADM", "DIR"}), ("own-cohort", {"ADM"})])
def test_a_picker_keeps_to_the_users_courses_where_it_should(kind, courses, cast, login):
    options = login(cast.coordinator).get(reverse("pick", args=[kind])).json()["options"]
    assert {option["text"].split()[0] for option in options} == courses


@pytest.fixture
def look_alikes(term):
    """Cohorts whose names hold every word of "ADM 1º A"."""
    course = models.Course.objects.get(code="ADM")
    term.cohorts.filter(course=course, period=1).update(group="A-ADM")
    for period, group in ((1, "A1"), (1, "B"), (11, "A")):
        term.cohorts.create(course=course, period=period, group=group)


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("ADM 1º A", ["ADM 1º A"]),
        ("adm 1 a", ["ADM 1º A"]),
        ("ADM 1°A", ["ADM 1º A"]),
        ("administração 1o b", ["ADM 1º B"]),
        ("ADM 1º", ["ADM 1º A", "ADM 1º A1", "ADM 1º B"]),
        ("1º A", ["ADM 1º A", "DIR 1º A"]),
        ("ADM 99º A", []),
    ],
)
def test_a_cohort_is_found_by_the_name_that_is_shown(typed, found, client, look_alikes):
    options = client.get(reverse("pick", args=["cohort"]), {"q": typed}).json()["options"]
    assert [option["text"] for option in options] == found
    assert list(map(str, listed(client, reverse("cohort-list"), q=typed))) == found


def test_a_cohorts_name_finds_its_offerings_students_and_grades(term, client, draft):
    cohort = term.cohorts.get(course__code="ADM", period=2)
    codes = set(cohort.enrolments.values_list("student__code", flat=True))
    for url in (reverse("student-list"), reverse("grades", args=[draft.pk])):
        assert {row.code for row in listed(client, url, q="ADM 2º A")} == codes != set()
    offerings = listed(client, reverse("offering-list"), q="ADM 2º A")
    assert set(offerings) == set(cohort.offerings.all())


def test_a_cohorts_name_finds_its_classes_in_a_version(client, draft):
    rows = listed(client, reverse("classes", args=[draft.pk]), q="adm 2 a")
    assert {row.item.cohort_names for row in rows} == {"ADM 2º A"}


def test_the_solver_names_a_class_as_the_screens_do(term, look_alikes):
    offering = term.offerings.filter(cohort__course__code="ADM", cohort__period=1).first()
    offering.subgroup = "B"
    offering.save()
    data = term_data(models.Term.objects.get(pk=term.pk))
    key = next(key for key, row in data.offerings.items() if row == offering)
    assert offering.attendance == "ADM 1º A, subturma B"
    assert say(pack(class_name(data.problem, key))).endswith("(ADM 1º A, subturma B)")


@pytest.mark.parametrize("route", ["student-list", "demand", "lessons-given", "results"])
@pytest.mark.parametrize("query", ["page=x", "page=-1", "page=999", "per_page=-1", "sort=x"])
def test_a_list_opens_whatever_page_is_asked(route, query, client, published):
    assert client.get(f"{reverse(route)}?{query}").status_code == 200
