import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from courses import models
from courses.importing.problem_file import import_problem
from courses.scheduling.loading import term_data
from courses.views.screens import SCREENS
from solver.synthetic import generate_college


@pytest.fixture
def client(cast, login):
    return login(cast.admin)


def edit(record):
    return reverse(f"{record._meta.model_name}-edit", args=[record.pk])


def discipline(code):
    return models.Discipline.objects.get(code=code)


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


@pytest.mark.parametrize("screen", SCREENS, ids=lambda screen: screen.slug)
def test_every_list_sorts_by_every_column_searches_and_exports(screen, client, workbook):
    url = reverse(f"{screen.slug}-list")
    table = client.get(url).context["table"]
    for column in table.columns:
        assert (
            client.get(url, {"sort": f"-{column.name}", "q": "a", "page": "99"}).status_code == 200
        )
    assert workbook(client.get(url, {"export": 1})).active.max_row == 1 + len(table.rows)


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


def test_the_second_to_save_is_told_and_loses_nothing_typed(cast, client, login, submit):
    url, second = edit(discipline("ADM-102")), login(cast.coordinator)
    opened = second.get(url).context["form"]
    assert submit(client, url, name="Primeiro").status_code == 302
    refused = submit(second, url, opened, name="Segundo")
    assert "admin saved this record while you were editing" in refused.text
    assert 'value="Segundo"' in refused.text
    assert discipline("ADM-102").name == "Primeiro"
    assert submit(second, url, refused.context["form"]).status_code == 302
    assert "<del>Primeiro</del> <ins>Segundo</ins>" in client.get(url).text


def test_a_prerequisite_cycle_is_refused_by_name(client, submit):
    first, second = discipline("ADM-102"), discipline("ADM-202")
    second.prerequisites.set([first])
    page = submit(client, edit(first), prerequisites=[second.pk])
    assert f"{first.name} → {second.name} → {first.name}" in page.text
    assert not first.prerequisites.exists()


def test_an_equivalence_shows_the_whole_class_before_merging_it(client, submit):
    mine, common = discipline("ADM-102"), discipline("ADM-101")
    assert "(DIR-101)" in submit(client, edit(mine), equivalents=[common.pk]).text
    assert not mine.equivalents.exists()
    assert submit(client, edit(mine), equivalents=[common.pk], merge="on").status_code == 302


def test_equal_names_are_suggested_until_confirmed(client):
    one, two = discipline("ADM-102"), discipline("DIR-102")
    two.name = one.name.upper()
    two.save()
    assert "DIR-102" in client.get(reverse("equivalences")).text
    assert (
        "no suggestions"
        in client.post(reverse("equivalences"), {"discipline": [one.pk, two.pk]}, follow=True).text
    )


def test_a_coordinator_saving_a_shared_professor_keeps_the_other_courses_qualifications(
    cast, login, submit
):
    professor = cast.professor.professor
    professor.qualifications.set([discipline("ADM-102"), discipline("DIR-102")])
    assert (
        submit(
            login(cast.coordinator),
            edit(professor),
            qualifications=[],
            availability="pdc" + "f" * 21,
        ).status_code
        == 302
    )
    contract = professor.contracts.get()
    assert list(professor.qualifications.all()) == [discipline("DIR-102")]
    assert (contract.preferred_slots, contract.disliked_slots, contract.closed_slots) == (1, 2, 4)


def test_availability_follows_its_clock_times_when_the_week_changes(term, cast, client, submit):
    term.contracts.update(closed_slots=0b1_0001)
    slots = "18h10 às 19h\n19:00-19:50\n19:50-20:40\n21:00-21:50\n21:50-22:40"
    assert submit(client, reverse("week"), slots=slots, last_day=5).status_code == 302
    problem = term_data(term).problem
    assert (problem.week.days, problem.week.slots_per_day, problem.week.breaks) == (5, 5, {3})
    assert problem.week.cells(term.contracts.first().closed_slots) == [(0, 1), (1, 1)]
    assert "overlap" in submit(client, reverse("week"), slots="19:00-20:00\n19:50-20:40").text


def test_history_decides_what_is_owed_and_who_left_is_not_scheduled(term, cast, client, submit):
    student = cast.student.student
    client.post(
        reverse("history", args=[student.pk]),
        {"disciplines": [discipline("ADM-102").pk], "outcome": "exempted"},
    )
    assert "ADM-102" not in term_data(term).problem.students["00001"].owed
    owed = {
        d.code: why for d, why in client.get(reverse("history", args=[student.pk])).context["owed"]
    }
    assert (owed["ADM-103"], owed["ADM-301"]) == ("", "Not offered this term.")
    submit(client, edit(student), status="suspended")
    assert "00001" not in term_data(term).problem.students


def test_a_new_term_is_previewed_and_then_moves_students_up(term, cast, client):
    assert (
        "<td>ADM 2º A</td><td>ADM 3º A</td>"
        in client.post(reverse("next-term"), {"name": "2027-2"}).text
    )
    assert models.Term.objects.count() == 1
    client.post(reverse("next-term"), {"name": "2027-2", "confirm": ""})
    old, new = (term_data(each).problem for each in (term, models.Term.objects.get(name="2027-2")))
    assert (old.students["00001"].period, new.students["00001"].period) == ("1-ADM", "2-ADM")
    assert new.professors == old.professors
    assert new.offerings.keys() > old.offerings.keys() | {"ADM-301"}


def test_deleting_shows_what_depends_and_leaves_what_is_published(term, cast, published, client):
    def grid():
        return client.get(reverse("print", args=[published.pk])).text

    before, cohort = grid(), term.cohorts.first()
    assert "cannot be deleted" in client.post(reverse("cohort-delete", args=[cohort.pk])).text
    assert "Published timetables: 1" in client.post(reverse("term-delete", args=[term.pk])).text
    assert (
        "Contracts: 1"
        in client.get(reverse("professor-delete", args=[cast.professor.professor.pk])).text
    )
    assert (
        client.post(reverse("professor-delete", args=[cast.professor.professor.pk])).status_code
        == 302
    )
    assert (
        client.post(reverse("offering-delete", args=[cohort.offerings.first().pk])).status_code
        == 302
    )
    models.Discipline.objects.update(name="Renomeada")
    assert grid() == before
