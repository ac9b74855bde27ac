import re
from datetime import date, timedelta

import icalendar
import pytest
import recurring_ical_events
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.accounts import invitations
from courses.db.revisions_and_locks import data_changed
from courses.errors import RefusedError
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.versions import publishing, storing
from courses.versions.publishing_checks import Publication
from tests.support.problems import discipline, placed, problem, professor, student

MONDAY_AT_21, TUESDAY_AT_19 = 0b1100, 0b110000


@pytest.fixture
def pair(admin):
    """Two courses that share their only professor, in a term that starts on a Thursday."""
    disciplines = [discipline("A", nome="Ética; 1,2"), discipline("D", curso="DIR", turma="B")]
    term = import_problem(
        problem(disciplines, [professor("P", "AD")], [student("S", "A")]), "2027-1"
    )
    term.starts, term.ends = date(2027, 2, 4), date(2027, 2, 22)
    term.save()
    models.Student.objects.update(user=models.User.objects.create_user("S"))
    return term


def publish(term, course, **slots):
    data = term_data(term)
    timetable = placed(data.problem, **{key: ("P", mask) for key, mask in slots.items()})
    draft = storing.save_version(
        data, timetable, data.grader.grade(timetable).grades, origin="generated"
    )
    courses = [models.Course.objects.get(code=course).pk]
    try:
        return publishing.publish(draft, 0, courses, models.User.objects.get(username="admin"))
    except RefusedError:
        return Publication(draft, courses).obstacles


def test_publishing_one_course_never_undoes_anothers_and_a_shared_professor_stops_the_second(pair):
    publish(pair, "ADM", A=MONDAY_AT_21, D=0b11)
    (obstacle,) = publish(pair, "DIR", A=0b11, D=MONDAY_AT_21)
    assert "Docente P" in obstacle
    assert "21:00–22:40" in obstacle
    published = publish(pair, "DIR", A=0b11, D=TUESDAY_AT_19).classes.all()
    assert {item.code: item.slots for item in published} == {"A": MONDAY_AT_21, "D": TUESDAY_AT_19}


def test_a_student_sees_only_what_is_published_and_approves_again_after_a_change(
    pair, admin, login
):
    client = login(models.User.objects.get(username="S"))

    def answer(**fields):
        seen = client.get(reverse("my-week")).context["agenda"].digest
        return client.post(reverse("respond"), {"seen": seen} | fields, follow=True).text

    publish(pair, "DIR", A=MONDAY_AT_21, D=0b11)
    assert "Nothing is published for you" in client.get(reverse("my-week")).text
    publish(pair, "ADM", A=MONDAY_AT_21)
    assert "You approved" in answer(approve="")
    publish(pair, "DIR", D=0b11 << 6)
    assert "You approved" in client.get(reverse("my-week")).text
    publish(pair, "ADM", A=TUESDAY_AT_19)
    page = client.get(reverse("my-week")).text
    assert "You approved" not in page
    assert "<del>Mon 21:00–22:40 · Docente P</del> <ins>Tue 19:00–20:40" in " ".join(page.split())
    assert "has just changed" in answer(approve="", seen="an older grade")
    answer(note="Trabalho às terças")
    assert login(admin).get(reverse("approvals")).context["counts"] == {"requested": 1}
    login(admin).post(reverse("answer", args=[pair.responses.first().pk]), {"answer": "Vamos ver"})
    assert "Vamos ver" in client.get(reverse("my-week")).text


def test_a_week_whose_clock_times_changed_cannot_be_approved_unseen(pair, login):
    client = login(models.User.objects.get(username="S"))
    publish(pair, "ADM", A=MONDAY_AT_21)
    seen = client.get(reverse("my-week")).context["agenda"].digest
    later = publish(pair, "ADM", A=MONDAY_AT_21)
    later.week["times"][-1][-1] = "23:00"
    later.save()
    page = client.post(reverse("respond"), {"seen": seen, "approve": ""}, follow=True)
    assert "has just changed" in page.text


def test_a_student_who_must_approve_again_for_a_professors_new_name_is_shown_it(pair, login):
    publish(pair, "ADM", A=MONDAY_AT_21)
    models.Professor.objects.update(name="Maria")
    data_changed(pair.pk)
    publish(models.Term.objects.get(pk=pair.pk), "ADM", A=MONDAY_AT_21)
    page = login(models.User.objects.get(username="S")).get(reverse("my-week")).text
    assert "Docente P</del> <ins>Mon 21:00–22:40 · Maria" in " ".join(page.split())


def test_each_student_sees_their_own_week_in_their_language_though_weeks_are_cached(
    cast, published, login
):
    invitations.create_accounts(models.Role.STUDENT)
    for grade in published.grades.select_related("student__user"):
        client = login(grade.student.user)
        page = client.get(reverse("my-week")).text
        assert set(re.findall(r"<small>\s*(\S+)\s+·", page)) == set(grade.classes.values())
    client.cookies.pop("django_language")
    assert "Monday" in page
    assert "Monday" not in client.get(reverse("my-week")).text


def test_students_stay_on_the_published_term_while_the_next_is_planned(cast, published, login):
    login(cast.admin).post(reverse("next-term"), {"name": "next", "confirm": ""})
    shown = [
        login(user).get(reverse("home"), follow=True).wsgi_request.term.name
        for user in (cast.student, cast.coordinator)
    ]
    assert shown == [published.term.name, "next"]


