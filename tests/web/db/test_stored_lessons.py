"""The migration from sets of slots to lessons. The release tests take it over whole databases."""

from importlib import import_module

from hypothesis import given
from hypothesis import strategies as st

from courses.importing.problem_file import import_problem
from courses.models.times_and_breaks import Clock
from courses.problem.stored_placements import pack_placements, unpack_placements
from courses.problem.term_data import term_data
from tests.support.problems import discipline, placed, problem

migration = import_module("courses.migrations.0006_versions_store_lessons")
TIMES = [["18:00", "18:50"], ["19:00", "19:50"], ["19:50", "20:40"], ["20:40", "21:30"]]


@given(st.integers(0, 2**24 - 1), st.sampled_from([None, [], [1], [2, 3]]))
def test_old_slots_become_the_lessons_that_were_shown_for_them(slots, breaks):
    week = {"days": 6, "times": TIMES, "breaks": breaks}
    lessons = migration.cut(slots, week)
    assert list(map(tuple, lessons)) == Clock.from_json(week).week.lessons(slots)
    assert migration.join(lessons) == slots


def test_an_old_edit_or_checkpoint_reads_as_one_made_today(db):
    data = term_data(import_problem(problem([discipline("A", 3)]), "T"))
    timetable = placed(data.problem, A=("PA", 0b10011))
    old = {data.offerings["A"].uid: ["PA", str(0b10011)]}
    migrated = migration.with_lessons(old, data.clock.to_json())
    assert migrated == pack_placements(data, timetable, ["A"])
    assert unpack_placements(data, migrated) == timetable
