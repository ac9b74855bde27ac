"""Each course's next intake: what to ask about it, and the curriculum that it will follow."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain, count
from typing import NamedTuple

from django.db.models import Count, Max, Q, Sum

from courses import models
from courses.curriculum.owed_and_passed import histories, newest_curricula
from courses.db import bulk

_SMALLEST_REAL_COHORT = 10
"""A cohort with fewer students than this holds repeaters and late arrivals, and is no intake."""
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
    classes: dict[models.Cohort, int] = field(default_factory=dict)
    """How many classes each of them attends."""
    known_periods: set[int] = field(default_factory=set)
    """The periods for which it has a discipline, or its curricula have."""
    furthest_cohort: int = 0
    """The latest period that a cohort of it has been in, in any term."""

    @property
    def keeps_no_students(self) -> bool:
        """Whether it is timetabled by cohorts alone, so that there is nobody to follow."""
        return bool(self.sizes) and not any(self.sizes.values())

    @property
    def last_known_period(self) -> int:
        return max(self.known_periods, default=0)

    @property
    def likely_last_period(self) -> int:
        """A guess at its last period. A course that is known only from one term's timetable shows
        only some of its periods, and is then taken to last whole years."""
        last = max(self.last_known_period, self.furthest_cohort)
        is_whole = last > 1 and self.known_periods.issuperset(range(1, last + 1))
        return last if is_whole else last + last % 2

    @property
    def pattern_cohorts(self) -> list[models.Cohort]:
        """The cohorts that the next entrants are likely to resemble, the largest first.

        They are the second period's, which entered a year before those will. So a course with one
        intake a year expects nobody in the other term. A new course goes by its first period.
        """
        is_new = all(cohort.period <= 1 for cohort in self.sizes)
        return self.cohorts_in(1 if is_new else 2)

    def cohorts_in(self, period: int) -> list[models.Cohort]:
        """The cohorts of a period, the largest first, without the extra groups."""
        cohorts = (one for one in self.sizes if one.period == period and not self.is_extra(one))
        return sorted(cohorts, key=lambda cohort: -self.sizes[cohort])

    def is_extra(self, cohort: models.Cohort) -> bool:
        return self.keeps_no_students and is_extra_group(cohort, self.classes)

    @property
    def likely_intake(self) -> Intake:
        sizes = [self.sizes[cohort] for cohort in self.pattern_cohorts]
        if self.keeps_no_students:
            return Intake(0, len(sizes))
        return Intake(sum(sizes), sum(size >= _SMALLEST_REAL_COHORT for size in sizes) or 1)


def is_extra_group(cohort: models.Cohort, classes: Mapping[models.Cohort, int]) -> bool:
    """Whether a cohort only holds an extra class or two, for those who owe them. A timetable lists
    such a group like any cohort. `classes` counts those of each cohort of its course and term.

    It has at most a third of the classes of the fullest cohort. A real one may have as few, as in a
    period of internships, but it is then the fullest of its period, and another cohort follows a
    year behind it.
    """
    if not 0 < 3 * classes[cohort] <= max(classes.values()):
        return False
    beside = max(count for one, count in classes.items() if one.period == cohort.period)
    is_followed = cohort.period <= 2 or any(one.period == cohort.period - 2 for one in classes)
    return classes[cohort] < beside or not is_followed


def courses_today(term: models.Term) -> list[CourseToday]:
    courses = {course.pk: CourseToday(course) for course in models.Course.objects.all()}
    active = term.enrolments.filter(student__status=models.Student.Status.ACTIVE)
    sizes = dict(active.values_list("cohort").annotate(Sum("student__weight")))
    classes = Counter(term.offerings.values_list("cohort", flat=True))
    classes.update(term.offerings.values_list("joint_cohorts", flat=True))
    for cohort in term.cohorts.select_related("course"):
        courses[cohort.course_id].sizes[cohort] = sizes.get(cohort.pk, 0)
        courses[cohort.course_id].classes[cohort] = classes[cohort.pk]
    disciplines = models.Discipline.objects.exclude(course=None).order_by()
    for course, period in (
        *disciplines.values_list("course", "period").distinct(),
        *models.Period.objects.values_list("curriculum__course", "number"),
    ):
        courses[course].known_periods.add(period)
    for course, period in models.Cohort.objects.values_list("course").annotate(Max("period")):
        courses[course].furthest_cohort = period
    return list(courses.values())


def curricula_for_entrants(
    source: models.Term, term: models.Term, courses: list[int]
) -> tuple[dict[int, int], list[models.Curriculum]]:
    """By course, the curriculum that its entrants follow; and those that had to be made.

    It is the course's newest. But where students have lists and no curriculum, the newest holds
    only what happened to be offered. Its first period is then made of what most of the youngest
    students took or owe, in a new curriculum that the real entrants will follow too.
    """
    newest = newest_curricula()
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
