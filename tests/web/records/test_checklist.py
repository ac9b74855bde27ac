"""The first steps, and the rows that are typed above a list."""

import pytest
from django.urls import reverse

from courses import models
from courses.records.terms_and_weeks import create_term


@pytest.fixture
def client(admin, login):
    return login(admin)


@pytest.fixture
def empty_term():
    create_term(term := models.Term(name="2027-1"))
    return term


@pytest.fixture
def no_students(term):
    models.Student.objects.all().delete()


def open_steps(client, route="home"):
    page = client.get(reverse(route))
    steps = [item.step for item in page.context["checklist"].items if item.state == "open"]
    assert ('id="checklist"' in page.text) == bool(steps)
    return steps


def settle(client, step):
    return client.post(reverse("settle-step", args=[step]))


@pytest.mark.parametrize("route", ["home", "week", "student-list", "course-add", "version-list"])
def test_every_planning_page_shows_the_steps_from_last_terms_timetable(route, client, empty_term):
    steps = open_steps(client, route)
    assert steps[0] == "timetable"
    assert {"times", "curricula", "histories"} < set(steps)


def test_settling_a_step_leads_to_the_next(client, empty_term):
    assert settle(client, "timetable").url == reverse("week")
    assert settle(client, "times").url == reverse("course-list")


def test_a_step_that_needs_data_cannot_be_settled(client, empty_term):
    assert settle(client, "courses").status_code == 404


def test_saving_the_week_unchanged_counts_as_checking_it(client, empty_term, submit):
    submit(client, reverse("week"))
    assert "times" not in open_steps(client)


def test_histories_are_asked_for_until_earlier_periods_count_as_passed(client, term):
    assert "histories" not in open_steps(client)
    models.HistoryEntry.objects.all().delete()
    assert "histories" in open_steps(client)
    models.Term.objects.update(earlier_periods_passed=True)
    assert "histories" not in open_steps(client)


def test_a_college_may_say_that_it_registers_no_students(client, no_students):
    assert {"students", "histories"} < set(open_steps(client))
    settle(client, "students")
    assert {"students", "histories"}.isdisjoint(open_steps(client))


def test_generating_with_no_students_ends_the_checklist(client, term, no_students, generate):
    generate(term)
    assert open_steps(client) == []


def test_publishing_ends_the_checklist_whatever_is_left(client, draft, publish):
    models.HistoryEntry.objects.all().delete()
    assert open_steps(client) == ["histories"]
    publish(draft)
    assert open_steps(client) == []


def test_a_student_sees_no_checklist(cast, login):
    assert "First steps" not in login(cast.student).get(reverse("my-week")).text


def test_warnings_stand_apart_from_what_blocks_the_timetable(client, term):
    models.Term.objects.update(periods_ahead=0)
    late = term.offerings.latest("cohort__period").discipline
    term.offerings.create(discipline=late, cohort=term.cohorts.filter(period=1).first())
    late.professors.clear()
    blocking, warnings = client.get(reverse("home")).text.split('id="warnings"')
    assert "No timetable is possible" in blocking
    assert ("too far ahead" in blocking, "too far ahead" in warnings) == (False, True)


@pytest.fixture
def add_row():
    def add_row(client, route, **typed):
        form = client.get(reverse(route)).context["row_form"].form
        values = {field.name: field.value() for field in form if field.value() is not None}
        return client.post(reverse(route), values | typed, headers={"HX-Request": "true"})

    return add_row


def test_a_typed_row_is_saved_shown_first_and_starts_the_next(client, term, add_row):
    course = models.Course.objects.first()
    page = add_row(
        client, "discipline-list", code="Z", name="Zoologia", course=course.pk, period=3, load=4
    )
    assert page.context["table"].page.object_list[0].record.code == "Z"
    following = page.context["row_form"].form
    assert [following[name].value() for name in ("code", "period", "load")] == ["", "3", "4"]


def test_the_next_student_starts_in_the_same_cohort(client, term, add_row):
    cohort = term.cohorts.first()
    place = {"course": cohort.course_id, "curriculum": cohort.curriculum_id, "cohort": cohort.pk}
    page = add_row(client, "student-list", code="N", **place)
    assert page.context["added"].enrolments.get().cohort == cohort
    assert page.context["row_form"].form["cohort"].value() == str(cohort.pk)


def test_a_typed_row_gets_the_defaults_of_the_whole_form(client, term, add_row):
    add_row(client, "professor-list", code="N", name="Docente fictício", hours=12)
    assert term.contracts.get(professor__code="N").hours == 12


def test_a_faulty_row_keeps_what_was_typed(client, term, add_row):
    page = add_row(client, "course-list", code="ADM", name="Outra Administração")
    assert "already exists" in page.text
    assert 'value="Outra Administração"' in page.text
    assert not models.Course.objects.filter(name="Outra Administração").exists()


def test_a_row_cannot_be_added_without_permission(cast, login):
    page = login(cast.coordinator).post(reverse("course-list"), {"code": "X", "name": "X"})
    assert page.status_code == 403
