"""The demo: generated evening courses and a nursing course, in one campus's week and rooms."""

from dataclasses import replace

from solver.model import SATURDAY, Problem, Room, union
from solver.synthetic.campus_week import EVENINGS, SATURDAY_MORNING, WEEK
from solver.synthetic.college import generate_college
from solver.synthetic.nursing import with_nursing
from solver.synthetic.nursing_curriculum import ANATOMY, CLASSROOM, MICROSCOPY, SIMULATION, SKILLS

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
    """Generate `size` courses, and nursing, which uses nearly every rule and alone has classes on
    Saturday morning. With the default sizes, every room seats all who may come to it."""
    college = _on_campus(generate_college(size, cohort_size=cohort_size))
    return with_nursing(college, cohort_size)


def _rooms() -> dict[str, Room]:
    rooms = [
        Room(id=name, type=room_type, capacity=seats, open_slots=WEEK.all_slots)
        for name, room_type, seats in _ROOMS
    ]
    lent_by_the_hospital = Room(
        id="Centro de Simulação", type=SIMULATION, capacity=40, open_slots=WEEK.day_mask(SATURDAY)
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
        offerings[key] = replace(offering, open_slots=EVENINGS, room_type=room_type)
    professors = {
        key: replace(one, open_slots=union(map(WEEK.day_mask, college.week.by_day(one.open_slots))))
        for key, one in college.professors.items()
    }
    students = {
        key: replace(one, open_slots=WEEK.all_slots) for key, one in college.students.items()
    }
    return Problem(
        week=WEEK,
        disciplines=disciplines,
        offerings=offerings,
        professors=professors,
        students=students,
        rooms=_rooms(),
        disliked_slots=SATURDAY_MORNING,
        periods_ahead=0,
    )
