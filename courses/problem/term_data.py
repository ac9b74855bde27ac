"""A term's rows as one frozen `Problem`, which is kept until the term's data changes."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from django.db import connection, transaction

from courses import models
from courses.curriculum.owed_and_passed import Standing, curriculum_periods, histories
from courses.models.plain_fields import names_in_a_problem, to_solver
from courses.models.times_and_breaks import Clock
from courses.problem.solver_records import (
    ids_of,
    offering_rows,
    read_disciplines,
    read_offerings,
    read_professors,
)
from courses.problem.solver_rooms import read_rooms
from solver import model as solver
from solver.editing import draft_grader, quick_bound
from solver.files import Premises, premises_of

if TYPE_CHECKING:
    from solver.editing import Grader


class StudentRow(NamedTuple):
    """Where one of the problem's students is in the database."""

    pk: int
    course_pk: int
    cohort: models.Cohort


@dataclass(frozen=True)
class TermData:
    """A term's problem, and the rows that its ids stand for. Never change what it holds."""

    term_id: int
    revision: str
    clock: Clock
    problem: solver.Problem
    offerings: dict[str, models.Offering]
    cohorts: dict[solver.Cohort, models.Cohort]
    discipline_pks: dict[str, int]
    professor_pks: dict[str, int]
    room_pks: dict[str, int]
    students: dict[str, StudentRow]

    @cached_property
    def key_of_uid(self) -> dict[str, str]:
        """An offering's lasting `uid`, which versions store -> its id in today's problem."""
        return {row.uid: key for key, row in self.offerings.items()}

    @cached_property
    def professor_codes(self) -> dict[int, str]:
        """The id of each of the term's professors, by row number."""
        return {pk: code for code, pk in self.professor_pks.items()}

    @property
    def grader(self) -> "Grader":
        """The grader for drafts, which may break rules. It loads numba."""
        return draft_grader(self.problem)

    @property
    def bound(self) -> int:
        return quick_bound(self.problem)

    @cached_property
    def premises(self) -> Premises:
        return premises_of(self.problem)

    def host_of(self, offering: str) -> models.Cohort:
        """An offering's first cohort, whose course and home room it has."""
        return self.cohorts[self.problem.offerings[offering].cohorts[0]]

    def course_of(self, offering: str) -> int:
        """The row number of an offering's course. A joint class belongs to its host's."""
        return self.host_of(offering).course_id


_loading = threading.Lock()


def term_data(term: models.Term) -> TermData:
    """The term's whole problem. It is cached until the term's revision changes."""
    with _loading:
        return _whole(term.pk, _revision(term))


def term_outline(term: models.Term) -> TermData:
    """The term's problem with no students, which is many times quicker to read."""
    return _outline(term.pk, _revision(term))


def with_students(outline: TermData, **filters: Any) -> TermData:
    """An outline with the active students that match `filters`, which are lookups on `Student`."""
    students, rows = _read_students(outline, {"status": models.Student.Status.ACTIVE, **filters})
    return replace(outline, problem=replace(outline.problem, students=students), students=rows)


def _revision(term: models.Term) -> str:
    return models.Term.objects.values_list("revision", flat=True).get(pk=term.pk)


@contextmanager
def one_snapshot() -> Iterator[None]:
    """Make all reads in a block see the database at one moment, while blocking no writer."""
    if connection.in_atomic_block or getattr(connection.connection, "in_transaction", False):
        yield
    elif connection.vendor == "sqlite":  # atomic() would take the write lock
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


@lru_cache(maxsize=2)
def _whole(term_id: int, revision: str) -> TermData:
    with one_snapshot():
        return with_students(term_outline(models.Term(pk=term_id)))


@lru_cache(maxsize=4)
def _outline(term_id: int, revision: str) -> TermData:
    with one_snapshot():
        return _read_outline(term_id)


def _read_outline(term_id: int) -> TermData:
    term = models.Term.objects.select_related("week").get(pk=term_id)
    week = term.clock.week
    codes = dict(models.Discipline.objects.values_list("pk", "code"))
    cohorts = {row.pk: row for row in term.cohorts.select_related("course", "shift", "home_room")}
    contracts = list(term.contracts.select_related("professor").order_by("professor_id"))
    professor_codes = {contract.professor_id: contract.professor.code for contract in contracts}
    disciplines = read_disciplines(term, codes)
    rows = offering_rows(term, codes, disciplines, cohorts)
    rooms = read_rooms(term, rows, cohorts)
    return TermData(
        term_id=term.pk,
        revision=term.revision,
        clock=term.clock,
        problem=solver.Problem(
            week=week,
            disciplines=disciplines,
            offerings=read_offerings(term, rows, codes, cohorts, professor_codes, rooms.named),
            professors=read_professors(contracts, codes, week.all_slots),
            students={},
            rooms=rooms.records,
            disliked_slots=term.week.disliked_slots,
            weights=term.weights,
            **to_solver(models.Term, vars(term)),
        ),
        offerings=rows,
        cohorts={cohort.key: cohort for cohort in cohorts.values()},
        discipline_pks={code: pk for pk, code in codes.items()},
        professor_pks={code: pk for pk, code in professor_codes.items()},
        room_pks=rooms.pks,
        students={},
    )


