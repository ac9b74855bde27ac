"""The order of terms, and pages that were opened in one term and are sent in another."""

from datetime import date, timedelta
from pathlib import Path

import pytest
from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.curriculum.offerings_from_curricula import due_offerings
from courses.curriculum.recording_results import term_under_way
from courses.db.term_order import terms_latest_first
from courses.enrolment.term_results import Results
from courses.importing.problem_file import import_problem
from courses.records.terms_and_weeks import create_term, set_clock
from courses.review.reference_versions import earlier_term
from courses.rollover.next_term import Answers, roll_over
from tests.support.forms import forms_in, open_form
from tests.support.problems import discipline, problem, professor, student
from tests.support.small_college import account, small_college


def make(name, starts=None):
    create_term(term := models.Term(name=name, starts=starts))
    return term


def names():
    return [term.name for term in reversed(terms_latest_first())]


@pytest.mark.parametrize(
    "past",
    [
        "2026-2",
        "2026.2",
        "2026/02",
        "20262",
        "2026S2",
        "2º semestre de 2026",
        "02/2026",
        "Ano 2026",
    ],
)
def test_a_term_with_no_dates_is_placed_by_its_name(past):
    for name in ("2027-1", "2026-1", past, "2025-2"):
        make(name)
    assert names() == ["2025-2", "2026-1", past, "2027-1"]


def test_the_first_day_outweighs_the_name_and_the_order_of_making():
    make("2026-1", date(2027, 8, 2))
    make("2030-1", date(2027, 2, 1))
    assert names() == ["2030-1", "2026-1"]


def test_a_term_that_says_nothing_of_its_date_follows_those_made_before_it():
    make("2026-2", date(2027, 1, 20))  # a calendar that a strike delayed
    for name in ("2027-1", "the next", "2020-1", "2028-1"):
        make(name)
    assert names() == ["2020-1", "2026-2", "2027-1", "the next", "2028-1"]


def test_a_term_that_says_nothing_follows_the_latest_and_an_unsaved_one_has_its_place():
    for name in ("2026-1", "2027-1", "2025-1", "the next"):
        make(name)
    order = [term.name for term in terms_latest_first(models.Term(name="2026-2"))]
    assert order == ["the next", "2027-1", "2026-2", "2026-1", "2025-1"]


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("2026-1", date(2026, 1, 1), date(2026, 6, 30)),
        ("2026-2", date(2026, 7, 1), date(2026, 12, 31)),
        ("Ano 2026", date(2026, 1, 1), date(2026, 12, 31)),
    ],
)
def test_a_name_keeps_a_term_between_the_first_and_the_last_day_that_it_names(name, first, last):
    day = timedelta(days=1)
    make(name)
    for other, starts in (("a", first - day), ("b", first), ("c", last), ("d", last + day)):
        make(other, starts)
    make(f"{name} again")
    assert names() == ["a", name, "b", "c", f"{name} again", "d"]


def test_a_first_day_in_an_absurd_year_does_not_order_a_term():
    make("2026-2", date(9999, 1, 1))
    make("2027-1")
    assert names() == ["2026-2", "2027-1"]


def college(name, load=2, **more):
    """One class, which the student S takes and the professor P teaches."""
    offered = [discipline("A", load, **more)]
    return import_problem(problem(offered, [professor("P", "A")], [student("S", "A")]), name)


def test_a_past_term_that_is_published_later_is_nobodys_week(generate, publish, admin, login):
    publish(generate(present := small_college(), steps=100))
    publish(generate(past := college("2026-2"), steps=100))
    for user in (account("S"), account("P"), admin):
        assert login(user).get("/", follow=True).wsgi_request.term == present
    assert list(login(admin).get(reverse("term-list")).context["table"].data) == [present, past]
    assert term_under_way(make("2027-2")) == present
    assert term_under_way(past) == past


def test_a_version_is_compared_with_the_term_just_before(generate, publish):
    versions = {
        name: publish(generate(college(name), steps=100))
        for name in ("2026-1", "2027-1", "2025-2", "2026-2")
    }
    assert earlier_term(versions["2027-1"])[0] == versions["2026-2"]
    assert earlier_term(versions["2025-2"]) is None


