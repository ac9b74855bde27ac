"""Which optional classes a search opens to begin with."""

from collections.abc import Mapping

from solver.model import Problem, closable, expected_sizes, mergers, minimums, teaching_hours

_LEAST_SHARE = 0.3


def likely_choice(problem: Problem) -> set[str]:
    """The classes that promise the most students for each teaching hour. It takes no time, and
    proposes no merge."""
    if not closable(problem):
        return set()
    sizes, least = expected_sizes(problem), minimums(problem)
    merits = {
        key: sizes[key] / problem.offerings[key].professor_count
        for key in closable(problem)
        if sizes[key] >= least.get(key, 1) and not problem.offerings[key].merges
    }
    return _within_budget(problem, merits)


def rounded_choice(problem: Problem, shares: Mapping[str, float]) -> set[str]:
    """The classes to open, from a programme that opened some of them only in part."""
    return _within_budget(problem, {key: one for key, one in shares.items() if one >= _LEAST_SHARE})


def _within_budget(problem: Problem, merits: Mapping[str, float]) -> set[str]:
    """Choose the compulsory classes; then merges, which pay for themselves; then the others that
    fit the budget, the best first."""
    chosen = {key for key, offering in problem.offerings.items() if not offering.optional}
    budget, paid = problem.most_teaching_hours, teaching_hours(problem, chosen)
    for key in sorted(merits, key=lambda k: (not problem.offerings[k].merges, -merits[k], k)):
        merged = problem.offerings[key].merges
        joints = (joint for one in (key, *merged) for joint in mergers(problem).get(one, ()))
        if key in chosen or not chosen.isdisjoint(joints):
            continue
        rise = problem.teaching_hours(key) - teaching_hours(problem, merged & chosen)
        if budget is None or rise <= 0 or paid + rise <= budget:
            chosen, paid = chosen - merged | {key}, paid + rise
    return chosen
