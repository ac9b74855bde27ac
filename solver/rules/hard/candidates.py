"""Each demand of a class is met by one of its candidates: its professor is a qualified one."""

from collections.abc import Iterable, Iterator

from solver.model import Problem, ResourceKind
from solver.rules.base import (
    HardRule,
    Violation,
)
from solver.rules.rows import Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class Candidates(HardRule):
    name = "candidates"
    sentence = gettext_noop("%(who)s is not qualified for %(classes)s.")
    unmet = gettext_noop("%(classes)s lacks a professor or its room.")

    def sentence_for(self, violation: Violation) -> str:
        return self.sentence if violation.who else self.unmet

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        problem = schedule.problem
        for key, placement in schedule.timetable.items():
            spare = problem.resources_of(key, placement)
            unmet = 0
            for demand in problem.demands(key):
                fitting = [resource for resource in spare if resource in demand.candidates]
                if fitting:
                    spare.remove(fitting[0])
                else:
                    unmet += 1
            unqualified = [
                resource for resource in spare if resource.kind is ResourceKind.PROFESSOR
            ]
            for professor in unqualified:
                yield Violation(self, (key,), professor)
            if not unqualified and (unmet or spare):
                yield Violation(self, (key,))

    def rows(self, problem: Problem) -> Iterable[Row]:
        """The search chooses among the problem's own demands, so there is nothing to add."""
        return ()

    def constrain(self, variables: Variables) -> None:
        for choices in variables.choices.values():
            for candidates in choices:
                variables.model.add_exactly_one(candidates.values())


CANDIDATES = Candidates()
