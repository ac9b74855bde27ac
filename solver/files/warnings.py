"""Warnings about a problem that loads, but that may not be what its author meant."""

from collections.abc import Iterator

from solver.model import Problem
from solver.model.eligibility import alike_students, eligible, reachable
from solver.text import Message, gettext_noop

_MOST_EXAMPLES = 3


def data_warnings(problem: Problem) -> Iterator[Message]:
    """One warning for each kind of doubt, with a count and a few examples."""
    described, professors = problem.disciplines.keys(), problem.professors.values()
    students = problem.students.values()
    in_histories = set().union(*(one.owed for one in students), *(one.taken for one in students))
    in_competences = set().union(*(professor.qualified for professor in professors))
    in_requisites: set[str] = set()
    for discipline in problem.disciplines.values():
        in_requisites.update(
            discipline.prerequisites,
            *discipline.alternative_prerequisites,
            discipline.corequisites,
            discipline.equivalents,
            discipline.replaces,
        )
    summaries = {
        gettext_noop(
            "Disciplines named in histories but not described: %(count)s (%(examples)s)."
        ): in_histories - described,
        gettext_noop(
            "Disciplines named in competences but not described: %(count)s (%(examples)s)."
        ): in_competences - described,
        gettext_noop(
            "Disciplines named as requisites or equivalents but not described: %(count)s "
            "(%(examples)s)."
        ): in_requisites - described,
        gettext_noop(
            "Students whose cohort has no offering, so they attend other cohorts' classes: "
            "%(count)s."
        ): _students_without_a_cohort(problem),
        gettext_noop("Students who can take nothing that is offered: %(count)s."): (
            _idle_students(problem)
        ),
        gettext_noop("Professors who stand for someone to be hired: %(count)s (%(examples)s)."): {
            professor.id for professor in professors if professor.placeholder
        },
    }
    for template, ids in summaries.items():
        if ids:
            examples = sorted(ids)[:_MOST_EXAMPLES]
            if len(ids) > _MOST_EXAMPLES:
                examples.append("…")
            yield Message(template, {"count": len(ids), "examples": examples})


def _students_without_a_cohort(problem: Problem) -> set[str]:
    offered = {(cohort.period, cohort.group) for cohort in problem.offerings_by_cohort}
    return {s.id for s in problem.students.values() if (s.period, s.group) not in offered}


def _idle_students(problem: Problem) -> set[str]:
    """The students who can take nothing. Of those in one situation, only one is tried."""
    alike = alike_students(problem)
    idle = (some for some in alike if not reachable(problem, eligible(problem, some[0])))
    return {student.id for some in idle for student in some}
