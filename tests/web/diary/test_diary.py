"""The lessons that are really given: the shortfall, and changes to single dates."""

import pytest
from django.contrib import messages
from django.urls import reverse

from courses import models
from courses.dates.timeline import timeline_of
from courses.db.revisions_and_locks import data_changed
from courses.diary.hours_given import hours_given
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.versions import storing
from solver.model import Lesson, Resource
from solver.rules import checking
from solver.rules.base import HardRule, Violation
from tests.support.dated import (
    THU,
    WED,
    account,
    dates_of,
    day,
    draft_with,
    events_of,
    publish,
    uid,
)
from tests.support.problems import discipline, placed, problem, professor


@pytest.fixture
def change(dated, admin, login):
    """Posts a change to a class's lesson, and gives the page that follows."""
    client = login(admin)

    def change(code, action, on="18/3", start="19:00", **more):
        asked = {"action": action, "date": day(on).isoformat(), "start": start, "hours": 2} | more
        return client.post(reverse("change-lesson", args=[uid(code)]), asked, follow=True)

    return change


@pytest.fixture
def page(dated, admin, login):
    return lambda code, **asked: login(admin).get(reverse("class-dates", args=[uid(code)]), asked)


def proposed(page):
    return [(one.time.day, one.time.start) for one in page.context["proposals"]]


def test_a_class_is_short_by_the_holidays_that_fall_on_its_day(dated, admin, login):
    rows = login(admin).get(reverse("lessons-given")).context["table"].data
    figures = [(row.item.code, row.required, row.held, row.shortfall) for row in rows]
    assert figures[0] == ("C", 16, 14, 2)
    assert sorted(figures[1:]) == [("E", 8, 8, 0), ("H", 8, 8, 0), ("L", 16, 16, 0), ("O", 8, 8, 0)]


def test_the_term_says_how_many_weeks_a_load_is_meant_for(dated, admin, login, page):
    login(admin).post(reverse("term-weeks"), {"teaching_weeks": 10})
    assert page("C").context["tally"].shortfall == 6


def test_a_cancelled_date_leaves_the_feeds_and_shows_on_the_students_page(change, login):
    assert change("C", "cancel", note="<b>Congresso</b>").context["tally"].shortfall == 4
    assert dates_of("S", "Custos") == dates_of("P1", "Custos") == "4/3 11/3 1/4 8/4 15/4 22/4"
    week = login(account("S")).get(reverse("my-week"), {"date": "2027-03-18"}).text
    assert "called-off" in week
    assert "&lt;b&gt;Congresso" in week


def test_a_substitute_gets_the_date_and_the_professor_loses_it(change):
    change("C", "substitute", professor="P2")
    assert dates_of("P2", "Custos") == "18/3"
    assert dates_of("P1", "Custos") == "4/3 11/3 1/4 8/4 15/4 22/4"
    given_by = [event["description"][:10] for event in events_of("S", "Custos")]
    assert given_by == ["Docente P1"] * 2 + ["Docente P2"] + ["Docente P1"] * 4


def test_nobody_stands_in_while_teaching_another_class(dated, change):
    publish(dated, "1/3", L=("P2", THU, None))
    assert "no other lesson at that time" in change("C", "substitute", professor="P2").text
    assert not dated.lesson_changes.exists()


def test_the_qualified_substitutes_come_first(dated, admin, login):
    asked = {"date": "2027-03-18", "start": "19:00"}
    listed = login(admin).get(reverse("lesson", args=[uid("C")]), asked).context["substitutes"]
    assert [(group, teacher.code) for group, teacher in listed] == [
        ("Qualified and free", "P2"),
        ("Free, but not qualified", "P3"),
    ]


def test_a_feed_has_halves_a_holiday_a_change_from_a_date_and_a_make_up_at_once(dated, change):
    publish(dated, "29/3", C=("P2", WED, None))
    change("C", "make-up", on="9/4", start="21:00")
    change("O", "make-up", on="20/3")
    assert dates_of("S", "Custos") == "4/3 11/3 18/3 31/3 7/4 9/4 14/4 21/4"
    assert dates_of("P2", "Custos") == "31/3 7/4 9/4 14/4 21/4"
    assert dates_of("S", "Oratória") == "1/3 15/3 20/3 29/3 12/4"
    assert events_of("S", "Custos")[5].start.isoformat() == "2027-04-09T21:00:00-03:00"


