"""Which profiles a search has to follow. Most students get their best grade in any timetable."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solver.grades.arrays import HOUR, OWN_BITS, OWN_MASK, TICKS
from solver.grades.packing import Packed
from solver.grades.profiles import Option, Profile
from solver.grades.seats.seat_allocation import Seating
from solver.jit import Array
from solver.model import Problem, Resource, closable
from solver.rules.domains import domains_of


class TrackedProfiles(NamedTuple):
    """The profiles whose grades depend on the timetable."""

    packed: Packed
    settled_hours: int
    """The hours of the profiles that need no following."""
    seating: Seating | None = None
    """Further students, who are followed seat by seat."""

    @property
    def _profiles(self) -> Array:
        seated = [self.seating.packed] if self.seating else []
        return np.concatenate([packed.demand.profiles for packed in [self.packed, *seated]])

    @property
    def students(self) -> int:
        return int(self._profiles["weight"].sum())

    @property
    def most_ticks(self) -> int:
        """Their student-hours, in ticks, if all were at their ceiling."""
        return int((self._profiles["ceiling"] >> OWN_BITS) @ self._profiles["weight"])

    @property
    def most_own(self) -> int:
        """Their classes with the own cohort, if all were at their ceiling."""
        return int((self._profiles["ceiling"] & OWN_MASK) @ self._profiles["weight"])


def tracked_profiles(everyone: Packed, prices: Array) -> TrackedProfiles:
    """Choose the profiles to follow: all but those sure of their ceiling with no priced seat."""
    problem, tracked, settled = everyone.problem, [], 0
    priced = {key for key, price in zip(everyone.offerings, prices, strict=True) if price}
    for profile, ceiling in zip(everyone.profiles, everyone.ceilings(), strict=True):
        pays = any(option.offering in priced for option in profile.options)
        if not pays and _is_sure_of(problem, profile, ceiling):
            settled += profile.weight * (ceiling >> OWN_BITS) // TICKS
        else:
            tracked.append(profile)
    return TrackedProfiles(Packed(problem, sorted(tracked, key=_effort)).priced(prices), settled)


def _effort(profile: Profile) -> float:
    """A sort key that puts quick and populous profiles first, so that they end bad moves early."""
    return len(profile.options) / profile.weight**0.5


def _is_sure_of(problem: Problem, profile: Profile, value: int) -> bool:
    """Whether every legal timetable allows a grade of that value: one subgroup's classes never
    clash."""
    reach, closed = domains_of(problem).reach, ~profile.open_slots
    by_cohort: dict[Resource, list[Option]] = defaultdict(list)
    for option in profile.options:
        if not reach[option.offering] & closed and option.offering not in closable(problem):
            for cohort in problem.attending[option.offering]:
                by_cohort[cohort].append(option)
    return value == 0 or any(
        sum(option.load * HOUR + option.own for option in options) == value
        and profile.allows(options)
        for options in by_cohort.values()
    )
