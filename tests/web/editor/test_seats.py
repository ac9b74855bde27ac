"""Edits by hand in a college whose classes are full."""

import random

import pytest
from django.urls import reverse

from courses import models
from courses.accounts.personal_data import erase
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from solver.rules.checking import check
from solver.rules.grade_rules import is_legal_grade
from solver.synthetic import generate_college
from tests.support.editing import hints, make_a_move, send, stored


@pytest.fixture
def term():
    return import_problem(generate_college(1, cohort_size=12, groups=2, spare_seats=1), "T")


@pytest.fixture
def draft(term, generate):
    return generate(term)


@pytest.fixture
def client(admin, login):
    return login(admin)


def test_a_hints_figure_is_the_result_and_nobody_else_loses_a_seat(term, draft, client):
    dice, problem, gains = random.Random(0), term_data(term).problem, []
    for _ in range(12):
        hours, (_, old) = draft.hours, stored(draft)
        gains.append(make_a_move(client, draft, dice)["gain"])
        timetable, new = stored(draft)
        assert draft.hours == hours + gains[-1]
        assert check(problem, timetable, new) == []
        for code, grade in old.items():
            if is_legal_grade(problem, timetable, code, grade):
                assert sum(map(problem.load, new[code])) >= sum(map(problem.load, grade))
    assert min(gains) < 0


def test_undoing_several_moves_gives_everyone_their_seats_back(draft, client):
    dice, history = random.Random(1), []
    for _ in range(10):
        history.append((draft.hours, stored(draft)))
        make_a_move(client, draft, dice)
    assert len({hours for hours, _ in history}) > 2
    for expected in reversed(history):
        send(client, draft, action="undo")
        assert (draft.hours, stored(draft)) == expected


def test_moving_a_lesson_back_by_hand_restores_the_hours_as_its_hint_says(draft, client):
    hours, losses = draft.hours, []
    for uid in draft.classes.values_list("uid", flat=True)[:12]:
        lesson, found = hints(client, draft, draft.classes.get(uid=uid))
        plain = [hint for hint in found if hint["way"] in ("free", "swap")]
        if not plain:
            continue
        worst = min(plain, key=lambda hint: hint["gain"])
        send(client, draft, action="move", target=worst["target"], **lesson)
        losses.append(hours - draft.hours)
        asked = {"uid": uid, "first": worst["target"], "edition": draft.edition}
        back = client.get(reverse("hints", args=[draft.pk]), asked).json()["hints"]
        assert [h["gain"] for h in back if h["target"] == lesson["first"]] == [losses[-1]]
        send(client, draft, action="move", uid=uid, first=worst["target"], target=lesson["first"])
        assert draft.hours == hours
    assert max(losses) > 0


def test_an_erased_student_is_in_no_remembered_seat(draft, client):
    make_a_move(client, draft, random.Random(0))
    assert draft.seat_memories.exists()
    erase(models.Student.objects.first())
    assert not draft.seat_memories.exists()
