"""A timetable as CP-SAT variables, whole or in part. Each hard rule adds its own constraints."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from solver.model import (
    HALVES,
    Lesson,
    Problem,
    Professor,
    Resource,
    ResourceKind,
    Timetable,
    closable,
    distinct_weeks,
    has_slot,
    meets_in,
    slots_of,
    union,
    weeks_of,
)
from solver.rules.base import HardRule, LimitingRule
from solver.rules.catalogue import HARD_RULES
from solver.rules.domains import domains_of
from solver.rules.rows import Who


class Limit(NamedTuple):
    """What one rule asks of one resource or offering."""

    rule: LimitingRule
    who: Who


class TimetableModel:
    """Schedules some offerings under some rules. `solver.rules.variables` describes what the rules
    may use of it.

    Only the limits for which `holds` is true apply. Those in `bendable` may be passed: `bent` has
    a variable for each, keyed by the limit and the slot, if it is bent slot by slot.
    """

    def __init__(
        self,
        problem: Problem,
        offerings: Iterable[str],
        rules: Sequence[HardRule] = HARD_RULES,
        holds: Callable[[Limit], bool] = lambda limit: True,
        bendable: Collection[Limit] = (),
    ) -> None:
        self.problem, self.model = problem, CpModel()
        self._rules, self._holds, self._bendable = rules, holds, bendable
        self.limits: dict[Limit, None] = {}
        """The limits that the offerings are subject to, in the order met."""
        self.bent: dict[tuple[Limit, int | None], IntVar] = {}
        self.is_open: dict[str, IntVar | int] = {}
        self.lessons: dict[str, dict[Lesson, IntVar]] = {}
        self.at: dict[str, dict[int, IntVar]] = {}
        self.in_half_two: dict[str, IntVar] = {}
        self.choices: dict[str, list[dict[Resource, IntVar]]] = {}
        self.users: dict[Resource, dict[str, IntVar | int]] = {}
        self._bookings: dict[Resource, list[dict[int, list[IntVar]]]] = {}
        for key in offerings:
            self.is_open[key] = self.model.new_bool_var("") if key in closable(problem) else 1
            if problem.offerings[key].regime:
                self.in_half_two[key] = self.model.new_bool_var("")
            self._add_resources(key)
            self._add_lessons(key)
        for rule in rules:
            rule.constrain(self)

    def _add_resources(self, key: str) -> None:
        self.choices[key] = []
        for demand in self.problem.demands(key):
            choice: dict[Resource, IntVar] = {}
            if demand.is_choice:
                choice = {resource: self.model.new_bool_var("") for resource in demand.candidates}
                self.choices[key].append(choice)
            for resource in demand.candidates:
                self.users.setdefault(resource, {})[key] = choice.get(resource, self.is_open[key])

    def _add_lessons(self, key: str) -> None:
        possible = self._possible_slots(key) if self.problem.slot_count(key) else 0
        for demand in self.problem.demands(key):
            possible &= union(map(self._possible_slots, demand.candidates))
        self.lessons[key] = {}
        covering = defaultdict(list)
        for length in dict.fromkeys(self.problem.lesson_lengths(key)):
            for start in slots_of(self.problem.week.starts_in(possible, length)):
                held = self.lessons[key][Lesson(start, length)] = self.model.new_bool_var("")
                for slot in range(start, start + length):
                    covering[slot].append(held)
        self.at[key] = {slot: self.model.new_bool_var("") for slot in slots_of(possible)}
        for slot, held in self.at[key].items():
            self.model.add(held == sum(covering[slot]))

    def _possible_slots(self, who: Who) -> int:
        """The slots that no firm limit closes. The others get no variables: most of the week is
        closed to most classes, and the model is that much smaller."""
        possible = self.problem.week.all_slots
        for rule, closed in domains_of(self.problem).closed_by(who).items():
            if rule in self._rules and isinstance(rule, LimitingRule):
                limit = Limit(rule, who)
                if self._holds(limit) and limit not in self._bendable:
                    possible &= ~closed
        return possible

    # What the rules use

    def professors(self) -> Iterator[tuple[Resource, Professor]]:
        for resource in self.users:
            if resource.kind is ResourceKind.PROFESSOR:
                yield resource, self.problem.professors[str(resource.id)]

    def is_in_half(self, key: str, half: int) -> LinearExpr:
        return self.in_half_two[key] if half == 2 else 1 - self.in_half_two[key]

    def bookings(self, resource: Resource) -> list[dict[int, list[IntVar]]]:
        if resource not in self._bookings:
            regimes = {key: self.problem.offerings[key].regime for key in self.users[resource]}
            weeks: dict[int, dict[int, list[IntVar]]]
            weeks = {kind: {} for kind in distinct_weeks(set(regimes.values()))}
            for key, regime in regimes.items():
                for half, by_slot in self._by_half(key, self._book(resource, key)).items():
                    for kind in weeks:
                        if meets_in(weeks_of(regime, half), kind):
                            for slot, booked in by_slot.items():
                                weeks[kind].setdefault(slot, []).append(booked)
            self._bookings[resource] = list(weeks.values())
        return self._bookings[resource]

    def _by_half(self, key: str, booked: dict[int, IntVar]) -> dict[int | None, dict[int, IntVar]]:
        """Share an offering's bookings between its halves. A weekly one's are all under None."""
        if key not in self.in_half_two:
            return {None: booked}
        first, second = ({slot: self.model.new_bool_var("") for slot in booked} for _ in HALVES)
        for slot, held in booked.items():
            self.model.add(first[slot] + second[slot] == held)
            self.model.add_implication(first[slot], ~self.in_half_two[key])
            self.model.add_implication(second[slot], self.in_half_two[key])
        return {1: first, 2: second}

    def _book(self, resource: Resource, key: str) -> dict[int, IntVar]:
        """By slot: whether one offering holds a resource then."""
        used, possible = self.users[resource][key], self._possible_slots(resource)
        booked = {slot: held for slot, held in self.at[key].items() if has_slot(possible, slot)}
        if isinstance(used, int):
            return booked
        demands = self.problem.demands(key)
        if any(resource in one.candidates and len(one.candidates) > one.needed for one in demands):
            for slot, held in list(booked.items()):
                booked[slot] = self.model.new_bool_var("")
                self.model.add_bool_or([~held, ~used, booked[slot]])
                self.model.add_implication(booked[slot], held)
        self.model.add(sum(booked.values()) == self.problem.slot_count(key) * used)
        return booked

    def seats(self, key: str, students: int) -> LinearExpr | int:
        """How many of so many students an offering seats, in the room that it has."""
        total: LinearExpr | int = 0
        for room in self.problem.rooms_for(key):
            seats = self.problem.seats(key, room)
            is_there = 1 if room is None else self.users[Resource.room(room)][key]
            total += is_there * (students if seats is None else min(seats, students))
        return total

    def day_hours(self, resource: Resource) -> list[dict[int, LinearExpr]]:
        weeks = []
        for bookings in self.bookings(resource):
            by_day: dict[int, list[IntVar]] = defaultdict(list)
            for slot, booked in bookings.items():
                by_day[slot // self.problem.week.slots_per_day] += booked
            weeks.append({day: LinearExpr.sum(booked) for day, booked in by_day.items()})
        return weeks

    def teaching_hours(self) -> LinearExpr:
        hours = self.problem.teaching_hours
        return LinearExpr.sum([hours(key) * is_open for key, is_open in self.is_open.items()])

    def applies(self, rule: LimitingRule, who: Who) -> bool:
        self.limits[Limit(rule, who)] = None
        return self._holds(Limit(rule, who))

    def bend(
        self, rule: LimitingRule, who: Who, most: int = 1, slot: int | None = None
    ) -> IntVar | int:
        limit = Limit(rule, who)
        if limit not in self._bendable:
            return 0
        if (limit, slot) not in self.bent:
            self.bent[limit, slot] = self.model.new_int_var(0, most, "")
        return self.bent[limit, slot]

    # Timetables in and out

    def hint(self, timetable: Timetable) -> None:
        """Let the solver start from a timetable."""
        for key, at in self.at.items():
            if not isinstance(is_open := self.is_open[key], int):
                self.model.add_hint(is_open, key in timetable)
            if (placement := timetable.get(key)) is None:
                continue
            for slot, held in at.items():
                self.model.add_hint(held, has_slot(placement.slots, slot))
            if key in self.in_half_two:
                self.model.add_hint(self.in_half_two[key], placement.half == 2)
            resources = self.problem.resources_of(key, placement)
            for candidates in self.choices[key]:
                for resource, chosen in candidates.items():
                    self.model.add_hint(chosen, resource in resources)

    def timetable(self, solver: CpSolver) -> Timetable:
        """The timetable that the solver found."""
        timetable = {}
        for key, possible in self.lessons.items():
            if not solver.value(self.is_open[key]):
                continue
            lessons = [lesson for lesson, held in possible.items() if solver.value(held)]
            resources = [
                resource
                for candidates in self.choices[key]
                for resource, chosen in candidates.items()
                if solver.value(chosen)
            ]
            half = 1 + solver.value(self.in_half_two[key]) if key in self.in_half_two else None
            timetable[key] = self.problem.place_with(key, lessons, resources, half)
        return timetable
