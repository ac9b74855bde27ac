"""Who has each discipline due or overdue, beside the seats on offer."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from courses import models
from courses.problem.term_data import TermData, term_data
from solver.diagnosis import needs_of
from solver.model import Cohort, Discipline, Ids, Problem, Student, union

SPECIAL_GROUP = "ESP"
"""The group of a new class's cohort, such as "ADM 3º ESP", which has no students. In a real cohort
the class could meet only when that cohort is free, though its students come from many."""


@dataclass(frozen=True, eq=False)
class AlikeStudents:
    """Students of one cohort who have the same history and choices, and so the same needs."""

    sample: Student
    codes: list[str]
    count: int
    """How many students they stand for, by their weights."""
    cohort: models.Cohort
    shift: int
    """The slots in which they come to the college."""
    due: Ids
    overdue: Ids

    @property
    def needs(self) -> Ids:
        return self.due | self.overdue

    def has_time_for(self, problem: Problem, discipline: Discipline, beside: Iterable[str]) -> bool:
        """Whether their shift and their weekly limit hold a discipline beside some offerings."""
        taken = [discipline, *map(problem.discipline_of, beside)]
        limit = self.sample.limit
        if limit is not None and sum(one.load for one in taken) > limit:
            return False
        return sum(one.slot_count for one in taken) <= self.shift.bit_count()


class DisciplineDemand(NamedTuple):
    """The demand for one discipline. Students of any course count, once they are ready for it."""

    pk: int
    code: str
    name: str
    course: str
    period: int
    load: int
    due: int
    overdue: int
    classes: int
    """How many offerings count for it: its own, and those of its equivalents."""
    seats: int | None
    """The seats in those classes. None is no limit."""
    competing: int
    """How many further students need those seats for an equivalent discipline."""
    professors: int
    """How many of the term's hired professors are qualified for it."""

    @property
    def students(self) -> int:
        return self.due + self.overdue

    @property
    def unseated(self) -> int:
        """How many of its students are left without a seat if the others take theirs first."""
        if self.seats is None:
            return 0
        return max(self.students - max(self.seats - self.competing, 0), 0)


def student_groups(data: TermData) -> list[AlikeStudents]:
    problem = data.problem
    alike = defaultdict(list)
    for code, student in problem.students.items():
        alike[data.students[code].cohort, student.situation].append(student)
    shifts = {row.pk: _shift(data, key) for key, row in data.cohorts.items()}
    return [
        AlikeStudents(
            sample=students[0],
            codes=[student.id for student in students],
            count=sum(student.weight for student in students),
            cohort=cohort,
            shift=shifts[cohort.pk] & students[0].open_slots,
            **needs_of(problem, students[0])._asdict(),
        )
        for (cohort, _situation), students in alike.items()
    ]


def _shift(data: TermData, cohort: Cohort) -> int:
    """The slots in which a cohort meets. With no shift named, they are those open to its classes,
    or if it has no class, to its course's."""
    if shift := data.cohorts[cohort].shift:
        return shift.slots & data.clock.open_slots
    problem, by_cohort = data.problem, data.problem.offerings_by_cohort
    offerings = by_cohort.get(cohort) or [
        key for other in by_cohort if other.course == cohort.course for key in by_cohort[other]
    ]
    return union(problem.offerings[key].open_slots for key in offerings) or data.clock.open_slots


def is_made_up(cohort: models.Cohort) -> bool:
    """Whether a cohort looks like one that a plan made for its new classes."""
    is_named_so = re.fullmatch(rf"{SPECIAL_GROUP}\d*", cohort.group)
    return bool(is_named_so) and not cohort.shift and not cohort.home_room


def cohorts_with_students(groups: Iterable[AlikeStudents]) -> set[models.Cohort]:
    """The cohorts with a student who owes something. Others say nothing of any class's size."""
    return {group.cohort for group in groups if group.sample.owed}


def uncounted_offerings(data: TermData, groups: Iterable[AlikeStudents]) -> set[str]:
    """The offerings whose size is unknown, because one of their cohorts has no recorded student.

    Two kinds of cohort have none of their own and are still counted: one that a plan made up, and
    one whose period's students are recorded under a group that has no offerings. FAGOC's data has
    its classes in "ADM 2º U" and their students in "ADM 2º A".
    """
    problem, recorded = data.problem, cohorts_with_students(groups)
    guests = {
        (cohort.course_id, cohort.period)
        for cohort in recorded
        if cohort.key not in problem.offerings_by_cohort
    }
    found = set()
    for key, offerings in problem.offerings_by_cohort.items():
        cohort = data.cohorts[key]
        has_students = cohort in recorded or (cohort.course_id, cohort.period) in guests
        if not has_students and not is_made_up(cohort):
            found.update(offerings)
    return found


def headcount(groups: Iterable[AlikeStudents]) -> int:
    return sum(group.count for group in groups)


def hired_for(problem: Problem, discipline: str) -> list[str]:
    """The qualified professors, without those who are still to be hired."""
    return [key for key in problem.qualified[discipline] if not problem.professors[key].placeholder]


def demand_of(
    data: TermData, groups: list[AlikeStudents], courses: Collection[int]
) -> list[DisciplineDemand]:
    """The disciplines that these courses offer or their students need, the most unseated first."""
    problem = data.problem
    due, overdue, by_class = Counter[str](), Counter[str](), Counter[str]()
    listed = {
        offering.discipline
        for key, offering in problem.offerings.items()
        if data.course_of(key) in courses and not problem.discipline_of(key).part_of
    }
    for group in groups:
        due.update(dict.fromkeys(group.due, group.count))
        overdue.update(dict.fromkeys(group.overdue, group.count))
        by_class.update(dict.fromkeys(map(problem.equivalence_class, group.needs), group.count))
        if group.cohort.course_id in courses:
            listed |= group.needs
    rows = []
    for code in listed:
        discipline, its_class = problem.disciplines[code], problem.equivalence_class(code)
        offerings = problem.offerings_covering.get(its_class, [])
        seats = [problem.most_seats(key) for key in offerings]
        rows.append(
            DisciplineDemand(
                pk=data.discipline_pks[code],
                code=code,
                name=discipline.name.strip(),
                course=discipline.course,
                period=discipline.period,
                load=discipline.load,
                due=due[code],
                overdue=overdue[code],
                classes=len(offerings),
                seats=None if None in seats else sum(filter(None, seats)),
                competing=by_class[its_class] - due[code] - overdue[code] if offerings else 0,
                professors=len(hired_for(problem, code)),
            )
        )
    return sorted(rows, key=lambda row: (-row.unseated, -row.overdue, -row.due, row.code))


def students_needing(term: models.Term, discipline: models.Discipline) -> dict[int, bool]:
    """By the row number of each student who needs a discipline: whether it is overdue. Show only
    those whom the user may see."""
    data, code = term_data(term), discipline.code
    found = {}
    for key, student in data.problem.students.items():
        if code in student.owed:
            due, overdue = needs_of(data.problem, student)
            if code in due | overdue:
                found[data.students[key].pk] = code in overdue
    return found
