"""Builds the search's model from the hard rules' rows."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from solver.grades.packing import Packed, half_code, seats_or_endless
from solver.jit import Array, records, table, words
from solver.model import (
    Cohort,
    Resource,
    ResourceKind,
    Week,
    expected_sizes,
    has_slot,
    mergers,
    minimums,
    slots_of,
)
from solver.rules.domains import Domains
from solver.search.encoding import arrays

_NO_LIMIT = 2**30

Fields = dict[str, Any]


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


def lesson_lengths(domains: Domains, key: str) -> tuple[int, ...]:
    """An offering's lessons as kernels have them: see `arrays.LESSON`."""
    return domains.lesson_lengths[key] or (0,)


def _long_wait_starts(week: Week) -> Array:
    starts = []
    for slot in range(week.size):
        day_end = week.slot(slot // week.slots_per_day + 1, 0)
        waits = (later for later in range(slot, day_end) if week.is_long_wait(slot, later))
        starts.append(next(waits, day_end))
    return np.array(starts, np.int32)


class ModelBuilder:
    """Builds a model with no students and no costs. Offerings are numbered in the order of their
    ids, and resources as in `Problem.resources`."""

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
        self.pauses: list[Fields] = []
        self.related: list[int] = []
        self.offering_numbers = {key: o for o, key in enumerate(sorted(self.problem.offerings))}
        self.choices = {key: domains.choices(key) for key in self.offering_numbers}
        self.unscheduled_hours: Counter[Resource] = Counter()
        self.peers = self._peers()

    def model(self) -> arrays.Model:
        week = self.problem.week
        offerings = [self._offering(o, key) for key, o in self.offering_numbers.items()]
        resources = [self._resource(resource) for resource in self.numbers]
        budget = self.domains.most_teaching_hours
        most_hours = _NO_LIMIT if budget is None else min(budget, _NO_LIMIT)
        resources.append({"most_hours": most_hours})  # `arrays.BUDGET`
        optional = [o for o, offering in enumerate(offerings) if offering.get("is_optional")]
        shape = {
            "days": week.days,
            "slots_per_day": week.slots_per_day,
            "slots": week.size,
            "longest_lesson": max((lesson["length"] for lesson in self.lessons), default=0),
            "follows_days": bool(self.day_limits or self.pauses) and not self.problem.has_halves,
            "has_halves": self.problem.has_halves,
            "pairs_overlap": week.pairs_overlap,
        }
        return arrays.Model(
            shape=table(arrays.SHAPE, [shape]),
            pair_start=np.array([has_slot(week.pair_starts, slot) for slot in range(week.size)]),
            long_wait_from=_long_wait_starts(week),
            lessons=table(arrays.LESSON, self.lessons),
            starts=np.array(self.starts, np.int32),
            offerings=table(arrays.OFFERING, offerings),
            related=np.array(self.related, np.int32),
            optional=np.array(optional, np.int32),
            demands=table(arrays.DEMAND, self.demands),
            candidates=table(arrays.CANDIDATE, self.candidates),
            resources=table(arrays.RESOURCE, resources),
            uses=np.array(self.uses, np.int32),
            day_limits=table(arrays.DAY_LIMIT, self.day_limits),
            pauses=table(arrays.PAUSE, self.pauses),
            start_costs=np.zeros((len(self.lessons), week.size), np.int32),
            slot_costs=np.zeros((len(resources), week.size), np.int32),
            takers=records(0, arrays.TAKER),
            students=Packed(self.problem, []).demand,
        )

    def _peers(self) -> dict[Resource, Fields]:
        """For each cohort or subgroup, the range of the resources that are its course's cohorts."""
        by_course: dict[str, list[Resource]] = {}
        for resource in self.numbers:
            if isinstance(resource.id, Cohort):
                by_course.setdefault(resource.id.course, []).append(resource)
        peers: dict[Resource, Fields] = {}
        for course in by_course.values():
            span = {"first_peer": self.numbers[course[0]], "peer_end": self.numbers[course[-1]] + 1}
            peers |= dict.fromkeys(course, span)
        return peers

    def _offering(self, o: int, key: str) -> Fields:
        problem, domains = self.problem, self.domains
        lessons = [self._lesson(o, key, length) for length in lesson_lengths(domains, key)]
        first_demand, room_demand = len(self.demands), -1
        for candidates in self.choices[key]:
            if candidates[0].kind is ResourceKind.ROOM:
                room_demand = len(self.demands)
            self._add_demand(o, key, candidates)
        choices = sum(demand.needed for demand in problem.demands(key) if demand.is_choice)
        return {
            "load": problem.load(key),
            "slot_count": problem.slot_count(key),
            "seats": seats_or_endless(problem.offerings[key].capacity),
            **_append(self.lessons, "lesson", lessons),
            "first_demand": first_demand,
            "first_fixed": first_demand + choices,
            "demand_end": len(self.demands),
            "room_demand": room_demand,
            "host": self.numbers[problem.attending[key][0]],
            "on_different_days": key in domains.on_different_days and len(lessons) > 1,
            **words("required", domains.required_slots.get(key, 0)),
            "teaching_hours": problem.teaching_hours(key),
            **(self._halves(key) if key in domains.halves else {}),
            **(self._closing(key) if key in domains.may_close else {}),
        }

    def _halves(self, key: str) -> Fields:
        """The fields that only an offering with a regime needs."""
        halves = self.domains.halves[key]
        first = half_code(self.problem.offerings[key].regime, halves[0])
        return {"first_half": first, "chooses_half": len(halves) > 1}

    def _closing(self, key: str) -> Fields:
        """The fields that only an offering which may close needs."""
        problem, row = self.problem, self.domains.may_close[key]
        rivals = set(row.merges).union(*(mergers(problem).get(k, ()) for k in (key, *row.merges)))
        its_class = problem.equivalence_class(problem.offerings[key].discipline)
        related = {
            "merged": set(row.merges),
            "rival": rivals,
            "section": set(problem.offerings_covering[its_class]) - rivals,
        }
        fields = {
            "is_optional": not row.only_if_merged,
            "min_students": minimums(problem).get(key, 0),
        }
        for name, keys in related.items():
            numbers = sorted(self.offering_numbers[other] for other in keys - {key})
            fields |= _append(self.related, name, numbers)
        return fields

    def _lesson(self, o: int, key: str, length: int) -> Fields:
        starts = self.problem.week.starts_in(self.domains.reach[key], length) if length else 1
        return {
            "offering": o,
            "length": length,
            **_append(self.starts, "start", slots_of(starts)),
            **words("starts", starts),
        }

    def _add_demand(self, o: int, key: str, candidates: list[Resource]) -> None:
        unscheduled = self.problem.discipline_of(key).unscheduled_hours
        for resource in candidates:
            self.demands_of[resource].append(len(self.demands))
            self.unscheduled_hours[resource] += unscheduled
        rows = [{"resource": self.numbers[resource]} for resource in candidates]
        if candidates[0].kind is ResourceKind.ROOM and len(candidates) > 1:
            rows = self._rooms_by_fit(key, candidates)
        self.demands.append({"offering": o, **_append(self.candidates, "candidate", rows)})

    def _rooms_by_fit(self, key: str, rooms: list[Resource]) -> list[Fields]:
        """Order rooms by fit: first the smallest that is large enough, and last those too small."""
        students = expected_sizes(self.problem)[key]
        fits = sorted(
            (max(students - self._seats(room), 0), self._seats(room), self.numbers[room])
            for room in rooms
        )
        return [{"resource": r, "seats_short": short} for short, _seats, r in fits]

    def _seats(self, room: Resource) -> int:
        return seats_or_endless(self.problem.room(str(room.id)).capacity)

    def _resource(self, resource: Resource) -> Fields:
        domains = self.domains
        open_slots, is_exclusive = domains.open_slots(resource), resource in domains.exclusive
        most_hours = domains.hours_limits.get(resource, _NO_LIMIT)
        if is_exclusive:
            most_hours = min(most_hours, open_slots.bit_count() + self.unscheduled_hours[resource])
        day_limits = [
            {"slots": limit.slots, "days": limit.days}
            for limit in domains.day_limits.get(resource, ())
        ]
        pauses = [
            {"slot": slot, "first_free": min(slots_of(free)), "free_end": free.bit_length()}
            for _resource, slot, free in domains.pauses.get(resource, ())
        ]
        is_room = resource.kind is ResourceKind.ROOM
        return {
            **_append(self.day_limits, "day_limit", day_limits),
            **_append(self.pauses, "pause", pauses),
            **_append(self.uses, "use", self.demands_of[resource]),
            **self.peers.get(resource, {}),
            "most_hours": most_hours,
            "seats": self._seats(resource) if is_room else 0,
            "has_limits_by_day": bool(day_limits or pauses),
            "is_room": is_room,
            "is_exclusive": is_exclusive,
            "is_last_resort": self.problem.is_placeholder(resource),
            **words("closed", self.problem.week.all_slots & ~open_slots),
        }
