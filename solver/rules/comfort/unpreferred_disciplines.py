"""Classes outside the preferred disciplines of a professor who has named some."""

from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.rules.base import ComfortTerm
from solver.rules.rows import ChoiceCost, CostRow
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class UnpreferredDisciplines(ComfortTerm):
    name = "unpreferred_disciplines"
    label = gettext_noop("Classes outside the professor's preferred disciplines")

    def count(self, schedule: Schedule) -> int:
        return sum(
            schedule.problem.offerings[key].discipline not in professor.preferred_disciplines
            for professor, key in schedule.teachings()
            if professor.preferred_disciplines
        )

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for key, offering in problem.offerings.items():
            for professor in problem.qualified[offering.discipline]:
                preferred = problem.professors[professor].preferred_disciplines
                if preferred and offering.discipline not in preferred:
                    yield ChoiceCost(key, Resource.professor(professor), weight)


UNPREFERRED_DISCIPLINES = UnpreferredDisciplines()
