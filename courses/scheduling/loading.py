"""Rows -> one frozen `Problem`."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any

from django.db import connection, transaction

from courses import models
from courses.curriculum.histories import curriculum_periods, histories
from courses.db import bulk
from courses.models.clock import Clock
from solver import model as solver
from solver.files import Premises, premises_of
from solver.text import plain_name

if TYPE_CHECKING:
    from solver.grades.grader import Grader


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
    students: dict[str, tuple[int, int, models.Cohort]]
    """The student's row number, course's row number, and cohort."""

    @cached_property
    def key_of_uid(self) -> dict[str, str]:
        return {row.uid: key for key, row in self.offerings.items()}

    @cached_property
    def grader(self) -> "Grader":
        """For drafts, which may break rules. It loads numba."""
        from solver.grades.grader import Grader

        return Grader(self.problem, any_placement=True)

    @cached_property
    def bound(self) -> int:
        from solver.grades.bounds import profile_bound

        return profile_bound(self.problem, self.grader)[0]

    @cached_property
    def premises(self) -> Premises:
        return premises_of(self.problem)

    def course_of(self, offering: str) -> int:
        """A joint class belongs to its host's course."""
        return self.cohorts[self.problem.offerings[offering].cohorts[0]].course_id


_loading = threading.Lock()


def term_data(term: models.Term) -> TermData:
    """Cached until the term's revision changes."""
    with _loading:
        return _whole(term.pk, _revision(term))


def term_outline(term: models.Term) -> TermData:
    """The same with no students, which is many times quicker to read."""
    return _outline(term.pk, _revision(term))


def with_students(outline: TermData, **filters: Any) -> TermData:
    """`filters` choose among the students."""
    students, rows = _students(outline, {"status": models.Student.Status.ACTIVE, **filters})
    return replace(outline, problem=replace(outline.problem, students=students), students=rows)


def _revision(term: models.Term) -> str:
    return models.Term.objects.values_list("revision", flat=True).get(pk=term.pk)


@contextmanager
def one_snapshot() -> Iterator[None]:
    """Reads in this block all see the database at one moment, and block no writer."""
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
    cohorts = {row.pk: row for row in term.cohorts.select_related("course", "shift")}
    contracts = list(term.contracts.select_related("professor").order_by("professor_id"))
    professors = {contract.professor_id: contract.professor.code for contract in contracts}
    disciplines = _disciplines(codes)
    if term.periods_ahead is not None:
        disciplines = _at_their_earliest(disciplines, codes)
    rows = _offering_rows(term, codes, disciplines, cohorts)
    rooms = _rooms_in_common(rows, cohorts)
    guests = bulk.links_of(models.Offering.joint_cohorts, term=term)
    offerings = {}
    for key, row in rows.items():
        others = [cohorts[pk] for pk in guests.get(row.pk, ()) if pk != row.cohort_id]
        attending = [cohorts[row.cohort_id], *sorted(others, key=lambda cohort: cohort.key)]
        open_slots = week.all_slots & ~row.closed_slots
        for cohort in attending:
            open_slots &= cohort.shift.slots if cohort.shift else week.all_slots
        offerings[key] = solver.Offering(
            id=key,
            discipline=codes[row.discipline_id],
            cohorts=tuple(cohort.key for cohort in attending),
            open_slots=open_slots,
            capacity=row.capacity,
            room=rooms.get(key),
            pinned_slots=row.pinned_slots,
            pinned_professor=professors.get(row.pinned_professor_id or 0),
        )
    return TermData(
        term_id=term.pk,
        revision=term.revision,
        clock=term.clock,
        problem=solver.Problem(
            week=week,
            disciplines=disciplines,
            offerings=offerings,
            professors=_professors(contracts, codes, week.all_slots),
            students={},
            disliked_slots=term.week.disliked_slots,
            weights=term.weights,
            periods_ahead=term.periods_ahead,
        ),
        offerings=rows,
        cohorts={cohort.key: cohort for cohort in cohorts.values()},
        discipline_pks={code: pk for pk, code in codes.items()},
        professor_pks={code: pk for pk, code in professors.items()},
        students={},
    )


def _ids(codes: dict[int, str], pks: Iterable[int]) -> solver.Ids:
    return frozenset(map(codes.__getitem__, pks))


def _disciplines(codes: dict[int, str]) -> dict[str, solver.Discipline]:
    prerequisites = bulk.links_of(models.Discipline.prerequisites)
    corequisites = bulk.links_of(models.Discipline.corequisites)
    equivalents = bulk.links_of(models.Discipline.equivalents)
    rows = models.Discipline.objects.filter(described=True).order_by("pk")
    columns = "pk", "name", "load", "course__code", "period", "min_period"
    return {
        codes[pk]: solver.Discipline(
            id=codes[pk],
            name=name,
            load=load,
            course=course or "",
            period=period,
            min_period=min_period,
            prerequisites=_ids(codes, prerequisites.get(pk, ())),
            corequisites=_ids(codes, corequisites.get(pk, ())),
            equivalents=_ids(codes, equivalents.get(pk, ())),
        )
        for pk, name, load, course, period, min_period in rows.values_list(*columns)
    }


