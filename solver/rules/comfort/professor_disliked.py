"""Hours in slots that the professor can teach in, but would rather not."""

from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, SlotCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class ProfessorDisliked(ComfortTerm):
    name = "professor_disliked"
    label = gettext_noop("Hours in slots that the professor dislikes")

    def count(self, schedule: Schedule) -> int:
        return sum(
            (schedule.busy_slots(offerings) & professor.disliked_slots).bit_count()
            for professor, offerings in schedule.professors()
        )

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for key, professor in problem.professors.items():
            yield SlotCost(Resource.professor(key), professor.disliked_slots, weight)


PROFESSOR_DISLIKED = ProfessorDisliked()
