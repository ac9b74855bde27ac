"""A timetable that was proved best stays so for as long as the proof holds."""

import pytest
from django.urls import reverse

from courses import models
from courses.db.revisions_and_locks import data_changed
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.versions import storing
from solver import Settings, solve
from solver.files.bound_premises import LESSONS_PROVED_WHOLE, premises_of
from solver.search.stages.proving import TINY
from tests.support.problems import discipline, placed, problem, professor, student, table


def save(term):
    data = term_data(term)
    result = solve(data.problem, Settings(threads=1, comfort=False))
    assert result.hours == result.bound < data.bound
    return storing.save_version(
        data, result.timetable, result.grades, origin="generated", bound=result.bound
    )


@pytest.fixture
def college():
    """Three classes in two pairs of slots. Only a search proves that a student must lose one."""
    disciplines = [discipline(key, period=n) for n, key in enumerate("ABC", 1)]
    students = [student(owed, owed) for owed in ("AB", "BC", "AC")]
    return import_problem(problem(disciplines, students=students, days=1), "2027-1")


@pytest.fixture
def edit(admin, login):
    def edit(version, route="edit-grid", *arguments, **fields):
        url = reverse(route, args=[version.pk, *arguments])
        login(admin).post(url, {"edition": version.edition} | fields)
        version.refresh_from_db()
        assert not version.is_out_of_date

    return edit


@pytest.mark.parametrize("stored_with_its_proof", [True, False])
def test_pinning_unpinning_and_publishing_keep_it(stored_with_its_proof, college, edit, publish):
    draft = save(college)
    if not stored_with_its_proof:
        models.Version.objects.update(proof=None)
    for action in ("pin", "unpin", "pin"):
        edit(draft, action=action, uid=draft.classes.first().uid)
        assert draft.gap == 0
    assert college.offerings.exclude(pinned_slots=0).count() == 1
    assert publish(draft).gap == 0


def test_locking_a_class_in_a_grade_keeps_it(college, edit):
    grade = (draft := save(college)).grades.first()
    edit(draft, "change-grade", grade.student_id, action="lock", target=min(grade.classes))
    assert (college.choices.count(), draft.gap) == (1, 0)


def test_a_corrected_name_keeps_it(college, publish):
    draft, professor = save(college), models.Professor.objects.first()
    professor.name = "Nome corrigido"
    professor.save()
    assert publish(draft).gap == 0


def test_a_proof_that_rested_on_a_pin_goes_with_it(college, edit):
    college.offerings.update(pinned_slots=0b11)
    college.save()
    draft = save(college)
    edit(draft, action="unpin", uid=draft.classes.first().uid)
    assert draft.bound >= save(college).hours > draft.hours


def test_a_proof_does_not_outlive_a_longer_week(college, edit, admin, login, submit):
    draft = save(college)
    submit(login(admin), reverse("week"), last_day=2)
    edit(draft, action="refresh")
    assert draft.bound == 12


@pytest.fixture
def staffed():
    """A draft of a college too large to be proved as a whole, with a bound 2 below the quick one.
    It has one pair of slots a day, and whoever teaches D0 cannot come on the second."""
    keys = [f"D{n}" for n in range(TINY)]
    disciplines = [discipline(key, turma=key) for key in keys]
    staff = [professor(f"P{key}", [key]) for key in keys[1:]]
    staff += [professor("PD0", ["D0"], disponibilidade=table(0, 1, slots=2))]
    staff += [professor("spare", ["D1"])]
    people = [student("S", ["D0", "D1"]), *(student(key, [key]) for key in keys)]
    term = import_problem(problem(disciplines, staff, people, slots=2, breaks=()), "2027-1")
    data = term_data(term)
    timetable = placed(data.problem, **{key: (f"P{key}", 0b11) for key in keys})
    grades = data.grader.grade(timetable).grades
    return storing.save_version(data, timetable, grades, origin="generated", bound=data.bound - 2)


def qualify(code):
    models.Professor.objects.get(code="spare").qualifications.add(
        models.Discipline.objects.get(code=code)
    )


def pin_spare():
    spare = models.Professor.objects.get(code="spare")
    models.Offering.objects.filter(file_id="D1").update(pinned_professor=spare)


@pytest.mark.parametrize(
    "change",
    [
        lambda: qualify("D2"),
        lambda: models.Contract.objects.filter(professor__code="spare").delete(),
        lambda: models.Contract.objects.update(hours=8, max_days=1),
        lambda: models.Contract.objects.filter(professor__code="PD3").update(closed_slots=0b1100),
    ],
)
def test_a_change_of_professors_that_opens_no_new_time_keeps_it(staffed, edit, publish, change):
    change()
    data_changed()
    edit(staffed, action="refresh")
    assert staffed.gap == publish(staffed).gap == 0


def test_a_proof_does_not_rest_on_which_professor_was_pinned(staffed):
    pin_spare()
    data_changed()
    pinned = term_data(staffed.term).premises
    models.Offering.objects.update(pinned_professor=None)
    data_changed()
    assert term_data(staffed.term).premises.imply(pinned)


def test_a_professor_who_opens_a_new_time_ends_it_and_the_verdict_says_so(
    staffed, edit, admin, login
):
    qualify("D0")
    edit(staffed, action="refresh")
    shown = login(admin).get(reverse("verdict", args=[staffed.pk])).text
    assert "At most 2 hours from the best" in shown
    assert "This is a rough limit" in shown


def test_a_proof_that_may_rest_on_professors_goes_with_any_change_to_them(staffed):
    """The search proves tiny colleges, and the choice of classes, with their professors."""
    assert LESSONS_PROVED_WHOLE >= TINY
    assert premises_of(problem([discipline("A")])).reach is None
    models.Offering.objects.filter(file_id="D5").update(optional=True)
    data_changed()
    assert term_data(staffed.term).premises.reach is None
