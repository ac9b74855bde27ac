"""Random mixtures of all the rules: the default engine, held against brute force."""

import random
from dataclasses import replace
from itertools import islice

import pytest

from solver import Settings, Status, solve
from tests.support.mixtures import any_mixture, for_the_oracle, for_the_solver
from tests.support.oracle import Grades, Timetables
from tests.support.problems import parsed

SETTINGS = Settings(seconds=120, steps=20_000, threads=1, comfort=False)
MOST_TIMETABLES = 1500
"""A college with more takes too long to try in full."""


def seeds(few, more):
    ranges = [range(few), pytest.param(range(few, few + more), marks=pytest.mark.slow)]
    return pytest.mark.parametrize("seeds", ranges, ids=["few", "more"])


def legal_timetables(document):
    """All of them, or None if they are too many."""
    found = list(islice(Timetables(document).all_legal(), MOST_TIMETABLES + 1))
    return found if len(found) <= MOST_TIMETABLES else None


def possible_mixtures(seeds, **size):
    for seed in seeds:
        document = any_mixture(seed, **size)
        if timetables := legal_timetables(document):
            yield seed, document, timetables


def as_the_oracle_sees(document, result):
    """The result's timetable and grades, which must be legal."""
    timetable, rules = for_the_oracle(parsed(document), result.timetable), Grades(document)
    grades = {key: tuple(sorted(result.grades.get(key, ()))) for key in rules.students}
    assert Timetables(document).is_legal(timetable)
    assert all(grade in rules.legal_grades(key, timetable) for key, grade in grades.items())
    assert rules.has_seats_for(grades, timetable)
    return timetable, grades


@seeds(40, 80)
@pytest.mark.parametrize("seats", [False, True], ids=["plenty of seats", "scarce seats"])
def test_the_engine_finds_the_most_hours_and_then_the_most_in_the_own_cohort(seeds, seats):
    for seed, document, timetables in possible_mixtures(seeds, seats=seats):
        result = solve(parsed(document), SETTINGS)
        as_the_oracle_sees(document, result)
        assert (result.hours, result.own_cohort) == Grades(document).optimum(timetables), seed
        assert result.bound >= result.hours, seed


@seeds(40, 80)
def test_an_impossible_college_is_proved_so_with_a_remedy(seeds):
    for seed in seeds:
        document = any_mixture(seed, offerings=4)
        if legal_timetables(document) == []:
            result = solve(parsed(document), SETTINGS)
            assert result.status == Status.INFEASIBLE, seed
            assert all(str(reason.remedy) and reason.subjects for reason in result.reasons), seed


def with_a_class_displaced(document, timetable, dice):
    """The college after one professor or room of the timetable loses a slot in which it is used."""
    held = dice.choice([held for held in timetable.values() if held.slots])
    day, n = dice.choice(sorted(held.slots))
    records = document["professores"] + document["salas"]
    record = dice.choice([one for one in records if one["id"] in {*held.professors, held.room}])
    week = document["semana"]
    always = [[1] * week["dias"] for _ in range(week["horarios"])]
    record.setdefault("disponibilidade", always)[n][day] = 0
    return document


def distance(before, after):
    """A lesson costs 4 at another time or half, 3 with another professor and 1 in another room."""
    total = 0
    for key, held in after.items():
        moved = sum(not before[key].slots.issuperset(lesson) for lesson in held.lessons)
        changes = 3 * len(held.professors - before[key].professors) + (
            held.room != before[key].room
        )
        changes += 4 * (held.weeks != before[key].weeks)
        total += 4 * moved + changes * max(len(held.lessons), 1)
    return total


@seeds(12, 24)
def test_a_repair_finds_the_nearest_legal_timetable(seeds):
    for seed, document, timetables in possible_mixtures(seeds):
        dice = random.Random(seed)
        before = dice.choice(timetables)
        if not any(held.slots for held in before.values()):
            continue
        changed = with_a_class_displaced(document, before, dice)
        college, possible = parsed(changed), legal_timetables(changed)
        result = solve(
            college, replace(SETTINGS, steps=300_000), repair=for_the_solver(college, before)
        )
        assert result.found == bool(possible), seed
        if possible:
            after, _grades = as_the_oracle_sees(changed, result)
            assert distance(before, after) == min(distance(before, one) for one in possible), seed


def with_rival_disciplines(document):
    """Students with room for few hours, so that many of their grades tie."""
    for record in document["alunoperfis"]:
        record |= {"creditoMaximo": 3, "periodo": 4, "cursadas": []}
    return document


@seeds(25, 50)
@pytest.mark.parametrize("seats", [False, True], ids=["plenty of seats", "scarce seats"])
def test_among_grades_that_tie_a_student_gets_the_earliest_periods(seeds, seats):
    ties = 0
    for seed in seeds:
        document = with_rival_disciplines(any_mixture(seed, offerings=4, professors=6, seats=seats))
        if next(Timetables(document).all_legal(), None) is None:
            continue
        rules = Grades(document)
        timetable, grades = as_the_oracle_sees(document, solve(parsed(document), SETTINGS))
        for key, grade in grades.items():
            latenesses = {
                rules.lateness(key, other)
                for other in rules.legal_grades(key, timetable)
                if rules.worth(key, other) == rules.worth(key, grade)
                and rules.has_seats_for(grades | {key: other}, timetable)
            }
            ties += len(latenesses) > 1
            assert rules.lateness(key, grade) == min(latenesses), seed
    assert ties
