"""A timetable that was proved best stays so for as long as the proof holds."""

import pytest
from django.urls import reverse

from courses import models
from courses.importing.problem_file import import_problem
from courses.scheduling import versions
from courses.scheduling.loading import term_data
from solver import Settings, solve
from tests.support.problems import discipline, problem, student


def save(term):
    data = term_data(term)
    result = solve(data.problem, Settings(threads=1, comfort=False))
    assert result.hours == result.bound < data.bound
    return versions.save_version(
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