def only_open(term, code, *slots):
    closed = term.clock.week.all_slots & ~sum(0b11 << slot for slot in slots)
    contract = term.contracts.get(professor__code=code)
    contract.closed_slots = closed
    contract.save()


def test_a_make_up_is_proposed_only_on_dates_when_the_cohort_is_free(dated, page):
    only_open(dated, "P1", 4)  # Tuesday at 19:00, which História has in the second half-term
    assert proposed(page("C")) == [(day("16/3"), "19:00"), (day("23/3"), "19:00")]


def test_a_time_at_which_a_student_has_another_courses_class_says_so(dated, page):
    only_open(dated, "P1", 16)  # Friday at 19:00, when T has Lógica
    assert {one.absent for one in page("C").context["proposals"]} == {1}
    only_open(dated, "P1", 16, 18)
    assert {start for _day, start in proposed(page("C"))} == {"21:00"}


def test_where_the_week_has_no_room_a_saturday_morning_is_proposed(dated, page, change):
    only_open(dated, "P1", 0, 22)  # Monday at 19:00, which is taken, and a part of Saturday
    change("O", "make-up", on="13/3", start="21:00")
    first = page("C").context["proposals"][0]
    assert (first.time[:3], first.is_outside_shift) == ((day("13/3"), "08:00", "09:40"), True)


def test_a_time_outside_the_professors_availability_is_the_last_resort(dated, page, change):
    only_open(dated, "P1", 12)  # the class's own time
    change("C", "cancel", on="11/3")
    shown = page("C")
    assert proposed(shown)[0] == (day("12/3"), "21:00")
    assert "ask the professor first" in shown.text
    assert "Professor, room and students are free" not in shown.text


def test_a_make_up_needs_its_room_free(dated, change):
    offering = dated.offerings.get(discipline__code="L")
    offering.room = models.Room.objects.get(name="Sala 1")
    offering.save()
    publish(dated, "1/3")
    assert "Sala 1 is not free then" in change("C", "make-up", on="19/3").text


@pytest.mark.parametrize(
    ("on", "start", "words"),
    [
        ("25/3", "21:00", "holiday"),
        ("15/3", "19:00", "would attend Oratória (ADM 1º A) and Custos (ADM 1º A) at once"),
        ("3/5", "19:00", "not taught on that date"),
        ("17/3", "23:00", "ends on that day"),
        ("17/3", "late", "Start: "),
    ],
)
def test_an_impossible_make_up_is_refused_with_its_cause(dated, change, on, start, words):
    assert words in change("C", "make-up", on, start).text
    assert not dated.lesson_changes.exists()


def test_two_make_ups_cannot_take_one_time(change):
    change("C", "make-up", on="17/3")
    refusal = "Custos (ADM 1º A) and Oratória (ADM 1º A) at once, on 17/03/2027 19:00–20:40"
    assert refusal in change("O", "make-up", on="17/3").text


def test_lessons_at_odd_times_clash_only_if_they_overlap(dated, change):
    change("C", "make-up", on="17/3", start="19:25")  # until 21:05
    assert "at once" in change("O", "make-up", on="17/3", start="21:00").text
    assert "is set" in change("O", "make-up", on="17/3", start="21:05").text


def limit(term, code, **limits):
    term.contracts.filter(professor__code=code).update(**limits)
    data_changed()


def warnings(page):
    return [str(one) for one in page.context["messages"] if one.level == messages.WARNING]


def test_a_make_up_keeps_to_the_professors_days_in_that_real_week(dated, page, change):
    limit(dated, "P1", max_days=1)
    days = [on for on, _start in proposed(page("C"))]
    assert days == [day(on) for on in ("11/3", "18/3", "22/3", "23/3", "24/3", "26/3")]  # a holiday
    assert warnings(change("C", "make-up", on="17/3")) == [
        "Docente P1 would teach on Wednesday, Thursday, and the limit on days is 1."
    ]


def test_a_professor_already_on_too_many_days_may_make_up_on_one_of_them(dated, change):
    limit(dated, "P3", max_days=1)  # Mondays, and Tuesdays in the second half-term
    assert warnings(change("O", "make-up", on="5/4", start="21:00")) == []
    assert len(warnings(change("O", "make-up", on="7/4"))) == 1


