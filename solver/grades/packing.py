"""Profiles and timetables as the arrays that kernels read."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
from typing import TypeVar

import numpy as np

from solver.grades.arrays import (
    CLASS,
    ENDLESS_SEATS,
    HOUR,
    OPTION,
    OWN_BITS,
    PROFILE,
    StudentDemand,
    most_options,
)
from solver.grades.best_grade import GRADE_SIZE, Scratch, best_grade, best_grades, new_scratch
from solver.grades.ceilings import find_ceilings
from solver.grades.halves import FIRST_HALF_TERM, ODD_WEEKS, WEEKLY
from solver.grades.profiles import Grade, Option, Profile
from solver.jit import Array, records, split, table, words
from solver.model import FORTNIGHTLY, Problem, Regime, Timetable, union
from solver.rules.domains import domains_of

Key = TypeVar("Key", bound=Hashable)

_MOST_BITS = 63
_NODE_BUDGET = 20_000


class Packed:
    """Some profiles, ready for the kernels. These know an offering by its place among the sorted
    ids. With `any_placement`, the ceilings also hold in timetables that break rules."""

    def __init__(
        self, problem: Problem, profiles: Sequence[Profile], any_placement: bool = False
    ) -> None:
        self.problem, self.profiles = problem, profiles
        self.offerings = sorted(problem.offerings)
        self.index = {key: i for i, key in enumerate(self.offerings)}
        self._options = [sorted(p.options, key=attrgetter("settles")) for p in profiles]
        self.demand = _student_demand(problem, profiles, self._options, self.index)
        self._full_values = self.demand.options["value"].copy()
        self.most_hours = np.array(
            [p.limit if any_placement else _most_hours(problem, p) for p in profiles], np.int64
        )
        self.seats_at_ceilings = self._find_ceilings()

    def priced(self, prices: Array) -> "Packed":
        """A copy in which each offering costs its price, in ticks. This one never changes, since
        threads share it."""
        options = self.demand.options.copy()
        options["value"] = self._full_values - (prices[options["offering"]] << OWN_BITS)
        priced = copy(self)
        priced.demand = self.demand._replace(profiles=self.demand.profiles.copy(), options=options)
        priced.seats_at_ceilings = priced._find_ceilings()
        return priced

    @cached_property
    def periods(self) -> Array:
        """By option: its period, counted from the earliest of its profile's."""
        periods = []
        for options in filter(None, self._options):
            earliest = min(option.period for option in options)
            periods += [option.period - earliest for option in options]
        return np.array(periods, np.int32)

    def equivalent_runs(self) -> Array:
        """Where each run starts: a *run* is one profile's options of one equivalence class."""
        options = self.demand.options
        starts_a_run = np.ones(len(options), np.bool_)
        starts_a_run[1:] = np.diff(options["equivalence_class"]) != 0
        starts_a_run[1:] |= np.diff(options["profile"]) != 0
        return np.flatnonzero(starts_a_run)

    def _find_ceilings(self) -> Array:
        """Set the ceilings. Returns the seats that each offering would fill if all reached them."""
        options = self.demand.options
        if len(options):
            starts = self.equivalent_runs()
            highest = np.maximum.reduceat(options["value"], starts)
            lengths = np.diff(starts, append=len(options))
            options["best_equivalent_value"] = np.repeat(highest, lengths)
        shape = most_options(self.demand) + 1, int(self.most_hours.max(initial=0)) + 1
        knapsack = np.zeros(shape, np.int64)
        seats = np.zeros(len(self.offerings), np.int64)
        find_ceilings(self.demand, self.most_hours, knapsack, seats)
        return seats

    def classes(self, timetable: Timetable) -> Array:
        """The slots, seats and half of each offering. Nobody takes one that the timetable lacks."""
        classes = records(len(self.offerings), CLASS)
        for key, placement in timetable.items():
            seats = seats_or_endless(self.problem.seats(key, placement.room))
            half = half_code(placement.regime, placement.half)
            classes[self.index[key]] = (*split(placement.slots), seats, half, True, False)
        return classes

    def best_options(self, classes: Array, node_budget: int) -> tuple[Array, Array]:
        """Mark the options of each profile's best grade, and the profiles that ran out of nodes."""
        taken = np.zeros(len(self.demand.options), np.bool_)
        unproved = np.zeros(len(self.profiles), np.bool_)
        best_grades(self.demand, new_scratch(self.demand), classes, node_budget, taken, unproved)
        return taken, unproved

    def grades(self, taken: Array) -> list[Grade]:
        """For each profile, the offerings of the options that are marked."""
        found: list[list[str]] = [[] for _ in self.profiles]
        for p, offering in self.demand.options[taken][["profile", "offering"]].tolist():
            found[p].append(self.offerings[offering])
        return [tuple(sorted(grade)) for grade in found]

    def best_without(
        self, scratch: Scratch, classes: Array, p: int, shut_out: Iterable[str]
    ) -> Grade:
        """A profile's best grade when it cannot take some offerings."""
        classes = classes.copy()
        classes["is_placed"][[self.index[key] for key in shut_out]] = False
        best_grade(self.demand, scratch, classes, p, -1, False, _NODE_BUDGET)
        chosen = self.demand.options["offering"][scratch.grade[: scratch.counts[GRADE_SIZE]]]
        return tuple(sorted(self.offerings[o] for o in chosen))

    def by_student(self, by_profile: Sequence[Grade]) -> dict[str, Grade]:
        """Each student with their profile's grade."""
        return {
            key: grade
            for profile, grade in zip(self.profiles, by_profile, strict=True)
            for key in profile.students
        }

    def ceilings(self) -> list[int]:
        """For each profile, the value that no timetable lets its grade exceed."""
        return self.demand.profiles["ceiling"].tolist()

    def ceiling_ticks(self) -> int:
        """The student-hours, in ticks, if all were at their ceiling."""
        profiles = self.demand.profiles
        return int((profiles["ceiling"] >> OWN_BITS) @ profiles["weight"])


