"""Offerings that may stay closed, and the budget, in versions, runs and publications."""

import pytest
from django.urls import reverse

from courses import models
from courses.accounts.permissions import Access
from courses.db.revisions_and_locks import data_changed
from courses.editor.draft_edits import editing
from courses.exporting.problem_file import problem_file
from courses.exporting.solution_file import solution_of
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.runs import starting
from courses.runs.job import keep_if_best
from courses.versions import storing
from courses.versions.comparing import Comparison
from courses.versions.publishing_checks import Publication
from courses.versions.violations import violations_of
from solver import Settings
from solver.files import parse_problem
from tests.support.problems import discipline, placed, problem, student, table

with_a_worker = pytest.mark.django_db(transaction=True)
TIMES = {"A": 0b11, "X": 0b1100, "D": 0b110000, "Y": 0b11000000}
COLLEGE = problem(
    [
        discipline("A"),
        discipline("X", period=2, opcional=True, minimoAlunos=2),
        discipline("D", curso="DIR"),
        discipline("Y", curso="DIR", opcional=True),
    ],
    students=[
        student("S", "AX", peso=3, disponibilidade=table(0, 1, 2, 3)),
        student("T", "DY"),
    ],
    orcamento=8,
)


@pytest.fixture
def term():
    return import_problem(COLLEGE, "2027-1")


@pytest.fixture
def version_with(term):
    def version_with(keys):
        data = term_data(term)
        timetable = placed(data.problem, **{key: (f"P{key}", TIMES[key]) for key in keys})
        grades = data.grader.grade(timetable).grades
        return storing.save_version(data, timetable, grades, origin="generated", bound=data.bound)

    return version_with


@pytest.fixture
def run_with(term, admin, worker):
    def run_with(base, course=None, **options):
        work, courses = worker("solve"), models.Course.objects.filter(code=course)
        settings = Settings(seconds=0.5)
        run = starting.start_run(term, admin, settings, base=base, courses=courses, **options)
        work()
        run.refresh_from_db()
        return run.version

    return run_with


def codes(version):
    return "".join(sorted(version.classes.values_list("code", flat=True)))


def test_the_problem_file_comes_back_as_it_went_in(term):
    again = parse_problem(problem_file(term)).problem
    assert (again.offerings, again.most_teaching_hours) == (COLLEGE.offerings, 8)


def test_a_closed_offering_is_no_fault_and_shows_as_closed(version_with, admin, login):
    version, client = version_with("ADY"), login(admin)
    assert violations_of(version) == []
    closed = client.get(reverse("classes", args=[version.pk])).context["closed"]
    assert closed == [(str(models.Offering.objects.get(file_id="X")), 2)]
    page = client.get(reverse("version", args=[version.pk])).text
    assert '6 <span class="muted">of a budget of 8' in " ".join(page.split())
    grade = reverse("grade", args=[version.pk, models.Student.objects.get(code="S").pk])
    assert "Its class stays closed in this timetable." in client.get(grade).text


def test_a_comparison_says_that_a_class_was_closed(version_with):
    (change,) = Comparison(version_with("AXD"), version_with("AD")).classes
    assert (change.item.code, change.after) == ("X", "Fica fechada")


def test_a_publication_closes_a_class_that_the_last_one_had(version_with, publish):
    publish(version_with("AXDY"))
    solution = solution_of(publish(version_with("ADY")))
    assert [item["discipline"] for item in solution["classes"]] == ["A", "D", "Y"]
    assert solution["teaching_hours"] == 6


def test_a_draft_over_the_budget_is_not_published(term, version_with, admin):
    draft = version_with("AXDY")
    models.Term.objects.update(most_teaching_hours=6)
    data_changed()
    (obstacle,) = Publication(draft, Access(admin).course_ids).obstacles
    assert "8 horas docentes" in obstacle


def test_a_move_that_leaves_a_class_below_its_minimum_shows_as_a_fault(term, version_with, admin):
    version = version_with("AXD")
    with editing(version, 0, Access(admin)) as draft:
        draft.move(term.offerings.get(file_id="X").uid, 2, 6, chain=False)
    ((_uids, text),) = violations_of(version)
    assert "menos alunos" in text
    assert version.bound is None


@with_a_worker
@pytest.mark.parametrize(("base", "result"), [("AD", "ADX"), ("ADY", "ADXY")])
def test_a_run_for_one_course_keeps_the_others_choice(base, result, version_with, run_with):
    models.Student.objects.filter(code="T").update(status="active" if base == "AD" else "graduated")
    data_changed()
    assert codes(run_with(version_with(base), "ADM")) == result


@with_a_worker
def test_another_courses_class_stays_open_even_if_it_has_become_too_small(version_with, run_with):
    base = version_with("AXD")
    models.Student.objects.filter(code="S").update(weight=1)
    data_changed()
    version = run_with(base, "DIR")
    assert (codes(version), len(violations_of(version))) == ("ADXY", 1)


@with_a_worker
@pytest.mark.parametrize("keys", ["AD", "ADXY"])
def test_a_repair_neither_opens_nor_closes_a_class(keys, version_with, run_with):
    assert codes(run_with(version_with(keys), repair=True)) == keys


def test_of_attempts_with_equal_hours_the_cheapest_is_kept(term):
    models.Student.objects.filter(code="T").update(status="graduated")
    data_changed()
    data, run = term_data(term), term.runs.create(settings={})
    for keys in ("AXDY", "AXD", "AXDY"):
        timetable = placed(data.problem, **{key: (f"P{key}", TIMES[key]) for key in keys})
        keep_if_best(run, data, timetable, data.grader.grade(timetable).grades)
    assert run.version.teaching_hours == 6
