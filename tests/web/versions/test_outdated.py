"""The warnings when data changes under the published timetable."""

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.versions import publishing
from tests.support.small_college import (
    LATE_TUESDAY,
    MONDAY,
    account,
    small_college,
    small_draft,
    uid,
)

WARNING = "The data has changed under the published timetable"


@pytest.fixture
def term(publish):
    term = small_college()
    publish(small_draft(term))
    return term


@pytest.fixture
def home(admin, login):
    return lambda: login(admin).get(reverse("home")).text


def change(record, **values):
    for name, value in values.items():
        setattr(record, name, value)
    record.save()


def test_a_closed_evening_shows_on_home_and_on_that_professors_pages(term, admin, login, submit):
    models.Term.objects.update(availability_deadline=timezone.localdate())
    submit(login(account("P")), reverse("my-availability"), availability="cccc" + "f" * 4)
    sentence = "Docente P is not available on Mon 19:00–20:40 for Álgebra"

    def shown_for(code):
        own, pk = login(account(code)), account(code).professor.pk
        pages = [own.get(reverse(route)) for route in ("my-week", "my-availability")]
        pages.append(login(admin).get(reverse("professor-edit", args=[pk])))
        return [sentence in page.text for page in pages]

    assert sentence in login(admin).get(reverse("home")).text
    assert (shown_for("P"), shown_for("Q")) == ([True] * 3, [False] * 3)


def test_the_warning_stays_until_the_mended_timetable_is_published(term, home, publish):
    change(term.contracts.get(professor__code="P"), closed_slots=MONDAY)
    mended = small_draft(term, A=("P", LATE_TUESDAY))
    assert f"Review and publish {mended.number}" in home().replace("Version ", "")
    publish(mended)
    assert 'id="outdated"' not in home()


def test_a_withdrawn_offering_is_named(term, home):
    term.offerings.get(uid=uid("B")).delete()
    assert "is published, and is no longer offered" in home()


def test_a_class_that_lost_seats_is_named(term, home):
    change(term.offerings.get(uid=uid("A")), capacity=1)
    assert "fewer seats (1) than students (2)" in home()


def test_a_new_room_is_named(term, home):
    change(term.offerings.get(uid=uid("A")), room=models.Room.objects.create(name="Sala 9"))
    assert "is now in Sala 9" in home()


def test_a_student_who_can_no_longer_attend_is_named_only_to_their_coordinators(term, home, login):
    change(term.enrolments.get(student__code="S"), closed_slots=MONDAY)
    stranger = login(models.User.objects.create_user("stranger", role="coordinator"))
    assert "outside their availability or weekly limit (1)" in home()
    assert WARNING not in stranger.get(reverse("home")).text


def test_students_who_came_or_left_are_counted(term, home):
    leaving = account("S").student
    change(leaving, status="left")
    new = models.Student.objects.create(code="U", course=leaving.course)
    term.enrolments.create(student=new, cohort=term.cohorts.first())
    page = home()
    assert "with no published grade (1)" in page
    assert "still on the class lists (1)" in page


def test_a_harmless_change_is_mentioned_without_alarm(term, home):
    change(term.contracts.get(professor__code="P"), closed_slots=LATE_TUESDAY)
    page = home()
    assert "still hold" in page
    assert WARNING not in page


def test_a_course_that_is_not_published_yet_raises_no_warning(admin, home):
    term, law = small_college(), models.Course.objects.create(code="DIR", name="Direito")
    change(term.cohorts.get(group="B"), course=law)
    others = models.Course.objects.exclude(pk=law.pk).values_list("pk", flat=True)
    publishing.publish(small_draft(term), 0, list(others), admin)
    assert 'id="outdated"' not in home()
