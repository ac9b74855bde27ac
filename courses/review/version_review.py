"""A version's review, as one user may see it: every class and professor, but only their own
courses' students. Counts and rows come from the same lists, so they agree."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet

from courses.display.full_tiny_empty import is_empty_grade
from courses.models import Grade, Version
from courses.review.class_and_professor_flags import (
    ClassFacts,
    ClassSurvey,
    ProfessorFacts,
    class_survey,
)
from courses.review.item_names import Topic
from courses.review.reasons_for_lacks import INACTIVE, UNOFFERED
from courses.review.reference_versions import Reference, earlier_term, references_for
from courses.review.student_prospects import changed_grades, prospects
from courses.review.verdict import Verdict, verdict
from courses.versions.storing import published_version
from solver.diagnosis import Obstacle, Prospect

_QUICK_TO_CHECK = 500
"""The most classes that are checked while a page waits."""
_QUICK_TO_READ = 1_000
"""The most students whose histories are read while a page waits."""

_STUDENT_TESTS: dict[Topic, Callable[[int, Prospect], object]] = {
    Topic.NEAR_GRADUATES: lambda hours, prospect: prospect.near_miss,
    Topic.LIGHT_GRADES: lambda hours, prospect: (
        prospect.owes_more and 0 < 2 * hours < prospect.period_load
    ),
    Topic.OVERDUE: lambda hours, prospect: prospect.overdue_left_out,
    Topic.AHEAD: lambda hours, prospect: prospect.ahead,
    Topic.SHORT: lambda hours, prospect: prospect.left_out,
}


class StudentFacts(NamedTuple):
    grade: int
    """`grade` and `student` are row numbers."""
    student: int | None
    weight: int
    hours: int
    prospect: Prospect | None
    """What the grade leaves out, and why. It is None for someone who is no longer active."""

    @property
    def why_empty(self) -> str:
        if self.prospect is None:
            return INACTIVE
        return self.prospect.why_empty or Obstacle.NONE

    def has_overdue(self, code: str) -> bool:
        """Whether that discipline is overdue, and left out of the grade."""
        return self.prospect is not None and code in self.prospect.overdue_left_out


class OverdueDiscipline(NamedTuple):
    """A discipline that some students have overdue, and do not take."""

    code: str
    obstacles: Counter[str]
    """How many students each obstacle keeps out of it."""

    @property
    def students(self) -> int:
        return self.obstacles.total()


class Share(NamedTuple):
    part: int
    whole: int

    @property
    def percent(self) -> int:
        """The share in hundredths, rounded down so that 100 means everyone."""
        return 100 * self.part // self.whole if self.whole else 0

    @property
    def rest(self) -> int:
        return self.whole - self.part


def head_count(rows: Iterable[StudentFacts]) -> int:
    """How many students the rows stand for. One record may stand for several."""
    return sum(row.weight for row in rows)


@dataclass
class Review:
    version: Version
    grades: QuerySet[Grade]
    """The version's grades that the reader may see."""

    @cached_property
    def survey(self) -> ClassSurvey:
        return class_survey(self.version).get()

    @cached_property
    def verdict(self) -> Verdict:
        return verdict(self.version)

    @cached_property
    def has_verdict(self) -> bool:
        """Whether a page can show the verdict, and what concerns classes, with no long wait."""
        is_ready = class_survey(self.version).is_ready
        return is_ready or self.version.classes.count() <= _QUICK_TO_CHECK

    @cached_property
    def is_ready(self) -> bool:
        """Whether a page can show the whole review with no long wait."""
        if not self.has_verdict:
            return False
        if not self.version.has_students:
            return True
        if not all(reference.is_ready for reference in self.references):
            return False
        is_cached = prospects(self.version).is_ready and (
            not self.published or changed_grades(self.published, self.version).is_ready
        )
        return is_cached or self.version.grades.count() <= _QUICK_TO_READ

    # The hours

    @cached_property
    def references(self) -> list[Reference]:
        return references_for(self.version)

    @cached_property
    def earlier_term(self) -> tuple[Version, float] | None:
        return earlier_term(self.version)

    @property
    def hours_each(self) -> float:
        return self.version.hours / max(self.survey.students, 1)

    @cached_property
    def get_all_due(self) -> Share:
        """The share who get all that is due, among the students who have anything due."""
        with_dues = head_count(row for row in self._students if row.prospect and row.prospect.due)
        return Share(with_dues - head_count(self.students(Topic.SHORT)), with_dues)

    @cached_property
    def get_all_on_offer(self) -> Share:
        """The share who get all that is due and on offer, which is what a timetable decides."""
        kept_out = head_count(
            row
            for row in self._students
            if row.prospect and any(why not in UNOFFERED for _code, why in row.prospect.left_out)
        )
        return Share(self.get_all_due.whole - kept_out, self.get_all_due.whole)

    # The rows

    def classes(self, topic: Topic) -> list[ClassFacts]:
        found = self.survey.about(topic)
        if topic is Topic.FULL_CLASSES:
            return sorted(found, key=lambda item: (item.seats or 0) - item.students)
        return sorted(found, key=lambda item: item.students)

    def professors(self, topic: Topic) -> list[ProfessorFacts]:
        everyone = self.survey.professors
        found = [one for one in everyone if one.is_nearly_full or topic is Topic.PROFESSORS]
        return sorted(found, key=lambda one: -one.hours)

    def students(self, topic: Topic) -> list[StudentFacts]:
        """The students that a topic is about, in the order of their names."""
        if topic is Topic.STUDENTS:
            return self._students
        if topic is Topic.NO_GRADE:
            return [row for row in self._students if is_empty_grade(row.hours)]
        if topic is Topic.APPROVE_AGAIN:
            return [row for row in self._students if row.grade in self._changed]
        if topic is Topic.BROKEN_LOCKS:
            return [row for row in self._students if row.grade in self.survey.broken_locks]
        test = _STUDENT_TESTS[topic]
        return [row for row in self._students if row.prospect and test(row.hours, row.prospect)]

    @cached_property
    def overdue_disciplines(self) -> list[OverdueDiscipline]:
        """The overdue disciplines that grades leave out, the most lacked first."""
        obstacles: dict[str, Counter[str]] = defaultdict(Counter)
        for row in self.students(Topic.OVERDUE):
            assert row.prospect
            for code, obstacle in row.prospect.left_out:
                if row.has_overdue(code):
                    obstacles[code][obstacle] += row.weight
        found = (OverdueDiscipline(code, counts) for code, counts in obstacles.items())
        return sorted(found, key=lambda one: (-one.students, one.code))

    @cached_property
    def why_empty(self) -> list[tuple[str, int]]:
        """Each key of `REASONS` that leaves students with no grade, and how many; most first."""
        counts: Counter[str] = Counter()
        for row in self.students(Topic.NO_GRADE):
            counts[row.why_empty] += row.weight
        return counts.most_common()

    @cached_property
    def published(self) -> Version | None:
        """The publication that this draft would replace."""
        return None if self.version.is_published else published_version(self.version.term)

    @cached_property
    def approvers(self) -> set[int]:
        """The students whose last word on their published grade was to approve it."""
        words = self.version.term.responses.filter(outdated=False).order_by("pk")
        last_words = dict(words.values_list("student", "approved"))
        return {student for student, approved in last_words.items() if approved}

    @cached_property
    def _changed(self) -> set[int]:
        """The row numbers of the grades to be approved again. Expected entrants approve nothing."""
        if self.published is None:
            return set()
        expected = self.version.grades.filter(student__placeholder=True)
        changed = changed_grades(self.published, self.version).get()
        return changed - set(expected.values_list("pk", flat=True))

    @cached_property
    def _students(self) -> list[StudentFacts]:
        if not self.version.has_students:
            return []
        by_grade = prospects(self.version).get()
        rows = self.grades.values_list("pk", "student", "weight", "hours")
        return [StudentFacts(*row, by_grade.get(row[0])) for row in rows]
