"""Work out, from the hard rules' rows, the slots and resources that each offering could have."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import assert_never

from solver.model import Demand, Problem, Resource, ResourceKind, once_per_problem, union
from solver.rules import rows
from solver.rules.base import HardRule
from solver.rules.catalogue import HARD_RULES
from solver.rules.rows import Who

Candidates = dict[Resource, int]
"""The resources that could meet one demand, each with the slots in which it could."""


class Domains:
    """What the hard rules leave possible for each offering, if it had the week to itself.

    The search, the bounds and the editor start from this. An empty answer is a proof that no
    timetable exists; a full one proves nothing, since other classes are not considered.
    """

    def __init__(self, problem: Problem, rules: Sequence[HardRule]) -> None:
        self.problem = problem
        self.lesson_lengths: dict[str, tuple[int, ...]] = {}
        self.on_different_days: set[str] = set()
        self.halves: dict[str, tuple[int, ...]] = {}
        """The halves that each offering with a regime may have."""
        self.required_slots: dict[str, int] = {}
        self.exclusive: set[Resource] = set()
        self.hours_limits: dict[Resource, int] = {}
        self.day_limits: dict[Resource, list[rows.DayLimit]] = {}
        self.pauses: dict[Resource, list[rows.Pause]] = {}
        self.may_close: dict[str, rows.MayClose] = {}
        self.most_teaching_hours: int | None = None
        self._closed: dict[Who, dict[HardRule, int]] = defaultdict(dict)
        self._required_resources: dict[tuple[str, ResourceKind], list[Resource]] = {}
        self._fitting: dict[object, bool] = {}
        for rule in rules:
            for row in rule.rows(problem):
                self._add(rule, row)

    def _add(self, rule: HardRule, row: rows.Row) -> None:
        match row:
            case rows.Lessons(offering, lengths, on_different_days):
                self.lesson_lengths[offering] = lengths
                if on_different_days:
                    self.on_different_days.add(offering)
            case rows.Halves(offering, halves):
                so_far = self.halves.get(offering, halves)
                self.halves[offering] = tuple(half for half in halves if half in so_far)
            case rows.Closed(who, slots):
                self._closed[who][rule] = self._closed[who].get(rule, 0) | slots
            case rows.RequiredSlots(offering, slots):
                self.required_slots[offering] = self.required_slots.get(offering, 0) | slots
            case rows.RequiredResource(offering, resource):
                self._required_resources.setdefault((offering, resource.kind), []).append(resource)
            case rows.Exclusive(resource):
                self.exclusive.add(resource)
            case rows.HoursLimit(resource, hours):
                self.hours_limits[resource] = min(hours, self.hours_limits.get(resource, hours))
            case rows.DayLimit(resource):
                self.day_limits.setdefault(resource, []).append(row)
            case rows.Pause(resource):
                self.pauses.setdefault(resource, []).append(row)
            case rows.MayClose(offering):
                self.may_close[offering] = row
            case rows.TeachingLimit(hours):
                self.most_teaching_hours = hours
            case _:
                assert_never(row)

    def closed_by(self, who: Who) -> dict[HardRule, int]:
        """The slots that each rule closes to an offering or a resource."""
        return self._closed.get(who, {})

    def required_resources(self, key: str, demand: Demand) -> list[Resource]:
        """The resources that must be among those that meet a demand."""
        return self._required_resources.get((key, demand.kind), [])

    def open_slots(self, who: Who) -> int:
        return self.problem.week.all_slots & ~union(self.closed_by(who).values())

    @cached_property
    def candidates(self) -> dict[str, list[Candidates]]:
        """By offering, for each of its demands: who could meet it, if given nothing else."""
        return {
            key: [self._candidates(key, demand) for demand in self.problem.demands(key)]
            for key in sorted(self.problem.offerings)
        }

    def _candidates(self, key: str, demand: Demand) -> Candidates:
        """The candidates for a demand: none if they are too few, or lack one that is required."""
        load, required_slots = self.problem.load(key), self.required_slots.get(key, 0)
        offering_slots = self.open_slots(key)
        if required_slots.bit_count() >= self.problem.slot_count(key):
            offering_slots &= required_slots
        required = self.required_resources(key, demand)
        found = {}
        for resource in demand.candidates:
            slots = offering_slots & self.open_slots(resource)
            if (
                (resource in required or len(required) < demand.needed)
                and load <= self.hours_limits.get(resource, load)
                and not required_slots & ~slots
                and self._fits(key, slots)
            ):
                found[resource] = slots
        is_met = len(required) <= demand.needed <= len(found) and found.keys() >= set(required)
        return found if is_met else {}

    def _fits(self, key: str, slots: int) -> bool:
        """A cached `Problem.fits`. Thousands of offerings and rooms ask the same few questions."""
        question = self.lesson_lengths[key], key in self.on_different_days, slots
        if question not in self._fitting:
            self._fitting[question] = self.problem.fits(key, slots)
        return self._fitting[question]

    def choices(self, key: str) -> list[list[Resource]]:
        """For each single resource that an offering needs, those that could be it. So a demand for
        two professors is here twice, and a required professor is the only one in their list."""
        found: list[list[Resource]] = []
        for demand, candidates in zip(self.problem.demands(key), self.candidates[key], strict=True):
            required = self.required_resources(key, demand)
            others = [resource for resource in candidates if resource not in required]
            found += [[resource] for resource in required]
            found += [others] * (demand.needed - len(required))
        return found

    @cached_property
    def teachers(self) -> dict[str, dict[str, int]]:
        """By offering: the professors who could teach it, with the slots in which they could."""
        return {
            key: {
                str(resource.id): slots
                for candidates in demands
                for resource, slots in candidates.items()
                if resource.kind is ResourceKind.PROFESSOR
            }
            for key, demands in self.candidates.items()
        }

    @cached_property
    def reach(self) -> dict[str, int]:
        """By offering: every slot in which it could lie."""
        found = {}
        for key, demands in self.candidates.items():
            found[key] = self.problem.week.all_slots
            for demand, candidates in zip(self.problem.demands(key), demands, strict=True):
                found[key] &= union(candidates.values())
                for resource in self.required_resources(key, demand):
                    found[key] &= candidates.get(resource, 0)
        return found


@once_per_problem
def domains_of(problem: Problem) -> Domains:
    """A problem's domains under all the hard rules."""
    return Domains(problem, HARD_RULES)