def test_a_failure_in_a_past_term_is_no_result_of_the_present(generate, publish, admin):
    present = publish(generate(college("2027-1"), steps=100))
    past = publish(generate(college("2026-2"), steps=100))
    failure = {models.Student.objects.get().pk: "failed"}
    Results(past, past.grades.all()).record(past.classes.get().uid, failure, admin)
    assert len(Results(present, present.grades.all()).missing()) == 1


def test_a_new_offering_has_the_subgroups_of_the_latest_term():
    for name, subgroup in (("2025-2", "oldest"), ("2026-2", "latest"), ("2026-1", "between")):
        college(name, subturma=subgroup)
    term = make("2027-1")
    cohort = term.cohorts.create(course=models.Course.objects.get(), period=1)
    assert [row.subgroup for row in due_offerings(term, [cohort])] == ["latest"]


def next_term(source, name, days_to_answer=5):
    deadline = timezone.localdate() + timedelta(days=days_to_answer)
    term = models.Term(name=name, availability_deadline=deadline)
    roll_over(source, term, Answers(), preview=False)
    return term


def answered(term):
    return term.contracts.get(professor__code="P").answered_at is not None


def test_professors_answer_for_each_new_term(login):
    term, client = small_college(), None
    for name in ("2027-2", "2028-1"):
        term, client = next_term(term, name), client or login(account("P"))
        open_form(client, reverse("my-availability")).send(client)
        assert answered(term)


def test_professors_answer_for_the_term_that_is_open_and_may_choose_among_several(login):
    second, client = next_term(small_college(), "2027-2"), login(account("P"))
    third = next_term(second, "2028-1", days_to_answer=-1)
    assert client.get(reverse("my-availability")).context["contract"].term == second
    fourth = next_term(third, "2028-2")
    page = client.get(reverse("my-availability"))
    assert (page.context["contract"].term, page.context["other_terms"]) == (fourth, [second])


def test_availability_is_saved_in_the_term_that_its_page_showed(login):
    second, client = next_term(small_college(), "2027-2"), login(account("P"))
    form = open_form(client, reverse("my-availability"))
    third = next_term(second, "2028-1")
    form.send(client)
    assert (answered(second), answered(third)) == (True, False)


def test_a_form_is_saved_in_the_term_that_its_page_showed(admin, login):
    shown, client = make("2027-1"), login(admin)
    form = open_form(client, reverse("holiday-add"))
    make("2027-2")
    page = form.send(client, day="2027-04-21")
    assert (models.Holiday.objects.get().term, page.wsgi_request.term) == (shown, shown)


def test_a_form_of_a_deleted_term_is_saved_in_no_other(admin, login):
    make("2026-2")
    shown, client = make("2027-1"), login(admin)
    form = open_form(client, reverse("holiday-add"))
    shown.delete()
    assert "has been deleted" in form.send(client, day="2027-04-21").text
    assert not models.Holiday.objects.exists()


def test_every_form_names_its_term():
    (folder,) = settings.TEMPLATES[0]["DIRS"]
    bare = [path.name for path in Path(folder).rglob("*.html") if "csrf_token" in path.read_text()]
    assert bare == []


def test_people_stay_in_the_running_term_and_are_led_to_the_next(generate, publish, login):
    running, today = small_college(), timezone.localdate()
    running.starts, running.ends = today - timedelta(days=9), today + timedelta(days=9)
    running.save()
    publish(generate(running, steps=100))
    publish(generate(following := next_term(running, "2099-1"), steps=100))
    for client in map(login, map(account, "SP")):
        page = client.get(reverse("my-week"))
        assert (page.wsgi_request.term, page.context["next_term"]) == (running, following)
        (form,) = [one for one in forms_in(page) if "next=" in one.action]
        assert form.send(client, term=following.pk).context["agenda"].version.term == following


def test_a_grid_painted_before_the_week_changed_keeps_its_days_and_times(login):
    term, client = next_term(small_college(), "2027-2"), login(account("P"))
    form = open_form(client, reverse("my-availability"))
    (name,) = (name for name, (value,) in form.values.items() if value == "f" * 8)
    earlier = (("18:10", "19:00"), *term.clock.times)
    set_clock(term, term.clock.changed_to(2, earlier, {}, {}))
    page = form.send(client, **{name: "ffffccff"})
    assert ("times were changed" in page.text, answered(term)) == (True, False)
    (again,) = [one for one in forms_in(page) if name in one.values]
    again.send(client)
    closed = term.contracts.get(professor__code="P").closed_slots
    assert (closed, answered(term)) == (0b110 << 5, True)
