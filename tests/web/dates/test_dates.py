"""Which date is which week, and which publication holds on it."""

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import translation

from courses import models
from courses.api.tokens import issue_token
from courses.dates.publication_in_force import in_force
from courses.dates.weeks_and_holidays import calendar_of
from courses.enrolment.amending_a_published_grade import Amendment
from courses.enrolment.answering_requests import answer_request, published_grade
from courses.enrolment.changing_a_grade import Step
from courses.errors import RefusedError
from courses.forms.offering import for_another_subgroup
from courses.versions import publishing
from courses.versions.publishing_checks import Publication
from tests.support.dated import (
    FRI,
    TUE,
    WED,
    account,
    dates_of,
    day,
    draft_with,
    events_of,
    feed_of,
    publish,
    uid,
)

TO_P2 = {"C": ("P2", WED, None)}


def test_a_feed_has_each_class_in_its_own_weeks_and_no_holiday(dated):
    assert dates_of("S", "Custos") == "4/3 11/3 18/3 1/4 8/4 15/4 22/4"
    assert dates_of("S", "Oratória") == "1/3 15/3 29/3 12/4"
    assert dates_of("S", "Ética") == "8/3 22/3 5/4 19/4"
    assert dates_of("S", "História") == "30/3 6/4 13/4 20/4"


@pytest.mark.parametrize(
    ("more", "odd"), [({}, "1/3 15/3 5/4 19/4"), ({"alone": ""}, "1/3 15/3 12/4")]
)
def test_a_corrected_week_moves_the_fortnightly_classes(dated, admin, login, more, odd):
    before = feed_of("S").events[0]["sequence"]
    login(admin).post(reverse("term-weeks"), {"date": "2027-03-29", "parity": "even"} | more)
    assert dates_of("S", "Oratória") == odd
    assert feed_of("S").events[0]["sequence"] > before


def test_correcting_a_week_back_leaves_no_correction(dated, admin, login):
    for parity in ("even", "odd"):
        asked = {"date": "2027-03-29", "parity": parity, "alone": ""}
        login(admin).post(reverse("term-weeks"), asked)
    assert not dated.week_corrections.exists()


def test_the_second_half_starts_where_the_coordinator_says_and_outdates_nothing(
    dated, admin, login
):
    revision = models.Term.objects.get().revision
    login(admin).post(reverse("term-weeks"), {"date": "2027-04-12", "second_half": ""})
    assert dates_of("S", "História") == "13/4 20/4"
    assert models.Term.objects.get().revision == revision


@pytest.mark.parametrize(
    ("ends", "set_to", "monday"),
    [
        ("24/4", None, "29/3"),
        ("17/4", None, "29/3"),  # of seven weeks, the first half has four
        ("24/4", "14/4", "12/4"),
        ("24/4", "24/4", "19/4"),
        ("24/4", "26/4", "29/3"),
        ("24/4", "1/3", "29/3"),
        ("24/4", "22/2", "29/3"),
    ],
)
def test_the_second_half_starts_in_the_middle_unless_it_is_set_inside_the_term(
    ends, set_to, monday
):
    term = models.Term.objects.create(
        name="T", starts=day("1/3"), ends=day(ends), second_half_starts=set_to and day(set_to)
    )
    assert calendar_of(term).second_half.monday == day(monday)


def test_only_who_has_all_the_courses_corrects_a_week(dated, login):
    other = models.User.objects.create_user("other", role="coordinator")
    asked = {"date": "2027-03-29", "parity": "even"}
    assert login(other).post(reverse("term-weeks"), asked).status_code == 403


def test_a_change_from_a_date_leaves_the_earlier_weeks_in_every_feed(dated):
    publish(dated, "22/3", **TO_P2)
    assert dates_of("P1", "Custos") == "4/3 11/3 18/3"
    assert dates_of("P2", "Custos") == "24/3 31/3 7/4 14/4 21/4"
    assert dates_of("S", "Custos") == "4/3 11/3 18/3 24/3 31/3 7/4 14/4 21/4"
    assert "Docente P1" in events_of("S", "Custos")[2]["description"]


