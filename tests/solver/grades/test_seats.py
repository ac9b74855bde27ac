"""Scarce seats: in one timetable, after an edit, and inside the search."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import Settings, Status, solve
from solver.grades.grader import Grader
from solver.grades.seats import seat_allocation
from solver.grades.seats.seat_allocation import Held
from solver.rules import check_grades, check_timetable
from solver.rules.domains import domains_of
from solver.rules.grade_rules import is_legal_grade, seats_taken
from solver.run import Run
from solver.search.parameters import SearchParameters
from solver.search.stages.context import search_context
from solver.synthetic import generate_college
from tests.support.problems import (
    all_timetables,
    discipline,
    legal_grades,
    parsed,
    placed,
    problem,
    quick,
    random_document,
    scattered,
    student,
    worth,
)

seeds = st.integers(0, 10**6)
CROWDED = generate_college(2, cohort_size=12, groups=2, spare_seats=1)


def with_sections(seed, **options):
    """A random college in which some disciplines have several sections, and all have few seats."""
    data, dice = random_document(seed, seats=True, **options), random.Random(seed)
    for record in data["disciplinas"][::2]:
        record["equivalentes"] = [dice.choice(data["disciplinas"])["id"]]
    return parsed(data)


def assert_nobody_could_use_a_free_seat(college, timetable, grades):
    assert check_grades(college, timetable, grades) == []
    taken = seats_taken(college, grades)
    for key, person in college.students.items():
        usable = {
            offering: placement
            for offering, placement in timetable.items()
            if offering in grades[key]
            or taken[offering] + person.weight <= college.offerings[offering].capacity
        }
        best = max(worth(college, key, grade) for grade in legal_grades(college, usable, key))
        assert worth(college, key, grades[key]) == best


@given(seeds)
def test_with_no_time_at_all_each_grade_is_the_best_that_the_free_seats_allow(seed):
    college = with_sections(seed, offerings=8, days=3)
    timetable = scattered(college, seed)
    graded = Grader(college, any_placement=True).grade(timetable)
    assert graded.proved
    assert_nobody_could_use_a_free_seat(college, timetable, graded.grades)


@given(seeds)
def test_any_seats_held_under_other_data_are_settled_into_legal_grades(seed):
    college, dice = with_sections(seed, offerings=8, days=3), random.Random(seed)
    timetable, grader = scattered(college, seed), Grader(college, any_placement=True)
    anything = {key: dice.sample(sorted(timetable), 5) for key in college.students}
    graded = grader.grade(timetable, held=grader.held(anything))
    assert_nobody_could_use_a_free_seat(college, timetable, graded.grades)


@given(seeds)
def test_after_an_edit_only_a_student_whose_grade_broke_can_be_worse_off(seed):
    college = with_sections(seed, offerings=8, days=3, students=10)
    before, grader = scattered(college, seed), Grader(college, any_placement=True)
    assume(grader.scarce)
    old = grader.grade(before).grades
    after = before | {"D0": scattered(college, seed + 1)["D0"]}
    held = grader.held(old, before)
    graded = grader.grade(after, held=held)
    assert grader.hours(after, held) == graded.hours
    assert_nobody_could_use_a_free_seat(college, after, graded.grades)
    for key in grader.seating.students:
        if is_legal_grade(college, after, key, old[key]) and graded.grades[key] != old[key]:
            assert worth(college, key, graded.grades[key]) > worth(college, key, old[key])


def test_a_visitor_gives_a_seat_up_to_the_cohorts_own_student_but_never_for_fewer_hours():
    disciplines = [
        discipline("A", capacidade=1),
        discipline("lab", period=2, corequisitos=["A"]),
    ]
    for owed, holder in ("A", "own"), (["A", "lab"], "guest"):
        college = problem(disciplines, students=[student("guest", owed, 2), student("own", "A")])
        timetable, grader = placed(college, A=("PA", 0b11), lab=("Plab", 0b1100)), Grader(college)
        grades = grader.grade(timetable, held=grader.held({"guest": owed})).grades
        assert [key for key, grade in grades.items() if "A" in grade] == [holder]


def test_a_grade_that_is_not_proved_best_is_said_so_and_proved_when_there_is_time(monkeypatch):
    monkeypatch.setattr(seat_allocation, "_NODES", 1)
    monkeypatch.setattr(seat_allocation, "_MORE_NODES", 1)
    monkeypatch.setattr(seat_allocation, "_MOST_PROFILES_TO_OPTIMISE", 0)
    disciplines = [discipline(key, capacidade=1) for key in "ABC"]
    college = problem(disciplines, students=[student("S", "ABC"), student("T", "ABC")])
    timetable = placed(college, A=("PA", 0b11), B=("PB", 0b11), C=("PC", 0b1100))
    grader = Grader(college)
    at_once, given_time = grader.grade(timetable), grader.grade(timetable, seconds=60)
    assert "may not be the best" in str(grader.doubts(timetable, at_once)[0])
    assert (given_time.proved, given_time.hours) == (True, 6)


@given(seeds)
@settings(max_examples=40)
def test_the_searchs_running_totals_are_those_of_legal_grades_in_seats_that_exist(seed):
    college = with_sections(seed, offerings=9, days=5, students=14)
    run = Run(college, Settings(seconds=60, threads=1))
    with search_context(run) as context:
        assume(run.grader.scarce and all(domains_of(college).teachers.values()))
        assume(context.begin({}))
        parameters = SearchParameters(
            per_tick=1 / 16, temperature=2, seat_temperature=2, target=10**9
        )
        annealer = context.annealer(parameters, context.profiles)
        annealer.turn(400)
        walked, totals = annealer.seats[0].copy(), annealer.states[0].totals[0].copy()
        annealer.start_from(annealer.current)
    assert totals[["ticks", "own"]] == annealer.states[0].totals[0][["ticks", "own"]]
    assert walked.sections["free"].min() >= 0
    assert (walked.students["held_hours"] <= walked.students["most_hours"]).all()
    holders = np.bincount(walked.wishes["offering"][walked.wishes["option"] >= 0], minlength=9)
    assert holders.tolist() == walked.sections["holders"].tolist()
    graded = run.grader.grade(context.encoding.decode(annealer.best), held=Held(annealer.best_held))
    assert graded.hours >= context.profiles.settled_hours + annealer.best_totals.ticks / 16


@given(seeds)
@settings(max_examples=8)
def test_the_search_finds_the_hours_that_trying_every_timetable_finds(seed):
    college = with_sections(seed, offerings=3, days=1, students=5)
    grader = Grader(college)
    hours = [grader.grade(timetable, seconds=60).hours for timetable in all_timetables(college)]
    assume(hours and grader.scarce)
    result = solve(college, Settings(seconds=60, threads=1, comfort=False))
    assert (result.status, result.hours, result.notes) == (Status.OPTIMAL, max(hours), ())


def test_knowing_the_seats_beats_sharing_them_out_afterwards():
    endless = {key: replace(offering, capacity=None) for key, offering in CROWDED.offerings.items()}
    blind = quick(replace(CROWDED, offerings=endless), comfort=False).timetable
    result = quick(CROWDED, comfort=False, steps=160_000)
    assert result.hours > Grader(CROWDED).grade(blind, seconds=60).hours
    assert "Some classes are full" in str(result.notes[-1])


def test_comfort_costs_no_hour_and_a_seed_replays_where_seats_are_scarce():
    seen = []
    settings = Settings(seconds=120, steps=40_000, threads=1)
    result = solve(CROWDED, settings, on_progress=seen.append)
    assert result.hours >= max(progress.hours for progress in seen)
    weights = CROWDED.weights
    assert result.comfort.cost(weights) < quick(CROWDED, comfort=False).comfort.cost(weights)
    assert solve(CROWDED, settings).grades == result.grades


@pytest.mark.parametrize("groups", [1, 2])
def test_the_generator_gives_parallel_cohorts_few_spare_seats_and_a_possible_college(groups):
    college = generate_college(1, groups=groups, spare_seats=2)
    assert len(college.offerings_by_cohort) == 5 * groups
    for key, offering in college.offerings.items():
        own = sum(college.is_own(person, key) for person in college.students.values())
        assert offering.capacity == own + 2
    assert check_timetable(college, quick(college, steps=1).timetable) == []
