"""The plain causes of an impossible timetable, found by counting. Each one is a proof.

They are quick enough to show on a page. What they miss, the search finds: see `conflicts`.
"""

from collections.abc import Iterator

from solver.diagnosis.breaks import no_pair_in_the_week
from solver.diagnosis.crowding import clashing_pins, overfull
from solver.diagnosis.offerings import impossible_offering
from solver.diagnosis.staffing import staffing_shortfalls
from solver.model import Problem, period_number, prerequisite_cycle
from solver.model.findings import Finding, SubjectKind, about, class_name
from solver.text import Message, gettext_noop


def check_readiness(problem: Problem) -> list[Finding]:
    """When none of the findings is blocking, every offering has someone who could teach it."""
    if finding := no_pair_in_the_week(problem):
        return [finding]  # every class would repeat it
    found = []
    for key in sorted(problem.offerings):
        if finding := impossible_offering(problem, problem.offerings[key]):
            found.append(finding)
    found += overfull(problem)
    found += clashing_pins(problem)
    found += staffing_shortfalls(problem)
    if finding := _first_cycle(problem):
        found.append(finding)
    found += _ahead_of_their_cohorts(problem)
    return found


def _first_cycle(problem: Problem) -> Finding | None:
    """A timetable can still be made, but nobody could take those disciplines."""
    prerequisites = {key: sorted(d.prerequisites) for key, d in problem.disciplines.items()}
    for start in sorted(prerequisites):
        if cycle := prerequisite_cycle(prerequisites, start):
            names = " → ".join(problem.disciplines[key].name for key in [*cycle, start])
            cause = gettext_noop(
                "These prerequisites form a cycle, so nobody can start it: %(names)s."
            )
            remedy = Message(gettext_noop("Remove one of them."))
            subjects = about(SubjectKind.DISCIPLINE, cycle)
            return Finding(Message(cause, {"names": names}), remedy, subjects, blocking=False)
    return None


def _ahead_of_their_cohorts(problem: Problem) -> Iterator[Finding]:
    """Classes that are legal, but too far ahead for their own cohort's students to take."""
    if problem.periods_ahead is None:
        return
    cause = gettext_noop(
        "%(offering)s belongs to period %(period)s, too far ahead for its cohort's students."
    )
    remedy = gettext_noop("Correct the discipline's period, or let students study further ahead.")
    for key, offering in sorted(problem.offerings.items()):
        discipline = problem.discipline_of(key)
        latest = max(period_number(cohort.period) for cohort in offering.cohorts)
        if discipline.period > latest + problem.periods_ahead:
            values = {"offering": class_name(problem, key), "period": discipline.period}
            subjects = about(SubjectKind.DISCIPLINE, [discipline.id])
            yield Finding(Message(cause, values), Message(remedy), subjects, blocking=False)
