"""The budgets that a plan tries besides the coordinator's own."""

from collections.abc import Collection, Iterable

from courses.planning.candidates.candidate import Candidate
from courses.planning.curve import EXTRA_HOURS

_DEEPEST_CUT_DIVISOR = 5
"""The chart goes down by at most one hour in so many."""


def other_budgets(today: int, least: int, candidates: Collection[Candidate]) -> list[int]:
    """In the order in which they are to run: those that the chart's words need come first. None is
    under the `least` that any plan takes, and none is so large that it could not be spent."""
    spending = [one.teaching_hours for one in candidates if not one.removes]
    budgets = [today, today + EXTRA_HOURS]
    if sum(spending) > EXTRA_HOURS:
        budgets.append(today + 2 * EXTRA_HOURS)
    within_reach = min(today - least, _most_saved(candidates))
    within_reach = min(within_reach, max(today // _DEEPEST_CUT_DIVISOR, EXTRA_HOURS))
    budgets += [today - within_reach // 2, today - within_reach]
    return [budget for budget in dict.fromkeys(budgets) if budget >= least]


def _most_saved(candidates: Iterable[Candidate]) -> int:
    """By changes that can all be made together, since no two touch the same class."""
    saved, touched = 0, set[str]()
    for candidate in sorted(candidates, key=lambda one: one.teaching_hours):
        if candidate.is_new_class or not touched.isdisjoint(candidate.offerings):
            continue
        touched.update(candidate.offerings)
        saved += abs(candidate.teaching_hours)
    return saved
