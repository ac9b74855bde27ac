"""The nursing course's offerings, professors and students for one term."""

import random
from collections.abc import Iterator
from dataclasses import replace

from solver.model import (
    Cohort,
    Discipline,
    Electives,
    Offering,
    Problem,
    Professor,
    Student,
    eligible,
)
from solver.synthetic.campus_week import EVENINGS, SATURDAY_MORNING, WEEK, evening
from solver.synthetic.college import PERIODS, RUNNING_PERIODS, random_student
from solver.synthetic.names import NURSING
from solver.synthetic.nursing_curriculum import (
    DISCIPLINES,
    ELECTIVES,
    RETIRED,
    TEACHERS,
    TEACHING,
    Teaching,
)

_SUBGROUPS = ("G1", "G2")
_LABORATORY_EVENINGS = {1: evening(1), 2: evening(3)}
"""Each period's evening in the laboratories. Its two subgroups change places at the break."""
_PERIODS_WITH_SATURDAYS = (4, 6)
_WEDNESDAY_LATE = WEEK.lessons(evening(2))[-1].slots


def with_nursing(college: Problem, cohort_size: int) -> Problem:
    """Add the nursing course to a college, which must be in the campus's week."""
    offerings = [
        offering
        for discipline in DISCIPLINES
        if discipline.period in RUNNING_PERIODS and discipline.id not in RETIRED
        for offering in _offerings(discipline)
    ]
    college = replace(
        college,
        disciplines={**college.disciplines, **{one.id: one for one in DISCIPLINES}},
        offerings={**college.offerings, **{one.id: one for one in offerings}},
        professors={**college.professors, **{one.id: one for one in _professors(college)}},
    )
    students = [_in_a_subgroup(college, one) for one in _students(college, cohort_size)]
    return replace(college, students={**college.students, **{one.id: one for one in students}})


def _cohort(period: int) -> Cohort:
    return Cohort(NURSING, f"{period}-{NURSING}", "A")


def _offerings(discipline: Discipline) -> list[Offering]:
    has_saturdays = discipline.period in _PERIODS_WITH_SATURDAYS
    teaching = TEACHING.get(discipline.id, Teaching())
    offering = Offering(
        id=discipline.id,
        discipline=discipline.id,
        cohorts=(_cohort(discipline.period),),
        open_slots=EVENINGS | SATURDAY_MORNING if has_saturdays else EVENINGS,
        lessons=teaching.lessons,
        regime=teaching.regime,
        room_type=teaching.room_type,
        professor_count=teaching.professor_count,
    )
    if discipline.id in ELECTIVES:
        subgroup = f"Optativa {sorted(ELECTIVES).index(discipline.id) + 1}"
        return [replace(offering, subgroup=subgroup, pinned_slots=_WEDNESDAY_LATE)]
    if teaching.in_subgroups:
        first, second = _SUBGROUPS
        offering = replace(offering, open_slots=_LABORATORY_EVENINGS[discipline.period])
        return [
            replace(offering, subgroup=first),
            replace(offering, subgroup=second, id=f"{offering.id}-{second}"),
        ]
    return [offering]


def _professors(college: Problem) -> Iterator[Professor]:
    week = college.week
    for number, teacher in enumerate(TEACHERS, len(college.professors) + 1):
        yield Professor(
            id=f"P{number:03}",
            name=f"Docente fictício {number:02}",
            qualified=teacher.qualified,
            open_slots=week.all_slots & ~week.day_mask(teacher.day_off),
            contract=teacher.contract,
        )


def _students(college: Problem, cohort_size: int) -> Iterator[Student]:
    """The nursing students. The first cohort is large, and each later one smaller. The last entered
    under the earlier curriculum."""
    dice, number = random.Random(0), len(college.students)
    wholes = [one for one in DISCIPLINES if not one.part_of]
    present = [one for one in wholes if one.id not in RETIRED]
    earlier = [one for one in wholes if not one.replaces]
    for period in RUNNING_PERIODS:
        curriculum = earlier if period == PERIODS else present
        for _ in range(cohort_size * (24 - period) // 16):
            number += 1
            student = random_student(dice, number, _cohort(period), period, curriculum)
            yield replace(
                student, open_slots=college.week.all_slots, electives=(Electives(ELECTIVES, 1),)
            )


def _in_a_subgroup(college: Problem, student: Student) -> Student:
    """Lock a student into one subgroup or elective, by their number on the roll. Without these
    locks the search would share out the seats itself, and the kernels for that would add a minute
    to a newcomer's first run."""
    own = [
        college.offerings[key]
        for key in eligible(college, student)
        if college.is_own(student, key) and college.offerings[key].subgroup
    ]
    subgroups = sorted({str(offering.subgroup) for offering in own})
    if not subgroups:
        return student
    theirs = subgroups[int(student.id) % len(subgroups)]
    return replace(student, locked=frozenset(one.id for one in own if one.subgroup == theirs))
