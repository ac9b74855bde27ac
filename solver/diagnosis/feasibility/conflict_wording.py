"""The words for a conflict that CP-SAT has proved."""

from dataclasses import replace

from solver.diagnosis.feasibility.class_requests import Request
from solver.diagnosis.feasibility.lesson_shapes import teaching_times
from solver.diagnosis.wording import in_turn
from solver.exact.timetable_model import Limit
from solver.model import Problem, Resource
from solver.model.findings import class_names
from solver.rules.catalogue import HARD_RULES
from solver.rules.hard.shift import SHIFT
from solver.text import Message, gettext_noop


def conflict_cause(
    problem: Problem, core: list[str], limits: list[Limit], requests: list[Request]
) -> Message:
    """Say which classes conflict, and why. A subgroup is named only if one of the classes is for a
    subgroup, and a shift that holds every class in is told once."""
    has_subgroups = any(problem.offerings[key].subgroup for key in core)
    all_in_shifts = len(core) > 1 and all(Limit(SHIFT, key) in limits for key in core)
    described, clauses = _within_teaching_times(problem), []
    for rule, who in sorted(limits, key=lambda limit: HARD_RULES.index(limit.rule)):
        if isinstance(who, Resource) and not has_subgroups:
            who = who._replace(subgroup="")
        clause = rule.describe_limit(described, who)
        if rule is SHIFT and all_in_shifts:
            clause = Message(gettext_noop("each class keeps to the slots open to it"))
        if clause not in clauses:
            clauses.append(clause)
    conflict = Message(
        gettext_noop("These classes cannot all be scheduled: %(offerings)s. Why: %(limits)s."),
        {"offerings": class_names(problem, core), "limits": clauses},
    )
    return in_turn([conflict, *(request.sentence for request in requests)])


def _within_teaching_times(problem: Problem) -> Problem:
    """The problem with nobody available in the hours when the college is shut, for quoting."""
    in_use = teaching_times(problem)
    professors = {
        key: replace(one, open_slots=one.open_slots & in_use)
        for key, one in problem.professors.items()
    }
    rooms = {
        key: replace(one, open_slots=one.open_slots & in_use) for key, one in problem.rooms.items()
    }
    return replace(problem, professors=professors, rooms=rooms)
