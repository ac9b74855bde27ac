"""Why a discipline is missing, and what to mend, with parts, electives, replacements and rooms."""

import pytest

from solver.diagnosis import costly_clashes, missing_disciplines
from tests.support.problems import discipline, placed, problem, student

EARLY, LATE, TUESDAY = 0b11, 0b1100, 0b110000
ONE_OF_TWO = [{"disciplinas": ["A", "X"], "quantas": 1}]


def timetable_of(college, **slots):
    """Late on Monday unless said otherwise."""
    return placed(
        college,
        **{
            key: (f"P{key}", slots.get(key, LATE) if college.slot_count(key) else 0)
            for key in college.offerings
        },
    )


def beside_a(*disciplines, owes="AX", rooms=(), **more):
    """A college whose one student has A in the grade."""
    people = [student("S", owes, **more)]
    return problem([discipline("A"), *disciplines], students=people, salas=list(rooms))


def unoffered(key, load=2, **more):
    return discipline(key, load, ofertada=False, **more)


REASONS = {
    "Needs a pass in Disciplina B or Disciplina C, Disciplina D first.": beside_a(
        discipline("X", prerequisitos=["D", ["B", "C"]]), *map(unoffered, "BCD")
    ),
    "Needs 10 hours passed first, and the student lacks 6.": beside_a(
        discipline("X", horasMinimas=10), unoffered("B", 4), cursadas=["B"]
    ),
    "The quota of 1 in its group of electives is taken by Disciplina A (ADM 1º A).": beside_a(
        discipline("X"), optativas=ONE_OF_TWO
    ),
    "The student needs no more electives of its group.": beside_a(
        discipline("X"), optativas=[{"disciplinas": ["X"], "quantas": 0}]
    ),
    "Must be taken together with Disciplina P, which is not offered.": beside_a(
        discipline("X"), unoffered("P", parteDe="X")
    ),
    "Disciplina X: Disciplina early (ADM 1º A) goes with it, and does not fit. "
    "Clashes with Disciplina A (ADM 1º A).": beside_a(
        discipline("X"), discipline("early", parteDe="X")
    ),
    "Disciplina X: Disciplina P (ADM 1º A) goes with it, and does not fit. "
    "No free seat: the class has 0.": (
        beside_a(discipline("X"), discipline("P", parteDe="X", capacidade=0))
    ),
    "Disciplina early would count for it. Clashes with Disciplina A (ADM 1º A).": beside_a(
        unoffered("X"), discipline("early", substitui=["X"])
    ),
    "Disciplina N would count for it. Cannot be taken beside Disciplina A (ADM 1º A): "
    "both count for the same discipline.": beside_a(
        unoffered("X"), discipline("N", substitui=["A", "X"])
    ),
    "No free seat: room Lab has 5.": beside_a(
        discipline("X", sala="Lab"), rooms=[{"id": "Lab", "capacidade": 5}], peso=6
    ),
    "Would pass the weekly limit of 4 hours.": beside_a(
        discipline("X", 4, cargaSemHorario=4), creditoMaximo=4
    ),
}


@pytest.mark.parametrize("why", REASONS)
def test_a_missing_discipline_has_its_reason(why):
    college = REASONS[why]
    timetable = timetable_of(college, A=EARLY, early=EARLY, P=TUESDAY)
    (missing,) = missing_disciplines(college, timetable, college.students["S"], ("A",), {})
    assert str(missing.why) == why


def test_a_discipline_that_a_replacement_in_the_grade_covers_is_not_missing():
    college = beside_a(unoffered("X"), discipline("N", substitui=["X"]))
    timetable = timetable_of(college, A=EARLY)
    assert missing_disciplines(college, timetable, college.students["S"], ("A", "N"), {}) == []


def clashes_in(college, **slots):
    return costly_clashes(college, timetable_of(college, A=EARLY, **slots), {"S": ("A",)})


def test_a_clash_with_a_part_costs_the_hours_of_the_whole_discipline():
    college = beside_a(discipline("X"), discipline("P", parteDe="X"))
    assert clashes_in(college, P=EARLY) == [(("A", "P"), 4, 1)]


def test_electives_side_by_side_cost_nothing_once_the_quota_is_used():
    assert clashes_in(beside_a(discipline("X"), optativas=ONE_OF_TWO), X=EARLY) == []


def test_hours_with_no_slot_do_not_fill_the_week_that_a_clash_is_charged_to():
    college = beside_a(discipline("X", 10, cargaSemHorario=8))
    assert clashes_in(college, X=EARLY) == [(("A", "X"), 10, 1)]
