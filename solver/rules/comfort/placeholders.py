"""Classes given to a professor who is still to be hired."""

from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.rules.base import ComfortTerm
from solver.rules.rows import ChoiceCost, CostRow
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class Placeholders(ComfortTerm):
    name = "placeholders"
    label = gettext_noop("Classes with a professor to be hired")

    def count(self, schedule: Schedule) -> int:
        return sum(professor.placeholder for professor, _key in schedule.teachings())

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for key, offering in problem.offerings.items():
            for professor in problem.qualified[offering.discipline]:
                if problem.professors[professor].placeholder:
                    yield ChoiceCost(key, Resource.professor(professor), weight)


PLACEHOLDERS = Placeholders()
