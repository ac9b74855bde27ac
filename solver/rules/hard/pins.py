"""A class keeps the slots, the half and the professors that the coordinator pinned."""

from collections.abc import Iterator
from typing import Any

from solver.model import Problem, Resource, slots_of
from solver.rules.base import BendableRule, Violation, key_of
from solver.rules.rows import Halves, RequiredResource, RequiredSlots, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class Pins(BendableRule):
    name = "pins"
    sentence = gettext_noop("%(classes)s is pinned to another time or professor.")
    limit = gettext_noop("%(who)s is pinned")
    change = gettext_noop("remove the pin from %(who)s")
    price = 3

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for key, placement in schedule.timetable.items():
            offering = schedule.problem.offerings[key]
            left = offering.pinned_slots & ~placement.slots
            has_its_half = offering.pinned_half in (None, placement.half)
            has_its_professors = offering.pinned_professors <= set(placement.professors)
            if left or not has_its_half or not has_its_professors:
                yield Violation(self, (key,), slots=left)

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key, offering in problem.offerings.items():
            if offering.pinned_slots:
                yield RequiredSlots(key, offering.pinned_slots)
            if offering.regime and offering.pinned_half:
                yield Halves(key, (offering.pinned_half,))
            for professor in sorted(offering.pinned_professors):
                yield RequiredResource(key, Resource.professor(professor))

    def constrain(self, variables: Variables) -> None:
        for key, at in variables.at.items():
            offering = variables.problem.offerings[key]
            pinned: list[Any] = [at.get(slot, 0) for slot in slots_of(offering.pinned_slots)]
            for professor in sorted(offering.pinned_professors):
                users = variables.users.get(Resource.professor(professor), {})
                pinned.append(users.get(key, 0))
            if offering.regime and offering.pinned_half:
                pinned.append(variables.is_in_half(key, offering.pinned_half))
            if pinned and variables.applies(self, key):
                for kept in pinned:
                    variables.model.add(kept + variables.bend(self, key) >= variables.is_open[key])

    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        return problem.with_offering(
            key_of(who),
            pinned_slots=0,
            pinned_professor=None,
            pinned_team=frozenset(),
            pinned_half=None,
        )


PINS = Pins()
