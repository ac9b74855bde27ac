"""Between stored versions and the solver's timetables and grades."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from django.db import transaction
from django.db.models import F, Max

from courses import models
from courses.db import bulk
from courses.models.clock import Clock
from courses.scheduling.loading import TermData
from courses.scheduling.proofs import best_proof
from solver.model import Grades, Lesson, Placement, Timetable
from solver.rules import count_comfort, own_cohort_count, total_hours

COLOURS = 12


def lock_term(term_id: int) -> None:
    """Take turns with every other transaction that calls this for the term, on either database."""
    models.Term.objects.filter(pk=term_id).update(revision=F("revision"))


def next_number(term_id: int) -> int:
    """The number of the term's next version. It locks the term, so that nobody else gets it."""
    lock_term(term_id)
    return (models.Version.objects.filter(term=term_id).aggregate(n=Max("number"))["n"] or 0) + 1


def published_version(term: models.Term) -> models.Version | None:
    return term.versions.published().first()


def totals(data: TermData, timetable: Timetable, grades: Grades) -> dict[str, Any]:
    """The fields of a version that follow from its timetable and grades."""
    return {
        "week": data.clock.to_json(),
        "revision": data.revision,
        "hours": total_hours(data.problem, grades),
        "own_cohort": own_cohort_count(data.problem, grades),
        "comfort": asdict(count_comfort(data.problem, timetable)),
    }


@transaction.atomic
def save_version(
    data: TermData, timetable: Timetable, grades: Grades, bound: int | None = None, **fields: Any
) -> models.Version:
    """`bound` is one that was proved for this data. Give none for a timetable that breaks rules."""
    proof = None if bound is None else best_proof(data, bound)
    version = models.Version.objects.create(
        proof=proof,
        bound=proof["bound"] if proof else None,
        term_id=data.term_id,
        number=next_number(data.term_id),
        **totals(data, timetable, grades),
        **fields,
    )
    save_classes(version, data, timetable)
    save_grades(version, data, grades)
    return version


def _forget_deleted(rows: list[Any], *fields: str) -> list[Any]:
    """A record may have been deleted since the problem was read. Its name stays."""
    if not rows:
        return rows
    for name in fields:
        related = rows[0]._meta.get_field(name).related_model
        existing = set(related.objects.values_list("pk", flat=True))
        for row in rows:
            if getattr(row, f"{name}_id") not in existing:
                setattr(row, f"{name}_id", None)
    return rows


def save_classes(version: models.Version, data: TermData, timetable: Timetable) -> None:
    rows = [_class_row(version, data, key, timetable[key]) for key in sorted(timetable)]
    models.ScheduledClass.objects.bulk_create(
        _forget_deleted(rows, "course", "professor"), bulk.BATCH
    )


def _class_row(
    version: models.Version, data: TermData, key: str, placement: Placement
) -> models.ScheduledClass:
    offering, discipline = data.problem.offerings[key], data.problem.discipline_of(key)
    cohorts = [data.cohorts[cohort] for cohort in offering.cohorts]
    return models.ScheduledClass(
        version=version,
        uid=data.offerings[key].uid,
        code=discipline.id,
        name=discipline.name.strip(),
        colour=data.discipline_pks[discipline.id] % COLOURS,
        course_id=cohorts[0].course_id,
        cohorts=[
            {
                "name": str(c),
                "course": c.course.code,
                "course_name": str(c.course),
                "period": c.period,
            }
            for c in cohorts
        ],
        professor_id=data.professor_pks[placement.professor],
        professor_code=placement.professor,
        professor_name=data.problem.professors[placement.professor].name,
        professor_has_namesake=placement.professor in data.problem.namesakes,
        room=placement.room or cohorts[0].room,
        lessons=list(placement.lessons),
    )


def save_grades(version: models.Version, data: TermData, grades: Grades) -> None:
    rows = _forget_deleted(list(grade_rows(version, data, grades)), "course", "student")
    # A student who was erased meanwhile must not come back by name.
    models.Grade.objects.bulk_create([row for row in rows if row.student_id], bulk.BATCH)


def grade_rows(version: models.Version, data: TermData, grades: Grades) -> Iterator[models.Grade]:
    problem = data.problem
    cohort_names = {cohort.pk: str(cohort) for cohort in data.cohorts.values()}
    for code, grade in grades.items():
        student, (pk, course, cohort) = problem.students[code], data.students[code]
        yield models.Grade(
            version=version,
            student_id=pk,
            code=code,
            name=student.name,
            course_id=course,
            cohort=cohort_names[cohort.pk],
            weight=student.weight,
            hours=sum(map(problem.load, grade)),
            classes={data.offerings[key].uid: _owed_code(data, student.owed, key) for key in grade},
        )


def _owed_code(data: TermData, owed: frozenset[str], offering: str) -> str:
    """The code under which a student owes a class, which may be an equivalent's."""
    problem = data.problem
    code = problem.offerings[offering].discipline
    if code in owed:
        return code
    its_class = problem.equivalence_class(code)
    return min((key for key in owed if problem.equivalence_class(key) == its_class), default=code)


def carried_lessons(row: models.ScheduledClass, source: Clock, target: Clock) -> list[Lesson]:
    """A class's lessons in another week. A pair that a new break divides becomes two singles."""
    if source == target:
        return row.lessons
    return target.week.lessons(target.carry(row.slots, source))


def timetable_of(
    version: models.Version, data: TermData, classes: Iterable[models.ScheduledClass] | None = None
) -> dict[str, Placement]:
    """A version's timetable in today's ids and week. Withdrawn offerings are left out. A class
    whose professor no longer teaches in the term has none, which no check accepts."""
    codes = {pk: code for code, pk in data.professor_pks.items()}
    timetable = {}
    for row in version.classes.all() if classes is None else classes:
        if key := data.key_of_uid.get(row.uid):
            professors = [codes[row.professor_id]] if row.professor_id in codes else []
            lessons = carried_lessons(row, version.clock, data.clock)
            timetable[key] = data.problem.place(key, lessons, professors)
    return timetable


def staffed(timetable: Timetable) -> dict[str, Placement]:
    """The classes that still have their professor."""
    return {key: placement for key, placement in timetable.items() if placement.professors}


def offerings_in(data: TermData, uids: Iterable[str]) -> tuple[str, ...]:
    """Today's ids of those offerings that the term still has."""
    return tuple(sorted(data.key_of_uid[uid] for uid in uids if uid in data.key_of_uid))


def grades_of(version: models.Version, data: TermData) -> dict[str, tuple[str, ...]]:
    """A version's grades in today's ids, for the students who are still to be scheduled."""
    codes = {pk: code for code, (pk, _, _) in data.students.items()}
    rows = version.grades.order_by().values_list("student", "classes")
    return {codes[pk]: offerings_in(data, uids) for pk, uids in rows if pk in codes}


def copy_rows(rows: Iterable[Any], version: models.Version) -> None:
    """Copy classes, or grades, into another version."""
    copies = list(rows)
    for row in copies:
        row.pk, row.version = None, version
    if copies:
        type(copies[0]).objects.bulk_create(copies, bulk.BATCH)


def seats_of(version: models.Version) -> Counter[str]:
    """By offering uid, how many students take it."""
    return _seats(version.pk, version.created_at, version.edition)


@lru_cache(maxsize=8)
def _seats(pk: int, *cache_key: object) -> Counter[str]:
    seats: Counter[str] = Counter()
    for uids, weight in (
        models.Grade.objects.filter(version=pk).order_by().values_list("classes", "weight")
    ):
        for uid in uids:
            seats[uid] += weight
    return seats
