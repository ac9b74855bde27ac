"""A class has its whole load, in pairs that span no break, and one single if the load is odd."""

from collections import Counter
from collections.abc import Iterator

from solver.model import Problem
from solver.rules.base import (
    HardRule,
    Violation,
)
from solver.rules.rows import Lessons, Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class LessonShape(HardRule):
    name = "lessons"
    sentence = gettext_noop("%(classes)s is not taught in pairs.")
    wrong_load = gettext_noop(
        "%(classes)s has %(held)s hours on the grid, and a weekly load of %(load)s."
    )

    def sentence_for(self, violation: Violation) -> str:
        has_its_load = violation.values["held"] == violation.values["load"]
        return self.sentence if has_its_load else self.wrong_load

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        problem = schedule.problem
        for key, placement in schedule.timetable.items():
            held, load = placement.slots.bit_count(), problem.load(key)
            lengths = sorted((lesson.length for lesson in placement.lessons), reverse=True)
            unbroken = all(
                problem.week.starts_in(lesson.slots, lesson.length) for lesson in placement.lessons
            )
            if held != load or tuple(lengths) != problem.lesson_lengths(key) or not unbroken:
                yield Violation(self, (key,), values={"held": held, "load": load})

    def is_no_worse(self, new: Violation, known: Violation) -> bool:
        """A misshapen class may move, as long as no lesson lands on another and is lost."""
        return (new.offerings, new.values) == (known.offerings, known.values)

    def rows(self, problem: Problem) -> Iterator[Row]:
        """In the search, it is the cohort's clash rule that keeps these lessons off each other."""
        for key in problem.offerings:
            yield Lessons(key, problem.lesson_lengths(key))

    def constrain(self, variables: Variables) -> None:
        for key, lessons in variables.lessons.items():
            for length, count in Counter(variables.problem.lesson_lengths(key)).items():
                of_length = [held for lesson, held in lessons.items() if lesson.length == length]
                variables.model.add(sum(of_length) == count)


LESSONS = LessonShape()
