"""Each demand of a class is met by its candidates: it has as many different qualified professors
as it needs, and a room of the right type."""

from collections.abc import Iterable, Iterator

from solver.model import Problem, ResourceKind
from solver.rules.base import HardRule, Violation
from solver.rules.rows import Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop

_WRONG_COUNT = gettext_noop(
    "%(classes)s does not have the number of different professors that it needs: %(needed)s."
)
_WRONG_ROOM = gettext_noop("%(classes)s cannot be in room %(who)s.")
_NO_ROOM = gettext_noop("%(classes)s has no room.")


class Candidates(HardRule):
    name = "candidates"
    sentence = gettext_noop("%(who)s is not qualified for %(classes)s.")

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        problem = schedule.problem
        for key, placement in schedule.timetable.items():
            demands = problem.demands(key)
            for resource in problem.resources_of(key, placement):
                if not any(resource in demand.candidates for demand in demands):
                    sentence = _WRONG_ROOM if resource.kind is ResourceKind.ROOM else self.sentence
                    yield Violation(self, (key,), resource, sentence=sentence)
            needed = problem.offerings[key].professor_count
            if not len(placement.professors) == len(set(placement.professors)) == needed:
                yield Violation(self, (key,), values={"needed": needed}, sentence=_WRONG_COUNT)
            if placement.room is None and None not in problem.rooms_for(key):
                yield Violation(self, (key,), sentence=_NO_ROOM)

    def is_no_worse(self, new: Violation, known: Violation) -> bool:
        return new == known

    def rows(self, problem: Problem) -> Iterable[Row]:
        """The search chooses among the problem's own demands, so there is nothing to add."""
        return ()

    def constrain(self, variables: Variables) -> None:
        for key, choices in variables.choices.items():
            for demand, candidates in zip(variables.problem.demands(key), choices, strict=False):
                needed = demand.needed * variables.is_open[key]
                variables.model.add(sum(candidates.values()) == needed)


CANDIDATES = Candidates()
