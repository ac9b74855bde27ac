"""One page of the rows behind a review's item, with the names that the cache does not hold."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from courses.display.full_tiny_empty import is_empty_grade
from courses.display.stored_messages import say
from courses.models import Discipline, Grade, ScheduledClass, Version
from courses.review.class_and_professor_flags import ClassFacts
from courses.review.item_names import Topic
from courses.review.reasons_for_lacks import REASONS, UNOFFERED
from courses.review.version_review import OverdueDiscipline, Review, StudentFacts

_NAMES_SHOWN = 3


class DisciplineRow(NamedTuple):
    discipline: Discipline
    students: int
    reasons: list[tuple[Any, int]]
    is_offered: bool


class GradeRow(NamedTuple):
    facts: StudentFacts
    grade: Grade
    disciplines: list[str]
    """The names of the first few disciplines that the item is about."""
    more_disciplines: int
    why: Any
    had_approved: bool


def with_classes(
    version: Version, page: Sequence[ClassFacts]
) -> list[tuple[ClassFacts, ScheduledClass]]:
    items = {item.uid: item for item in version.classes.filter(uid__in=[one.uid for one in page])}
    return [(facts, items[facts.uid]) for facts in page if facts.uid in items]


def discipline_rows(page: Sequence[OverdueDiscipline]) -> list[DisciplineRow]:
    records = _disciplines(one.code for one in page)
    return [
        DisciplineRow(
            discipline=records[one.code],
            students=one.students,
            reasons=[(REASONS[key].label, count) for key, count in one.obstacles.most_common()],
            is_offered=UNOFFERED.isdisjoint(one.obstacles),
        )
        for one in page
        if one.code in records
    ]


def student_rows(review: Review, topic: Topic, page: Sequence[StudentFacts]) -> list[GradeRow]:
    grades = review.grades.in_bulk([facts.grade for facts in page])
    codes = {facts.grade: _codes(topic, facts) for facts in page}
    records = _disciplines(code for some in codes.values() for code in some[:_NAMES_SHOWN])
    return [
        GradeRow(
            facts=facts,
            grade=grades[facts.grade],
            disciplines=[
                records[code].name.strip() if code in records else code
                for code in codes[facts.grade][:_NAMES_SHOWN]
            ],
            more_disciplines=max(len(codes[facts.grade]) - _NAMES_SHOWN, 0),
            why=_why(topic, facts),
            had_approved=topic is Topic.APPROVE_AGAIN and facts.student in review.approvers,
        )
        for facts in page
        if facts.grade in grades
    ]


def _disciplines(codes: Iterable[str]) -> dict[str, Discipline]:
    return Discipline.objects.select_related("course").in_bulk(set(codes), field_name="code")


def _codes(topic: Topic, facts: StudentFacts) -> Sequence[str]:
    prospect = facts.prospect
    if prospect is None or topic is Topic.APPROVE_AGAIN:
        return ()
    if topic is Topic.NEAR_GRADUATES and prospect.near_miss:
        return [prospect.near_miss.discipline]
    if topic is Topic.AHEAD:
        return prospect.ahead
    if topic is Topic.OVERDUE:
        return prospect.overdue_left_out
    return [code for code, _obstacle in prospect.left_out]


def _why(topic: Topic, facts: StudentFacts) -> Any:
    """The causes of the disciplines that the row names, the nearest miss first."""
    prospect = facts.prospect
    if topic in (Topic.AHEAD, Topic.APPROVE_AGAIN):
        return ""
    if topic is Topic.NEAR_GRADUATES and prospect and prospect.near_miss:
        return say(prospect.near_miss.why)
    codes = _codes(topic, facts)
    left_out = prospect.left_out if prospect else ()
    causes: list[str] = [why for code, why in left_out if code in codes]
    if not causes and is_empty_grade(facts.hours):
        causes = [facts.why_empty]
    return " · ".join(str(REASONS[cause].label) for cause in dict.fromkeys(causes))
