import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.exact.course_bounds import CourseProofs
from solver.exact.linear_bound import linear_bound
from solver.exact.whole_model import WholeModel
from solver.grades.bounds import profile_bound
from solver.grades.grader import Grader
from solver.rules.checking import check
from solver.rules.domains import domains_of
from solver.time_budget import Budget
from tests.support.problems import (
    all_timetables,
    discipline,
    parsed,
    problem,
    quick,
    random_document,
    student,
    table,
)


def course_bound(college):
    proofs = CourseProofs(college, Grader(college).packed)
    with ThreadPoolExecutor(1) as pool:
        proofs.work(dict.fromkeys(college.students, ()), Budget(60), pool)
    return proofs.bound


@pytest.mark.slow
@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=80)
def test_no_bound_is_below_the_true_optimum(seed, seats):
    data = random_document(seed, offerings=7, days=3, students=10, seats=seats)
    for n, record in enumerate(data["disciplinas"][: seed % 5]):  # shifts of one or two days
        days = [[1, 1, 0], [0, 1, 1], [0, 0, 1], [1, 0, 0]][n]
        record["disponibilidade"] = [days] * data["semana"]["horarios"]
    college = parsed(data)
    grader = Grader(college)
    assume(all(domains_of(college).teachers.values()))
    found = WholeModel(college, grader.packed).most_hours(None, Budget(60), 1, by_cores=True)
    assume(found)
    timetable, grades, optimum = found
    assert not check(college, timetable, grades)
    assert grader.grade(timetable, seconds=60).hours == optimum
    assert min(profile_bound(college, grader)[0], course_bound(college)) >= optimum
    assert linear_bound(college, grader.packed, Budget(60)) >= optimum


@given(st.integers(0, 10**6))
@settings(max_examples=25)
def test_course_proofs_are_exact_where_only_cohorts_stand_in_the_way(seed):
    dice, keys = random.Random(seed), "ABCDEF"
    disciplines = [
        discipline(key, dice.choice([1, 2, 2]), period=n % 3) for n, key in enumerate(keys)
    ]
    college = problem(
        disciplines, students=[student(n, dice.sample(keys, 2)) for n in range(9)], days=1
    )
    assert course_bound(college) == max(map(Grader(college).hours, all_timetables(college)))


def test_three_classes_that_all_must_avoid_one_another_cannot_in_two_pairs():
    disciplines = [discipline(key, period=n) for n, key in enumerate("ABC")]
    college = problem(
        disciplines, students=[student(pair, pair) for pair in ("AB", "BC", "AC")], days=1
    )
    assert profile_bound(college, Grader(college))[0] == 12
    assert course_bound(college) == quick(college).hours == 10


def test_course_proofs_work_where_three_slots_run_together():
    disciplines = [discipline(key, period=n) for n, key in enumerate("ABC")]
    people = [student(pair, pair) for pair in ("AB", "BC", "AC")]
    assert course_bound(problem(disciplines, students=people, days=1, slots=5, breaks=[])) == 10


def test_course_proofs_know_each_cohorts_shift():
    """Tuesday's class leaves no more time for the three on Monday."""
    monday = table(0, 1, 2, 3)
    disciplines = [discipline(key, period=n, disponibilidade=monday) for n, key in enumerate("ABC")]
    people = [student(owed, owed) for owed in ("AB", "BC", "ACT")]
    college = problem([*disciplines, discipline("T", period=4)], students=people)
    assert course_bound(college) == quick(college).hours == 12


LOSSES = {
    "two sections' seats, and the co-requisite that goes with them": (
        [
            discipline("A", capacidade=1, equivalentes=["B"]),
            discipline("B", capacidade=1),
            discipline("C", corequisitos=["A"]),
        ],
        [student(n, "AC") for n in range(3)],
        8,
    ),
    "classes that must meet at once": (
        [discipline(key, period=n, disponibilidade=table(0, 1)) for n, key in enumerate("AB")]
        + [discipline("C")],
        [student("S", "ABC")],
        4,
    ),
    "students who are free at different times": (
        [discipline("A")],
        [
            student("S", "A", disponibilidade=table(0, 1)),
            student("T", "A", disponibilidade=table(4, 5)),
        ],
        2,
    ),
}


@pytest.mark.parametrize("cause", LOSSES)
def test_the_linear_bound_sees_what_is_forced_to_be_lost(cause):
    disciplines, people, optimum = LOSSES[cause]
    college = problem(disciplines, students=people)
    packed = Grader(college).packed
    assert packed.ceiling_ticks() // 16 > linear_bound(college, packed, Budget(60)) == optimum
