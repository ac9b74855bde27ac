"""Every offering is in the timetable, unless it is optional or a joint class takes its place."""

from collections.abc import Iterator

from solver.model import Problem, closable, mergers
from solver.rules.base import HardRule, Violation
from solver.rules.rows import MayClose, Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop

_TWICE = gettext_noop("Only one of these may be open, since they are one class: %(classes)s.")


class Placed(HardRule):
    name = "placed"
    sentence = gettext_noop("%(classes)s has no time yet.")

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        problem, timetable = schedule.problem, schedule.timetable
        for key in schedule.absent:
            is_merged = any(joint in timetable for joint in mergers(problem).get(key, ()))
            if not problem.offerings[key].optional and not is_merged:
                yield Violation(self, (key,))
        for key, joints in mergers(problem).items():
            if len(rivals := tuple(one for one in (key, *joints) if one in timetable)) > 1:
                yield Violation(self, rivals, sentence=_TWICE)

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key in sorted(closable(problem)):
            offering = problem.offerings[key]
            merges = tuple(sorted(offering.merges & problem.offerings.keys()))
            yield MayClose(key, only_if_merged=not offering.optional, merges=merges)

    def constrain(self, variables: Variables) -> None:
        """Open one of each set of rivals. A partial model must allow for a joint class it lacks."""
        problem, is_open = variables.problem, variables.is_open
        for key, joints in mergers(problem).items():
            rivals = [is_open[one] for one in (key, *joints) if one in is_open]
            variables.model.add(sum(rivals) <= 1)
            if not problem.offerings[key].optional and len(rivals) > len(joints):
                variables.model.add(sum(rivals) == 1)


PLACED = Placed()
