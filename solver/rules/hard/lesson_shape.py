"""A class fills all its slots, in the lessons that it asks for: `aulas`, or else pairs."""

from collections import Counter
from collections.abc import Iterator

from solver.model import Placement, Problem
from solver.model.findings import shape_name
from solver.model.group_by_key import grouped
from solver.rules.base import HardRule, Violation
from solver.rules.rows import Lessons, Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop

_WRONG_LOAD = gettext_noop(
    "%(classes)s has %(held)s hours on the grid, and a weekly load of %(load)s."
)
_WRONG_DOUBLE_LOAD = gettext_noop(
    "%(classes)s has %(held)s slots on the grid. It meets in half of the weeks, so it needs "
    "%(load)s."
)
_NOT_IN_PAIRS = gettext_noop("%(classes)s is not taught in pairs.")
_WRONG_LENGTHS = gettext_noop("%(classes)s is not taught in lessons of %(lengths)s.")
_ON_ONE_DAY = gettext_noop("%(classes)s would have two lessons on one day.")
_INTERRUPTED = gettext_noop(
    "A lesson of %(classes)s would run across a break or into another shift."
)


class LessonShape(HardRule):
    name = "lessons"
    sentence = _NOT_IN_PAIRS

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        problem = schedule.problem
        for key, placement in schedule.timetable.items():
            if sentence := _what_is_wrong(problem, key, placement):
                values = {
                    "held": placement.slots.bit_count(),
                    "load": problem.slot_count(key),
                    "lengths": shape_name(problem, key),
                }
                yield Violation(self, (key,), values=values, sentence=sentence)

    def is_no_worse(self, new: Violation, known: Violation) -> bool:
        """Whether the fault is the very same, as it is when a misshapen class moves and loses no
        lesson."""
        return new == known

    def rows(self, problem: Problem) -> Iterator[Row]:
        """Give each offering's lessons. The cohort's clash rule keeps them off each other."""
        for key, offering in problem.offerings.items():
            yield Lessons(key, problem.lesson_lengths(key), bool(offering.lessons))

    def constrain(self, variables: Variables) -> None:
        problem = variables.problem
        for key, lessons in variables.lessons.items():
            for length, count in Counter(problem.lesson_lengths(key)).items():
                of_length = [held for lesson, held in lessons.items() if lesson.length == length]
                variables.model.add(sum(of_length) == count * variables.is_open[key])
            if problem.offerings[key].lessons:
                per_day = problem.week.slots_per_day
                by_day = grouped((one.start // per_day, held) for one, held in lessons.items())
                for on_one_day in by_day.values():
                    variables.model.add_at_most_one(on_one_day)


def _what_is_wrong(problem: Problem, key: str, placement: Placement) -> str | None:
    week, lessons = problem.week, placement.lessons
    lengths = tuple(sorted((lesson.length for lesson in lessons), reverse=True))
    has_its_lengths = lengths == problem.lesson_lengths(key)
    is_unbroken = all(week.starts_in(lesson.slots, lesson.length) for lesson in lessons)
    is_stated = bool(problem.offerings[key].lessons)
    days = {lesson.start // week.slots_per_day for lesson in lessons}
    if is_stated and has_its_lengths and len(days) < len(lessons):
        return _ON_ONE_DAY
    if placement.slots.bit_count() != problem.slot_count(key):
        return _WRONG_DOUBLE_LOAD if problem.offerings[key].regime else _WRONG_LOAD
    if not is_stated:
        return None if has_its_lengths and is_unbroken else _NOT_IN_PAIRS
    if not has_its_lengths:
        return _WRONG_LENGTHS
    return None if is_unbroken else _INTERRUPTED


LESSONS = LessonShape()
