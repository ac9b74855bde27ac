"""The rules that the paper's algorithm does not know. It declines a problem that uses one."""

from collections.abc import Iterator

from solver.model import Problem, closable
from solver.text import InputError, Message, gettext_noop


def require_the_papers_rules(problem: Problem) -> None:
    """Raise an `InputError` naming each rule in use that the paper lacks. This loads no kernel."""
    if rules := [Message(name) for name, is_used in _later_rules(problem) if is_used]:
        declined = gettext_noop(
            "The paper's algorithm does not know these rules, which the data uses: %(rules)s. "
            "Use the default engine."
        )
        raise InputError("", declined, rules=rules)


def _later_rules(problem: Problem) -> Iterator[tuple[str, bool]]:
    """Each rule that the paper lacks, and whether it is used. Those that only decide who may take a
    class, such as `horasMinimas`, are no trouble."""
    offerings = problem.offerings.values()
    offered = [problem.discipline_of(key) for key in problem.offerings]
    yield (
        gettext_noop("hours with no slot (cargaSemHorario)"),
        any(discipline.unscheduled_hours for discipline in offered),
    )
    yield gettext_noop("lessons of a set shape (aulas)"), any(one.lessons for one in offerings)
    yield gettext_noop("subgroups (subturma)"), any(one.subgroup for one in offerings)
    yield (
        gettext_noop("several professors in one class (docentes)"),
        any(one.professor_count > 1 for one in offerings),
    )
    yield (
        gettext_noop("a choice of room (tipoSala)"),
        any(map(problem.chooses_room, problem.offerings)),
    )
    yield gettext_noop("classes in half of the weeks (regime)"), problem.has_halves
    yield gettext_noop("optional classes (opcional)"), bool(closable(problem))
    yield gettext_noop("rest between days (descanso)"), problem.week.rest_hours > 0
    yield gettext_noop("disciplines in parts (parteDe)"), bool(problem.parts)
    yield (
        gettext_noop("one-way equivalences (substitui)"),
        any(len(problem.covers(discipline.id)) > 1 for discipline in offered),
    )
    yield (
        gettext_noop("quotas of electives (optativas)"),
        any(student.electives for student in problem.students.values()),
    )
