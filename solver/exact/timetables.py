"""The hard rules of a timetable as a CP-SAT model, whole or in part."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from enum import StrEnum
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar

from solver.model import Cohort, Placement, Problem, Timetable, mask_of, slots_of


class LimitKind(StrEnum):
    AVAILABILITY = "availability"
    CONTRACT = "contract"
    PROFESSOR = "professor"
    """One class at a time, as for the next two."""
    COHORT = "cohort"
    ROOM = "room"
    SHIFT = "shift"
    PIN = "pin"


class Limit(NamedTuple):
    """One demand that the data makes of a professor, cohort, room or offering."""

    kind: LimitKind
    who: str | Cohort


class TimetableModel:
    """Schedules some offerings, under the limits for which `holds` is true.

    Limits in `bendable` may be broken, one slot or hour at a time: `bent` has a variable for each
    such change, keyed by the limit and the slot (-1 where no slot is meant).
    """

    def __init__(
        self,
        problem: Problem,
        offerings: Iterable[str],
        holds: Callable[[Limit], bool] = lambda limit: True,
        bendable: frozenset[Limit] = frozenset(),
    ) -> None:
        self.problem, self.model = problem, CpModel()
        self._holds, self._bendable = holds, bendable
        self.limits: dict[Limit, None] = {}
        """Those that the offerings are subject to, in the order met."""
        self.bent: dict[tuple[Limit, int], IntVar] = {}
        self.at: dict[str, dict[int, IntVar]] = {}
        self.by: dict[str, dict[str, IntVar]] = {}
        users: dict[Limit, list[str]] = defaultdict(list)
        for key in offerings:
            self._add_offering(key)
            offering = problem.offerings[key]
            for cohort in offering.cohorts:
                users[Limit(LimitKind.COHORT, cohort)].append(key)
            if offering.room is not None:
                users[Limit(LimitKind.ROOM, offering.room)].append(key)
            for professor in self.by[key]:
                users[Limit(LimitKind.PROFESSOR, professor)].append(key)
        for limit, keys in users.items():
            if limit.kind is LimitKind.PROFESSOR:
                self._add_professor(str(limit.who), keys)
            elif len(keys) > 1 and self._applies(limit):
                for slot in range(problem.week.size):
                    self.model.add_at_most_one(self.at[k][slot] for k in keys if slot in self.at[k])

    def _applies(self, limit: Limit) -> bool:
        self.limits[limit] = None
        return self._holds(limit)

    def _bend(self, limit: Limit, slot: int = -1, most: int = 1) -> IntVar | int:
        if limit not in self._bendable:
            return 0
        if (limit, slot) not in self.bent:
            self.bent[limit, slot] = self.model.new_int_var(0, most, "")
        return self.bent[limit, slot]

    def _firm(self, limit: Limit, open_slots: int) -> int:
        """The slots that a limit leaves possible."""
        every = self.problem.week.all_slots
        firm = open_slots != every and self._applies(limit) and limit not in self._bendable
        return open_slots if firm else every

    def _availability(self, professor: str) -> tuple[Limit, int]:
        return Limit(LimitKind.AVAILABILITY, professor), self.problem.professors[
            professor
        ].open_slots

    def _add_offering(self, key: str) -> None:
        problem, model, week = self.problem, self.model, self.problem.week
        offering, load = problem.offerings[key], problem.load(key)
        by = self.by[key] = {
            p: model.new_bool_var("") for p in problem.qualified[offering.discipline]
        }
        model.add_exactly_one(by.values())
        shift = Limit(LimitKind.SHIFT, key), offering.open_slots
        possible = 0
        for professor in by:
            possible |= self._firm(*self._availability(professor))
        possible &= self._firm(*shift)
        pairs = {slot: model.new_bool_var("") for slot in slots_of(week.pairs_in(possible))}
        singles = {slot: model.new_bool_var("") for slot in slots_of(possible * (load % 2))}
        model.add(sum(pairs.values()) == load // 2)
        model.add(sum(singles.values()) == load % 2)
        at = self.at[key] = {slot: model.new_bool_var("") for slot in slots_of(possible)}
        for slot, held in at.items():
            model.add(held == pairs.get(slot, 0) + pairs.get(slot - 1, 0) + singles.get(slot, 0))
            if not offering.open_slots >> slot & 1 and self._holds(shift[0]):
                model.add(held <= self._bend(shift[0], slot))
            for professor, chosen in by.items():
                limit, open_slots = self._availability(professor)
                if not open_slots >> slot & 1 and self._holds(limit):
                    model.add(held + chosen <= 1 + self._bend(limit, slot))
        pin = Limit(LimitKind.PIN, key)
        if (offering.pinned_slots or offering.pinned_professor) and self._applies(pin):
            for slot in slots_of(offering.pinned_slots):
                model.add(at.get(slot, 0) + self._bend(pin) >= 1)
            if offering.pinned_professor:
                model.add(by.get(offering.pinned_professor, 0) + self._bend(pin) >= 1)

    def _add_professor(self, key: str, offerings: list[str]) -> None:
        problem, model = self.problem, self.model
        contract, limit = problem.professors[key].contract, Limit(LimitKind.CONTRACT, key)
        most = sum(map(problem.load, offerings))
        hours = sum(problem.load(o) * self.by[o][key] for o in offerings)
        if contract is not None and contract < most and self._applies(limit):
            model.add(hours <= contract + self._bend(limit, most=most))
        if len(offerings) < 2 or not self._applies(Limit(LimitKind.PROFESSOR, key)):
            return
        possible = self._firm(*self._availability(key))
        teaching = defaultdict(list)
        for o in offerings:
            slots = [slot for slot in self.at[o] if possible >> slot & 1]
            for slot in slots:
                here = self.at[o][slot]
                if len(self.by[o]) > 1:
                    here = model.new_bool_var("")
                    model.add_bool_or([~self.at[o][slot], ~self.by[o][key], here])
                    model.add_implication(here, self.at[o][slot])
                teaching[slot].append(here)
            # Implied, but it lets the linear relaxation count hours.
            model.add(
                sum(teaching[slot][-1] for slot in slots) == problem.load(o) * self.by[o][key]
            )
        for literals in teaching.values():
            model.add_at_most_one(literals)
        model.add(hours <= len(teaching))
        pairs = sum(problem.load(o) // 2 * self.by[o][key] for o in offerings)
        model.add(pairs <= problem.week.pair_count(mask_of(teaching)))

    def hint(self, timetable: Timetable) -> None:
        for key, at in self.at.items():
            professor, slots = timetable[key]
            for slot, held in at.items():
                self.model.add_hint(held, slots >> slot & 1)
            for other, chosen in self.by[key].items():
                self.model.add_hint(chosen, other == professor)

    def timetable(self, solver: CpSolver) -> Timetable:
        return {
            key: Placement(
                next(
                    professor for professor, chosen in self.by[key].items() if solver.value(chosen)
                ),
                mask_of(slot for slot, held in at.items() if solver.value(held)),
            )
            for key, at in self.at.items()
        }
