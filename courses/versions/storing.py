"""Store the solver's timetables and grades as versions, and read them back under today's data."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.db.models import Max

from courses import models
from courses.db import bulk
from courses.db.revisions_and_locks import lock_term
from courses.models.times_and_breaks import Clock
from courses.models.timetable import Teacher
from courses.problem.term_data import TermData
from courses.versions.proved_bounds import best_proof
from solver.model import Grades, Lesson, Placement, Problem, Student, Timetable, eligible
from solver.rules import count_comfort, own_cohort_count, total_hours

COLOURS = 12


def next_number(term_id: int) -> int:
    """The number of the term's next version. It locks the term, so that nobody else gets it."""
    lock_term(term_id)
    return (models.Version.objects.filter(term=term_id).aggregate(n=Max("number"))["n"] or 0) + 1


def published_version(term: models.Term) -> models.Version | None:
    """The latest publication, which work goes on from. `courses.dates` says which is in force."""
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
    """Store a new version. Give a `bound` only if proved for this data, with no rule broken."""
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
    """Clear those foreign keys whose record was deleted since the problem was read. Names stay."""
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
        _forget_deleted(rows, "course", "professor", "chosen_room"), bulk.BATCH
    )


def _class_row(
    version: models.Version, data: TermData, key: str, placement: Placement
) -> models.ScheduledClass:
    problem = data.problem
    offering, discipline = problem.offerings[key], problem.discipline_of(key)
    whole = problem.disciplines.get(discipline.part_of or "")
    first, *others = (
        Teacher(
            data.professor_pks[code], code, problem.professors[code].name, code in problem.namesakes
        )
        for code in placement.professors
    )
    cohorts = [data.cohorts[cohort] for cohort in offering.cohorts]
    return models.ScheduledClass(
        version=version,
        uid=data.offerings[key].uid,
        code=discipline.id,
        name=discipline.name.strip(),
        whole_code=whole.id if whole else "",
        whole_name=whole.name.strip() if whole else "",
        colour=data.discipline_pks[(whole or discipline).id] % COLOURS,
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
        subgroup=offering.subgroup or "",
        professor_id=first.pk,
        professor_code=first.code,
        professor_name=first.name,
        professor_has_namesake=first.has_namesake,
        other_professors=[teacher._asdict() for teacher in others],
        room=room_name(data, key, placement),
        chosen_room_id=data.room_pks.get(placement.room or ""),
        seats=problem.seats(key, placement.room),
        unscheduled_hours=discipline.unscheduled_hours,
        lessons=list(placement.lessons),
        regime=placement.regime or "",
        half=placement.half,
    )


def room_name(data: TermData, key: str, placement: Placement) -> str:
    """Where a class meets. The solver is not told of a home room that restricts nothing."""
    if placement.room is not None:
        return placement.room
    if not placement.lessons or data.problem.chooses_room(key):
        return ""
    return data.host_of(key).room


def save_grades(version: models.Version, data: TermData, grades: Grades) -> None:
    rows = _forget_deleted(list(grade_rows(version, data, grades)), "course", "student")
    # A student who was erased meanwhile must not come back by name.
    models.Grade.objects.bulk_create([row for row in rows if row.student_id], bulk.BATCH)


def grade_rows(version: models.Version, data: TermData, grades: Grades) -> Iterator[models.Grade]:
    problem = data.problem
    cohort_names = {cohort.pk: str(cohort) for cohort in data.cohorts.values()}
    for code, grade in grades.items():
        student, row = problem.students[code], data.students[code]
        owed = {data.offerings[key].uid: owed_codes(problem, student, key, grade) for key in grade}
        yield models.Grade(
            version=version,
            student_id=row.pk,
            code=code,
            name=student.name,
            course_id=row.course_pk,
            cohort=cohort_names[row.cohort.pk],
            weight=student.weight,
            hours=sum(map(problem.load, grade)),
            classes={uid: codes[0] for uid, codes in owed.items()},
            also_settled={uid: codes[1:] for uid, codes in owed.items() if codes[1:]},
        )


