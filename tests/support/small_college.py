"""A published college small enough to reason about, for the tests of what follows publishing.

Monday at 19:00 holds A, and B of another cohort. Tuesday at 19:00 holds C. The students S and T owe
all three, and take A and C. The professor P teaches A and C, and Q teaches B.
"""

from courses import models
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.versions import storing
from tests.support.problems import discipline, placed, problem, professor, student

MONDAY, TUESDAY, LATE_TUESDAY = 0b11, 0b11 << 4, 0b11 << 6


def small_college():
    disciplines = [
        discipline("A", nome="Álgebra"),
        discipline("B", nome="Botânica", turma="B"),
        discipline("C", nome="Cálculo"),
    ]
    professors = [professor("P", "AC"), professor("Q", "BC")]
    term = import_problem(
        problem(disciplines, professors, [student("S", "ABC"), student("T", "ABC")]), "2027-1"
    )
    for record in [*models.Student.objects.all(), *models.Professor.objects.all()]:
        role = type(record).__name__.lower()
        record.user = models.User.objects.create_user(
            record.code, f"{record.code}@example.edu", role=role
        )
        record.save()
    return term


def small_draft(term, **placements):
    data = term_data(term)
    usual = {"A": ("P", MONDAY), "B": ("Q", MONDAY), "C": ("P", TUESDAY)}
    timetable = placed(data.problem, **usual | placements)
    grades = data.grader.grade(timetable).grades
    return storing.save_version(data, timetable, grades, origin="generated")


def account(code):
    return models.User.objects.get(username=code)


def uid(code):
    return models.Offering.objects.get(discipline__code=code).uid


def grades(version):
    """By student, the codes that they take, as one text."""
    return {grade.code: "".join(sorted(grade.classes.values())) for grade in version.grades.all()}


def ask(term, code="S", note="Prefiro Botânica"):
    return term.responses.create(student=account(code).student, approved=False, note=note)
