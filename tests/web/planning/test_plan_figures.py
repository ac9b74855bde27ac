"""The figures and the sentences of a plan's pages, from points whose values are known."""

from dataclasses import asdict

import pytest
from django.utils import translation

from courses import models
from courses.planning.baseline import usual_budget
from courses.planning.curve import Curve
from courses.planning.options import PlanOptions
from courses.planning.search.joint_sizes import shrink_joint_classes
from courses.planning.summary import answers, hours_to_hire
from tests.support.planning import college, pupils, subject
from tests.support.problems import placed, problem


@pytest.fixture(autouse=True)
def _in_english():
    with translation.override("en"):
        yield


def plan_with(*points, **fields):
    """Today takes 100 teaching hours and gives 900. Each point is its role, its budget, and its
    teaching hours, student-hours, students who gain and students who lose."""
    plan = college().plans.create(options=asdict(PlanOptions()), **{"state": "done"} | fields)
    names = "role", "budget", "teaching_hours", "hours", "students_gaining", "students_losing"
    for point in (("today", 100, 100, 900, 0, 0), *points):
        plan.points.create(state="done", **dict(zip(names, point, strict=True)))
    return plan


def said(plan):
    return [" | ".join(answer[:4]) for answer in answers(Curve(plan))]


def test_the_three_answers_give_their_figures_and_what_they_are_measured_from():
    plan = plan_with(
        ("chosen", 100, 100, 930, 12, 3),
        ("other", 120, 116, 980, 30, 0),
        ("saving", None, 96, 900, 0, 0),
        ("other", 90, 90, 904, 5, 2),
    )
    assert said(plan) == [
        "What do your 100 hours give? | +30 | student-hours | "
        "Against today's 900. 12 students gain hours; 3 lose.",
        "What would 20 more hours buy? | +50 | student-hours | "
        "That is on top of the +30 that the best plan gives with today's hours. "
        "It uses 16 of them.",
        "How many hours can we save and lose nobody? | 4 | teaching hours | "
        "No student has fewer hours than today. "
        "Keeping only the total of student-hours saves 10, but 2 students lose.",
    ]


def test_nothing_is_saved_if_someone_loses_in_every_plan():
    plan = plan_with(("chosen", 100, 100, 930, 12, 3), ("saving", None, 98, 890, 0, 5))
    assert answers(Curve(plan))[2].figure == "0"


def test_no_saving_is_claimed_or_denied_before_it_has_been_tried():
    plan = plan_with(("chosen", 100, 100, 900, 0, 0), state="running")
    plan.points.create(role="saving")
    assert said(plan) == [
        "What do your 100 hours give? | 0 | student-hours | "
        "Against today's 900. No student gains hours; nobody loses.",
        "What would 20 more hours buy? |  |  | Still being worked out.",
        "How many hours can we save and lose nobody? |  |  | Still being worked out.",
    ]


def test_the_hours_to_hire_are_those_of_the_new_classes_that_have_nobody():
    point = plan_with(("chosen", 100, 100, 930, 12, 3)).points.get(role="chosen")
    for hours, to_hire in [(40, True), (1, True), (2, False), (-4, True)]:
        point.decisions.create(
            cohorts=[], students=0, hours=0, teaching_hours=hours, to_hire=to_hire
        )
    assert hours_to_hire(point) == 41


def test_guests_leave_a_joint_class_for_the_emptiest_other_until_it_is_small_enough():
    others = [subject(key, period=n, equivalentes=["JOINT"]) for n, key in enumerate("AB", 3)]
    weights = {"own": 4, "first": 2, "second": 2, "settled": 1}
    students = [
        pupils(key, ["JOINT"], n, period=2 if key == "own" else 5) for key, n in weights.items()
    ]
    made = problem([subject("JOINT"), *others], None, students)
    timetable = placed(made, JOINT=("PJOINT", 3), A=("PA", 3), B=("PB", 3))
    grades = dict.fromkeys(weights, ("JOINT",)) | {"settled": ("A",)}
    assert shrink_joint_classes(made, timetable, grades, {"JOINT"}, largest=6) == grades | {
        "first": ("B",)
    }


def courses(*codes):
    return set(models.Course.objects.filter(code__in=codes).values_list("pk", flat=True))


def test_todays_budget_leaves_out_the_optional_classes_that_the_timetable_keeps_closed(generate):
    optional = {"opcional": True}
    term = college({"ETICA": optional, "DIR2": optional, "loner": {"restantes": []}})
    assert usual_budget(term, courses("ADM", "DIR")) == 10
    generate(term)
    assert (usual_budget(term, courses("ADM")), usual_budget(term, courses("DIR"))) == (4, 4)


@pytest.mark.parametrize(("colleges", "own"), [(20, 6), (9, 5), (6, 4)])
def test_todays_budget_is_what_the_others_leave_but_pays_for_what_must_open(colleges, own):
    term = college({"ETICA": {"opcional": True}}, orcamento=colleges)
    assert usual_budget(term, courses("ADM")) == own
