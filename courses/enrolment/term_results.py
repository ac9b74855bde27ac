"""A term's results: who attended each published class, and what their histories say of it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from courses import models
from courses.curriculum.before_results import (
    StudentDiscipline,
    earliest_rows,
    keep_earlier_outcomes,
)
from courses.curriculum.owed_and_passed import Joined, joined_numbers
from courses.db import bulk
from courses.db.change_log import log_changes
from courses.db.revisions_and_locks import data_changed, take_turn
from courses.db.term_order import terms_after
from courses.errors import RefusedError
from courses.versions.storing import published_version

Outcome = models.HistoryEntry.Outcome


@dataclass(frozen=True)
class ResultCount:
    """How many students' results a class, or a term, has and should have."""

    total: int = 0
    missing: int = 0

    @property
    def entered(self) -> int:
        return self.total - self.missing


class RosterLine(NamedTuple):
    grade: models.Grade
    outcome: str
    """The student's result. It is empty while there is none."""
    failed_before: bool


class Results:
    """The results of some `grades` of a publication. Histories name only whole disciplines, so a
    part has none. Nor have expected entrants, and students who are no longer active."""

    def __init__(self, version: models.Version, grades: QuerySet[models.Grade]) -> None:
        self.version = version
        self.grades = grades.filter(
            student__status=models.Student.Status.ACTIVE, student__placeholder=False
        )
        self._pks = dict(models.Discipline.objects.values_list("code", "pk"))
        offered = dict(version.term.offerings.values_list("uid", "discipline"))
        self._disciplines = {
            uid: discipline
            for uid, code in version.classes.filter(whole_code="").values_list("uid", "code")
            if (discipline := offered.get(uid) or self._pks.get(code))
        }

    def takes_results(self, uid: str) -> bool:
        return uid in self._disciplines

    def _attendances(self) -> Iterator[tuple[int, str, bool]]:
        """Each student's row number and class's uid, and whether there is a result. It may be under
        the class's code, or under the code that the student owed."""
        entries = models.HistoryEntry.objects.filter(
            self._is_a_result(), student__in=self.grades.values("student")
        )
        results = dict(entries.values_list("student").annotate(all=Joined("discipline")))
        only_later = defaultdict(set)
        for (student, taken), (_pk, outcome) in self._before_later_attempts().items():
            if not outcome:
                only_later[student].add(taken)
        for student, classes in self.grades.order_by().values_list("student", "classes"):
            theirs = joined_numbers(results.get(student)) - only_later[student]
            for uid, owed_code in classes.items():
                if discipline := self._disciplines.get(uid):
                    has_result = discipline in theirs or self._pks.get(owed_code) in theirs
                    yield student, uid, has_result

    def missing(self) -> list[tuple[int, str]]:
        """A student's row number and a class's uid, for each result that is missing."""
        return [(student, uid) for student, uid, entered in self._attendances() if not entered]

    def progress(self) -> dict[str, ResultCount]:
        """The progress of each class that any of these students attended, by offering uid."""
        totals, missing = Counter[str](), Counter[str]()
        for _student, uid, has_result in self._attendances():
            totals[uid] += 1
            missing[uid] += not has_result
        return {uid: ResultCount(total, missing[uid]) for uid, total in totals.items()}

    def roster(self, uid: str) -> list[RosterLine]:
        grades = list(self.grades.filter(classes__has_key=uid))
        taught = self._disciplines[uid]
        owed = {grade.pk: self._pks.get(grade.classes[uid], taught) for grade in grades}
        entries = models.HistoryEntry.objects.filter(
            student__in=[grade.student_id for grade in grades],
            discipline__in={taught, *owed.values()},
        )
        taken = set(entries.values_list("student", "discipline"))
        results = {
            (entry.student_id, entry.discipline_id): entry.outcome
            for entry in entries.filter(self._is_a_result())
        }
        results |= {key: outcome for key, (_pk, outcome) in self._before_later_attempts().items()}
        lines = []
        for grade in grades:
            keys = (grade.student_id or 0, taught), (grade.student_id or 0, owed[grade.pk])
            outcome = results.get(keys[0]) or results.get(keys[1], "")
            lines.append(RosterLine(grade, outcome, not outcome and not taken.isdisjoint(keys)))
        return lines

    @transaction.atomic
    def record(self, uid: str, outcomes: Mapping[int, str], author: models.User) -> None:
        """Store one class's `outcomes`, by the student's row number. A result that was under the
        owed code is replaced too, or a pass there would outweigh its correction."""
        self._take_turn()
        taught = self._disciplines[uid]
        entries = [(student, taught, outcome) for student, outcome in outcomes.items()]
        for grade in self.grades.filter(student__in=outcomes, classes__has_key=uid):
            owed = self._pks.get(grade.classes[uid], taught)
            if owed != taught and grade.student_id and outcomes[grade.student_id] == Outcome.FAILED:
                theirs = models.HistoryEntry.objects.filter(student=grade.student_id)
                theirs.filter(discipline=owed).update(outcome=Outcome.FAILED)
        self._write(entries, author)

    @transaction.atomic
    def pass_the_rest(self, author: models.User) -> int:
        """Record a pass for each missing result, and return how many that was."""
        self._take_turn()
        passed = Outcome.PASSED.value
        passes = {(student, self._disciplines[uid], passed) for student, uid in self.missing()}
        self._write(sorted(passes), author)
        return len(passes)

    def _take_turn(self) -> None:
        """Wait for other writers, and refuse if these rosters are no longer the published ones: a
        student who has dropped a class since must get no result in it."""
        take_turn()
        if published_version(self.version.term) != self.version:
            raise RefusedError(
                _(
                    "Students' grades have been published again since this page was opened, so "
                    "nothing was recorded. Check the page as it is now, and try again."
                )
            )

    def _before_later_attempts(self) -> dict[StudentDiscipline, tuple[int, str]]:
        """This term's results where a later term has one too: the outcomes that it replaced."""
        students = models.Student.objects.filter(pk__in=self.grades.values("student"))
        return earliest_rows(terms_after(self.version.term), students)

    def _is_a_result(self) -> Q:
        """A filter for this term's results. An earlier failure is only why the student is there."""
        term = self.version.term
        return ~Q(outcome=Outcome.FAILED) | Q(term__in=[term, *terms_after(term)])

    def _write(self, entries: Collection[tuple[int, int, str]], author: models.User) -> None:
        if not entries:
            return
        keep_earlier_outcomes(self.version.term, (entry[:2] for entry in entries))
        replaced, latest = self._before_later_attempts(), []
        for student, discipline, outcome in entries:
            if row := replaced.get((student, discipline)):
                models.EarlierOutcome.objects.filter(pk=row[0]).update(outcome=outcome)
            if row is None or outcome != Outcome.FAILED:  # a failure leaves a later result alone
                latest.append((student, discipline, outcome, self.version.term_id))
        bulk.insert_rows(
            models.HistoryEntry,
            ("student_id", "discipline_id", "outcome", "term_id"),
            latest,
            " ON CONFLICT (student_id, discipline_id)"
            " DO UPDATE SET outcome = excluded.outcome, term_id = excluded.term_id",
        )
        _log(entries, author)
        data_changed()