def test_no_publication_renames_an_event_or_splits_one_that_it_leaves_alone(dated):
    def uids():
        return {event["uid"] for event in feed_of("S").events}

    first = uids()
    publish(dated, "22/3", **TO_P2)
    second = uids()
    publish(dated, "12/4", C=("P2", FRI + 2, None))
    assert first < second < uids()
    assert (len(second), len(uids())) == (len(first) + 1, len(first) + 2)


def test_a_publication_holds_from_today_unless_it_says_otherwise(dated, today):
    today("15/3")
    assert publish(dated, **TO_P2).first_day == day("15/3")


def test_before_classes_begin_a_publication_holds_for_the_whole_term(dated, today):
    today("20/2")
    assert publish(dated, **TO_P2).first_day is None
    assert dates_of("P1", "Custos") == ""


def test_a_later_publication_with_an_earlier_day_replaces_the_one_that_waited(dated):
    publish(dated, "5/4", **TO_P2)
    latest = publish(dated, "15/3")
    assert in_force(dated, day("20/4")) == latest
    assert dates_of("P2", "Custos") == ""


def test_one_course_cannot_bring_forward_anothers_change(dated):
    publish(dated, "5/4", **TO_P2)
    with pytest.raises(RefusedError, match=r"ADM.*05/04/2027"):
        publish(dated, "15/3", courses=["DIR"], L=("P2", FRI + 2, None))
    assert publish(dated, courses=["DIR"], L=("P2", FRI + 2, None)).first_day == day("5/4")


def test_the_publish_page_asks_for_the_first_day(dated, admin, login):
    client, url = login(admin), reverse("publish", args=[draft_with(dated, **TO_P2).pk])
    assert 'name="first_day" value="2027-03-10"' in " ".join(client.get(url).text.split())
    asked = {"edition": 0, "course": models.Course.objects.values_list("pk", flat=True)}
    assert "not a date" in client.post(url, asked | {"first_day": "soon"}).text
    assert "must be in the term" in client.post(url, asked | {"first_day": "2027-05-01"}).text
    assert (
        "from 22/03/2027" in client.post(url, asked | {"first_day": "2027-03-22"}, follow=True).text
    )
    assert "until 21/03/2027" in client.get(reverse("version-list")).text


def test_an_answer_to_a_request_changes_a_students_dates_only_from_that_day(dated, admin, today):
    today("17/3")
    request = dated.responses.create(student=account("S").student, approved=False, note="?")
    steps = [Step("remove", uid("C"))]
    seen = Amendment(published_grade(request), steps, admin).digest
    answer_request(request, admin, "Done", "", steps, seen)
    assert dates_of("S", "Custos") == "4/3 11/3"
    assert dates_of("T", "Custos") == "4/3 11/3 18/3 1/4 8/4 15/4 22/4"


def week_of(login, name, **asked):
    return login(account(name)).get(reverse("my-week"), asked)


def lessons_in(page):
    return [(one.day.day, one.item.name) for one in page.context["sheet"].lessons]


def test_a_student_sees_this_week_with_the_classes_that_meet_in_it(dated, login):
    page = week_of(login, "S")
    assert lessons_in(page) == [(8, "Ética"), (11, "Custos")]
    assert "even week" in page.text
    assert "Oratória" not in page.text


def test_another_week_is_shown_though_this_one_is_cached(dated, login):
    week_of(login, "S")
    page = week_of(login, "S", date="2027-03-25").text
    assert "Holiday: Dia fictício" in page
    assert "Custos" not in page


@pytest.mark.parametrize(
    ("now", "asked", "monday"),
    [("14/3", "", "15/3"), ("1/2", "", "1/3"), ("1/6", "x", "19/4"), ("9/3", "9999-12-31", "19/4")],
    ids=["a Sunday looks ahead", "before the term", "after it", "a date far outside"],
)
def test_the_page_opens_on_the_nearest_week(dated, login, today, now, asked, monday):
    today(now)
    assert week_of(login, "S", date=asked).context["sheet"].week.monday == day(monday)


