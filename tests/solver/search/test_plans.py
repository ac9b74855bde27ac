"""Which classes to open: the engine, its bounds and its moves, held against brute force."""

from dataclasses import replace

import pytest

from solver import InputError, Settings, Status, solve
from solver.diagnosis import check_readiness
from solver.diagnosis.feasibility.optional_classes import openable_part
from solver.exact.open_classes_bound import best_choice
from solver.grades.grader import Grader
from solver.model import Cohort, Offering
from solver.rules.grade_rules import seats_taken
from solver.time_budget import Budget
from tests.solver.search.test_mixed_search import (
    SETTINGS,
    as_the_oracle_sees,
    legal_timetables,
    seeds,
)
from tests.support.mixtures import plan_mixture
from tests.support.oracle import Grades
from tests.support.problems import discipline, document, parsed, professor, student

BY_THE_CLOCK = Settings(seconds=60, threads=1, comfort=False)
"""Only such a run uses CP-SAT. It ends as soon as it has its proof."""


def small_plans(seeds, **size):
    for seed in seeds:
        college = plan_mixture(seed, **size)
        if timetables := legal_timetables(college):
            yield seed, college, Grades(college).best_plan(timetables)


@seeds(15, 45)
@pytest.mark.parametrize("seats", [False, True], ids=["plenty of seats", "scarce seats"])
def test_a_small_plan_is_proved_best_in_hours_then_teaching_hours_then_own_cohort(seeds, seats):
    for seed, college, best in small_plans(seeds, seats=seats):
        result = solve(parsed(college), BY_THE_CLOCK)
        as_the_oracle_sees(college, result)
        assert (result.hours, result.teaching_hours, result.own_cohort) == best, seed
        assert result.status == Status.OPTIMAL, seed


@seeds(25, 50)
@pytest.mark.parametrize("seats", [False, True], ids=["plenty of seats", "scarce seats"])
def test_the_moves_alone_find_the_best_choice(seeds, seats):
    for seed, college, best in small_plans(seeds, seats=seats, minimums=False):
        result = solve(parsed(college), SETTINGS)
        as_the_oracle_sees(college, result)
        assert (result.hours, result.teaching_hours) == best[:2], seed
        assert result.bound >= best.hours, seed


@seeds(30, 60)
def test_the_programme_bounds_every_choice(seeds):
    tight = 0
    for seed, college, best in small_plans(seeds, seats=True):
        problem = openable_part(parsed(college))
        for whole in (False, True) if problem.offerings else ():
            bound = best_choice(problem, Grader(problem).packed, Budget(60), whole).bound
            assert bound >= best.hours, seed
            tight += bound == best.hours
    assert tight


@seeds(40, 80)
def test_a_plan_is_impossible_only_when_its_compulsory_classes_are(seeds):
    for seed in seeds:
        college = plan_mixture(seed)
        if (timetables := legal_timetables(college)) is not None:
            result = solve(parsed(college), replace(SETTINGS, steps=500))
            assert result.status == Status.INFEASIBLE if not timetables else result.found, seed


def two_sections(students, **second):
    """A class of 20 seats, and an optional second section."""
    section = discipline("B", 2, 1, disciplina="A", turma="B", opcional=True, **second)
    return parsed(
        document(
            [discipline("A", 2, 1, capacidade=20), section],
            [professor("P", "A")],
            [student(f"S{n}", "A", 1) for n in range(students)],
        )
    )


def test_students_are_moved_to_bring_a_second_section_up_to_its_minimum():
    problem = two_sections(23, minimoAlunos=8)
    result = solve(problem, SETTINGS)
    assert seats_taken(problem, result.grades) == {"A": 15, "B": 8}


def test_a_section_that_cannot_reach_its_minimum_stays_closed():
    result = solve(two_sections(23, minimoAlunos=24), SETTINGS)
    assert (list(result.timetable), result.hours) == (["A"], 40)


def test_a_section_that_adds_no_hours_stays_closed():
    assert list(solve(two_sections(20), SETTINGS).timetable) == ["A"]


def test_an_optional_class_that_nobody_can_teach_is_a_caution_and_no_obstacle():
    problem = two_sections(23, docentes=2)
    assert [finding.blocking for finding in check_readiness(problem)] == [False]
    assert solve(problem, SETTINGS).hours == 40


def test_a_budget_below_the_compulsory_classes_says_what_they_need():
    (reason,) = solve(replace(two_sections(5), most_teaching_hours=1), SETTINGS).reasons
    assert "at least 2 teaching hours" in str(reason)


def test_the_papers_engine_declines_optional_classes():
    with pytest.raises(InputError, match="opcional"):
        solve(two_sections(5), replace(SETTINGS, engine="paper"))


def with_a_merge(budget=None, seats=None):
    """Two cohorts of five with one discipline each, and a joint class that may replace both."""
    problem = parsed(
        document(
            [discipline("A", 2, 1), discipline("B", 2, 1, disciplina="A", turma="B")],
            [professor("P", "A")],
            [student(group, "A", 1, turma=group, peso=5) for group in "AB"],
        )
    )
    joint = Offering(
        id="AB",
        discipline="A",
        cohorts=tuple(Cohort("ADM", "1", group) for group in "AB"),
        open_slots=problem.week.all_slots,
        capacity=seats,
        optional=True,
        merges=frozenset("AB"),
    )
    offerings = {**problem.offerings, "AB": joint}
    return replace(problem, offerings=offerings, most_teaching_hours=budget)


@pytest.mark.parametrize("settings", [SETTINGS, BY_THE_CLOCK], ids=["moves", "CP-SAT"])
@pytest.mark.parametrize(
    ("budget", "seats", "opened", "hours"),
    [(None, None, ["AB"], 20), (None, 5, ["A", "B"], 20), (2, 5, ["AB"], 10)],
    ids=["it loses nothing", "it would lose students", "the budget forces it"],
)
def test_compulsory_classes_close_only_into_their_merge(settings, budget, seats, opened, hours):
    result = solve(with_a_merge(budget, seats), settings)
    assert (sorted(result.timetable), result.hours) == (opened, hours)


def test_a_search_is_no_worse_than_its_start():
    problem = parsed(plan_mixture(3, offerings=8, professors=8, students=30))
    good = solve(problem, SETTINGS)
    hurried = replace(SETTINGS, steps=1)
    assert solve(problem, hurried).hours < good.hours
    assert solve(problem, hurried, start=good.timetable).hours == good.hours


def test_a_repair_opens_no_class_that_was_closed():
    problem = two_sections(23)
    closed = solve(replace(problem, most_teaching_hours=2), SETTINGS).timetable
    moved_off = problem.with_offering("A", open_slots=problem.week.all_slots & ~closed["A"].slots)
    assert list(solve(moved_off, SETTINGS, repair=closed).timetable) == ["A"]
