"""Hours in the slots that the college avoids, which by default are the weekend's."""

from collections.abc import Iterator

from solver.model import Problem
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, SlotCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class DislikedSlots(ComfortTerm):
    name = "disliked_slots"
    label = gettext_noop("Hours on Saturday or in other disliked slots")

    def count(self, schedule: Schedule) -> int:
        disliked = schedule.problem.disliked_slots
        return sum(
            (placement.slots & disliked).bit_count() for placement in schedule.timetable.values()
        )

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for key in problem.offerings:
            yield SlotCost(key, problem.disliked_slots, weight)


DISLIKED_SLOTS = DislikedSlots()
