"""The budgets that a plan tries besides the coordinator's own."""

from collections.abc import Collection

from courses.planning.candidates.candidate import Candidate, without_rivals
from courses.planning.curve import EXTRA_HOURS

_DEEPEST_CUT_DIVISOR = 5
"""The smallest budget is at most a fifth below today's, or `EXTRA_HOURS` below if that is more."""


def other_budgets(today: int, least: int, candidates: Collection[Candidate]) -> list[int]:
    """The budgets to try, first those that the plan's answers need. None is under the `least` that
    any plan takes, and none is so large that it could not be spent."""
    spending = [one.teaching_hours for one in candidates if not one.removes]
    budgets = [today, today + EXTRA_HOURS]
    if sum(spending) > EXTRA_HOURS:
        budgets.append(today + 2 * EXTRA_HOURS)
    savings = [one for one in candidates if not one.is_new_class]
    savings.sort(key=lambda one: one.teaching_hours)
    most_saved = sum(abs(one.teaching_hours) for one in without_rivals(savings))
    cut = min(today - least, most_saved, max(today // _DEEPEST_CUT_DIVISOR, EXTRA_HOURS))
    budgets += [today - cut // 2, today - cut]
    return [budget for budget in dict.fromkeys(budgets) if budget >= least]
