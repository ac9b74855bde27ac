"""Profiles and timetables as the arrays that kernels read."""

from collections.abc import Mapping, Sequence
from copy import copy
from itertools import pairwise
from operator import attrgetter

import numpy as np

from solver.grades.kernel import (
    CLASS,
    HOUR,
    OPTION,
    OWN_BITS,
    PROFILE,
    StudentDemand,
    find_ceilings,
    most_options,
)
from solver.grades.profiles import Option, Profile
from solver.jit import Array, records, split, table, words
from solver.model import Problem, Timetable, union
from solver.rules.domains import domains_of

_EQUIVALENCE_BITS = 63


class Packed:
    """Some profiles, ready for the kernels. These know an offering by its place among the sorted
    ids. With `any_placement`, the ceilings also hold in timetables that break rules."""

    def __init__(
        self, problem: Problem, profiles: Sequence[Profile], any_placement: bool = False
    ) -> None:
        self.profiles = profiles
        self.offerings = sorted(problem.offerings)
        self.index = {key: i for i, key in enumerate(self.offerings)}
        self.demand = _student_demand(problem, profiles, self.index)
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
        priced.demand = StudentDemand(self.demand.profiles.copy(), options, self.demand.needs)
        priced.seats_at_ceilings = priced._find_ceilings()
        return priced

    def equivalent_runs(self) -> Array:
        """A profile's options of one equivalence class lie together. Returns where each such run
        starts."""
        options = self.demand.options
        starts_a_run = np.ones(len(options), np.bool_)
        starts_a_run[1:] = np.diff(options["equivalence_class"]) != 0
        starts_a_run[1:] |= np.diff(options["profile"]) != 0
        return np.flatnonzero(starts_a_run)

    def _find_ceilings(self) -> Array:
        """Returns the seats that each offering would fill if all students were at their ceiling."""
        options = self.demand.options
        if len(options):
            starts = self.equivalent_runs()
            highest = np.maximum.reduceat(options["value"], starts)
            options["best_equivalent_value"] = np.repeat(
                highest, np.diff(starts, append=len(options))
            )
        shape = most_options(self.demand) + 1, int(self.most_hours.max(initial=0)) + 1
        knapsack = np.zeros(shape, np.int64)
        seats = np.zeros(len(self.offerings), np.int64)
        find_ceilings(self.demand, self.most_hours, knapsack, seats)
        return seats

    def classes(self, timetable: Timetable) -> Array:
        """The slots of each offering. One that the timetable lacks has none, so nobody takes it."""
        classes = records(len(self.offerings), CLASS)
        for key, placement in timetable.items():
            classes[self.index[key]] = (*split(placement.slots), False)
        return classes

    def grades(self, taken: Array) -> list[tuple[str, ...]]:
        """For each profile, the offerings of the options that are marked."""
        found: list[list[str]] = [[] for _ in self.profiles]
        for p, offering in self.demand.options[taken][["profile", "offering"]].tolist():
            found[p].append(self.offerings[offering])
        return [tuple(sorted(grade)) for grade in found]

    def by_student(self, by_profile: Sequence[tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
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


def _student_demand(
    problem: Problem, profiles: Sequence[Profile], offering_index: Mapping[str, int]
) -> StudentDemand:
    """A large college has hundreds of thousands of options, so they are filled in by column."""
    class_index = {key: i for i, key in enumerate(problem.offerings_by_equivalence_class)}
    options: list[Option] = []
    own_bits: list[int] = []
    need_bits: list[int] = []
    profile_rows = []
    for profile in profiles:
        by_class = sorted(profile.options, key=attrgetter("equivalence_class"))
        bits = _equivalence_bits(by_class)
        profile_rows.append(
            {
                "first_option": len(options),
                "option_end": len(options) + len(by_class),
                "limit": profile.limit,
                "weight": profile.weight,
                **words("closed", problem.week.all_slots & ~profile.open_slots),
            }
        )
        options += by_class
        for option in by_class:
            own_bits.append(bits.get(option.equivalence_class, 0))
            need_bits.append(sum(bits[key] for key in option.needs if key in bits) if bits else 0)

    need_counts = [len(option.needs) for option in options]
    packed = records(len(options), OPTION)
    packed["offering"] = [offering_index[option.offering] for option in options]
    packed["profile"] = np.repeat(np.arange(len(profiles)), [len(p.options) for p in profiles])
    packed["equivalence_class"] = [class_index[option.equivalence_class] for option in options]
    packed["load"] = [option.load for option in options]
    packed["value"] = packed["load"] * HOUR + [option.own for option in options]
    packed["need_end"] = np.cumsum(need_counts)
    packed["first_need"] = packed["need_end"] - need_counts
    packed["equivalence_bit"], packed["need_bits"] = own_bits, need_bits
    needs = [
        need
        for option in options
        if option.needs
        for need in sorted(class_index[key] for key in option.needs)
    ]
    return StudentDemand(table(PROFILE, profile_rows), packed, np.array(needs, np.int32))


def _equivalence_bits(options: Sequence[Option]) -> Mapping[str, int]:
    """A bit for each equivalence class that is needed or has several options. The options must
    be sorted by their class."""
    needed = [key for option in options if option.needs for key in sorted(option.needs)]
    classes = [option.equivalence_class for option in options]
    shared = [one for one, following in pairwise(classes) if one == following]
    with_bits = list(dict.fromkeys(needed + shared))[:_EQUIVALENCE_BITS]
    return {key: 1 << bit for bit, key in enumerate(with_bits)}


def _most_hours(problem: Problem, profile: Profile) -> int:
    """The most hours that the profile could spend in class."""
    reach = domains_of(problem).reach
    usable = union(reach[option.offering] for option in profile.options) & profile.open_slots
    return min(profile.limit, usable.bit_count())