def test_the_usual_week_shows_both_halves_side_by_side(dated, login):
    page = week_of(login, "S", usual="").text
    assert page.index('class="stack') < page.index("odd weeks") < page.index("even weeks")


def test_the_professor_who_left_keeps_the_weeks_that_they_taught(dated, login, today):
    publish(dated, "22/3", **TO_P2)
    today("7/4")
    page = week_of(login, "P1")
    assert "no lesson in this term after 18/03/2027" in page.text
    assert "Nothing is published" not in page.text
    assert lessons_in(week_of(login, "P1", date="2027-03-11")) == [(11, "Custos")]
    assert lessons_in(week_of(login, "P2", date="2027-03-11")) == [(12, "Lógica")]
    assert b"DTSTART" in login(account("P1")).get(reverse("my-calendar")).content


def test_a_change_that_is_coming_is_announced_and_not_yet_shown(dated, login):
    publish(dated, "22/3", **TO_P2)
    page = week_of(login, "S")
    assert "What changes from 22/03/2027" in page.text
    assert (11, "Custos") in lessons_in(page)
    assert login(account("P1")).get(reverse("my-classes")).status_code == 200


def test_a_persons_excel_has_every_date_as_it_was_in_force(dated, login, workbook):
    publish(dated, "22/3", **TO_P2)
    sheet = workbook(login(account("T")).get(reverse("my-excel")))["Dates"]
    custos = [(row[0].day, row[7]) for row in sheet.values if row[5] == "Custos"]
    assert custos[2:4] == [(18, "Docente P1"), (24, "Docente P2")]


def test_a_coordinator_looks_up_any_week_of_a_professor_who_has_left(dated, admin, login):
    publish(dated, "22/3", **TO_P2)
    asked = {"whose": "professor:P1", "date": "2027-03-15"}
    assert lessons_in(login(admin).get(reverse("week-by-dates"), asked)) == [(18, "Custos")]


def test_the_api_answers_for_a_date(dated, admin, client):
    publish(dated, "22/3", **TO_P2)

    def get(route, **asked):
        headers = {"Authorization": f"Bearer {issue_token(admin, 'test')}"}
        return client.get(reverse(f"api:{route}", args=[dated.pk]), asked, headers=headers).json()

    def teaching(**asked):
        classes = get("published_classes", **asked)["items"]
        return {one["discipline"]: (one["professor"], one["half"]) for one in classes}

    assert get("published")["first_day"] == "2027-03-22"
    assert (teaching(date="2027-03-21")["C"], teaching()["C"]) == (("P1", None), ("P2", None))
    assert teaching()["E"] == ("P3", 2)
    lessons = get("list_lessons", first="2027-03-18", last="2027-03-24", student="S")["items"]
    assert [one["date"][-2:] + one["discipline"] for one in lessons] == ["18C", "22E", "24C"]
    assert get("list_lessons", professor="P1")["count"] == 3
    assert [week["is_even"] for week in get("list_weeks")][:3] == [False, True, False]


def test_the_api_tells_no_coordinator_of_another_courses_student(dated, client):
    other = models.User.objects.create_user("other", role="coordinator")
    headers = {"Authorization": f"Bearer {issue_token(other, 'test')}"}
    url = reverse("api:list_lessons", args=[dated.pk])
    assert client.get(url, {"student": "S"}, headers=headers).status_code == 404


def test_a_solution_is_exported_as_it_was_on_a_date(dated, tmp_path):
    publish(dated, "22/3", **TO_P2)
    call_command("export_solution", "2027-1", "--date", "2027-03-01", out=tmp_path / "then.json")
    assert '"discipline": "C", "professor": "P1"' in (tmp_path / "then.json").read_text()


