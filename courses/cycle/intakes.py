"""Each course's next intake: what to ask about it, and the curriculum that it will follow."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import chain, count
from typing import NamedTuple

from django.db.models import Count, Q, Sum

from courses import models
from courses.curriculum.histories import histories
from courses.db import bulk

_SMALLEST_REAL_COHORT = 10
"""A first-period cohort with fewer holds repeaters and late arrivals, and is no intake."""
_YOUNGEST_PERIODS = (1, 2)


class Intake(NamedTuple):
    students: int
    cohorts: int = 1


@dataclass
class CourseToday:
    """A course in the term that is ending."""

    course: models.Course
    sizes: dict[models.Cohort, int] = field(default_factory=dict)
    """The active students in each of its cohorts."""

    @property
    def keeps_no_students(self) -> bool:
        """It is timetabled by cohorts alone, so there is nobody to follow."""
        return bool(self.sizes) and not any(self.sizes.values())

    @property
    def first_period(self) -> list[models.Cohort]:
        """The largest first."""
        cohorts = (cohort for cohort in self.sizes if cohort.period == 1)
        return sorted(cohorts, key=lambda cohort: -self.sizes[cohort])

    @property
    def intake(self) -> Intake:
        sizes = [self.sizes[cohort] for cohort in self.first_period]
        return Intake(sum(sizes), sum(size >= _SMALLEST_REAL_COHORT for size in sizes) or 1)


def courses_today(term: models.Term) -> list[CourseToday]:
    courses = {course.pk: CourseToday(course) for course in models.Course.objects.all()}
    active = term.enrolments.filter(student__status=models.Student.Status.ACTIVE)
    sizes = dict(active.values_list("cohort").annotate(Sum("student__weight")))
    for cohort in term.cohorts.select_related("course"):
        courses[cohort.course_id].sizes[cohort] = sizes.get(cohort.pk, 0)
    return list(courses.values())


def curricula_for_entrants(
    source: models.Term, term: models.Term, courses: list[int]
) -> tuple[dict[int, int], list[models.Curriculum]]:
    """By course, the curriculum that its entrants follow; and those that had to be made.

    It is the course's newest. But where students have lists and no curriculum, the newest holds
    only what happened to be offered. Its first period is then made of what most of the youngest
    students took or owe, in a new curriculum that the real entrants will follow too.
    """
    newest = dict(models.Curriculum.objects.order_by("pk").values_list("course", "pk"))
    planned: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    links = models.Period.disciplines.through.objects
    for curriculum, number, discipline in links.values_list(
        "period__curriculum", "period__number", "discipline"
    ):
        planned[curriculum][number].add(discipline)
    made = []
    for course, usual in _usual_first_periods(source, courses).items():
        periods = planned[newest.get(course, 0)]
        if not usual <= periods[1]:
            made.append(_new_curriculum(course, term.name, {**periods, 1: usual}))
            newest[course] = made[-1].pk
    return newest, made


def _usual_first_periods(source: models.Term, courses: list[int]) -> dict[int, set[int]]:
    """For the courses whose youngest students mostly follow no curriculum: the first period's
    disciplines that most of them took or owe. Those who have none of that period have no say."""
    youngest = models.Student.objects.filter(
        course__in=courses,
        enrolments__term=source,
        enrolments__cohort__period__in=_YOUNGEST_PERIODS,
    ).order_by()
    counts = youngest.values_list("course").annotate(
        all=Count("pk"), listed=Count("pk", filter=Q(curriculum=None))
    )
    with_lists = youngest.filter(
        course__in=[course for course, total, listed in counts if listed > total / 2]
    )
    wholes = models.Discipline.objects.filter(period=1, load__gt=0, part_of=None)
    first_period = frozenset(wholes.values_list("pk", flat=True))
    standings = histories(source.pk, pk__in=with_lists.values("pk"))
    votes: dict[int, list[frozenset[int]]] = defaultdict(list)
    for pk, course in with_lists.values_list("pk", "course"):
        if theirs := first_period & (standings[pk].owed | standings[pk].taken):
            votes[course].append(theirs)
    return {
        course: {pk for pk, students in Counter(chain(*lists)).items() if students > len(lists) / 2}
        for course, lists in votes.items()
    }


def _new_curriculum(course: int, name: str, periods: dict[int, set[int]]) -> models.Curriculum:
    curricula = models.Curriculum.objects.filter(course=course)
    taken = set(curricula.values_list("name", flat=True))
    names = chain([name], (f"{name[:90]} ({number})" for number in count(2)))
    curriculum = curricula.create(course_id=course, name=next(n for n in names if n not in taken))
    rows = models.Period.objects.bulk_create(
        models.Period(curriculum=curriculum, number=number) for number in periods
    )
    bulk.set_links(models.Period.disciplines, {row.pk: periods[row.number] for row in rows})
    return curriculum
