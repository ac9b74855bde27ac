"""Profiles and timetables as the arrays that kernels read."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import reduce
from itertools import pairwise
from operator import attrgetter, or_

import numpy as np

from solver.grades.kernel import CLASS, HOUR, OPTION, OWN_BITS, PROFILE, Demand, find_ceilings
from solver.grades.profiles import Option, Profile
from solver.jit import Array, records, split
from solver.model import Problem, Timetable

_KIND_BITS = 63


class Packed:
    """Kernels know an offering by its place among the sorted ids."""

    def __init__(
        self, problem: Problem, profiles: Sequence[Profile], any_placement: bool = False
    ) -> None:
        self.profiles = profiles
        self.offerings = sorted(problem.offerings)
        self.index = {key: i for i, key in enumerate(self.offerings)}
        kinds = {kind: i for i, kind in enumerate(problem.offerings_by_kind)}
        rows: list[tuple[int, ...]] = []
        options: list[tuple[int, ...]] = []
        needs: list[int] = []
        for p, profile in enumerate(profiles):
            by_kind = sorted(profile.options, key=attrgetter("kind"))
            first, bits = len(options), _kind_bits(by_kind)
            for option in by_kind:
                span, need_bits = (len(needs), len(needs) + len(option.needs)), 0
                if option.needs:
                    needs += sorted(kinds[kind] for kind in option.needs)
                    need_bits = sum(bits.get(kind, 0) for kind in option.needs)
                what = self.index[option.offering], p, kinds[option.kind], option.load
                value = option.load * HOUR + option.own
                options.append((*what, value, 0, *span, bits.get(option.kind, 0), need_bits))
            closed = split(problem.week.all_slots & ~profile.open_slots)
            rows.append((first, len(options), profile.limit, profile.weight, *closed, 0))
        self.demand = Demand(
            np.array(rows, PROFILE), np.array(options, OPTION), np.array(needs, np.int32)
        )
        self._full_values = self.demand.options["value"].copy()
        self._rooms = np.array(
            [p.limit if any_placement else _room(problem, p) for p in profiles], np.int64
        )
        self.seats_at_ceilings = self._find_ceilings()

    def priced(self, prices: Array) -> "Packed":
        """A copy in which each offering costs its price, in ticks. This one never changes, since
        threads share it."""
        options = self.demand.options.copy()
        options["value"] = self._full_values - (prices[options["offering"]] << OWN_BITS)
        priced = copy(self)
        priced.demand = Demand(self.demand.profiles.copy(), options, self.demand.needs)
        priced.seats_at_ceilings = priced._find_ceilings()
        return priced

    def _find_ceilings(self) -> Array:
        """Returns the seats that each offering would fill if all students were at their ceiling."""
        options, profiles = self.demand.options, self.demand.profiles
        if len(options):
            new_kind = np.ones(len(options), np.bool_)
            new_kind[1:] = (np.diff(options["kind"]) != 0) | (np.diff(options["profile"]) != 0)
            highest = np.maximum.reduceat(options["value"], np.flatnonzero(new_kind))
            options["kind_value"] = highest[np.cumsum(new_kind) - 1]
        widest = int((profiles["last"] - profiles["first"]).max(initial=0))
        table = np.zeros((widest + 1, int(self._rooms.max(initial=0)) + 1), np.int64)
        seats = np.zeros(len(self.offerings), np.int64)
        find_ceilings(self.demand, self._rooms, table, seats)
        return seats

    def classes(self, timetable: Timetable) -> Array:
        """An offering that the timetable lacks holds no slot, and nobody can take it."""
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

    def ceilings(self) -> list[int]:
        return self.demand.profiles["ceiling"].tolist()

    def ceiling_ticks(self) -> int:
        profiles = self.demand.profiles
        return int((profiles["ceiling"] >> OWN_BITS) @ profiles["weight"])


def _kind_bits(options: Sequence[Option]) -> Mapping[str, int]:
    """The options are sorted by kind."""
    needed = [kind for option in options if option.needs for kind in sorted(option.needs)]
    shared = [a.kind for a, b in pairwise(options) if a.kind == b.kind]
    kinds = list(dict.fromkeys(needed + shared))[:_KIND_BITS]
    return {kind: 1 << bit for bit, kind in enumerate(kinds)}


def _room(problem: Problem, profile: Profile) -> int:
    """The most hours that the profile could spend in class."""
    reach = reduce(or_, (problem.reach[option.offering] for option in profile.options), 0)
    return min(profile.limit, (reach & profile.open_slots).bit_count())