def test_a_substitute_keeps_to_their_days_too(dated, change):
    limit(dated, "P2", max_days=1)
    assert "the limit on days is 1" in warnings(change("C", "substitute", professor="P2"))[0]


@pytest.mark.parametrize(("most", "count"), [(3, 1), (4, 0)])
def test_a_make_up_at_an_odd_time_counts_as_its_hours_in_the_day(dated, change, most, count):
    limit(dated, "P1", max_per_day=most)
    assert len(warnings(change("C", "make-up", start="20:50"))) == count


def test_a_make_up_is_not_held_against_the_contract_or_the_pins(dated, change):
    dated.offerings.filter(discipline__code="C").update(pinned_slots=0b11 << THU)
    limit(dated, "P1", hours=2)
    assert warnings(change("C", "make-up", on="17/3")) == []


@pytest.mark.parametrize(
    ("first", "second", "is_short"),
    [
        (("12/3", "21:00"), ("13/3", "09:39"), True),
        (("12/3", "21:00"), ("13/3", "09:40"), False),
        (("13/3", "09:39"), ("12/3", "21:00"), True),
        (("14/3", "21:00"), ("15/3", "08:00"), True),
        (("15/3", "08:00"), ("14/3", "21:00"), True),
    ],
)
def test_a_make_up_leaves_the_professor_a_nights_rest(dated, change, first, second, is_short):
    models.Week.objects.update(rest_hours=11)
    data_changed()
    assert warnings(change("C", "make-up", *first)) == []
    found = warnings(change("C", "make-up", *second))
    assert ["less than 11 hours of rest" in text for text in found] == [True] * is_short


class NothingOnWednesdays(HardRule):
    name, sentence = "wednesdays", "%(who)s is at the staff meeting."

    def check(self, schedule):
        for teacher, key in schedule.teachings():
            if schedule.timetable[key].slots & schedule.problem.week.day_mask(2):
                yield Violation(self, (key,), Resource.professor(teacher.id))

    rows = constrain = None


def test_a_rule_that_joins_the_catalogue_judges_make_ups_and_substitutes(
    dated, page, change, monkeypatch
):
    assert (day("17/3"), "19:00") in proposed(page("C"))
    monkeypatch.setattr(checking, "HARD_RULES", (*checking.HARD_RULES, NothingOnWednesdays()))
    assert not any(on.weekday() == 2 for on, _start in proposed(page("C")))
    made_up = change("C", "make-up", on="17/3")
    assert warnings(made_up) == ["Docente P1 is at the staff meeting."]
    substituted = change("C", "substitute", on="17/3", professor="P2")
    assert warnings(substituted) == ["Docente P2 is at the staff meeting."]


def test_a_change_is_taken_back_unless_its_time_has_been_given_away(dated, change):
    change("C", "cancel")
    change("O", "make-up")
    cancellation, make_up = dated.lesson_changes.order_by("pk")
    assert "cannot be taken back" in change("C", "take-back", change=cancellation.pk).text
    change("O", "take-back", change=make_up.pk)
    change("C", "take-back", change=cancellation.pk)
    assert "18/3" in dates_of("S", "Custos")


def test_changes_that_a_later_publication_upsets_are_kept_and_pointed_out(dated, change, page):
    change("C", "cancel")
    change("O", "make-up", on="17/3")
    publish(dated, "15/3", C=("P2", WED, None))
    assert "no longer applies" in page("C").text
    assert "would attend Custos (ADM 1º A) and Oratória (ADM 1º A) at once" in page("O").text


def test_the_payroll_has_the_hours_that_each_professor_really_gave(
    dated, change, admin, login, workbook
):
    change("C", "cancel", on="4/3")
    change("C", "substitute", on="11/3", professor="P3")
    change("C", "make-up", on="17/3")
    latest = publish(dated, "29/3", C=("P2", WED, None))
    book = workbook(login(admin).get(reverse("teaching-hours", args=[latest.pk]), {"export": 1}))
    custos = {row[0]: row[5:] for row in book["Given, by class"].values if row[4] == "Custos"}
    assert custos == {
        "P1": (8, 2, 2, 2, 0, 2, 0, 4),
        "P2": (8, 0, 0, 0, 0, 0, 0, 8),
        "P3": (0, 0, 0, 0, 2, 0, 0, 2),
    }
    assert ("P2", "Docente P2", 24, 10, 14) in book["Given, by month"].values


