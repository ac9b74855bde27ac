from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.editing import Editor, Move, PlacedLesson, Way
from solver.rules import check_timetable, count_comfort
from tests.support.mixtures import mixture
from tests.support.problems import (
    discipline,
    parsed,
    placed,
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
TIMETABLE = placed(COLLEGE, A=("P", 0b11), B=("Q", 0b1100), C=("P", 0b110000))


def ways(movable):
    return {
        hint.target: hint
        for hint in Editor(COLLEGE, TIMETABLE, movable).hints(PlacedLesson("A", 0, 2))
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
    assert [[o.rule.name for o in hints[target].obstacles] for target in (4, 8)] == [
        ["professor_clash"],
        ["availability"],
    ]


def test_a_chain_never_moves_another_coordinators_class():
    assert ways("AB")[4].way is Way.BARRED


def test_only_professors_who_are_qualified_free_and_within_contract_are_offered():
    assert Editor(COLLEGE, TIMETABLE, "ABC").professors_for("A") == ["P", "Q"]


def test_a_broken_draft_can_be_mended_one_move_at_a_time():
    broken = TIMETABLE | placed(COLLEGE, A=("P", 0b11 << 8), C=("P", 0b11 << 10))
    assert Editor(COLLEGE, broken, "ABC").hint(PlacedLesson("A", 8, 2), 0).way is Way.FREE


def test_two_singles_put_side_by_side_become_a_pair():
    split = TIMETABLE | placed(COLLEGE, A=("P", 0b1000001))
    editor = Editor(COLLEGE, split, "ABC")
    assert editor.after(editor.hint(PlacedLesson("A", 6, 1), 1).moves) == TIMETABLE


def test_a_lesson_cannot_be_dropped_on_another_of_its_class_and_be_lost():
    too_long = TIMETABLE | placed(COLLEGE, A=("Q", 0b1111000011))
    editor, lesson = Editor(COLLEGE, too_long, "ABC"), PlacedLesson("A", 6, 2)
    assert not editor.new_violations(editor.after([Move(lesson, 10)]))
    assert editor.new_violations(editor.after([Move(lesson, 0)]))


@given(st.integers(0, 10**6))
@settings(max_examples=40)
def test_every_offered_move_leaves_a_legal_timetable(seed):
    college = parsed(random_document(seed, offerings=8, days=3))
    timetable = quick(college, steps=1).timetable
    assume(timetable)
    editor = Editor(college, timetable, timetable)
    for lesson in (lesson for key in timetable for lesson in editor.lessons(key)):
        for hint in editor.hints(lesson):
            assert bool(hint.obstacles) == (hint.way in (Way.CHAIN, Way.BARRED))
            assert check_timetable(college, editor.after(hint.moves)) == []


@given(st.integers(0, 10**6))
@settings(max_examples=10)
def test_a_moves_change_in_comfort_equals_a_full_count(seed):
    college = parsed(mixture(seed, offerings=5))
    timetable = quick(college, steps=1).timetable
    assume(timetable)
    editor, before = Editor(college, timetable, timetable), count_comfort(college, timetable)
    for lesson in (lesson for key in timetable for lesson in editor.lessons(key)):
        for hint in editor.hints(lesson):
            later = count_comfort(college, editor.after(hint.moves))
            expected = {name: count - vars(before)[name] for name, count in vars(later).items()}
            assert vars(editor.comfort_change(hint.moves)) == expected
