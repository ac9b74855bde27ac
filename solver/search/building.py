"""From the hard rules' rows to the search's model."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import numpy as np

from solver.grades.packing import Packed
from solver.jit import records, table, words
from solver.model import Cohort, Resource, has_slot, slots_of
from solver.rules.domains import Domains
from solver.search import arrays

_NO_LIMIT = 2**30

Fields = dict[str, Any]


def build_model(domains: Domains) -> arrays.Model:
    """A model with no students and no costs. Offerings are numbered in the order of their ids,
    and resources as in `Problem.resources`."""
    return _Builder(domains).model()


def with_students(model: arrays.Model, packed: Packed) -> arrays.Model:
    """The same model, following the grades of some profiles."""
    options = packed.demand.options
    counts = np.bincount(options["offering"], minlength=len(model.offerings))
    offerings = model.offerings.copy()
    offerings["taker_end"] = np.cumsum(counts)
    offerings["first_taker"] = offerings["taker_end"] - counts
    takers = records(len(options), arrays.TAKER)
    takers["option"] = np.argsort(options["offering"], kind="stable")
    takers["profile"] = options["profile"][takers["option"]]
    return model._replace(offerings=offerings, takers=takers, students=packed.demand)


def _append(target: list[Any], name: str, values: Iterable[object]) -> Fields:
    """Add values to a list, and return their range as the fields `first_name` and `name_end`."""
    first = len(target)
    target += values
    return {f"first_{name}": first, f"{name}_end": len(target)}


class _Builder:
    def __init__(self, domains: Domains) -> None:
        self.domains, self.problem = domains, domains.problem
        self.numbers = {resource: r for r, resource in enumerate(self.problem.resources)}
        self.lessons: list[Fields] = []
        self.starts: list[int] = []
        self.demands: list[Fields] = []
        self.candidates: list[Fields] = []
        self.demands_of: dict[Resource, list[int]] = {resource: [] for resource in self.numbers}
        self.uses: list[int] = []
        self.day_limits: list[Fields] = []
        self.peers = self._peers()

    def model(self) -> arrays.Model:
        week = self.problem.week
        offerings = [self._offering(o, key) for o, key in enumerate(sorted(self.problem.offerings))]
        resources = [self._resource(resource) for resource in self.numbers]
        shape = {
            "days": week.days,
            "slots_per_day": week.slots_per_day,
            "slots": week.size,
            "longest_lesson": max((lesson["length"] for lesson in self.lessons), default=0),
            "pairs_overlap": week.pairs_overlap,
        }
        return arrays.Model(
            shape=table(arrays.SHAPE, [shape]),
            pair_start=np.array([has_slot(week.pair_starts, slot) for slot in range(week.size)]),
            lessons=table(arrays.LESSON, self.lessons),
            starts=np.array(self.starts, np.int32),
            offerings=table(arrays.OFFERING, offerings),
            demands=table(arrays.DEMAND, self.demands),
            candidates=table(arrays.CANDIDATE, self.candidates),
            resources=table(arrays.RESOURCE, resources),
            uses=np.array(self.uses, np.int32),
            day_limits=table(arrays.DAY_LIMIT, self.day_limits),
            start_costs=np.zeros((len(self.lessons), week.size), np.int32),
            slot_costs=np.zeros((len(resources), week.size), np.int32),
            takers=records(0, arrays.TAKER),
            students=Packed(self.problem, []).demand,
        )

    def _peers(self) -> dict[Resource, Fields]:
        """For each cohort, the range of its course's cohorts."""
        cohorts = [resource.id for resource in self.numbers if isinstance(resource.id, Cohort)]
        peers: dict[Resource, Fields] = {}
        for _, group in groupby(cohorts, lambda cohort: cohort.course):
            course = list(map(Resource.cohort, group))
            span = {"first_peer": self.numbers[course[0]], "peer_end": self.numbers[course[-1]] + 1}
            peers |= dict.fromkeys(course, span)
        return peers

    def _offering(self, o: int, key: str) -> Fields:
        problem, domains = self.problem, self.domains
        lessons = [self._lesson(o, key, length) for length in domains.lesson_lengths[key]]
        first_demand = len(self.demands)
        for candidates in domains.candidates[key]:
            self._add_demand(o, list(candidates))
        choices = sum(demand.is_choice for demand in problem.demands(key))
        return {
            "load": problem.load(key),
            **_append(self.lessons, "lesson", lessons),
            "first_demand": first_demand,
            "first_fixed": first_demand + choices,
            "demand_end": len(self.demands),
            "host": self.numbers[Resource.cohort(problem.offerings[key].cohorts[0])],
            **words("required", domains.required_slots.get(key, 0)),
        }

    def _lesson(self, o: int, key: str, length: int) -> Fields:
        starts = self.problem.week.starts_in(self.domains.reach[key], length)
        return {
            "offering": o,
            "length": length,
            **_append(self.starts, "start", slots_of(starts)),
            **words("starts", starts),
        }

    def _add_demand(self, o: int, candidates: list[Resource]) -> None:
        for resource in candidates:
            self.demands_of[resource].append(len(self.demands))
        rows = [{"resource": self.numbers[resource]} for resource in candidates]
        self.demands.append({"offering": o, **_append(self.candidates, "candidate", rows)})

    def _resource(self, resource: Resource) -> Fields:
        domains = self.domains
        open_slots, is_exclusive = domains.open_slots(resource), resource in domains.exclusive
        most_hours = domains.hours_limits.get(resource, _NO_LIMIT)
        if is_exclusive:
            most_hours = min(most_hours, open_slots.bit_count())
        day_limits = [
            {"slots": limit.slots, "days": limit.days}
            for limit in domains.day_limits.get(resource, ())
        ]
        return {
            **_append(self.day_limits, "day_limit", day_limits),
            **_append(self.uses, "use", self.demands_of[resource]),
            **self.peers.get(resource, {}),
            "most_hours": most_hours,
            "is_exclusive": is_exclusive,
            "is_last_resort": self.problem.is_placeholder(resource),
            **words("closed", self.problem.week.all_slots & ~open_slots),
        }
