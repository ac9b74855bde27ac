from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.grades.bounds import profile_bound
from solver.grades.grader import Grader
from solver.jit import new_generator
from solver.paper.grasp import grasp_grades, new_workspace
from solver.rules import check_grades, own_cohort_count, total_hours
from solver.synthetic import generate_college
from tests.support import binary_programme
from tests.support.problems import (
    brute_force_worth,
    discipline,
    legal_grades,
    parsed,
    placed,
    problem,
    random_document,
    scattered,
    student,
    worth,
)

seeds = st.integers(0, 10**6)


def grasp(college, timetable, iterations, seed=0):
    grader = Grader(college, any_placement=True)
    demand = grader.packed.demand
    taken = np.zeros(len(demand.options), np.bool_)
    space = new_workspace(demand, (iterations, 2, 20), new_generator(seed))
    grasp_grades(demand, space, grader.packed.classes(timetable), taken, 0, len(demand.profiles))
    return grader.packed.by_student(grader.packed.grades(taken))


@given(seeds)
def test_each_grade_is_the_best_that_brute_force_finds(seed):
    college = parsed(random_document(seed, offerings=8, days=4))
    timetable = scattered(college, seed)
    grades, hours, own, proved = Grader(college, any_placement=True).grade(timetable)
    assert proved
    assert check_grades(college, timetable, grades) == []
    assert (hours, own) == (total_hours(college, grades), own_cohort_count(college, grades))
    for key in college.students:
        assert worth(college, key, grades[key]) == brute_force_worth(college, timetable, key)


@given(seeds)
@settings(max_examples=30)
def test_the_papers_binary_programme_agrees_with_the_exact_grade_and_with_a_patient_grasp(seed):
    data = random_document(seed, offerings=12, days=7, students=4, extras=False)
    college = parsed(data)
    timetable = scattered(college, seed)
    slots = {key: set(college.week.cells(placement.slots)) for key, placement in timetable.items()}
    exact = Grader(college, any_placement=True).grade(timetable).grades
    hasty, patient = grasp(college, timetable, 1), grasp(college, timetable, 1000)
    assert (
        check_grades(college, timetable, hasty) == check_grades(college, timetable, patient) == []
    )
    for record in data["alunoperfis"]:
        key, best = record["id"], binary_programme.best_worth(data, slots, record)
        assert worth(college, key, exact[key]) == worth(college, key, patient[key]) == best
        assert worth(college, key, hasty[key]) <= best


def test_mutual_corequisites_are_taken_together_by_both_methods():
    disciplines = [discipline("A", corequisitos=["B"]), discipline("B", corequisitos=["A"])]
    college = problem(disciplines, students=[student("S", "AB")])
    timetable = placed(college, A=("PA", 0b11), B=("PB", 0b1100))
    assert (
        Grader(college).grade(timetable).grades == grasp(college, timetable, 1) == {"S": ("A", "B")}
    )


def test_many_own_classes_never_outweigh_an_hour():
    own = [discipline(f"O{n}", 1) for n in range(14)]
    college = problem(
        [*own, discipline("X", 15, period=2)],
        students=[student("S", ["X", *(d["id"] for d in own)])],
        days=1,
        slots=16,
        breaks=[],
    )
    timetable = placed(college, X=("", 2**15 - 1), **{f"O{n}": ("", 1 << n) for n in range(14)})
    assert Grader(college).grade(timetable).grades == {"S": ("X",)}


def test_a_student_with_hundreds_of_electives_gets_a_legal_grade_at_once_and_the_best_given_time():
    disciplines = [discipline(f"D{n}", 3, period=n) for n in range(150)]
    college = problem(
        disciplines, students=[student("S", [d["id"] for d in disciplines])], days=4, slots=16
    )
    timetable, grader = scattered(college, 1), Grader(college)
    at_once, given_time = grader.grade(timetable), grader.grade(timetable, seconds=60)
    assert (at_once.proved, given_time.proved) == (False, True)
    assert (
        check_grades(college, timetable, at_once.grades)
        == check_grades(college, timetable, given_time.grades)
        == []
    )
    assert 0 < at_once.hours <= given_time.hours


@given(seeds)
@settings(max_examples=40)
def test_scarce_seats_are_shared_as_well_as_brute_force_can(seed):
    college = parsed(random_document(seed, offerings=4, students=3, seats=True))
    timetable = scattered(college, seed)
    options = [legal_grades(college, timetable, key) for key in college.students]
    shares = (dict(zip(college.students, grades, strict=True)) for grades in product(*options))
    best = max(
        (total_hours(college, g), own_cohort_count(college, g))
        for g in shares
        if not check_grades(college, timetable, g)
    )
    graded = Grader(college, any_placement=True).grade(timetable, seconds=60)
    assert check_grades(college, timetable, graded.grades) == []
    assert (graded.hours, graded.own) == best


def test_the_last_seat_goes_to_the_cohorts_own_student():
    college = problem(
        [discipline("A", capacidade=1)],
        students=[student("guest", "A", period=2), student("own", "A")],
    )
    assert Grader(college).grade(placed(college, A=("PA", 0b11))).grades == {
        "guest": (),
        "own": ("A",),
    }


def test_a_grade_that_is_still_as_good_is_kept():
    college = problem(
        [discipline("A", period=2), discipline("B", period=2, turma="B")],
        students=[student("S", "AB")],
    )
    timetable, grader = placed(college, A=("PA", 0b11), B=("PB", 0b11)), Grader(college)
    best = grader.grade(timetable).grades
    for previous in ("A",), ("B",):
        assert grader.steady(timetable, best, {"S": previous}) == {"S": previous}
    assert grader.steady(timetable, best, {"S": ()}) == best


def test_a_grader_that_threads_share_gives_each_the_same_hours():
    college = generate_college(2, cohort_size=10)
    offerings = {key: replace(offering, capacity=9) for key, offering in college.offerings.items()}
    college = replace(college, offerings=offerings)
    grader, timetable = Grader(college), scattered(college, 0)
    alone, seen = grader.hours(timetable), set()
    with ThreadPoolExecutor(1) as pool:
        pricing = pool.submit(lambda: [profile_bound(college, grader) for _ in range(100)])
        while not pricing.done():
            seen.add(grader.hours(timetable))
    assert (len(pricing.result()), seen) == (100, {alone})


@pytest.mark.parametrize("seats", [None, 2], ids=["seats for all", "scarce seats"])
@pytest.mark.parametrize("periods", [(2, 3, 4), (4, 2, 3), (3, 4, 2)])
def test_among_grades_that_tie_the_earliest_period_is_taken(periods, seats):
    by_key = dict(zip("ABC", periods, strict=True))
    disciplines = [discipline(key, period=n, capacidade=seats) for key, n in by_key.items()]
    college = problem(disciplines, students=[student(key, "ABC", period=5) for key in "STU"])
    timetable = placed(college, **{key: (f"P{key}", 0b11) for key in "ABC"})
    grades = Grader(college).grade(timetable).grades
    taken = sorted(by_key[key] for grade in grades.values() for key in grade)
    assert taken == ([2, 2, 3] if seats else [2, 2, 2])


def test_a_later_discipline_is_not_kept_when_an_earlier_one_ties():
    disciplines = [discipline("A", period=2), discipline("B", period=3)]
    college = problem(disciplines, students=[student("S", "AB")])
    timetable, grader = placed(college, A=("PA", 0b11), B=("PB", 0b11)), Grader(college)
    assert grader.steady(timetable, grader.grade(timetable).grades, {"S": ("B",)}) == {"S": ("A",)}
