"""Translates between timetables and the numbers that kernels work on."""

from collections import Counter
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.grades.packing import half_code
from solver.jit import Array
from solver.model import Lesson, Placement, Resource, Timetable, mergers, slots_of
from solver.rules.domains import Domains
from solver.search.encoding.arrays import CLOSED
from solver.search.encoding.model_building import ModelBuilder, lesson_lengths


class Encoded(NamedTuple):
    """A timetable as kernels hold it. -1 is a choice still to be made."""

    starts: Array
    """By lesson, its first slot, or `CLOSED`."""
    assigned: Array
    """By demand, the resource that meets it."""
    halves: Array
    """By offering, its half code. It is empty if every class is weekly."""


class Encoding:
    """A problem's model, and the meaning of its numbers.

    Every demand must have a candidate: see `solver.diagnosis.feasibility.blocking_causes`.
    """

    def __init__(self, domains: Domains) -> None:
        self.domains, self.problem = domains, domains.problem
        builder = ModelBuilder(domains)
        self.model, self._choices = builder.model(), builder.choices
        self.offering_numbers, self.resource_numbers = builder.offering_numbers, builder.numbers
        self.offerings = list(self.offering_numbers)
        self._first_lessons = self.model.offerings["first_lesson"].tolist()
        self._first_demands = self.model.offerings["first_demand"].tolist()

    def lessons_of(self, key: str) -> list[tuple[int, int]]:
        """The number and the length of each lesson of an offering, longest first."""
        first = self._first_lessons[self.offering_numbers[key]]
        return list(enumerate(lesson_lengths(self.domains, key), first))

    def demands_of(self, key: str) -> list[tuple[int, Collection[Resource]]]:
        """The number and the candidates of each demand of an offering."""
        first = self._first_demands[self.offering_numbers[key]]
        return list(enumerate(self._choices[key], first))

    @cached_property
    def candidate_numbers(self) -> dict[tuple[str, Resource], list[int]]:
        """For an offering and a resource that could serve it, the model's rows of candidates."""
        found: dict[tuple[str, Resource], list[int]] = {}
        resources = self.model.candidates["resource"].tolist()
        for o, first, end in self.model.demands.tolist():
            for number in range(first, end):
                pair = self.offerings[o], self.problem.resources[resources[number]]
                found.setdefault(pair, []).append(number)
        return found

    def encode(self, timetable: Timetable, opening: Collection[str] = ()) -> Encoded:
        """A timetable as arrays. What it lacks, or no longer suits the problem, is left to be
        chosen. But a class that it lacks is closed if it may be, unless it is in `opening`."""
        starts = np.full(len(self.model.lessons), -1, np.int32)
        assigned = np.full(len(self.model.demands), -1, np.int32)
        for key in self.offerings:
            if key in timetable:
                self._encode_lessons(key, timetable[key], starts)
                self._encode_resources(key, timetable[key], assigned)
            elif key not in opening and self._stays_closed(key, timetable, opening):
                starts[[number for number, _length in self.lessons_of(key)]] = CLOSED
        return Encoded(starts, assigned, self._encode_halves(timetable))

    def _encode_halves(self, timetable: Timetable) -> Array:
        """Each offering's half code. A cohort's undecided classes alternate, so as to pair up."""
        codes = np.zeros(len(self.offerings) if self.problem.has_halves else 0, np.int8)
        turns: Counter[object] = Counter()
        for key in sorted(self.domains.halves, key=lambda key: (self.problem.slot_count(key), key)):
            halves, regime = self.domains.halves[key], self.problem.offerings[key].regime
            half = timetable[key].half if key in timetable else None
            if half not in halves:
                alike = self.problem.attending[key][0], regime
                half = halves[turns[alike] % len(halves)]
                turns[alike] += 1
            codes[self.offering_numbers[key]] = half_code(regime, half)
        return codes

    def _stays_closed(self, key: str, timetable: Timetable, opening: Collection[str]) -> bool:
        if (row := self.domains.may_close.get(key)) is None:
            return False
        joints = mergers(self.problem).get(key, ())
        return not row.only_if_merged or any(one in timetable or one in opening for one in joints)

    def _encode_lessons(self, key: str, placement: Placement, starts: Array) -> None:
        """Fill in a class's starts. What is left of a lesson may still serve as a shorter one."""
        week = self.problem.week
        given = self.problem.lessons_in(key, placement.slots & self.domains.reach[key])
        for number, length in self.lessons_of(key):
            fitting = [
                lesson for lesson in given if length and week.starts_in(lesson.slots, length)
            ]
            if fitting:
                shortest = min(fitting, key=lambda lesson: lesson.length)
                given.remove(shortest)
                starts[number] = min(slots_of(week.starts_in(shortest.slots, length)))
            elif not length:
                starts[number] = 0

    def _encode_resources(self, key: str, placement: Placement, assigned: Array) -> None:
        given = self.problem.resources_of(key, placement)
        for number, candidates in self.demands_of(key):
            if fitting := [resource for resource in given if resource in candidates]:
                given.remove(fitting[0])
                assigned[number] = self.resource_numbers[fitting[0]]

    def decode(self, encoded: Encoded) -> Timetable:
        """The timetable of a state in which every choice is made."""
        starts, assigned = encoded.starts.tolist(), encoded.assigned.tolist()
        timetable = {}
        for key in self.offerings:
            if starts[self._first_lessons[self.offering_numbers[key]]] == CLOSED:
                continue
            lessons = [
                Lesson(starts[number], length) for number, length in self.lessons_of(key) if length
            ]
            resources = [self.problem.resources[assigned[d]] for d, _ in self.demands_of(key)]
            half = self._decode_half(key, encoded)
            timetable[key] = self.problem.place_with(key, lessons, resources, half)
        return timetable

    def _decode_half(self, key: str, encoded: Encoded) -> int | None:
        if (regime := self.problem.offerings[key].regime) is None:
            return None
        return 1 if encoded.halves[self.offering_numbers[key]] == half_code(regime, 1) else 2
