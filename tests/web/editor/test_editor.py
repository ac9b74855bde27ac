import random

import pytest
from django.urls import reverse

from courses import models
from courses.problem.term_data import term_data
from courses.versions import storing
from solver.grades.grader import Grader
from solver.rules import total_hours
from solver.rules.checking import check
from tests.support.editing import hints, make_a_move, send, stored


@pytest.fixture
def client(cast, login):
    return login(cast.admin)


@pytest.mark.parametrize("seed", range(3))
def test_a_hints_figure_equals_a_full_rescore(seed, term, draft, client):
    dice, problem, gains = random.Random(seed), term_data(term).problem, []
    for _ in range(15):
        before = draft.hours
        gains.append(make_a_move(client, draft, dice)["gain"])
        timetable, grades = stored(draft)
        assert check(problem, timetable, grades) == []
        assert (
            before + gains[-1]
            == draft.hours
            == total_hours(problem, grades)
            == Grader(problem).grade(timetable).hours
        )
    assert any(gains)


def test_undo_and_redo_walk_back_and_forth(draft, client):
    dice, states = random.Random(0), [stored(draft)[0]]
    for _ in range(2):
        make_a_move(client, draft, dice)
        states.append(stored(draft)[0])
    for action, state in ("undo", 1), ("undo", 0), ("redo", 1), ("redo", 2):
        send(client, draft, action=action)
        assert stored(draft)[0] == states[state]


def test_the_server_refuses_barred_stale_and_published_edits(draft, published, client):
    item, before = draft.classes.first(), stored(draft)
    send(client, draft, action="pin", uid=item.uid, what="time")
    lesson, found = hints(client, draft, item)
    assert "is pinned" in send(client, draft, action="chain", target=20, **lesson).text
    assert "another window" in send(client, draft, action="unpin", uid=item.uid, edition=0).text
    assert "cannot be changed" in send(client, published, action="unpin", uid=item.uid).text
    assert stored(draft) == before
    assert next(hint for hint in found if hint["target"] == 20)["way"] == "barred"


def test_a_draft_shows_what_changed_data_breaks(term, draft, client):
    contract = term.contracts.get(professor=draft.classes.first().professor)
    contract.closed_slots = term.clock.week.all_slots
    contract.save()
    page = client.get(reverse("grid", args=[draft.pk])).text
    assert f"⚠ {contract.professor.name} is not available" in page
    assert "Repair with the fewest changes" in page
    assert "Out of date" in page
    refused = send(
        client, draft, "publish", course=list(models.Course.objects.values_list("pk", flat=True))
    )
    assert "while a rule is broken" in refused.text
    assert storing.published_version(term) is None


def test_choices_in_a_grade_survive_edits_and_regeneration(term, cast, draft, client, generate):
    student = cast.student.student
    blocked = models.Discipline.objects.get(code="ADM-102")
    blocked.prerequisites.add(models.Discipline.objects.get(code="ADM-801"))
    removed, locked = (draft.classes.get(code=code).uid for code in ("ADM-103", "DIR-101"))
    for action, target in ("remove", removed), ("lock", locked):
        send(client, draft, "change-grade", student.pk, action=action, target=target)
    assert "ADM-102" not in stored(draft)[1]["00001"]
    assert (
        "Give the reason"
        in send(client, draft, "change-grade", student.pk, action="waive", target="ADM-102").text
    )
    assert (
        "Colegiado"
        in send(
            client,
            draft,
            "change-grade",
            student.pk,
            action="waive",
            target="ADM-102",
            reason="Colegiado",
        ).text
    )
    make_a_move(client, draft, random.Random(1))
    for version in (draft, again := generate(term, seed=9, steps=60_000)):
        assert {"ADM-103", "ADM-101", "DIR-101"} & {*stored(version)[1]["00001"]} == {"DIR-101"}
    assert "ADM-102" in stored(again)[1]["00001"]
    assert again.grades.get(student=student).classes[locked] == "ADM-101"


def test_a_copy_is_compared_with_its_original(draft, client):
    client.post(reverse("copy-version", args=[draft.pk]))
    copy = draft.term.versions.first()
    hint = make_a_move(client, copy, random.Random(2))
    comparison = client.get(reverse("compare", args=[copy.pk])).context["comparison"]
    gain = comparison.new.hours - comparison.old.hours
    assert (comparison.moved_lessons, gain) == (len(hint["steps"]), hint["gain"])


def test_a_class_is_given_only_to_a_professor_who_is_qualified(term, draft, client):
    item = draft.classes.get(code="ADM-102")
    newcomer = models.Professor.objects.create(code="new", name="Docente fictício novo")
    term.contracts.create(professor=newcomer)
    assert (
        "not qualified" in send(client, draft, action="assign", uid=item.uid, professor="new").text
    )
    newcomer.qualifications.add(models.Discipline.objects.get(code="ADM-102"))
    send(client, draft, action="assign", uid=item.uid, professor="new")
    assert draft.classes.get(code="ADM-102").professor == newcomer
