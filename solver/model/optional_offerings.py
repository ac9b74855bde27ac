"""Which offerings may stay closed, and on what terms the others open."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from solver.model.group_by_key import grouped
from solver.model.problem import Problem, once_per_problem
from solver.model.records import Ids


@once_per_problem
def mergers(problem: Problem) -> dict[str, list[str]]:
    """By offering that has any: the joint classes that could take its place."""
    offerings = sorted(problem.offerings.items())
    known = problem.offerings.keys()
    return grouped((merged, key) for key, one in offerings for merged in sorted(one.merges & known))


@once_per_problem
def closable(problem: Problem) -> Ids:
    """The offerings that some timetables leave out: the optional, and those that can be merged."""
    optional = (key for key, offering in problem.offerings.items() if offering.optional)
    return frozenset(optional).union(mergers(problem))


@once_per_problem
def minimums(problem: Problem) -> dict[str, int]:
    """By offering that has one: the fewest students with which it may be open. A merge has none,
    since it only gathers classes that would otherwise be smaller."""
    return {
        key: offering.min_students
        for key, offering in sorted(problem.offerings.items())
        if offering.optional and offering.min_students and not offering.merges
    }


def may_be_dropped(problem: Problem, key: str) -> bool:
    """Whether an open class may close with nothing opening in its place."""
    offering = problem.offerings[key]
    merged = offering.merges & problem.offerings.keys()
    return offering.optional and all(problem.offerings[other].optional for other in merged)


def teaching_hours(problem: Problem, offerings: Iterable[str]) -> int:
    """The hours that the college pays for, when these offerings are open."""
    return sum(map(problem.teaching_hours, offerings))


def with_only(problem: Problem, offerings: Collection[str]) -> Problem:
    """The problem without its other offerings."""
    if len(offerings) == len(problem.offerings):
        return problem
    kept = {key: one for key, one in problem.offerings.items() if key in offerings}
    return replace(problem, offerings=kept)


@once_per_problem
def _without_closable(problem: Problem) -> Problem:
    return with_only(problem, problem.offerings.keys() - closable(problem))


def compulsory_part(problem: Problem) -> Problem:
    """The problem without the offerings that may close. If it is impossible, so is the whole."""
    return _without_closable(problem) if closable(problem) else problem
