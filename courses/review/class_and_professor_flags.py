"""What a review says of a version's classes and professors, and of the rules that it breaks. None
of it needs the students' histories, so it is quick enough for every page that gives a verdict."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from django.db.models import Sum

from courses.db.shared_cache import CachedResult, state_of
from courses.display.full_tiny_empty import EMPTY_GRADE, is_empty, is_full, is_overfull, is_tiny
from courses.models import GradeChoice, ScheduledClass, Version
from courses.problem.term_data import TermData, term_outline, with_students
from courses.review.data_findings import Findings, findings_as_published, findings_today
from courses.review.item_names import Topic
from courses.versions import storing
from courses.versions.class_sizes import class_sizes
from courses.versions.teaching_hours import workloads
from courses.versions.violations import violations_of
from solver.rules import missing_locks

NEARLY_ALL = 0.8
"""The share of their available times that makes a professor busy. Five evenings of six are more."""
_FULL_TIME = 40
"""The hours of a full-time job. A week of several shifts has more slots than anyone could teach."""


class ClassFacts(NamedTuple):
    uid: str
    students: int
    seats: int | None
    is_unstaffed: bool
    """Whether one of its professors is still to be hired, or has left."""
    cohorts_are_empty: bool
    offering: int | None
    """`offering`, `discipline` and `course` are row numbers, while the offering exists."""
    discipline: int | None
    course: int | None

    @property
    def is_full(self) -> bool:
        return is_full(self.students, self.seats)

    @property
    def is_overfull(self) -> bool:
        return is_overfull(self.students, self.seats)


_CLASS_TESTS: dict[Topic, Callable[[ClassFacts], bool]] = {
    Topic.EMPTY_CLASSES: lambda item: is_empty(item.students),
    Topic.TINY_CLASSES: lambda item: is_tiny(item.students),
    Topic.FULL_CLASSES: lambda item: item.is_full,
    Topic.UNSTAFFED: lambda item: item.is_unstaffed,
    Topic.CLASSES: lambda item: True,
}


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
    """The professors who teach in the version, and are hired."""
    broken_rules: int
    """How many rules it breaks. Like `broken_locks`, it goes by today's data even if published."""
    broken_locks: set[int]
    """The row numbers of the grades that lack a locked class."""
    students: int
    empty_grades: int

    def about(self, topic: Topic) -> list[ClassFacts]:
        """The classes that a topic is about."""
        return list(filter(_CLASS_TESTS[topic], self.classes))


def class_survey(version: Version) -> CachedResult[ClassSurvey]:
    return CachedResult("classes", state_of(version), lambda: _survey(version))


def broken_rules(version: Version) -> list[str]:
    """A sentence for each rule that the version breaks. If the survey found none, it is trusted."""
    survey = class_survey(version)
    if survey.is_ready and not survey.get().broken_rules:
        return []
    return [text for _uids, text in violations_of(version)]


def _survey(version: Version) -> ClassSurvey:
    data, today = term_outline(version.term), findings_today(version)
    findings = findings_as_published(version) or today
    by_cohort = dict(version.grades.order_by().values_list("cohort").annotate(Sum("weight")))
    sizes, unstaffed = class_sizes(version), set(findings.unstaffed)

    def facts(item: ScheduledClass) -> ClassFacts:
        offering = data.offerings.get(data.key_of_uid.get(item.uid, ""))
        return ClassFacts(
            uid=item.uid,
            students=sizes[item.uid],
            seats=item.seats,
            is_unstaffed=item.uid in unstaffed,
            cohorts_are_empty=not any(cohort["name"] in by_cohort for cohort in item.cohorts),
            offering=offering.pk if offering else None,
            discipline=offering.discipline_id if offering else None,
            course=item.course_id,
        )

    return ClassSurvey(
        classes=list(map(facts, version.classes.all())),
        professors=list(_professors(version, findings)),
        broken_rules=today.broken_rules,
        broken_locks=_broken_locks(version, data),
        students=sum(by_cohort.values()),
        empty_grades=version.grades.filter(EMPTY_GRADE).aggregate(n=Sum("weight", default=0))["n"],
    )


def _professors(version: Version, findings: Findings) -> Iterator[ProfessorFacts]:
    for workload in workloads(version):
        teacher = workload.teacher
        if workload.classes and teacher.code in findings.hired:
            available_hours, contract = findings.hired[teacher.code]
            yield ProfessorFacts(
                pk=teacher.pk,
                code=teacher.code,
                name=teacher.label,
                hours=workload.hours,
                scheduled_hours=workload.scheduled_hours,
                available_hours=available_hours,
                contract=contract,
            )


def _broken_locks(version: Version, outline: TermData) -> set[int]:
    """The row numbers of the grades that lack a locked class. Only students with locks are read."""
    locks = version.term.choices.filter(kind=GradeChoice.Kind.LOCKED).values("student")
    if not locks.exists():
        return set()
    data = with_students(outline, pk__in=locks)
    students = {row.pk: data.problem.students[code] for code, row in data.students.items()}
    grades = version.grades.filter(student__in=locks).values_list("pk", "student", "classes")
    return {
        pk
        for pk, student, uids in grades
        if student in students
        and missing_locks(data.problem, students[student], storing.offerings_in(data, uids))
    }
