"""What a diagnosis reports, and how it names things."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.records import Cohort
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
HAS_CONTRACT = gettext_noop("%(who)s has a contract of %(hours)s hours")


class SubjectKind(StrEnum):
    PROFESSOR = "professor"
    COHORT = "cohort"
    OFFERING = "offering"
    DISCIPLINE = "discipline"
    WEEK = "week"


class Subject(NamedTuple):
    """A record that would have to change."""

    kind: SubjectKind
    id: str | Cohort


@dataclass(frozen=True)
class Finding:
    cause: Message
    remedy: Message | None = None
    subjects: tuple[Subject, ...] = ()
    blocking: bool = True
    """Whether it is a proof that no timetable exists."""

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}" if self.remedy else str(self.cause)


def class_name(problem: Problem, offering: str) -> str:
    cohorts = " + ".join(map(str, problem.offerings[offering].cohorts))
    return f"{problem.discipline_of(offering).name.strip()} ({cohorts})"


def class_names(problem: Problem, offerings: Iterable[str]) -> list[str]:
    return sorted(class_name(problem, key) for key in offerings)


def slot_names(week: Week, slots: int) -> list[Message]:
    template = (
        gettext_noop("%(day)s %(time)s") if week.times else gettext_noop("%(day)s slot %(time)s")
    )
    return [
        Message(
            template,
            {"day": Message(DAY_NAMES[day]), "time": week.times[n] if week.times else n + 1},
        )
        for day, n in week.cells(slots)
    ]


def about(kind: SubjectKind, ids: Iterable[str | Cohort]) -> tuple[Subject, ...]:
    return tuple(Subject(kind, key) for key in ids)
