"""The demo: generated evening courses and a nursing course, in one campus's week and rooms."""

from dataclasses import replace

from solver.model import SATURDAY, Problem, Room, SlotTime, Week, lesson_mask, minute_of, union
from solver.synthetic.college import generate_college
from solver.synthetic.nursing import with_nursing
from solver.synthetic.nursing_curriculum import ANATOMY, CLASSROOM, MICROSCOPY, SIMULATION, SKILLS

_MORNING = ("08:00", "08:50", "10:00", "10:50")
_EVENING = ("19:00", "19:50", "21:00", "21:50")
_WEEK = Week(
    slots_per_day=8,
    breaks=frozenset({2, 4, 6}),
    shift_starts=frozenset({4}),
    clock=tuple(SlotTime(start, start + 50) for start in map(minute_of, _MORNING + _EVENING)),
    rest_hours=11,
)
"""Nobody who teaches late on Friday can teach early on Saturday."""
_EVENINGS = union(lesson_mask(_WEEK.slot(day, 4), 4) for day in range(SATURDAY))
_SATURDAY_MORNING = lesson_mask(_WEEK.slot(SATURDAY, 0), 4)
_WEDNESDAY_LATE = lesson_mask(_WEEK.slot(2, 6), 2)

_COMPUTERS = "Laboratório de informática"
_AT_A_COMPUTER = ("Algoritmos", "Estruturas de Dados", "Banco de Dados", "Redes de Computadores")
_ONLINE = "Metodologia Científica"

_ROOMS = (
    ("Lab. Anatomia", ANATOMY, 32),
    ("Lab. Microscopia", MICROSCOPY, 32),
    ("Lab. Habilidades", SKILLS, 50),
    ("Lab. Informática 1", _COMPUTERS, 50),
    ("Lab. Informática 2", _COMPUTERS, 45),
    ("Sala 201", CLASSROOM, 30),
    ("Sala 202", CLASSROOM, 35),
    ("Sala 203", CLASSROOM, 35),
    ("Sala 204", CLASSROOM, 80),
)


def generate_demo(size: int = 5, cohort_size: int = 30) -> Problem:
    """`size` generated courses, and nursing, which uses nearly every rule. It alone has classes on
    Saturday morning. With the default sizes, every room seats all who may come to it."""
    college = _on_campus(generate_college(size, cohort_size=cohort_size))
    return with_nursing(college, cohort_size, _EVENINGS | _SATURDAY_MORNING, _WEDNESDAY_LATE)


def _rooms() -> dict[str, Room]:
    rooms = [
        Room(id=name, type=room_type, capacity=seats, open_slots=_WEEK.all_slots)
        for name, room_type, seats in _ROOMS
    ]
    lent_by_the_hospital = Room(
        id="Centro de Simulação", type=SIMULATION, capacity=40, open_slots=_WEEK.day_mask(SATURDAY)
    )
    return {room.id: room for room in [*rooms, lent_by_the_hospital]}


def _on_campus(college: Problem) -> Problem:
    """A generated college in this week, with one discipline online and some in laboratories."""
    disciplines = {
        key: replace(one, unscheduled_hours=one.load) if one.name == _ONLINE else one
        for key, one in college.disciplines.items()
    }
    offerings = {}
    for key, offering in college.offerings.items():
        needs_computers = college.discipline_of(key).name.startswith(_AT_A_COMPUTER)
        room_type = _COMPUTERS if needs_computers else None
        offerings[key] = replace(offering, open_slots=_EVENINGS, room_type=room_type)
    professors = {
        key: replace(
            one, open_slots=union(map(_WEEK.day_mask, college.week.by_day(one.open_slots)))
        )
        for key, one in college.professors.items()
    }
    students = {
        key: replace(one, open_slots=_WEEK.all_slots) for key, one in college.students.items()
    }
    return Problem(
        week=_WEEK,
        disciplines=disciplines,
        offerings=offerings,
        professors=professors,
        students=students,
        rooms=_rooms(),
        disliked_slots=_SATURDAY_MORNING,
        periods_ahead=0,
    )
