"""Random mixtures of all the rules: the checks and the advice, held against brute force."""

import random
from collections import Counter

import pytest

from solver.diagnosis import Obstacle, check_readiness, missing_disciplines
from solver.model import eligible
from solver.rules import check_grades, check_timetable
from solver.rules.domains import domains_of
from solver.rules.grade_rules import is_legal_grade
from tests.support.mixtures import any_mixture, for_the_solver
from tests.support.oracle import Grades, Timetables, subsets
from tests.support.problems import parsed

SEEDS = pytest.mark.parametrize(
    "seeds",
    [range(120), pytest.param(range(120, 420), marks=pytest.mark.slow)],
    ids=["few", "more"],
)


def scattered(rules, dice):
    """Each class with its shape, professors and room, whatever else that breaks; None if one
    has no such class."""
    choices = {key: rules.conceivable(key) for key in rules.offerings}
    if not all(choices.values()):
        return None
    return {key: dice.choice(found) for key, found in choices.items()}


def scattered_mixtures(seeds, **size):
    for seed in seeds:
        document = any_mixture(seed, **size)
        if timetable := scattered(Timetables(document), random.Random(seed)):
            yield seed, document, timetable


@SEEDS
def test_a_timetable_passes_the_checks_exactly_when_it_is_legal(seeds):
    verdicts = Counter()
    for seed, document, other in scattered_mixtures(seeds):
        rules, college = Timetables(document), parsed(document)
        legal = next(rules.all_legal(), other)
        for timetable in [legal, other, *(legal | {key: other[key]} for key in other)]:
            is_legal = rules.is_legal(timetable)
            verdicts[is_legal] += 1
            violations = check_timetable(college, for_the_solver(college, timetable))
            assert is_legal != bool(violations), seed
    assert min(verdicts[True], verdicts[False]) > len(seeds)


@SEEDS
def test_a_student_is_eligible_for_what_the_rules_let_them_take(seeds):
    for seed in seeds:
        document = any_mixture(seed, offerings=5)
        rules, college = Grades(document), parsed(document)
        wholes = {key for key in rules.offerings if "parteDe" not in rules.discipline_of(key)}
        for key, person in college.students.items():
            expected = {offering for offering in wholes if rules.may_take(key, offering)}
            assert wholes & eligible(college, person).keys() == expected, seed


@SEEDS
def test_a_grade_passes_the_checks_exactly_when_it_is_legal(seeds):
    for seed, document, timetable in scattered_mixtures(seeds, students=2):
        rules, college = Grades(document), parsed(document)
        placed = for_the_solver(college, timetable)
        for key in college.students:
            passed = [g for g in subsets(sorted(placed)) if is_legal_grade(college, placed, key, g)]
            assert passed == rules.legal_grades(key, timetable), seed


@SEEDS
def test_grades_pass_the_checks_together_exactly_when_classes_and_rooms_seat_them(seeds):
    verdicts = Counter()
    for seed, document, timetable in scattered_mixtures(seeds, seats=True):
        rules, college = Grades(document), parsed(document)
        grades = {key: rules.legal_grades(key, timetable)[-1] for key in rules.students}
        are_seated = rules.has_seats_for(grades, timetable)
        verdicts[are_seated] += 1
        violations = check_grades(college, for_the_solver(college, timetable), grades)
        assert are_seated != bool(violations), seed
    assert verdicts.keys() == {True, False}


@SEEDS
def test_readiness_calls_no_possible_college_impossible(seeds):
    blocked = 0
    for seed in seeds:
        document = any_mixture(seed)
        if reasons := [str(one) for one in check_readiness(parsed(document)) if one.blocking]:
            blocked += 1
            assert next(Timetables(document).all_legal(), None) is None, (seed, reasons)
    assert blocked > len(seeds) / 10


@SEEDS
def test_a_college_that_is_ready_leaves_the_search_a_choice_for_everything(seeds):
    for seed in seeds:
        college = parsed(any_mixture(seed))
        if not any(finding.blocking for finding in check_readiness(college)):
            domains = domains_of(college)
            for key in college.offerings:
                assert all(domains.candidates[key]), seed
                assert college.fits(key, domains.reach[key]), seed


@SEEDS
def test_a_missing_discipline_is_said_to_fit_only_if_it_does(seeds):
    for seed, document, timetable in scattered_mixtures(seeds, offerings=4):
        rules, college = Grades(document), parsed(document)
        placed = for_the_solver(college, timetable)
        for key, person in college.students.items():
            legal = rules.legal_grades(key, timetable)
            for grade in legal[0], legal[-1]:
                fuller = [other for other in legal if set(other) > set(grade)]
                addable = {offering for other in fuller for offering in other}
                for missing in missing_disciplines(college, placed, person, grade, {}):
                    assert missing.why.render()
                    if missing.obstacle is Obstacle.NONE:
                        assert addable.intersection(missing.offerings), seed
