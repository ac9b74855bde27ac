"""Entrants who are expected, and count in the timetable before their names are known.

A cohort says how many it expects. Those who have not come yet are *placeholders*: student records
with a weight. They are always worked out again from that number and the real students, so importing
the same list twice changes nothing.
"""

from collections import Counter
from collections.abc import Collection, Iterator

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from courses import models
from courses.curriculum.owed_and_passed import newest_curricula
from courses.db import bulk
from courses.db.revisions_and_locks import data_changed
from courses.db.term_order import terms_before
from courses.problem.term_data import TermData, term_outline, with_students
from courses.rollover.dividing_subgroups import divide_into_subgroups, subgroups_of
from solver.model import Problem


def entrants_of(term: models.Term) -> QuerySet[models.Enrolment]:
    """The enrolments of those who start their course in this term."""
    earlier = models.Enrolment.objects.filter(
        student=OuterRef("student"),
        term__in=terms_before(term),
        cohort__course=OuterRef("cohort__course"),
    )
    return term.enrolments.filter(Q(is_entrant=True) | Q(~Exists(earlier), is_entrant=None))


def derived_students(term: models.Term) -> QuerySet[models.Student]:
    """The made-up students who stand for expected entrants, in any term. One whom this term has
    enrolled as an ordinary student is left out."""
    is_derived = ~Q(enrolments__term=term) | Q(pk__in=_placeholders(term))
    return models.Student.objects.filter(is_derived, placeholder=True)


def still_expected(
    term: models.Term, courses: Collection[int] | None = None
) -> Counter[models.Cohort]:
    """How many entrants each cohort that expects any still waits for. A new student of the same
    course and period takes a place even if the college put them in another group."""
    expecting = term.cohorts.filter(expected_entrants__gt=0).select_related("course")
    cohorts = [cohort for cohort in expecting if courses is None or cohort.course_id in courses]
    if not cohorts:
        return Counter()
    arrived = (
        entrants_of(term)
        .filter(
            cohort__period__in={cohort.period for cohort in cohorts},
            student__status=models.Student.Status.ACTIVE,
            student__placeholder=False,
        )
        .values_list("cohort", "cohort__course", "cohort__period")
    )
    waiting = {cohort.pk: cohort.expected_entrants or 0 for cohort in cohorts}
    surplus: Counter[tuple[int, int]] = Counter()
    for pk, course, period, count in arrived.annotate(Sum("student__weight")):
        places = min(count, waiting.get(pk, 0))
        waiting[pk] = waiting.get(pk, 0) - places
        surplus[course, period] += count - places
    for cohort in cohorts:
        places = min(surplus[cohort.course_id, cohort.period], waiting[cohort.pk])
        waiting[cohort.pk] -= places
        surplus[cohort.course_id, cohort.period] -= places
    return Counter({cohort: waiting[cohort.pk] for cohort in cohorts if waiting[cohort.pk]})


def update_placeholders(term: models.Term, outline: TermData | None = None) -> None:
    """Work a term's placeholders out again. Call it in the transaction that changes its students or
    expected entrants. Passing the term's `outline` saves reading it again."""
    waiting = still_expected(term)
    stored = _placeholders(term)
    if not waiting and not stored.exists():
        return
    data_changed(term.pk)
    outline = outline or term_outline(term)
    newest = newest_curricula()
    wanted = [
        (cohort, _placeholder(cohort, number, weight, newest.get(cohort.course_id)))
        for cohort, count in waiting.items()
        for number, weight in enumerate(_weights(outline.problem, cohort, count), 1)
    ]
    before = set(stored.values_list("code", "weight", "curriculum"))
    if before != {(one.code, one.weight, one.curriculum_id) for _cohort, one in wanted}:
        _store(term, wanted)
        divide_into_subgroups(with_students(outline, placeholder=True))


def stop_expecting(term: models.Term, courses: Collection[int]) -> None:
    """Record that no more entrants are coming to these courses."""
    term.cohorts.filter(course__in=courses).update(expected_entrants=None)
    update_placeholders(term)


def _placeholders(term: models.Term) -> QuerySet[models.Student]:
    """The records that stand for this term's entrants. Another term's problem file may have brought
    its own here as ordinary students, so each belongs to the first term that was made with it."""
    enrolled = models.Student.objects.filter(placeholder=True, enrolments__term=term)
    return enrolled.exclude(enrolments__term__lt=term.pk)


def _placeholder(
    cohort: models.Cohort, number: int, weight: int, newest_curriculum: int | None
) -> models.Student:
    return models.Student(
        code=f"ING-{cohort.pk}-{number}",
        name=_("Expected entrants"),
        course_id=cohort.course_id,
        curriculum_id=cohort.curriculum_id or newest_curriculum,
        weight=weight,
        placeholder=True,
    )


def _weights(problem: Problem, cohort: models.Cohort, count: int) -> Iterator[int]:
    """The weight of each of a cohort's placeholders. All whom one stands for get the same grade, so
    there is one for each subgroup, and one more for those who would not fit its smallest class."""
    offerings = problem.offerings_by_cohort.get(cohort.key, ())
    seats = min(filter(None, map(problem.most_seats, offerings)), default=count)
    whole = (key for key in offerings if not problem.offerings[key].subgroup)
    seated = min([count, *filter(None, map(problem.most_seats, whole))])
    shares = even_shares(seated, len(subgroups_of(problem, cohort.key)) or 1)
    fitting = [min(share, seats) for share in shares]
    yield from filter(None, [*fitting, count - sum(fitting)])


def even_shares(count: int, parts: int) -> list[int]:
    """Divide a count as evenly as can be: 7 in three parts are 3, 2 and 2."""
    each, left_over = divmod(count, parts)
    return [each + (part < left_over) for part in range(parts)]


def _store(term: models.Term, wanted: list[tuple[models.Cohort, models.Student]]) -> None:
    """Store the placeholders. One that stays keeps its grades. Those of deleted terms go too."""
    students = [student for _cohort, student in wanted]
    _placeholders(term).exclude(code__in=[student.code for student in students]).delete()
    models.Student.objects.filter(placeholder=True, enrolments=None).delete()
    fields = ["weight", "curriculum", "placeholder"]
    pks = bulk.upsert(models.Student, students, fields)
    enrolments = (
        models.Enrolment(term=term, student_id=pks[student.code], cohort=cohort)
        for cohort, student in wanted
    )
    models.Enrolment.objects.bulk_create(enrolments, bulk.BATCH, ignore_conflicts=True)
    locks = term.choices.filter(student__placeholder=True, kind=models.GradeChoice.Kind.LOCKED)
    locks.exclude(offering__subgroup="").delete()
