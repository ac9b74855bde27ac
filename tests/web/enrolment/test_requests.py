"""A student's request, from the list of approvals to the published answer."""

import io

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from courses import models
from courses.db.revisions_and_locks import data_changed
from courses.enrolment import published_week
from courses.problem.term_data import term_data
from courses.versions import storing
from solver.rules import own_cohort_count, total_hours
from tests.support.editing import send
from tests.support.small_college import (
    LATE_TUESDAY,
    MONDAY,
    account,
    ask,
    grades,
    small_college,
    small_draft,
    uid,
)


@pytest.fixture
def term(publish):
    term = small_college()
    publish(small_draft(term))
    return term


@pytest.fixture
def client(admin, login):
    return login(admin)


def fields(*steps):
    actions, targets = zip(*steps, strict=True) if steps else ((), ())
    return {"action": actions, "target": targets, "reason": [""] * len(steps)}


def try_out(client, request, *steps):
    return client.get(reverse("request", args=[request.pk]), fields(*steps))


def settle(client, request, *steps, meanwhile=lambda: None, answer="Feito"):
    seen = try_out(client, request, *steps).context["amendment"].digest
    meanwhile()
    form = fields(*steps) | {"seen": seen, "answer": answer}
    return client.post(reverse("answer", args=[request.pk]), form, follow=True)


def in_force(term):
    return storing.published_version(term)


def test_a_change_shows_what_it_displaces_and_stores_nothing(term, client):
    page = try_out(client, ask(term), ("lock", uid("B"))).text
    assert "In: Botânica" in page
    assert "Out: Álgebra" in page
    assert (term.choices.count(), term.versions.count()) == (0, 2)


def test_one_click_publishes_that_grade_alone_and_answers(term, client, login):
    unfinished = small_draft(term, C=("Q", LATE_TUESDAY))
    send(
        client,
        unfinished,
        "change-grade",
        account("T").student.pk,
        action="remove",
        target=uid("C"),
    )
    before = list(in_force(term).classes.values_list("uid", "lessons", "professor"))
    settle(client, ask(term), ("lock", uid("B")), answer="Trocamos")
    assert grades(in_force(term)) == {"S": "BC", "T": "AC"}
    assert list(in_force(term).classes.values_list("uid", "lessons", "professor")) == before
    assert "Trocamos" in login(account("S")).get(reverse("my-week")).text


def test_only_the_student_whose_grade_changed_approves_again(term, client):
    for code in "ST":
        term.responses.create(student=account(code).student, approved=True)
    settle(client, ask(term), ("lock", uid("B")))
    assert client.get(reverse("approvals")).context["counts"] == {"approved": 1, "silent": 1}


def test_an_amended_version_adds_up_and_is_not_out_of_date(term, client):
    settle(client, ask(term), ("remove", uid("C")), ("lock", uid("B")))
    version, data = in_force(term), term_data(term)
    stored = storing.grades_of(version, data)
    assert version.hours == total_hours(data.problem, stored) == 6
    assert version.own_cohort == own_cohort_count(data.problem, stored) == 2
    assert version.revision == data.revision
    assert [one for one in term.versions.all() if one.is_amendment] == [version]
    assert list(term.versions.amendments()) == [version]


@pytest.mark.parametrize(
    ("step", "grade"), [(("lock", "B"), "BC"), (("close", "0"), "C"), (("limit", "0"), "")]
)
def test_the_change_outlives_the_publication_of_an_older_draft(step, grade, term, client, publish):
    older = small_draft(term)
    action, target = step
    settle(client, ask(term), (action, uid(target) if action == "lock" else target))
    assert grades(in_force(term)) == grades(publish(older)) == {"S": grade, "T": "AC"}


def test_a_change_takes_no_other_students_seat(term, client):
    models.Offering.objects.filter(uid=uid("B")).update(capacity=1)
    settle(client, ask(term, "T"), ("lock", uid("B")))
    page = try_out(client, ask(term), ("lock", uid("B")))
    assert "it has no seat" in page.text
    assert page.context["steps"] == []


def test_a_class_shows_the_seats_that_were_raised_to_let_a_student_in(term, client, publish):
    models.Offering.objects.filter(uid=uid("B")).update(capacity=0)
    data_changed()
    publish(small_draft(term))
    models.Offering.objects.filter(uid=uid("B")).update(capacity=3)
    data_changed()
    settle(client, ask(term), ("lock", uid("B")))
    assert in_force(term).classes.get(code="B").seats == 3


def test_an_amendment_reviews_its_one_grade_anew_and_keeps_the_others(term, client):
    settle(client, ask(term), ("lock", uid("B")))
    models.Offering.objects.all().delete()
    rows = client.get(reverse("review-rows", args=[in_force(term).pk, "short"])).context["rows"]
    assert [(row.grade.code, row.disciplines, row.why) for row in rows] == [
        ("S", ["Álgebra"], "Clashes with another class"),
        ("T", ["Botânica"], "Clashes with another class"),
    ]


@pytest.mark.parametrize(("least", "grade"), [(1, "BC"), (2, "AC")])
def test_a_student_leaves_an_optional_class_only_if_it_keeps_its_minimum(
    least, grade, term, client
):
    models.Offering.objects.exclude(uid=uid("B")).update(optional=True, min_students=2)
    models.Offering.objects.filter(uid=uid("A")).update(min_students=least)
    term.save()
    settle(client, ask(term), ("lock", uid("B")))
    assert grades(in_force(term))["S"] == grade