@pytest.fixture
def partly_online(admin, today, publish):
    """Publishes a class of 4 hours that has 2 in a slot, and one of 2 hours that has none."""
    disciplines = [discipline("HY", 4, cargaSemHorario=2), discipline("ON", cargaSemHorario=2)]
    staff = [professor("hybrid", ["HY"]), professor("online", ["ON"]), professor("new", ["ON"])]
    term = import_problem(problem(disciplines, staff), "2027-1")
    term.starts, term.ends = day("1/3"), day("24/4")
    term.save()

    def publish_with(online="online"):
        data = term_data(term)
        timetable = placed(data.problem, HY=("hybrid", 0b11), ON=(online, 0))
        return publish(storing.save_version(data, timetable, {}, origin="generated"))

    return publish_with


@pytest.fixture
def by_month(admin, login, workbook):
    def by_month(version):
        answer = login(admin).get(reverse("teaching-hours", args=[version.pk]), {"export": 1})
        _header, *rows = workbook(answer)["Given, by month"].values
        return {row[0]: row[2:] for row in rows}

    return by_month


def test_the_monthly_payroll_has_the_hours_with_no_slot(partly_online, by_month):
    """March has 31 of the term's 55 days, and five of its eight Mondays."""
    version = partly_online()
    assert by_month(version) == {"hybrid": (32, 19, 13), "online": (16, 9, 7)}
    models.Term.objects.update(teaching_weeks=10)
    assert by_month(version)["online"] == (20, 11, 9)


def test_hours_with_no_slot_fall_in_the_half_term_of_their_class(admin, today, publish):
    online = discipline("ON", cargaSemHorario=1, regime="bimestral")
    term = import_problem(problem([online], [professor("P", ["ON"])]), "2027-1")
    term.starts, term.ends = day("1/3"), day("24/4")
    term.save()
    data = term_data(term)
    timetable = {"ON": data.problem.place("ON", [Lesson(0, 2)], ["P"], half=1)}
    publish(storing.save_version(data, timetable, {}, origin="generated"))
    (row,) = hours_given(timeline_of(term))
    assert (row.planned, row.unscheduled, row.by_month) == (8, 8, {day("1/3"): 16})


def test_hours_with_no_slot_go_to_whoever_has_the_class_on_each_day(partly_online, by_month, today):
    partly_online()
    today("29/3")
    paid = by_month(partly_online(online="new"))
    assert (paid["online"], paid["new"]) == ((8, 8, 0), (8, 1, 7))


def test_the_lessons_given_count_the_same_classes_and_hours_as_other_pages(
    partly_online, admin, login
):
    partly_online()
    shown, home = (login(admin).get(reverse(page)).context for page in ("lessons-given", "home"))
    assert shown["total"] == home["counts"]["offerings"] == 2
    figures = [(row.required, row.unscheduled, row.held) for row in shown["table"].data]
    assert figures == [(32, 16, 32), (16, 16, 16)]
    assert login(admin).get(reverse("class-dates", args=[uid("ON")])).context["tally"].held == 16


def test_those_concerned_are_written_to(dated, change, settings):
    settings.SENDS_MAIL = True
    models.Student.objects.update(email="aluno@example.edu")
    change("O", "cancel", on="15/3", note="Congresso")
    (letter,) = dated.letters.all()
    assert (letter.student.code, "15/03/2027" in letter.subject) == ("S", True)


def test_a_substitute_is_told_when_the_lesson_is_cancelled(dated, change, settings):
    change("C", "substitute", professor="P2")
    settings.SENDS_MAIL = True
    models.Professor.objects.filter(code="P2").update(email="docente@example.edu")
    change("C", "cancel")
    assert [letter.professor.code for letter in dated.letters.all()] == ["P2"]


def test_no_make_up_is_proposed_on_the_day_that_the_professor_cancelled(dated, change, page):
    only_open(dated, "P1", THU, THU + 2)
    change("C", "cancel")
    assert [on for on, _start in proposed(page("C"))][:2] == [day("11/3"), day("1/4")]


