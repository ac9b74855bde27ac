"""What can be said of optional classes and of the budget without a search."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil

from solver.diagnosis.feasibility.impossible_offerings import (
    impossible_offering,
    missing_room_types,
)
from solver.model import Problem, closable, eligible, mergers, once_per_problem, with_only
from solver.model.findings import Finding
from solver.text import Message, gettext_noop


def least_teaching_hours(problem: Problem) -> int:
    """A lower limit on teaching hours. A compulsory class that can be merged counts for its share
    of the cheapest joint class."""
    total = Fraction()
    for key, offering in problem.offerings.items():
        if not offering.optional:
            shares = (
                Fraction(problem.teaching_hours(joint), len(problem.offerings[joint].merges))
                for joint in mergers(problem).get(key, ())
            )
            total += min([Fraction(problem.teaching_hours(key)), *shares])
    return ceil(total)


def budget_shortfall(problem: Problem) -> Iterator[Finding]:
    budget = problem.most_teaching_hours
    if budget is not None and (least := least_teaching_hours(problem)) > budget:
        cause = gettext_noop(
            "The classes that must open take at least %(least)s teaching hours, and the budget is "
            "%(budget)s."
        )
        remedy = gettext_noop("Raise the budget to %(least)s, or let some classes stay closed.")
        values = {"least": least, "budget": budget}
        yield Finding(Message(cause, values), Message(remedy, values))


@once_per_problem
def never_opening(problem: Problem) -> dict[str, Finding]:
    """The optional offerings that could not be placed even in an empty week, each with the reason.
    They stay closed, and block nothing."""
    found = {}
    for key in sorted(closable(problem)):
        offering = problem.offerings[key]
        if offering.optional:
            finding = next(missing_room_types(problem, [key]), None)
            if finding := finding or impossible_offering(problem, offering):
                found[key] = replace(finding, blocking=False)
    return found


def openable_part(problem: Problem) -> Problem:
    """The problem without the offerings that can never open. Whoever has one of them locked gets an
    empty grade, as with any lock that cannot be kept."""
    if not (closed := never_opening(problem).keys()):
        return problem
    students = {
        key: replace(student, limit=0)
        if student.locked & closed & eligible(problem, student).keys()
        else student
        for key, student in problem.students.items()
    }
    return replace(with_only(problem, problem.offerings.keys() - closed), students=students)