def test_a_grade_that_changed_meanwhile_is_neither_published_nor_answered(term, client, publish):
    request = ask(term)
    page = settle(
        client,
        request,
        ("lock", uid("B")),
        meanwhile=lambda: publish(small_draft(term, C=("P", LATE_TUESDAY))),
        answer="O que escrevi",
    )
    request.refresh_from_db()
    assert "have just changed" in page.text
    assert "O que escrevi</textarea>" in page.text
    assert (request.answer, term.choices.count(), grades(in_force(term))["S"]) == ("", 0, "AC")


def test_an_answer_with_no_change_publishes_nothing(term, client):
    settle(client, ask(term))
    assert (term.responses.get().answer, term.versions.count()) == ("Feito", 2)


@pytest.mark.parametrize("step", [("close", "9"), ("limit", "-1"), ("lock", "x"), ("fly", "x")])
def test_a_step_that_makes_no_sense_is_refused_and_the_earlier_ones_stay(step, term, client):
    page = try_out(client, ask(term), ("lock", uid("B")), step)
    assert page.context["refusal"]
    assert len(page.context["steps"]) == 1


@pytest.mark.parametrize("then", ["published again", "approved"])
def test_an_open_request_is_counted_whatever_follows_it(then, term, client, publish):
    ask(term)
    if then == "approved":
        term.responses.create(student=account("S").student, approved=True)
    else:
        publish(small_draft(term, C=("P", LATE_TUESDAY)))
    page = client.get(reverse("approvals"), {"answer": "requested"})
    assert '<b id="requests">1</b>' in page.text
    assert [row.record.code for row in page.context["table"].rows] == ["S"]


def add_in_a_draft(client, draft, **form):
    student = account("S").student.pk
    return send(client, draft, "change-grade", student, action="lock", target=uid("B"), **form)


def test_adding_in_a_draft_says_what_it_drops_before_and_after(term, client):
    draft = small_draft(term)
    page = client.get(reverse("grade", args=[draft.pk, account("S").student.pk]))
    assert "Drops: Álgebra" in page.text
    assert "Out: Álgebra" in add_in_a_draft(client, draft, drops=uid("A")).text
    assert grades(draft)["S"] == "BC"


def test_a_drop_that_the_button_did_not_name_is_shown_before_it_is_made(term, client):
    term.enrolments.update(limit=4)
    term.save()
    draft = small_draft(term, B=("Q", LATE_TUESDAY))
    (dropped,) = add_in_a_draft(client, draft, drops="").context["change"].dropped
    assert (grades(draft)["S"], term.choices.count()) == ("AC", 0)
    add_in_a_draft(client, draft, drops=dropped.uid)
    assert "B" in grades(draft)["S"]


def test_adding_also_names_the_corequisite_that_goes_with_the_clashing_class(term, client):
    a, c = (models.Discipline.objects.get(code=code) for code in "AC")
    c.corequisites.add(a)
    draft = small_draft(term, A=("P", MONDAY))
    page = client.get(reverse("grade", args=[draft.pk, account("S").student.pk]))
    assert "Drops: Álgebra, Cálculo" in page.text


def test_a_class_that_clashes_with_a_locked_one_says_so_and_has_no_button(term, client):
    page = try_out(client, ask(term), ("lock", uid("A"))).text
    assert "Undo the lock first on: Álgebra" in " ".join(page.split())
    assert uid("B") not in page


def test_a_student_can_be_moved_to_another_cohorts_class_of_the_same_discipline(term, client):
    a, b = (models.Discipline.objects.get(code=code) for code in "AB")
    a.equivalents.add(b)
    request = ask(term)
    assert uid("B") in try_out(client, request).text
    settle(client, request, ("regroup", uid("B")))
    assert set(in_force(term).grades.get(code="S").classes) == {uid("B"), uid("C")}


def test_home_counts_the_requests_that_wait(term, client):
    ask(term)
    assert "1 student's request waits" in client.get(reverse("home")).text


def answer_three_requests(term, client):
    for step in [("lock", uid("B")), ("remove", uid("C")), ("remove", uid("B"))]:
        settle(client, ask(term), step)


def test_answers_to_others_do_not_hide_what_changed_in_a_students_week(
    term, client, publish, login, monkeypatch
):
    monkeypatch.setattr(published_week, "_PUBLICATIONS_SEARCHED", 2)
    publish(small_draft(term, C=("P", LATE_TUESDAY)))
    answer_three_requests(term, client)
    changes = login(account("T")).get(reverse("my-week")).context["agenda"].changes
    assert [change.item.uid for change in changes] == [uid("C")]


def test_the_list_of_versions_folds_a_run_of_answers_into_its_last(term, client):
    answer_three_requests(term, client)
    for query, numbers in [({}, [5, 2, 1]), ({"all": ""}, [5, 4, 3, 2, 1])]:
        listed = client.get(reverse("version-list"), query).context["versions"]
        assert [version.number for version in listed] == numbers


def test_expected_entrants_are_not_waited_for(term, client):
    models.Student.objects.filter(code="T").update(placeholder=True)
    assert client.get(reverse("approvals")).context["counts"] == {"silent": 1}


def test_expected_entrants_are_not_sent_to_the_academic_system(term, client):
    models.Student.objects.filter(code="T").update(placeholder=True)
    content = client.get(reverse("enrolments", args=[in_force(term).pk])).getvalue()
    rows = load_workbook(io.BytesIO(content)).active.iter_rows(min_row=2, values_only=True)
    assert {row[0] for row in rows} == {"S"}


def test_with_no_students_there_is_nothing_to_approve(term, client, publish):
    term.enrolments.all().delete()
    term.save()
    publish(small_draft(term))
    assert "there is no grade to approve" in client.get(reverse("approvals")).text
