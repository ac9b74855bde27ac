"""What a diagnosis reports, and how it names things."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from solver.model.parts import title_of
from solver.model.problem import Problem
from solver.model.records import Cohort, attendance
from solver.model.resources import Resource, ResourceKind
from solver.model.week import Week
from solver.text import Message, gettext_noop

DAY_NAMES = (
    gettext_noop("Monday"),
    gettext_noop("Tuesday"),
    gettext_noop("Wednesday"),
    gettext_noop("Thursday"),
    gettext_noop("Friday"),
    gettext_noop("Saturday"),
    gettext_noop("Sunday"),
)


class SubjectKind(StrEnum):
    PROFESSOR = "professor"
    COHORT = "cohort"
    ROOM = "room"
    OFFERING = "offering"
    DISCIPLINE = "discipline"
    WEEK = "week"


class Subject(NamedTuple):
    """A record that would have to change."""

    kind: SubjectKind
    id: str | Cohort


@dataclass(frozen=True)
class Finding:
    """Something wrong with a problem, what would mend it, and where that is done."""

    cause: Message
    remedy: Message | None = None
    subjects: tuple[Subject, ...] = ()
    blocking: bool = True
    """Whether it is a proof that no timetable exists."""

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}" if self.remedy else str(self.cause)


def class_name(problem: Problem, offering: str) -> Message:
    """An offering as people know it, such as "Cálculo (ADM 1º A)"."""
    record = problem.offerings[offering]
    values = {
        "title": title_of(problem, record.discipline),
        "who": attendance(" + ".join(map(str, record.cohorts)), record.subgroup or ""),
    }
    return Message("%(title)s (%(who)s)", values)


def class_names(problem: Problem, offerings: Iterable[str]) -> list[Message]:
    return sorted((class_name(problem, key) for key in offerings), key=str)


def resource_name(problem: Problem, resource: Resource) -> Message | str:
    if resource.kind is ResourceKind.PROFESSOR:
        return problem.professor_name(str(resource.id))
    name = str(resource.id)
    return attendance(name, resource.subgroup) if resource.subgroup else name


def day_name(day: int) -> Message:
    return Message(DAY_NAMES[day])


def slot_names(week: Week, slots: int) -> list[Message]:
    """Name each slot by its clock time, or by its number in a week that has no times."""
    names = []
    for day, n in week.cells(slots):
        if week.times:
            template, time = gettext_noop("%(day)s %(time)s"), week.times[n]
        else:
            template, time = gettext_noop("%(day)s slot %(time)s"), str(n + 1)
        names.append(Message(template, {"day": day_name(day), "time": time}))
    return names


def about(kind: SubjectKind, ids: Iterable[str | Cohort]) -> tuple[Subject, ...]:
    """The subjects that stand for these records."""
    return tuple(Subject(kind, key) for key in ids)


def subject_of(who: Resource | str) -> Subject:
    """The subject that stands for a resource, or for the offering with that id."""
    if isinstance(who, Resource):
        return Subject(SubjectKind(who.kind), who.id)
    return Subject(SubjectKind.OFFERING, who)


def shape_name(problem: Problem, offering: str) -> str:
    """The lengths of an offering's lessons, such as "3 + 1"."""
    return " + ".join(map(str, problem.lesson_lengths(offering)))