def test_a_chosen_term_stays_chosen_but_not_for_the_next_person_on_that_browser(term, cast, login):
    client = login(cast.admin)
    client.post(reverse("next-term"), {"name": "next", "confirm": ""})
    client.post(reverse("switch-term"), {"term": term.pk})
    assert client.get(reverse("course-list")).wsgi_request.term == term
    following = login(cast.coordinator)
    following.cookies["term"] = client.cookies["term"].value
    assert following.get(reverse("course-list")).wsgi_request.term.name == "next"


@pytest.mark.parametrize("note", ["", "x" * 2001], ids=["empty", "too long"])
def test_a_request_for_a_change_needs_a_note(note, cast, published, login):
    client = login(cast.student)
    seen = client.get(reverse("my-week")).context["agenda"].digest
    page = client.post(reverse("respond"), {"seen": seen, "note": note}, follow=True)
    assert "Say what you would like changed" in page.text
    assert not models.Response.objects.exists()


def test_a_students_week_takes_few_queries(cast, published, login, django_assert_num_queries):
    """Session, account, its two records, terms, publications, grades and responses."""
    client = login(cast.student)
    client.get(reverse("my-week"))
    with django_assert_num_queries(6):
        assert "Approve my grade" in client.get(reverse("my-week")).text


def test_a_professors_class_lists_hold_the_students_who_take_each_class(cast, published, login):
    lists = login(cast.professor).get(reverse("my-classes")).context["classes"]
    assert any(students for _item, students, _size in lists)
    for item, students, _size in lists:
        taking = [grade.code for grade in published.grades.all() if item.uid in grade.classes]
        assert [student.code for student in students] == taking


def test_the_feed_of_a_deactivated_account_stops():
    models.User.objects.create_user("S", feed_secret="secret", is_active=False)
    assert Client().get(reverse("feed", args=["secret"])).status_code == 404


def test_the_calendar_lands_on_the_right_days_and_its_feed_can_be_revoked(pair, login):
    pair.holidays.create(day=date(2027, 2, 15))
    publish(pair, "ADM", A=MONDAY_AT_21)
    client = login(models.User.objects.get(username="S"))
    feed = client.post(reverse("renew-feed"), follow=True).context["feed"]

    def meetings():
        return recurring_ical_events.of(
            icalendar.Calendar.from_ical(Client().get(feed).content)
        ).at(2027)

    before = meetings()
    assert [event.start.isoformat() for event in before] == [
        "2027-02-08T21:00:00-03:00",
        "2027-02-22T21:00:00-03:00",
    ]
    assert before[0]["summary"] == "Ética; 1,2"
    publish(pair, "ADM", A=TUESDAY_AT_19)
    assert {(event["uid"], event.start.weekday()) for event in meetings()} == {
        (before[0]["uid"], 1)
    }
    client.post(reverse("renew-feed"), {"revoke": ""})
    assert Client().get(feed).status_code == 404


def test_a_change_of_holidays_or_dates_raises_the_events_sequence(pair, login, tables):
    publish(pair, "ADM", A=MONDAY_AT_21)
    client, sequences = login(models.User.objects.get(username="S")), []

    def end_later():
        pair.ends += timedelta(7)
        pair.save()

    for change in (
        lambda: None,
        lambda: pair.holidays.create(day=date(2027, 2, 15)),
        lambda: pair.holidays.all().delete(),
        lambda: tables(pair, holidays="Data|22/02/2027"),
        lambda: tables(pair, term="Início das aulas|01/02/2027"),
        end_later,
    ):
        change()
        (event,) = icalendar.Calendar.from_ical(client.get(reverse("my-calendar")).content).events
        sequences.append(event["sequence"])
    assert sequences == sorted(set(sequences))


@pytest.mark.parametrize("zone", ["America/Sao_Paulo", "UTC"])
def test_a_feed_with_no_event_still_holds_the_component_that_a_calendar_needs(zone, settings):
    settings.TIME_ZONE = zone
    models.User.objects.create_user("S", feed_secret="secret")
    feed = icalendar.Calendar.from_ical(Client().get(reverse("feed", args=["secret"])).content)
    (component,) = feed.subcomponents
    assert (component.name, component.subcomponents[0].name) == ("VTIMEZONE", "STANDARD")


def test_every_meeting_of_every_term_has_its_own_uid(term, cast, published, generate, login):
    login(cast.admin).post(
        reverse("next-term"),
        {"name": "next", "starts": "2028-02-01", "ends": "2028-06-01", "confirm": ""},
    )
    following = models.Term.objects.get(name="next")
    second = publishing.publish(
        generate(following), 0, [c.pk for c in models.Course.objects.all()], cast.admin
    )
    feed = login(cast.professor).post(reverse("renew-feed"), follow=True).context["feed"]
    uids = [
        event["uid"] for event in icalendar.Calendar.from_ical(Client().get(feed).content).events
    ]
    taught = [
        item
        for version in (published, second)
        for item in version.classes.filter(professor_code="P001")
    ]
    assert (
        len(set(uids))
        == len(uids)
        == sum(len(term.clock.week.lessons(item.slots)) for item in taught)
    )


def test_a_professor_sends_availability_until_the_deadline(term, cast, login, submit):
    client, url = login(cast.professor), reverse("my-availability")

    def silent():
        return [
            row.record.code
            for row in login(cast.admin)
            .get(reverse("professor-list"), {"sent": "no"})
            .context["table"]
            .rows
        ]

    assert "P001" in silent()
    for days, letters in (0, "c" + "f" * 23), (-1, "f" * 24):
        models.Term.objects.update(availability_deadline=timezone.localdate() + timedelta(days))
        submit(client, url, availability=letters)
        assert cast.professor.professor.contracts.get().closed_slots == 1
    assert "P001" not in silent()
