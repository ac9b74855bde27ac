"""Which profiles a search has to follow. Most students get their best grade in any timetable."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from solver.grades.kernel import HOUR, OWN_BITS, OWN_MASK, TICKS
from solver.grades.packing import Packed
from solver.grades.profiles import Profile
from solver.jit import Array
from solver.model import Cohort, Problem


class Audience(NamedTuple):
    packed: Packed
    settled_hours: int
    """Of the profiles that are left out."""

    @property
    def most_ticks(self) -> int:
        return self.packed.ceiling_ticks()

    @property
    def most_own(self) -> int:
        """When all are at their most ticks."""
        profiles = self.packed.demand.profiles
        return int((profiles["ceiling"] & OWN_MASK) @ profiles["weight"])


def audience_of(problem: Problem, everyone: Packed, prices: Array) -> Audience:
    followed, settled = [], 0
    ceilings = everyone.ceilings()
    priced = {key for key, price in zip(everyone.offerings, prices, strict=True) if price}
    for profile, ceiling in zip(everyone.profiles, ceilings, strict=True):
        if ceiling in _sure_values(problem, profile) and not any(
            option.offering in priced for option in profile.options
        ):
            settled += profile.weight * (ceiling >> OWN_BITS) // TICKS
        else:
            followed.append(profile)
    return Audience(Packed(problem, sorted(followed, key=_effort)).priced(prices), settled)


def _effort(profile: Profile) -> float:
    return len(profile.options) / profile.weight**0.5


def _sure_values(problem: Problem, profile: Profile) -> Sequence[int]:
    """Values of grades that every legal timetable allows: one cohort's classes never clash."""
    by_cohort: dict[Cohort, dict[str, int]] = defaultdict(dict)
    for option in profile.options:
        if not problem.reach[option.offering] & ~profile.open_slots:
            for cohort in problem.offerings[option.offering].cohorts:
                by_cohort[cohort][option.offering] = option.load * HOUR + option.own
    values = [0]
    for offerings in by_cohort.values():
        options = [option for option in profile.options if option.offering in offerings]
        kinds = {option.kind for option in options}
        if len(kinds) == len(options) and all(option.needs <= kinds for option in options):
            values.append(sum(offerings.values()))
    return values
