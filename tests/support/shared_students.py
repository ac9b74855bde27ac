"""A fictional college in which students take classes of two cohorts."""

from courses import models
from courses.importing.problem_file import import_problem
from tests.support.nursing import hand_made_draft
from tests.support.problems import discipline, problem, professor, student

MONDAY, TUESDAY, SATURDAY = 0, 4, 20


def shared_draft():
    """ADM 1 and ADM 2 have a class each, and ADM 1 joins DIR 1 in another. A record of twelve
    students of ADM 2 owes both periods' classes, and one student of DIR takes the joint class."""
    college = problem(
        [
            discipline("ONE", period="1-ADM", capacidade=13),
            discipline("TWO", period="2-ADM"),
            discipline("JOINT", period="1-DIR", curso="DIR"),
            discipline("NONE", 3, "1-DIR", curso="DIR", cargaSemHorario=1),
        ],
        [
            professor("P", ["ONE", "JOINT"], creditoMaximo=6),
            professor("Q", ["TWO", "NONE"]),
            professor("R", []),
        ],
        [
            student("LATE", ["ONE", "TWO"], "2-ADM"),
            student("NEW", ["ONE", "JOINT"], "1-ADM"),
            student("LAW", ["JOINT"], "1-DIR"),
        ],
        days=6,
    )
    term = import_problem(college, "2027-1")
    late = models.Student.objects.get(code="LATE")
    late.weight = 12
    late.save()
    joint = term.offerings.get(discipline__code="JOINT")
    joint.joint_cohorts.add(term.cohorts.get(course__code="ADM", period=1))
    times = {
        "ONE": ([(MONDAY, 2)], "P", None),
        "TWO": ([(TUESDAY, 2)], "Q", None),
        "JOINT": ([(MONDAY + 2, 2)], "P", None),
        "NONE": ([(TUESDAY + 2, 2)], "Q", None),
    }
    return hand_made_draft(term, times)
