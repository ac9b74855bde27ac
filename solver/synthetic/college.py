"""Generate a college around a hidden legal timetable, so that it can always be scheduled."""

import random
from dataclasses import dataclass, field, replace
from itertools import product
from string import ascii_uppercase

from solver.model import (
    SATURDAY,
    Cohort,
    Discipline,
    Offering,
    Problem,
    Professor,
    Student,
    Week,
    lesson_mask,
)
from solver.model.equivalences import with_mutual_equivalents
from solver.synthetic.names import COMMON, COURSES, NURSING, NURSING_NAME

WEEK = Week()
PERIODS = 8
RUNNING_PERIODS = (1, 2, 4, 6, 8)
_LOADS = ([4, 4, 4, 4, 4], [4, 4, 4, 4, 2], [4, 4, 4, 3, 3], [4, 4, 4, 4, 3], [5, 4, 4, 4, 2])
_PER_PERIOD = 5
_FULL_TIME = 14


def _code(number: int) -> str:
    codes = list(COURSES)
    campus, index = divmod(number, len(codes))
    return codes[index] + (str(campus + 1) if campus else "")


def course_name(code: str) -> str:
    """The full name for a generated course's code, which is all that a problem holds."""
    name = NURSING_NAME if code == NURSING else COURSES[code[:3]][0]
    return f"{name} (campus {code[3:]})" if code[3:] else name


@dataclass
class _Teacher:
    """A professor while the hidden timetable is laid."""

    course: int
    busy: int = 0
    qualified: set[str] = field(default_factory=set)