def owed_codes(
    problem: Problem, student: Student, key: str, grade: Iterable[str] = ()
) -> list[str]:
    """The codes under which a student owes a class: its own, an equivalent's, or those of the
    disciplines that it replaces. A part goes by its whole, which is among `grade`."""
    discipline = problem.discipline_of(key)
    if whole := discipline.part_of:
        wholes = (other for other in grade if problem.offerings[other].discipline == whole)
        taken = next(wholes, None)
        return [whole] if taken is None else owed_codes(problem, student, taken)
    settled = problem.covers(discipline.id)
    if len(settled) == 1 and discipline.id in student.owed:
        return [discipline.id]
    if len(settled) > 1 and (conditions := eligible(problem, student).get(key)):
        settled = conditions.settles
    codes: dict[str, str] = {}
    for code in sorted(student.owed, key=lambda code: (code != discipline.id, code)):
        if (its_class := problem.equivalence_class(code)) in settled:
            codes.setdefault(its_class, code)
    return list(codes.values()) or [discipline.id]


def carried_lessons(row: models.ScheduledClass, source: Clock, target: Clock) -> list[Lesson]:
    """A class's lessons in another week. A pair that a new break divides becomes two singles,
    and a longer lesson stays whole."""
    if source == target:
        return row.lessons
    lessons = []
    for lesson in row.lessons:
        cut = target.week.runs if lesson.length > 2 else target.week.lessons
        lessons += cut(target.carry(lesson.slots, source))
    return sorted(lessons)


def timetable_of(
    version: models.Version, data: TermData, classes: Iterable[models.ScheduledClass] | None = None
) -> dict[str, Placement]:
    """A version's timetable in today's ids and week. Withdrawn offerings are left out, and so are
    professors who no longer teach in the term, which no check accepts. A class keeps the room that
    was chosen for it, unless its offering now names one, and its half, unless its regime has
    changed."""
    problem, codes = data.problem, data.professor_codes
    rooms = {data.room_pks[name]: name for name in problem.rooms}
    timetable = {}
    for row in version.classes.all() if classes is None else classes:
        if key := data.key_of_uid.get(row.uid):
            professors = [codes[teacher.pk] for teacher in row.professors if teacher.pk in codes]
            lessons = carried_lessons(row, version.clock, data.clock)
            if not problem.slot_count(key):  # it has gone online, and there is nothing to decide
                lessons = []
            record = row.chosen_room_id or data.room_pks.get(row.room, 0)
            room = rooms.get(record) if problem.chooses_room(key) else None
            half = row.half if row.regime == problem.offerings[key].regime else None
            timetable[key] = problem.place(key, lessons, professors, room, half)
    return timetable


def staffed(timetable: Timetable) -> dict[str, Placement]:
    """The classes that still have a professor."""
    return {key: placement for key, placement in timetable.items() if placement.professors}


def offerings_in(data: TermData, uids: Iterable[str]) -> tuple[str, ...]:
    """Today's ids of those offerings that the term still has."""
    return tuple(sorted(data.key_of_uid[uid] for uid in uids if uid in data.key_of_uid))


def grades_of(version: models.Version, data: TermData) -> dict[str, tuple[str, ...]]:
    """A version's grades in today's ids, for the students who are still to be scheduled."""
    codes = {row.pk: code for code, row in data.students.items()}
    rows = version.grades.order_by().values_list("student", "classes")
    return {codes[pk]: offerings_in(data, uids) for pk, uids in rows if pk in codes}


def current_grades(version: models.Version, data: TermData, timetable: Timetable) -> Grades:
    """A version's grades, but only with the classes that this timetable holds."""
    return {
        code: tuple(key for key in grade if key in timetable)
        for code, grade in grades_of(version, data).items()
    }
