"""Hours outside the preferred slots of a professor who has named some."""

from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, SlotCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class ProfessorUnpreferred(ComfortTerm):
    name = "professor_unpreferred"
    label = gettext_noop("Hours outside the professor's preferred slots")

    def count(self, schedule: Schedule) -> int:
        return sum(
            (schedule.busy_slots(offerings) & ~professor.preferred_slots).bit_count()
            for professor, offerings in schedule.professors()
            if professor.preferred_slots
        )

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for key, professor in problem.professors.items():
            if professor.preferred_slots:
                others = problem.week.all_slots & ~professor.preferred_slots
                yield SlotCost(Resource.professor(key), others, weight)


PROFESSOR_UNPREFERRED = ProfessorUnpreferred()