def test_a_change_that_is_brought_forward_is_announced_for_its_new_day(dated, login):
    publish(dated, "5/4", **TO_P2)
    publish(dated, "22/3", **TO_P2)
    assert "What changes from 22/03/2027" in week_of(login, "S").text


def test_those_whose_change_is_brought_forward_are_written_to(dated, admin, settings):
    publish(dated, "5/4", **TO_P2)
    settings.SENDS_MAIL = True
    models.Student.objects.filter(code="S").update(email="aluno@example.edu")
    courses = set(models.Course.objects.values_list("pk", flat=True))
    publishing.publish(draft_with(dated, **TO_P2), 0, courses, admin, "http://x", day("22/3"))
    assert "a partir de 22/03/2027" in dated.letters.get().body


def test_a_professor_who_is_about_to_leave_still_has_their_class_lists(dated, login):
    publish(dated, "12/3", **TO_P2)
    assert f"{reverse('my-classes')}?date=2027-03-11" in week_of(login, "P1").text


def test_a_professor_who_is_about_to_start_is_told_when(dated, login):
    publish(dated, "1/3", **TO_P2)
    publish(dated, "22/3")
    assert "Your timetable holds from 22/03/2027" in week_of(login, "P1").text


def test_a_class_list_is_exported_for_the_date_that_its_page_shows(dated, login):
    publish(dated, "22/3", **TO_P2)
    page = login(account("P2")).get(reverse("my-classes"), {"date": "2027-03-24"})
    assert f"?date=2027-03-24&amp;export={uid('C')}" in page.text


def test_a_professor_who_leaves_and_returns_has_only_their_own_weeks(dated):
    publish(dated, "15/3", **TO_P2)
    publish(dated, "12/4")
    assert dates_of("P1", "Custos") == "4/3 11/3 15/4 22/4"


def test_a_lesson_that_a_person_has_in_both_roles_is_in_their_feed_once(dated):
    user = account("S")
    models.Professor.objects.filter(code="P1").update(user=user)
    uids = [event["uid"] for event in feed_of("S").events]
    assert account("S").teaches
    assert len(uids) == len(set(uids)) == 4


def test_the_pages_that_publish_say_that_a_publication_waits(dated, admin, login):
    publish(dated, "5/4", **TO_P2)
    request = dated.responses.create(student=account("S").student, approved=False, note="?")
    for route, row in (("publish", draft_with(dated)), ("request", request)):
        assert "holds from 05/04/2027" in login(admin).get(reverse(route, args=[row.pk])).text


def test_the_publish_page_warns_of_a_class_that_changes_half_term(dated, admin, login):
    draft = draft_with(dated, H=("P3", TUE, 1))
    page = login(admin).get(reverse("publish", args=[draft.pk]))
    assert [item.code for item in page.context["changing_half_term"]] == ["H"]
    assert "taught twice" in page.text


def test_a_drafts_second_half_term_is_not_published_as_even_weeks(dated):
    draft, offering = draft_with(dated), dated.offerings.get(discipline__code="H")
    offering.regime = "quinzenal"
    offering.save()
    draft = models.Version.objects.get(pk=draft.pk)
    with translation.override("en"):
        (obstacle,) = Publication(draft, {offering.cohort.course_id}).obstacles
    assert "still to be chosen" in obstacle


def test_another_subgroup_of_a_fortnightly_class_starts_as_fortnightly(dated):
    offering = dated.offerings.get(discipline__code="O")
    assert for_another_subgroup(offering)["regime"] == "quinzenal"


def test_home_says_that_a_publication_waits_and_leads_to_the_one_in_force(
    dated, admin, login, today
):
    todays = reverse("grid", args=[in_force(dated).pk])
    publish(dated, "15/3", **TO_P2)
    page = login(admin).get(reverse("home")).text
    assert "holds from 15/03/2027" in page
    assert f'"{todays}">See the timetable in force today' in page
    today("15/3")
    assert "holds from" not in login(admin).get(reverse("home")).text
