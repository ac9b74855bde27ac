"""A version's classes and professors, and the rules that it breaks, under today's data. None of it
needs the students' histories, so it is quick enough for every page that gives a verdict."""

from typing import NamedTuple

from django.db.models import Sum

from courses.models import GradeChoice, ScheduledClass, Version
from courses.reviewing.caching import Kept, state_of
from courses.scheduling import versions
from courses.scheduling.class_sizes import TINY, class_sizes
from courses.scheduling.closed_classes import short_classes
from courses.scheduling.drafts import violations_of
from courses.scheduling.loading import TermData, term_outline, with_students
from courses.scheduling.teaching_hours import workloads
from solver.model import eligible
from solver.rules import check_timetable

NEARLY_ALL = 0.8
"""Of the times at which a professor can come. Five evenings out of six are more."""
_FULL_TIME = 40
"""Hours. A week of several shifts has more slots than anyone could teach."""


class ClassFacts(NamedTuple):
    uid: str
    students: int
    seats: int | None
    is_unstaffed: bool
    """One of its professors is still to be hired, or has left."""
    cohorts_are_empty: bool
    offering: int | None
    """This and the next two are row numbers, while the term still has the offering."""
    discipline: int | None
    course: int | None

    @property
    def is_tiny(self) -> bool:
        return 0 < self.students <= TINY

    @property
    def is_overfull(self) -> bool:
        return self.seats is not None and self.students > self.seats

    @property
    def is_full(self) -> bool:
        return self.seats is not None and self.students >= max(self.seats, 1)


class ProfessorFacts(NamedTuple):
    pk: int | None
    code: str
    name: str
    hours: int
    scheduled_hours: int
    available_hours: int
    contract: int | None

    @property
    def is_nearly_full(self) -> bool:
        has_no_slack = self.scheduled_hours >= NEARLY_ALL * self.available_hours > 0
        return has_no_slack or self.hours >= NEARLY_ALL * _FULL_TIME


class ClassSurvey(NamedTuple):
    classes: list[ClassFacts]
    professors: list[ProfessorFacts]
    """Those who teach, and are hired."""
    broken_rules: int
    broken_locks: set[int]
    """The row numbers of the grades that lack a locked class."""
    students: int
    empty_grades: int


def class_survey(version: Version) -> Kept[ClassSurvey]:
    return Kept("classes", state_of(version), lambda: _survey(version))


def broken_rules(version: Version) -> list[str]:
    """A sentence for each. Nothing is checked again where the survey has found none."""
    survey = class_survey(version)
    if survey.is_ready and not survey.get().broken_rules:
        return []
    return [text for _uids, text in violations_of(version)]


def _survey(version: Version) -> ClassSurvey:
    data, classes = term_outline(version.term), list(version.classes.all())
    timetable = versions.timetable_of(version, data, classes)
    by_cohort = dict(version.grades.order_by().values_list("cohort").annotate(Sum("weight")))
    sizes = class_sizes(version)

    def facts(item: ScheduledClass) -> ClassFacts:
        key = data.key_of_uid.get(item.uid)
        seats, is_unstaffed, offering = item.seats, False, None
        if key is not None:
            placement, offering = timetable[key], data.offerings[key]
            seats = data.problem.seats(key, placement.room)
            team = map(data.problem.professors.__getitem__, placement.professors)
            is_unstaffed = sum(not one.placeholder for one in team) < len(item.professors)
        return ClassFacts(
            uid=item.uid,
            students=sizes[item.uid],
            seats=seats,
            is_unstaffed=is_unstaffed,
            cohorts_are_empty=not any(cohort["name"] in by_cohort for cohort in item.cohorts),
            offering=offering.pk if offering else None,
            discipline=offering.discipline_id if offering else None,
            course=item.course_id,
        )

    return ClassSurvey(
        classes=list(map(facts, classes)),
        professors=_professors(version),
        broken_rules=len(check_timetable(data.problem, timetable) + short_classes(version, data)),
        broken_locks=_broken_locks(version, data),
        students=sum(by_cohort.values()),
        empty_grades=version.grades.filter(hours=0).aggregate(all=Sum("weight"))["all"] or 0,
    )


def _professors(version: Version) -> list[ProfessorFacts]:
    return [
        ProfessorFacts(
            pk=workload.teacher.pk,
            code=workload.teacher.code,
            name=workload.teacher.label,
            hours=workload.hours,
            scheduled_hours=workload.scheduled_hours,
            available_hours=workload.available_hours or 0,
            contract=workload.contract_hours,
        )
        for workload in workloads(version)
        if workload.classes and not workload.is_placeholder
    ]


def _broken_locks(version: Version, outline: TermData) -> set[int]:
    """Only the students who have locks are read."""
    locks = version.term.choices.filter(kind=GradeChoice.Kind.LOCKED).values("student")
    if not locks.exists():
        return set()
    data = with_students(outline, pk__in=locks)
    students = {row.pk: data.problem.students[code] for code, row in data.students.items()}
    grades = version.grades.filter(student__in=locks).values_list("pk", "student", "classes")
    broken = set()
    for pk, student_pk, uids in grades:
        if student := students.get(student_pk):
            lockable = student.locked & eligible(data.problem, student).keys()
            if lockable.difference(versions.offerings_in(data, uids)):
                broken.add(pk)
    return broken