def test_no_make_up_is_proposed_before_a_class_has_begun(page):
    assert min(proposed(page("H")))[0] >= day("30/3")


def test_a_professor_whose_own_lesson_is_cancelled_is_not_called_free(dated, change, admin, login):
    publish(dated, "1/3", L=("P2", THU, None))
    change("L", "cancel")
    asked = {"date": "2027-03-18", "start": "19:00"}
    listed = login(admin).get(reverse("lesson", args=[uid("C")]), asked).context["substitutes"]
    assert (listed[-1][0], listed[-1][1].code) == ("Beyond their availability or limits", "P2")


def test_a_lesson_that_moves_onto_its_own_make_up_is_given_once(dated, change, page):
    change("C", "make-up", on="17/3")
    publish(dated, "15/3", C=("P1", WED, None))
    assert dates_of("S", "Custos").startswith("4/3 11/3 17/3 24/3")
    assert "no longer applies" in page("C").text


def test_taking_back_a_make_up_that_gave_way_spares_the_lesson_in_its_place(dated, change):
    change("C", "make-up", on="17/3")
    publish(dated, "15/3", C=("P1", WED, None))
    change("C", "cancel", on="17/3")
    change("C", "take-back", change=dated.lesson_changes.get(kind="make-up").pk)
    assert dated.lesson_changes.get().kind == "cancelled"


def test_whoever_publishes_is_told_of_the_changes_that_it_upsets(dated, change, admin, login):
    change("C", "cancel")
    url = reverse("publish", args=[draft_with(dated, C=("P1", WED, None)).pk])
    asked = {"edition": 0, "course": models.Course.objects.values_list("pk", flat=True)}
    assert "1 change to a single lesson" in login(admin).post(url, asked, follow=True).text


def test_whoever_corrects_a_week_is_told_of_the_changes_that_it_upsets(change, admin, login):
    change("O", "cancel", on="15/3")
    asked = {"date": "2027-03-15", "parity": "even"}
    answer = login(admin).post(reverse("term-weeks"), asked, follow=True)
    assert "1 change to a single lesson" in answer.text


def test_a_lesson_whose_substitute_was_deleted_is_pointed_out(change, page):
    change("O", "substitute", on="15/3", professor="P2")
    models.Professor.objects.get(code="P2").delete()
    assert "The substitute was deleted" in page("O").text


@pytest.mark.parametrize("action", ["cancel", "make-up"])
def test_the_last_date_there_is_is_refused(dated, change, action):
    assert change("C", action, date="9999-12-31").status_code == 200
    assert not dated.lesson_changes.exists()


def test_a_professor_whose_name_was_corrected_has_one_line_in_the_payroll(
    dated, admin, login, workbook
):
    professor = models.Professor.objects.get(code="P2")
    professor.name = "Docente Dois"
    professor.save()
    latest = publish(models.Term.objects.get(), "29/3", C=("P2", WED, None))
    book = workbook(login(admin).get(reverse("teaching-hours", args=[latest.pk]), {"export": 1}))
    lines = [row[:3] for row in book["Given, by month"].values if row[0] == "P2"]
    assert lines == [("P2", "Docente Dois", 24)]


def test_a_second_substitute_in_a_team_does_not_undo_the_first(dated, change):
    offering = dated.offerings.get(discipline__code="C")
    offering.professor_count = 2
    offering.save()
    publish(models.Term.objects.get(), "1/3", C=("P1 P2", THU, None))
    change("C", "substitute", professor="P3", replaced="P1")
    assert "only one substitute" in change("C", "substitute", professor="P3", replaced="P2").text
    assert dated.lesson_changes.get().replaced_code == "P1"


def test_the_lessons_given_are_searched_as_the_list_of_classes_is(dated, admin, login):
    def found(address, words):
        rows = login(admin).get(address, {"q": words}).context["table"].data
        return {row.item.uid for row in rows}

    version = storing.published_version(dated)
    item = version.classes.first()
    words = item.cohorts[0]["name"].replace("º", "°")
    in_the_version = found(reverse("classes", args=[version.pk]), words)
    assert item.uid in in_the_version
    assert found(reverse("lessons-given"), words) == in_the_version
