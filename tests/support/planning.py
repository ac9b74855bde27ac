"""A tiny college in which there is something to open, something to merge and something to close."""

from courses import models
from courses.accounts.access import Access
from courses.importing.problem_file import import_problem
from courses.planning.options import ClassSizes
from courses.planning.survey import survey_of
from tests.support.problems import discipline, problem, professor, student

SIZES = ClassSizes(smallest=3, largest=12)


def subject(key, course="ADM", period=2, **more):
    return discipline(key, period=f"{period}-{course}", curso=course, **more)


def pupils(key, owes, count, course="ADM", period=2, **more):
    return student(key, owes, period=f"{period}-{course}", peso=count, **more)


def college(changes=None, also=(), **more):
    """ADM and DIR each have their own Portuguese. Four students of ADM owe calculus, which is not
    offered, and one owes the first period's ethics, which is offered for nobody else.

    `changes` gives further keys to disciplines and students, by id. `also` are more students.
    """
    disciplines = [
        subject("ADM2"),
        subject("PORT-A", equivalentes=["PORT-D"]),
        subject("DIR2", "DIR"),
        subject("PORT-D", "DIR"),
        subject("ETICA", period=1),
        subject("CALC", period=1, ofertada=False),
    ]
    students = [
        pupils("regular", ["ADM2", "PORT-A"], 2),
        pupils("late", ["ADM2", "PORT-A", "CALC"], 4),
        pupils("lawyer", ["DIR2", "PORT-D"], 4, "DIR"),
        pupils("loner", ["ETICA"], 1, period=3),
        *also,
    ]
    for record in (*disciplines, *students):
        record.update((changes or {}).get(record["id"], {}))
    staff = [professor(f"P{one['id']}", [one["id"]]) for one in disciplines[:-1]]
    return import_problem(problem(disciplines, staff, students, **more), "T")


def candidates(term, kind, sizes=SIZES, courses=None):
    courses = courses or set(models.Course.objects.values_list("pk", flat=True))
    return [one for one in survey_of(term, courses, sizes).candidates if one.kind == kind]


def coordinator_of(code):
    user = models.User.objects.create_user(code, role="coordinator")
    user.courses.set(models.Course.objects.filter(code=code))
    return Access(user)
