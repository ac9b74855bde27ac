"""Hold a result against the rules. Every result is checked here before it is kept."""

from collections.abc import Iterator, Sequence

from solver.model import Comfort, Grades, Problem, Timetable
from solver.rules.base import HardRule, Rule, Violation
from solver.rules.catalogue import COMFORT_TERMS, HARD_RULES, WEEKLY_RULES
from solver.rules.grade_rules import check_grades
from solver.rules.rows import CostRow
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class _Unknown(Rule):
    """The rule that a stored class names only what the data still has. No other rule judges a
    class that breaks it."""

    name = "unknown"
    sentence = gettext_noop("The professor of %(classes)s no longer teaches this term.")


UNKNOWN = _Unknown()


class IllegalResultError(RuntimeError):
    """An engine returned something that breaks a hard rule. This is a bug, never bad input."""


def check(problem: Problem, timetable: Timetable, grades: Grades) -> list[Violation]:
    """The violations of a timetable, or if it has none, those of its grades."""
    return check_timetable(problem, timetable) or check_grades(problem, timetable, grades)


def require_legal(problem: Problem, timetable: Timetable, grades: Grades) -> None:
    if violations := check(problem, timetable, grades):
        raise IllegalResultError(f"{len(violations)} broken rules, first {violations[0].rule}")


def check_timetable(
    problem: Problem,
    timetable: Timetable,
    whole: bool = True,
    rules: Sequence[HardRule] = HARD_RULES,
) -> list[Violation]:
    """All that a timetable breaks. Unless it is meant to be `whole`, it may leave offerings out."""
    violations, known = [], {}
    for key, placement in timetable.items():
        staffed = placement.professors and problem.professors.keys() >= set(placement.professors)
        if staffed and key in problem.offerings:
            known[key] = placement
        else:
            violations.append(Violation(UNKNOWN, (key,)))
    absent = [key for key in problem.offerings if key not in timetable] if whole else []
    schedule = Schedule(problem, known, absent)
    for rule in rules:
        violations += rule.check(schedule)
    return violations


def check_dated_lessons(problem: Problem, timetable: Timetable) -> list[Violation]:
    """All that one real week breaks. Each of its lessons is given as a class of its own."""
    rules = [rule for rule in HARD_RULES if rule not in WEEKLY_RULES]
    return check_timetable(problem, timetable, whole=False, rules=rules)


def count_comfort(problem: Problem, timetable: Timetable) -> Comfort:
    schedule = Schedule(problem, timetable)
    return Comfort(**{term.name: term.count(schedule) for term in COMFORT_TERMS})


def comfort_rows(problem: Problem) -> Iterator[CostRow]:
    """All the comfort terms, at the problem's weights, as the search takes them."""
    for term in COMFORT_TERMS:
        if weight := getattr(problem.weights, term.name):
            yield from term.rows(problem, weight)