def generate_college(
    size: int = 6,
    seed: int = 0,
    cohort_size: int = 30,
    groups: int = 1,
    spare_seats: int | None = None,
) -> Problem:
    """Generate `size` courses with five periods running. A period has `groups` parallel cohorts of
    about `cohort_size` students, a third of whom owe disciplines.

    With `spare_seats`, a class has only so many more seats than its cohort has students. The same
    arguments always give the same college.
    """
    dice = random.Random(seed)
    disciplines: dict[str, Discipline] = {}
    offerings: dict[str, Offering] = {}
    students: dict[str, Student] = {}
    teachers: list[_Teacher] = []
    for number in range(size):
        code = _code(number)
        curriculum = _curriculum(dice, code, first_of_campus=_code(number - number % len(COURSES)))
        disciplines |= {d.id: d for d in curriculum}
        for period, group in product(RUNNING_PERIODS, ascii_uppercase[:groups]):
            cohort = Cohort(code, f"{period}-{code}", group)
            taught = [d for d in curriculum if d.period == period]
            _staff(dice, teachers, number, taught)
            enrolled = dice.randint(cohort_size * 3 // 4, cohort_size * 5 // 4)
            for d in taught:
                key = d.id if group == "A" else f"{d.id}-{group}"
                offerings[key] = Offering(
                    id=key,
                    discipline=d.id,
                    cohorts=(cohort,),
                    open_slots=WEEK.all_slots,
                    capacity=None if spare_seats is None else enrolled + spare_seats,
                )
            for _ in range(enrolled):
                student = random_student(dice, len(students) + 1, cohort, period, curriculum)
                students[student.id] = student
    professors = [_professor(dice, n + 1, teacher) for n, teacher in enumerate(teachers)]
    return Problem(
        week=WEEK,
        disciplines=with_mutual_equivalents(disciplines),
        offerings=offerings,
        professors={professor.id: professor for professor in professors},
        students=students,
        disliked_slots=WEEK.weekend,
    )


def _names_by_period(code: str) -> list[list[str]]:
    """One common discipline in each early period, then each subject as a part I and a part II."""
    periods: list[list[str]] = [[] for _ in range(PERIODS)]
    for period, name in enumerate(COMMON):
        periods[period].append(name)
    _course_name, subjects = COURSES[code[:3]]
    for subject in subjects.split("; "):
        first = next(p for p, names in enumerate(periods) if len(names) < _PER_PERIOD)
        periods[first].append(f"{subject} I")
        later = [p for p in range(first + 1, PERIODS) if len(periods[p]) < _PER_PERIOD]
        periods[later[0] if later else first].append(f"{subject} II")
    return periods


def _curriculum(dice: random.Random, code: str, first_of_campus: str) -> list[Discipline]:
    """A course's disciplines. Its common ones are equivalent to those of its campus's first."""
    periods = _names_by_period(code)
    ids = {
        name: f"{code}-{period}{n:02}"
        for period, names in enumerate(periods, 1)
        for n, name in enumerate(names, 1)
    }
    curriculum = []
    for period, names in enumerate(periods, 1):
        loads = dice.choice(_LOADS)
        loads = [4, *dice.sample(loads[:1] + loads[2:], 4)]  # common disciplines have equal loads
        for name, load in zip(names, loads, strict=False):
            discipline = Discipline(
                id=ids[name],
                name=name,
                load=load,
                course=code,
                period=period,
                min_period=period if period > 1 else 0,
            )
            if name.endswith(" II"):
                part_one = name.removesuffix("I")
                if part_one in names:
                    discipline = replace(discipline, corequisites=frozenset([ids[part_one]]))
                elif dice.random() < 0.5:
                    discipline = replace(discipline, prerequisites=frozenset([ids[part_one]]))
            if name in COMMON and code != first_of_campus:
                equivalent = ids[name].replace(code, first_of_campus)
                discipline = replace(discipline, equivalents=frozenset([equivalent]))
            curriculum.append(discipline)
    return curriculum


def _staff(
    dice: random.Random, teachers: list[_Teacher], course: int, taught: list[Discipline]
) -> None:
    """Lay one cohort's hidden timetable, and find or hire someone free for each class."""
    cells = [WEEK.slot(day, n) for day in range(SATURDAY) for n in (0, 2)]
    dice.shuffle(cells)
    singles: list[int] = []
    for discipline in taught:
        slots = sum(lesson_mask(cells.pop(), 2) for _ in range(discipline.load // 2))
        if discipline.load % 2:
            if not singles:  # split a pair, and keep its other half for the next odd load
                pair = cells.pop()
                singles = [pair, pair + 1]
            slots |= lesson_mask(singles.pop(), 1)
        near = [teacher for teacher in teachers[-30:] if course - teacher.course <= 1]
        free = [
            t for t in near if not t.busy & slots and (t.busy | slots).bit_count() <= _FULL_TIME
        ]
        if not free:
            teachers.append(_Teacher(course))
        teacher = dice.choice(free or teachers[-1:])
        teacher.busy |= slots
        for qualified in [teacher, *dice.sample(near, min(len(near), dice.choice([0, 1, 1, 2])))]:
            qualified.qualified.add(discipline.id)


def _professor(dice: random.Random, number: int, teacher: _Teacher) -> Professor:
    days = [WEEK.day_mask(day) for day in range(WEEK.days)]
    return Professor(
        id=f"P{number:03}",
        name=f"Docente fictício {number:02}",
        qualified=frozenset(teacher.qualified),
        open_slots=sum(day for day in days if day & teacher.busy or dice.random() < 0.3),
        contract=teacher.busy.bit_count() + dice.choice([0, 2, 2, 4]),
    )


def random_student(
    dice: random.Random, number: int, cohort: Cohort, period: int, curriculum: list[Discipline]
) -> Student:
    """A student who took all that they could before their period, and may have failed some."""
    failure = dice.choice([0, 0, 0, 0, 0.1, 0.25])
    passed: set[str] = set()
    taken = set()
    for discipline in curriculum:
        is_ready = discipline.prerequisites <= passed and all(
            passed & alternatives for alternatives in discipline.alternative_prerequisites
        )
        if discipline.period < period and is_ready:
            taken.add(discipline.id)
            if dice.random() >= failure:
                passed.add(discipline.id)
    return Student(
        id=f"{number:05}",
        name=f"Estudante fictício {number:04}",
        period=cohort.period,
        group=cohort.group,
        owed=frozenset(d.id for d in curriculum) - passed,
        taken=frozenset(taken),
        open_slots=WEEK.all_slots,
    )
