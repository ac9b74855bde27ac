"""A tiny college in which there is something to open, something to merge and something to close."""

import json

import pytest
from django.urls import resolve, reverse

from courses import models
from courses.accounts.permissions import Access
from courses.importing.problem_file import import_problem
from courses.jobs.stopping_searches import request_stop
from courses.planning import starting
from courses.planning.candidates.survey import survey_of
from courses.planning.curve import Curve
from courses.planning.job import PointRunner
from courses.planning.options import ClassSizes, PlanOptions
from solver.files import parse_problem
from tests.support.problems import discipline, document, problem, professor, student

SIZES = ClassSizes(smallest=3, largest=12)
BY_STEPS = {"seconds": 1, "steps_a_second": 5_000}
"""The options with which a plan is quick, and the same on a busy machine."""
EMPTY_IN_THE_END = {
    "DIR2": {"periodo": "3-ADM", "curso": "ADM"},
    "regular": {"restantes": ["ADM2", "PORT-A", "DIR2"], "creditoMaximo": 4, "peso": 3},
    "lawyer": {"restantes": ["PORT-D"], "peso": 9},
}
"""Changes to `college`: three students could take DIR2 ahead of time, and have no hours for it."""


def subject(key, course="ADM", period=2, **more):
    return discipline(key, period=f"{period}-{course}", curso=course, **more)


def pupils(key, owes, count, course="ADM", period=2, **more):
    return student(key, owes, period=f"{period}-{course}", peso=count, **more)


def college(changes=None, also=(), **more):
    """ADM and DIR each have their own Portuguese. Four students of ADM owe calculus, which is not
    offered, and one owes the first period's ethics, which the first period's own student is
    spared.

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
        pupils("exempt", ["TCC"], 1, period=1),
        *also,
    ]
    for record in (*disciplines, *students):
        record.update((changes or {}).get(record["id"], {}))
    staff = [professor(f"P{one['id']}", [one["id"]]) for one in disciplines[:-1]]
    return import_problem(problem(disciplines, staff, students, **more), "T")


def nursing(electives=None, **changes):
    """Eight students choose one of three electives that meet side by side. Sixteen owe anatomy,
    which is not offered, and whose practice needs the laboratory of eight seats.

    `electives` gives further keys to all three, and `changes` to disciplines and students, by id.
    """
    options = ["OP1", "OP2", "OP3"]
    disciplines = [
        *(subject(key, "ENF", 5, subturma=key, **(electives or {})) for key in options),
        subject("ANA", "ENF", 1, ofertada=False),
        subject("LAB", "ENF", 1, ofertada=False, parteDe="ANA", tipoSala="lab"),
    ]
    students = [
        pupils("fifth", options, 8, "ENF", 5, optativas=[{"disciplinas": options, "quantas": 1}]),
        *(pupils(key, ["ANA"], 8, "ENF", 5) for key in ("late", "later")),
    ]
    for record in (*disciplines, *students):
        record.update(changes.get(record["id"], {}))
    rooms = [{"id": "Lab", "tipo": "lab", "capacidade": 8}]
    content = json.dumps(document(disciplines, None, students, salas=rooms))
    parsed = parse_problem(content.encode())
    return import_problem(parsed.problem, "T", parsed.room_types)


def candidates(term, kind, sizes=SIZES, courses=None):
    courses = courses or set(models.Course.objects.values_list("pk", flat=True))
    return [one for one in survey_of(term, courses, sizes).candidates if one.kind == kind]


@pytest.fixture
def start_plan(admin, worker):
    """Starts a plan by steps. `start_plan.work()` then has a worker make all its points."""

    def start(term, access=None, **options):
        chosen = PlanOptions(sizes=SIZES, **BY_STEPS, **options)
        return starting.start_plan(term, access or Access(admin), chosen)

    start.work = worker("solve")
    return start


def work_on(plan, *roles):
    """Only some points, in this process."""
    for role in ("today", *roles):
        PointRunner.run(plan.points.get(role=role).pk)
    request_stop(plan)
    plan.refresh_from_db()
    return Curve(plan)


@pytest.fixture
def planned(start_plan):
    """The answer for the coordinator's own budget."""
    return lambda term, *args, **options: (
        work_on(start_plan(term, *args, **options), "chosen").chosen
    )


def offerings(term):
    """The term's offerings, with all their values and links."""
    links = ("joint_cohorts", "pinned_team")
    return list(term.offerings.values()), list(term.offerings.values_list("pk", *links))


def plan_by_steps(client, work, **fields):
    """Ask for a plan on the page, and have the queue's worker make it by steps.

    `work` is `worker("solve")`, and the test needs `django_db(transaction=True)`. `fields` are the
    form's, such as `budget`. Gives the finished plan, or None if the page refused to start one.
    """
    asked = {**SIZES._asdict(), "seconds": 1, "may_hire": "on", "start": ""} | fields
    page = client.post(reverse("plan-offerings"), asked)
    if page.status_code == 200:
        return None
    plan = models.Plan.objects.get(pk=resolve(page.url).kwargs["pk"])
    count_steps(plan)
    work()
    return models.Plan.objects.get(pk=plan.pk)


def count_steps(plan):
    """Turn a waiting plan that a page or the API started into one by steps."""
    plan.options |= BY_STEPS
    plan.save(update_fields=["options"])


def coordinator_of(code):
    user = models.User.objects.create_user(code, role="coordinator")
    user.courses.set(models.Course.objects.filter(code=code))
    return Access(user)
