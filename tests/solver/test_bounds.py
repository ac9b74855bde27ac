import random
from concurrent.futures import ThreadPoolExecutor

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.budget import Budget
from solver.exact.proofs import CourseProofs
from solver.exact.whole import solve_whole
from solver.grades.bounds import profile_bound
from solver.grades.grader import Grader
from solver.rules.domains import domains_of
from tests.support.problems import (
    all_timetables,
    discipline,
    parsed,
    problem,
    quick,
    random_document,
    student,
)


def course_bound(college):
    proofs = CourseProofs(college, Grader(college).packed)
    with ThreadPoolExecutor(1) as pool:
        proofs.work(dict.fromkeys(college.students, ()), Budget(60), pool)
    return proofs.bound


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=80)
def test_no_bound_is_below_the_true_optimum(seed, seats):
    college = parsed(random_document(seed, offerings=7, days=3, students=10, seats=seats))
    grader = Grader(college)
    assume(all(domains_of(college).teachers.values()))
    timetable, optimum = solve_whole(college, grader.packed, None, Budget(60), 1)
    assume(timetable)
    assert grader.grade(timetable, seconds=60).hours == optimum
    assert min(profile_bound(college, grader)[0], course_bound(college)) >= optimum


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