def _read_students(
    outline: TermData, filters: dict[str, Any]
) -> tuple[dict[str, solver.Student], dict[str, StudentRow]]:
    codes = {pk: code for code, pk in outline.discipline_pks.items()}
    cohorts = {cohort.pk: (key, cohort) for key, cohort in outline.cohorts.items()}
    records = histories(
        outline.term_id, before_results=True, enrolments__term=outline.term_id, **filters
    )
    choices, moved = _choices(outline, codes), _in_other_periods(outline, codes)
    ids = cache(partial(ids_of, codes))  # most students' sets are equal: keep one of each
    histories_for_solver = cache(partial(_for_solver, ids))
    students, rows = {}, {}
    for row in _enrolments(outline.term_id, filters):
        pk, code = row["student"], row["student__code"]
        key, cohort = cohorts[row["cohort"]]
        history = histories_for_solver(records[pk])
        own_periods = moved.get(row["student__curriculum"], {})
        rows[code] = StudentRow(pk, row["student__course"], cohort)
        students[code] = solver.Student(
            id=code,
            name=row["student__name"],
            period=key.period,
            group=key.group,
            open_slots=outline.problem.week.all_slots & ~row["closed_slots"],
            own_periods=frozenset(
                (discipline, period)
                for discipline, period in own_periods.items()
                if discipline not in history["taken"]
            ),
            **history,
            **choices.get(pk, {}),
            **to_solver(models.Student, row, prefix="student__"),
            **to_solver(models.Enrolment, row),
        )
    return students, rows


def _for_solver(ids: Callable[[frozenset[int]], solver.Ids], standing: Standing) -> dict[str, Any]:
    """A student's `owed`, `taken` and `electives`.

    A group whose quota is used up is left out with its disciplines. The solver reads "taken and
    not owed" as passed, so one of those that was failed goes from `taken` too. But a student's own
    groups came from a problem file, which gets back all that it listed.
    """
    owed, taken, quotas = standing.owed, standing.taken, standing.quotas
    if any(quota.group.is_personal for quota in quotas):
        owed |= standing.spared
    else:
        taken, quotas = taken - standing.spared, tuple(quota for quota in quotas if quota.left)
    electives = (solver.Electives(ids(quota.group.disciplines), quota.left) for quota in quotas)
    return {"owed": ids(owed), "taken": ids(taken), "electives": tuple(electives)}


def _enrolments(term_id: int, filters: dict[str, Any]) -> Iterable[dict[str, Any]]:
    """A term's enrolments with their students' fields. They are many, so no model is built."""
    of_the_student = "code", "name", "course", "curriculum", *names_in_a_problem(models.Student)
    columns = ["student", "cohort", "closed_slots", *names_in_a_problem(models.Enrolment)]
    columns += [f"student__{name}" for name in of_the_student]
    chosen = {f"student__{key}": value for key, value in filters.items()}
    enrolments = models.Enrolment.objects.filter(term=term_id, **chosen)
    return enrolments.order_by("student").values(*columns)


def _in_other_periods(outline: TermData, codes: dict[int, str]) -> dict[int | None, dict[str, int]]:
    """For each curriculum, the disciplines that it moves from their own period, and to which."""
    known = outline.problem.disciplines
    moved: dict[int | None, dict[str, int]] = defaultdict(dict)
    for curriculum, periods in curriculum_periods().items():
        for pk, period in periods.items():
            if codes.get(pk) in known and known[codes[pk]].period != period:
                moved[curriculum][codes[pk]] = period
    return moved


def _choices(outline: TermData, codes: dict[int, str]) -> dict[int, dict[str, Any]]:
    """For each student, the ids that are `locked`, `removed` and `waived` in their grade."""
    found: dict[int, dict[str, Any]] = defaultdict(lambda: defaultdict(frozenset))
    choices = models.GradeChoice.objects.filter(term=outline.term_id)
    rows = choices.values_list("student", "kind", "discipline", "offering__uid")
    for student, kind, discipline, uid in rows:
        key = outline.key_of_uid.get(uid) if uid else codes[discipline]
        if key:
            found[student][kind] |= {key}
    return found
