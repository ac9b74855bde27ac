from hypothesis import given, settings
from hypothesis import strategies as st

from solver.editing.editor import Editor, Lesson, Way, after
from solver.model import Placement
from solver.rules.checking import Rule, check_timetable
from tests.support.problems import (
    discipline,
    parsed,
    problem,
    professor,
    quick,
    random_document,
    table,
)

COLLEGE = problem(
    [discipline("A"), discipline("B"), discipline("C", period=2)],
    [
        professor("P", "AC", disponibilidade=table(*range(8), days=3)),
        professor("Q", "AB"),
        professor("R", "A", creditoMaximo=1),
    ],
    days=3,
)
TIMETABLE = {"A": Placement("P", 0b11), "B": Placement("Q", 0b1100), "C": Placement("P", 0b110000)}


def ways(movable):
    return {
        hint.target: hint for hint in Editor(COLLEGE, TIMETABLE, movable).hints(Lesson("A", 0, 2))
    }


def test_a_cell_is_free_a_swap_a_chain_or_barred():
    hints = ways("ABC")
    assert {target: hint.way for target, hint in hints.items()} == {
        2: Way.SWAP,
        4: Way.CHAIN,
        6: Way.FREE,
        8: Way.BARRED,
        10: Way.BARRED,
    }
    assert [move.lesson.offering for move in hints[4].moves] == ["A", "C"]
    assert [[o.rule for o in hints[target].obstacles] for target in (4, 8)] == [
        [Rule.PROFESSOR_CLASH],
        [Rule.PROFESSOR_CLOSED],
    ]


def test_a_chain_never_moves_another_coordinators_class():
    assert ways("AB")[4].way is Way.BARRED


def test_only_professors_who_are_qualified_free_and_within_contract_are_offered():
    assert Editor(COLLEGE, TIMETABLE, "ABC").professors_for("A") == ["P", "Q"]


def test_a_broken_draft_can_be_mended_one_move_at_a_time():
    broken = TIMETABLE | {"A": Placement("P", 0b11 << 8), "C": Placement("P", 0b11 << 10)}
    assert Editor(COLLEGE, broken, "ABC").hint(Lesson("A", 8, 2), 0).way is Way.FREE


@given(st.integers(0, 10**6))
@settings(max_examples=40)
def test_every_offered_move_leaves_a_legal_timetable(seed):
    college = parsed(random_document(seed, offerings=8, days=3))
    timetable = quick(college, steps=1).timetable
    editor = Editor(college, timetable, timetable)
    for lesson in (lesson for key in timetable for lesson in editor.lessons(key)):
        for hint in editor.hints(lesson):
            assert bool(hint.obstacles) == (hint.way in (Way.CHAIN, Way.BARRED))
            assert check_timetable(college, after(timetable, hint.moves)) == []
