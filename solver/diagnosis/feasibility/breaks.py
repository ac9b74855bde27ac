"""Advice for when the week's breaks are what keeps pairs out."""

from dataclasses import replace

from solver.model import Problem, Week
from solver.model.findings import Finding, SubjectKind, about, class_name
from solver.text import Message, gettext_noop

SAY_THE_BREAKS = gettext_noop(
    "If a gap between two slots is not a break, say so in the week: a pair can then span it."
)
THE_WEEK = about(SubjectKind.WEEK, [""])


def no_pair_in_the_week(problem: Problem) -> Finding | None:
    week = problem.week
    in_pairs = [key for key in problem.offerings if 2 in problem.lesson_lengths(key)]
    if week.pair_starts or not without_breaks(week).pair_starts or not in_pairs:
        return None
    cause = gettext_noop(
        "Every slot is followed by a break, so no two make the pair that classes such as "
        "%(offering)s need."
    )
    values = {"offering": class_name(problem, min(in_pairs))}
    return Finding(Message(cause, values), Message(SAY_THE_BREAKS), THE_WEEK)


def without_breaks(week: Week) -> Week:
    """The week with no breaks. Its shifts still start where they did."""
    return replace(week, breaks=frozenset())


def size_of(week: Week, slots: int) -> dict[str, object]:
    """A set of slots as the `hours` and `pairs` that messages quote."""
    return {"hours": slots.bit_count(), "pairs": week.pair_count(slots)}
