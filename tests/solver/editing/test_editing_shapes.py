"""Editing by hand where there are blocks, subgroups, teams and a choice of rooms."""

from solver.editing import Editor, PlacedLesson, Way
from solver.model import Lesson
from solver.rules import check_timetable
from tests.support.problems import discipline, document, parsed, problem, professor

TUESDAY = 4
LABS = [
    {"id": name, "tipo": "lab", "capacidade": seats}
    for name, seats in (("Small", 10), ("Usual", 20), ("Large", 25), ("Huge", 90))
]


def editor_of(college, rooms=None, **starts):
    """Each class with its first qualified professors, and its lessons longest first."""
    timetable = {
        key: college.place(
            key,
            map(Lesson, firsts, college.lesson_lengths(key)),
            college.qualified[key][: college.offerings[key].professor_count],
            (rooms or {}).get(key),
        )
        for key, firsts in starts.items()
    }
    assert check_timetable(college, timetable) == []
    return Editor(college, timetable, timetable)


def drop(editor, key, target):
    """The way, and where each moved class's lesson goes."""
    hint = editor.hint(editor.lessons(key)[0], target)
    assert check_timetable(editor.problem, editor.after(hint.moves)) == []
    return hint.way, {move.lesson.offering: move.target for move in hint.moves}


def test_a_block_of_four_swaps_with_two_pairs():
    college = problem([discipline("Block", 4, aulas=[4]), discipline("A"), discipline("B")])
    editor = editor_of(college, Block=[0], A=[4], B=[6])
    assert drop(editor, "Block", TUESDAY) == (Way.SWAP, {"Block": 4, "A": 0, "B": 2})


def test_a_swap_reorders_a_pair_and_a_single_so_that_the_pair_spans_no_break():
    college = problem([discipline("Block", 3, aulas=[3]), discipline("A"), discipline("B", 1)])
    editor = editor_of(college, Block=[1], A=[4], B=[6])
    assert drop(editor, "Block", TUESDAY) == (Way.SWAP, {"Block": 4, "A": 2, "B": 1})


def test_a_block_slides_within_its_day_past_a_single():
    college = problem([discipline("Block", 3, aulas=[3]), discipline("A", 1)])
    editor = editor_of(college, Block=[0], A=[3])
    assert drop(editor, "Block", 1) == (Way.SWAP, {"Block": 1, "A": 0})


def test_a_pair_swaps_with_a_block_when_the_rest_of_its_day_is_free():
    college = problem([discipline("Block", 4, aulas=[4]), discipline("A")])
    editor = editor_of(college, Block=[0], A=[4])
    assert drop(editor, "A", 2) == (Way.SWAP, {"A": 2, "Block": 4})


def test_a_pair_dropped_on_a_block_offers_to_take_its_neighbour_along():
    college = problem([discipline("Block", 4, aulas=[4]), discipline("A"), discipline("B")])
    editor = editor_of(college, Block=[0], A=[4], B=[6])
    assert drop(editor, "A", 2) == (Way.CHAIN, {"A": 2, "Block": 4, "B": 0})


def test_a_lesson_dropped_on_its_siblings_day_sends_the_sibling_to_another():
    editor = editor_of(problem([discipline("A", 3, aulas=[2, 1])]), A=[0, 4])
    hint = editor.hint(PlacedLesson("A", 0, 2), 6)
    assert [obstacle.rule.name for obstacle in hint.obstacles] == ["lessons"]
    assert editor.after(hint.moves)["A"].lessons == (Lesson(0, 1), Lesson(6, 2))


def test_subgroups_go_side_by_side_and_both_make_way_for_the_whole_cohort():
    halves = [discipline(key, subturma=key) for key in "AB"]
    college = problem([*halves, discipline("All")])
    assert drop(editor_of(college, A=[0], B=[2], All=[4]), "B", 0) == (Way.FREE, {"B": 0})
    editor = editor_of(college, A=[0], B=[0], All=[4])
    assert drop(editor, "All", 0) == (Way.SWAP, {"All": 0, "A": 4, "B": 4})


def test_two_halves_with_one_professor_swap():
    halves = [discipline(key, subturma=key) for key in "AB"]
    editor = editor_of(problem(halves, [professor("P", "AB")]), A=[0], B=[2])
    assert drop(editor, "A", 2) == (Way.SWAP, {"A": 2, "B": 0})


def two_labs(rooms):
    classes = [discipline("A", tipoSala="lab"), discipline("B", period=2, tipoSala="lab")]
    return editor_of(problem(classes, salas=rooms), {"A": "Usual", "B": "Usual"}, A=[0], B=[2])


def test_a_move_takes_the_smallest_free_room_that_loses_no_seat():
    editor = two_labs(LABS)
    taken, free = (editor.hint(PlacedLesson("A", 0, 2), target) for target in (2, TUESDAY))
    assert (taken.way, editor.after(taken.moves)["A"].room) == (Way.FREE, "Large")
    assert editor.after(free.moves)["A"].room == "Usual"


def test_with_no_other_room_the_class_in_the_way_is_asked_to_move():
    assert drop(two_labs(LABS[1:2]), "A", 2) == (Way.CHAIN, {"A": 2, "B": 0})


def test_only_free_rooms_of_the_type_are_offered():
    classes = [discipline("A", tipoSala="lab"), discipline("B", period=2, sala="Huge")]
    college = problem(classes, salas=[*LABS, {"id": "Hall"}])
    editor = editor_of(college, {"A": "Usual"}, A=[0], B=[0])
    assert editor.rooms_for("A") == ["Large", "Small", "Usual"]


def test_either_of_two_professors_can_be_changed_unless_pinned():
    college = problem(
        [discipline("A", docentes=2, professoresFixos=["P"])], [professor(p, "A") for p in "PQR"]
    )
    editor = editor_of(college, A=[0])
    assert [editor.professors_for("A", place) for place in (0, 1)] == [["P"], ["Q", "R"]]
    assert editor.with_professor("A", "R", 1)["A"].professors == ("P", "R")


def test_a_move_that_cuts_a_professors_rest_is_barred_for_that_reason():
    data = document([discipline("A", 1), discipline("B", 1)], [professor("P", "AB")], slots=2)
    clock = [["07:30", "08:20"], ["21:50", "22:40"]]
    data["semana"] |= {"intervalos": [1], "relogio": clock, "descanso": 11}
    hint = editor_of(parsed(data), A=[1], B=[3]).hint(PlacedLesson("B", 3, 1), 2)
    assert (hint.way, [obstacle.rule.name for obstacle in hint.obstacles]) == (Way.BARRED, ["rest"])
