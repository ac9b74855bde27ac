"""Classes that meet in half of the weeks. The mixed tests hold them against brute force too."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import InputError, Settings, Status, solve
from solver.diagnosis import check_readiness
from solver.editing import Editor, PlacedLesson, Way
from solver.files import premises_of, problem_document, solution_document
from solver.model import Lesson
from solver.rules import check_timetable
from tests.support.mixtures import halves_mixture
from tests.support.problems import discipline, document, parsed, professor, student

FORTNIGHTLY, HALF_TERM = {"regime": "quinzenal"}, {"regime": "bimestral"}
QUICK = Settings(seconds=60, steps=20_000, threads=1, comfort=False)


def college(first=FORTNIGHTLY, second=FORTNIGHTLY, days=1, slots=2, **teacher):
    """Two classes of one hour, of one cohort and one professor."""
    disciplines = [discipline("A", 1, **first), discipline("B", 1, **second)]
    staff, students = [professor("P", "AB", **teacher)], [student("S", "AB")]
    return parsed(document(disciplines, staff, students, days, slots, []))


def timetable(problem, **classes):
    """Each class is a pair, given as its start and its half."""
    return {
        key: problem.place(key, [Lesson(start, 2)], ["P"], half=half)
        for key, (start, half) in classes.items()
    }


def broken(problem, **classes):
    return {one.rule.name for one in check_timetable(problem, timetable(problem, **classes))}


@pytest.mark.parametrize(
    ("second", "half", "clashes"),
    [(FORTNIGHTLY, 2, False), (FORTNIGHTLY, 1, True), (HALF_TERM, 1, True), (HALF_TERM, 2, True)],
)
def test_only_the_two_halves_of_one_regime_share_a_slot(second, half, clashes):
    found = broken(college(second=second), A=(0, 1), B=(0, half))
    assert found == ({"cohort_clash", "professor_clash"} if clashes else set())


@pytest.mark.parametrize(
    ("limit", "start", "rule"),
    [({"maxPorDia": 2}, 2, "max_per_day"), ({"maxDias": 1}, 4, "max_days")],
)
def test_a_professors_limits_hold_week_by_week(limit, start, rule):
    problem = college(days=2, slots=4, **limit)
    assert broken(problem, A=(0, 1), B=(start, 2)) == set()
    assert broken(problem, A=(0, 1), B=(start, 1)) == {rule}


def test_the_solver_chooses_the_halves_and_writes_them():
    problem = college(second=FORTNIGHTLY | {"metade": 1})
    written = solution_document(problem, solve(problem, QUICK))
    assert {one["discipline"]: one["half"] for one in written["classes"]} == {"A": 2, "B": 1}
    assert (written["hours"], written["teaching_hours"]) == (2, 2)


def test_two_regimes_in_one_slot_are_explained():
    result = solve(college(second=HALF_TERM), QUICK)
    assert result.status == Status.INFEASIBLE
    assert "A fortnightly class and a half-term one cannot share a slot" in str(result.reasons[0])


def test_two_classes_may_be_pinned_to_one_slot_unless_they_are_pinned_to_one_half():
    pinned = FORTNIGHTLY | {"horariosFixos": [[0, 0]], "metade": 1}
    assert not any(one.blocking for one in check_readiness(college(pinned, pinned | {"metade": 2})))
    assert any(one.blocking for one in check_readiness(college(pinned, pinned)))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"metade": 1}, "metade: Only a class with a regime"),
        (FORTNIGHTLY | {"metade": 3}, "metade"),
        ({"regime": "mensal"}, "regime: One of"),
        (FORTNIGHTLY | {"aulas": [1]}, "fills twice its hours: 2"),
    ],
)
def test_a_wrong_regime_or_half_is_refused_with_its_place(keys, words):
    with pytest.raises(InputError, match=words):
        college(keys)


def test_the_problem_file_keeps_the_regime_and_the_half():
    problem = college(HALF_TERM | {"metade": 2})
    assert parsed(problem_document(problem)) == problem


def test_a_proof_outlives_the_pinning_of_a_half():
    free, pinned = premises_of(college()), premises_of(college(FORTNIGHTLY | {"metade": 1}))
    assert pinned.imply(free)
    assert not free.imply(pinned)


def hint_onto_the_other(problem):
    held = timetable(problem, A=(0, 1), B=(2, 1))
    return Editor(problem, held, held).hint(PlacedLesson("A", 0, 2), 2)


def test_a_hint_changes_the_half_to_share_a_slot():
    hint = hint_onto_the_other(college(days=2))
    assert (hint.way, [move.half for move in hint.moves]) == (Way.FREE, [2])


def test_a_hint_keeps_a_pinned_half():
    hint = hint_onto_the_other(college(FORTNIGHTLY | {"metade": 1}, days=2))
    assert (hint.way, [move.half for move in hint.moves]) == (Way.SWAP, [None, None])


def test_two_classes_that_share_a_slot_trade_their_halves():
    problem = college()
    held = timetable(problem, A=(0, 1), B=(0, 2))
    assert Editor(problem, held, held).with_half("A", 2) == timetable(problem, A=(0, 2), B=(0, 1))


@given(st.integers(0, 10**6))
@settings(max_examples=15)
def test_every_hint_leaves_a_legal_timetable(seed):
    problem = parsed(halves_mixture(seed))
    held = solve(problem, Settings(seconds=60, steps=1, threads=1, comfort=False)).timetable
    assume(held)
    editor = Editor(problem, held, held)
    for lesson in (lesson for key in held for lesson in editor.lessons(key)):
        for hint in editor.hints(lesson):
            assert check_timetable(problem, editor.after(hint.moves)) == []