def progress_of(version: models.Version, courses: frozenset[int]) -> dict[str, ResultCount]:
    """Each class's progress for these courses' students. It is cached: never change the answer."""
    revision = models.Term.objects.values_list("revision", flat=True).get(pk=version.term_id)
    return _progress(version, courses, revision, *terms_after(version.term))


@lru_cache(maxsize=8)
def _progress(
    version: models.Version, courses: frozenset[int], *cache_key: object
) -> dict[str, ResultCount]:
    return Results(version, version.grades.filter(student__course__in=courses)).progress()


def total_of(progress: Collection[ResultCount]) -> ResultCount:
    return ResultCount(sum(one.total for one in progress), sum(one.missing for one in progress))


def _log(entries: Iterable[tuple[int, int, str]], author: models.User) -> None:
    """Log one change for each student, as their history's page would have."""
    disciplines = models.Discipline.objects.only("code", "name", "described")
    names = {row.pk: str(row) for row in disciplines}
    labels = {value: str(label) for value, label in Outcome.choices}
    added = defaultdict(list)
    for student, discipline, outcome in entries:
        added[student].append(f"{labels[outcome]}: {names[discipline]}")
    changes = {student: ("", "; ".join(texts)) for student, texts in added.items()}
    log_changes(models.Student, author, _("History"), changes)