def _at_their_earliest(
    disciplines: dict[str, solver.Discipline], codes: dict[int, str]
) -> dict[str, solver.Discipline]:
    """Each in the earliest period that any curriculum gives it. A problem file has one period for
    a discipline, and that must not keep out a student for whom it is due."""
    earliest = dict(disciplines)
    for periods in curriculum_periods().values():
        for pk, period in periods.items():
            if (discipline := earliest.get(codes[pk])) and period < discipline.period:
                earliest[discipline.id] = replace(discipline, period=period)
    return earliest


def _offering_rows(
    term: models.Term,
    codes: dict[int, str],
    disciplines: dict[str, solver.Discipline],
    cohorts: dict[int, models.Cohort],
) -> dict[str, models.Offering]:
    """By id: the one from its file, else its discipline's code, else that with a suffix.

    In a problem file, an offering under its discipline's own id gives the discipline its cohort's
    period. So where periods limit what students take, one in another period gets the suffix.
    """
    rows: dict[str, models.Offering] = {}
    for row in term.offerings.filter(discipline__load__gt=0).select_related("room"):
        code = codes[row.discipline_id]
        key = row.file_id or code
        out_of_period = (
            term.periods_ahead is not None
            and cohorts[row.cohort_id].period != disciplines[code].period
        )
        if key in rows or (out_of_period if key == code else key in disciplines):
            key = f"{code[:80]}@{row.uid}"
        rows[key] = row
    return rows


def _rooms_in_common(
    rows: dict[str, models.Offering], cohorts: dict[int, models.Cohort]
) -> dict[str, str]:
    """By offering, its room if others may want it: a shared room, or a cohort's own room that
    another cohort or a shared room's name also stands for."""
    rooms = {key: row.room.name for key, row in rows.items() if row.room}
    spellings = {plain_name(name): name for name in rooms.values()}
    homes = Counter(plain_name(cohort.room) for cohort in cohorts.values())
    for key, row in rows.items():
        home = cohorts[row.cohort_id].room
        name = plain_name(home)
        if key not in rooms and name and (homes[name] > 1 or name in spellings):
            rooms[key] = spellings.setdefault(name, home)
    return rooms


def _professors(
    contracts: list[models.Contract], codes: dict[int, str], all_slots: int
) -> dict[str, solver.Professor]:
    qualified = bulk.links_of(models.Professor.qualifications)
    liked = bulk.links_of(models.Professor.preferred_disciplines)
    return {
        row.professor.code: solver.Professor(
            id=row.professor.code,
            name=row.professor.name,
            qualified=_ids(codes, qualified.get(row.professor_id, ())),
            open_slots=all_slots & ~row.closed_slots,
            contract=row.hours,
            preferred_slots=row.preferred_slots,
            disliked_slots=row.disliked_slots,
            preferred_disciplines=_ids(codes, liked.get(row.professor_id, ())),
            placeholder=row.professor.placeholder,
        )
        for row in contracts
    }


def _students(
    outline: TermData, filters: dict[str, Any]
) -> tuple[dict[str, solver.Student], dict[str, tuple[int, int, models.Cohort]]]:
    codes = {pk: code for code, pk in outline.discipline_pks.items()}
    cohorts = {cohort.pk: (key, cohort) for key, cohort in outline.cohorts.items()}
    records = histories(outline.term_id, enrolments__term=outline.term_id, **filters)
    choices, moved = _choices(outline, codes), _in_other_periods(outline, codes)
    enrolments = models.Enrolment.objects.filter(
        term=outline.term_id, **{f"student__{key}": value for key, value in filters.items()}
    )
    columns = [
        f"student__{name}" for name in ("pk", "code", "name", "weight", "course", "curriculum")
    ]
    students, rows = {}, {}
    ids = cache(partial(_ids, codes))  # most students' sets are equal: keep one of each
    for pk, code, name, weight, course, curriculum, cohort, limit, closed in enrolments.order_by(
        "student"
    ).values_list(*columns, "cohort", "limit", "closed_slots"):
        key, cohort_row = cohorts[cohort]
        owed, taken = ids(records[pk].owed), ids(records[pk].taken)
        rows[code] = pk, course, cohort_row
        students[code] = solver.Student(
            id=code,
            name=name,
            period=key.period,
            group=key.group,
            owed=owed,
            taken=taken,
            open_slots=outline.problem.week.all_slots & ~closed,
            limit=limit,
            weight=weight,
            own_periods=frozenset(
                item for item in moved.get(curriculum, ()) if item[0] not in taken
            ),
            **choices.get(pk, {}),
        )
    return students, rows


def _in_other_periods(
    outline: TermData, codes: dict[int, str]
) -> dict[int | None, list[tuple[str, int]]]:
    """By curriculum: the disciplines that it has in another period than their own, and in which."""
    known = outline.problem.disciplines
    return {
        curriculum: [
            (codes[pk], period)
            for pk, period in periods.items()
            if codes.get(pk) in known and known[codes[pk]].period != period
        ]
        for curriculum, periods in curriculum_periods().items()
    }


def _choices(outline: TermData, codes: dict[int, str]) -> dict[int, dict[str, Any]]:
    found: dict[int, dict[str, Any]] = defaultdict(lambda: defaultdict(frozenset))
    rows = models.GradeChoice.objects.filter(term=outline.term_id)
    for student, kind, discipline, uid in rows.values_list(
        "student", "kind", "discipline", "offering__uid"
    ):
        key = outline.key_of_uid.get(uid) if uid else codes[discipline]
        if key:
            found[student][kind] |= {key}
    return found