def half_code(regime: Regime | None, half: int | None) -> int:
    """A regime and a half, as kernels hold them."""
    if regime is None or half is None:
        return WEEKLY
    first = ODD_WEEKS if regime == FORTNIGHTLY else FIRST_HALF_TERM
    return first + half - 1


def seats_or_endless(seats: int | None) -> int:
    """A limit on seats, or none, as kernels hold it."""
    return ENDLESS_SEATS if seats is None else seats


def _student_demand(
    problem: Problem,
    profiles: Sequence[Profile],
    sorted_options: Sequence[Sequence[Option]],
    offering_index: Mapping[str, int],
) -> StudentDemand:
    """Pack profiles by column, since a large college has hundreds of thousands of options."""
    counts = [len(profile.options) for profile in profiles]
    packed_profiles = table(PROFILE, [_profile_row(problem, profile) for profile in profiles])
    packed_profiles["option_end"] = np.cumsum(counts)
    packed_profiles["first_option"] = packed_profiles["option_end"] - counts

    options = [option for theirs in sorted_options for option in theirs]
    class_numbers = _numbers(option.settles for option in options)
    packed = records(len(options), OPTION)
    packed["offering"] = [offering_index[option.offering] for option in options]
    packed["profile"] = np.repeat(np.arange(len(profiles)), counts)
    packed["equivalence_class"] = [class_numbers[option.settles] for option in options]
    packed["load"] = [option.load for option in options]
    packed["unscheduled_hours"] = [option.unscheduled_hours for option in options]
    packed["value"] = packed["load"] * HOUR + [option.own for option in options]
    packed["equivalence_bit"] = [bit for some in sorted_options for bit in _equivalence_bits(some)]
    needs = _pack_needs(sorted_options, packed)
    limits, uses = _pack_quotas(profiles, sorted_options)
    packed["uses_a_quota"] = uses.any(axis=1)
    return StudentDemand(packed_profiles, packed, needs, limits, uses)


def _profile_row(problem: Problem, profile: Profile) -> dict[str, int]:
    return {
        "limit": profile.limit,
        "quota_count": len(profile.quotas),
        "weight": profile.weight,
        **words("closed", problem.week.all_slots & ~profile.open_slots),
    }


def _numbers(keys: Iterable[Key]) -> dict[Key, int]:
    """Number the distinct keys from 0, in the order in which they first come."""
    return {key: number for number, key in enumerate(dict.fromkeys(keys))}


def _bit(number: int) -> int:
    return 1 << number if number < _MOST_BITS else 0


def _equivalence_bits(options: Sequence[Option]) -> list[int]:
    """By option: a bit for its equivalence class, if that has several."""
    classes = [option.settles for option in options]
    shared = _numbers(one for one, following in pairwise(classes) if one == following)
    bits = {one: _bit(number) for one, number in shared.items()}
    return [bits.get(one, 0) for one in classes]


def _pack_needs(sorted_options: Sequence[Sequence[Option]], packed: Array) -> Array:
    """Fill in what each option needs and meets, and return the list that their ranges are of.
    Each profile numbers its own needs from 0."""
    needs: list[int] = []
    rows = [(0, 0, 0, 0, 0)]
    row_of_option: list[int] = []
    for options in sorted_options:
        # The sections of a discipline need and meet the same, so they share a row.
        cases = [(option.needs, option.meets) for option in options]
        row_of_case = dict.fromkeys(cases, 0)
        numbers = _numbers(need for theirs, _ in row_of_case for need in sorted(theirs))
        for case in row_of_case if numbers else ():
            needed, met = (sorted(map(numbers.__getitem__, some)) for some in case)
            start = len(needs)
            needs += needed + met
            bits = sum(map(_bit, needed)), sum(map(_bit, met))
            row_of_case[case] = len(rows)
            rows.append((start, start + len(needed), len(needs), *bits))
        row_of_option += map(row_of_case.__getitem__, cases)
    names = "first_need", "need_end", "met_end", "need_bits", "met_bits"
    for name, column in zip(names, np.array(rows, np.int64).T, strict=True):
        packed[name] = column[row_of_option]
    return np.array(needs, np.int32)


def _pack_quotas(
    profiles: Sequence[Profile], sorted_options: Sequence[Sequence[Option]]
) -> tuple[Array, Array]:
    """The quotas' limits by profile and uses by option. They have no columns if nobody has any."""
    widest = max((len(profile.quotas) for profile in profiles), default=0)
    limits = np.zeros((len(profiles), widest), np.int32)
    uses = np.zeros((sum(map(len, sorted_options)), widest), np.int16)
    first = 0
    for p, (profile, options) in enumerate(zip(profiles, sorted_options, strict=True)):
        for q, quota in enumerate(profile.quotas):
            limits[p, q] = quota.most
            uses[first : first + len(options), q] = [option.use_of(quota) for option in options]
        first += len(options)
    return limits, uses


def _most_hours(problem: Problem, profile: Profile) -> int:
    reach = domains_of(problem).reach
    usable = union(reach[option.offering] for option in profile.options) & profile.open_slots
    unscheduled: Counter[tuple[str, ...]] = Counter()
    for option in profile.options:
        if option.unscheduled_hours:
            unscheduled[option.settles] = max(unscheduled[option.settles], option.unscheduled_hours)
    return min(profile.limit, usable.bit_count() + unscheduled.total())
