"""A fictional nursing course that uses the rules which change what a version holds, with a
timetable made by hand."""

from courses.problem.term_data import term_data
from courses.versions import storing
from solver.model import Lesson
from tests.support.problems import discipline, problem, professor, student

MONDAY, TUESDAY, WEDNESDAY, THURSDAY = 0, 4, 8, 12
CLASSES = {
    "ANA": ([(MONDAY, 2)], "P", None),
    "LAB": ([(MONDAY + 2, 2)], "P", "Lab 1"),
    "LAB-B": ([(MONDAY + 2, 2)], "Q", "Lab 2"),
    "SEM": ([(TUESDAY, 4)], "PQ", None),
    "EAD": ([], "R", None),
    "NEW": ([(WEDNESDAY, 2)], "R", None),
    "BIO": ([(THURSDAY, 2)], "R", "Lab 1"),
}


def nursing_problem():
    """Four students take theory and a half in the laboratory, a block with two professors, an
    online discipline, and a partly online one that replaces two. Another course uses a lab."""
    ours = {"curso": "ENF", "sala": "Sala 1"}
    lab = {"curso": "ENF", "tipoSala": "lab"}
    disciplines = [
        discipline("ANA", nome="Anatomia", **ours),
        discipline("LAB", nome="Prática", parteDe="ANA", subturma="A", **lab),
        {"id": "LAB-B", "disciplina": "LAB", "periodo": 1, "turma": "A", "subturma": "B", **lab},
        discipline("SEM", 4, nome="Semiologia", aulas=[4], docentes=2, **ours),
        discipline("EAD", 3, nome="Metodologia", cargaSemHorario=3, curso="ENF"),
        discipline("NEW", 3, nome="Ética", cargaSemHorario=1, substitui=["OLD1", "OLD2"], **ours),
        *(discipline(key, curso="ENF", ofertada=False) for key in ("OLD1", "OLD2")),
        discipline("BIO", nome="Bioquímica", curso="FAR", turma="B", tipoSala="lab"),
    ]
    teaches = ["ANA", "LAB", "SEM", "EAD", "NEW", "BIO"]
    rooms = [
        {"id": "Lab 1", "tipo": "lab", "capacidade": 2},
        {"id": "Lab 2", "tipo": "lab", "capacidade": 2},
        {"id": "Lab 3", "tipo": "lab", "capacidade": 1},
        {"id": "Sala 1", "capacidade": 40},
        {"id": "Sala 2", "capacidade": 3},
    ]
    return problem(
        disciplines,
        [professor(key, teaches) for key in "PQRT"],
        [student(f"S{n}", ["ANA", "SEM", "EAD", "OLD1", "OLD2"]) for n in range(4)],
        days=4,
        salas=rooms,
    )


def nursing_draft(term, **changes):
    return hand_made_draft(term, CLASSES | changes)


def hand_made_draft(term, classes):
    """`classes` gives each offering's lessons, professors and room."""
    data = term_data(term)
    timetable = {
        key: data.problem.place(key, [Lesson(*lesson) for lesson in lessons], team, room)
        for key, (lessons, team, room) in classes.items()
    }
    grades = data.grader.grade(timetable).grades
    return storing.save_version(data, timetable, grades, origin="generated", bound=data.bound)
