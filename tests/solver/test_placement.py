import copy
import json
import pickle
from dataclasses import asdict

import pytest

from solver import Settings, solve
from solver.model import Lesson, Placement
from tests.support.problems import discipline, problem, quick

COLLEGE = problem([discipline("A", 3, sala="Quadra"), discipline("B")])
PAIRS = Placement.of([Lesson(2, 2), Lesson(0, 2)], ["P", "Q"], "Quadra")


def test_a_placement_says_its_lessons_professors_and_room():
    placement = quick(COLLEGE).timetable["A"]
    assert sorted(lesson.length for lesson in placement.lessons) == [1, 2]
    assert (placement.professors, placement.room) == (("PA",), "Quadra")
    assert placement.slots == sum(lesson.slots for lesson in placement.lessons)


@pytest.mark.parametrize(
    "other",
    [
        Placement.of([Lesson(0, 4)], ["P", "Q"], "Quadra"),
        Placement.of(PAIRS.lessons, ["P"], "Quadra"),
        Placement.of(PAIRS.lessons, ["P", "Q"], "Piscina"),
    ],
)
def test_placements_with_the_same_slots_and_first_professor_can_differ(other):
    assert tuple(other) == tuple(PAIRS)
    assert other != PAIRS


def test_a_placement_is_still_the_tuple_that_programs_were_promised():
    professor, slots = PAIRS
    assert PAIRS == (professor, slots) == ("P", 0b1111) == PAIRS._replace()
    assert {PAIRS: 1}["P", 0b1111] == 1
    assert json.dumps(PAIRS) == '["P", 15]'
    assert asdict(quick(COLLEGE))["timetable"]["B"].professor == "PB"


def test_a_placement_is_copied_whole_and_never_changed():
    for twin in copy.deepcopy(PAIRS), pickle.loads(pickle.dumps(PAIRS)):
        assert (twin.lessons, twin.room) == (((0, 2), (2, 2)), "Quadra")
    with pytest.raises(AttributeError):
        PAIRS.room = None


def test_a_repair_takes_placements_that_a_program_changed_as_tuples():
    found = quick(COLLEGE).timetable
    edited = {"A": found["A"]._replace(slots=0b10011), "B": ("PB", 0b1100), "gone": ("PB", 0b11)}
    repaired = solve(COLLEGE, Settings(threads=1), repair=edited).timetable
    assert repaired == {"A": ("PA", 0b10011), "B": ("PB", 0b1100)}
    assert repaired["A"].lessons == ((0, 2), (4, 1))
