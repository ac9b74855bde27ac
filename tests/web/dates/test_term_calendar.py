"""A term's weeks, its corrections and one week's sheet, against dates written out by hand."""

from datetime import date

import pytest

from courses import models
from courses.accounts.permissions import Access
from courses.dates.publication_in_force import in_force, is_waiting, published_periods
from courses.dates.timeline import timeline_of
from courses.dates.today_and_this_week import present_day
from courses.dates.week_sheet import WeekSheet, week_around
from courses.dates.weeks_and_holidays import calendar_of, days_between
from courses.diary import week_corrections
from courses.errors import RefusedError
from courses.importing.problem_file import import_problem
from courses.records.terms_and_weeks import create_term
from courses.versions import publishing
from courses.versions.first_day import usual_first_day
from tests.support.dated import WED, account, day, publish, uid
from tests.support.problems import discipline, problem
from tests.support.reviewing import version_of


def term_of(starts="1/3", ends="24/4", name="T"):
    create_term(term := models.Term(name=name, starts=day(starts), ends=day(ends)))
    return term


def calendar(term):
    return calendar_of(models.Term.objects.get(pk=term.pk))


def test_the_days_between_two_include_both_and_no_other():
    assert list(days_between(day("30/3"), day("1/4"))) == [day("30/3"), day("31/3"), day("1/4")]


@pytest.mark.parametrize(
    ("starts", "ends", "mondays", "teaching_weeks"),
    [
        ("3/3", "15/3", "1/3 8/3 15/3", 2),
        ("1/3", "10/3", "1/3 8/3", 1),
        ("1/3", "11/3", "1/3 8/3", 2),
        ("1/3", "14/3", "1/3 8/3", 2),
        ("7/3", "20/3", "8/3 15/3", 2),  # it starts on a Sunday
        ("7/3", "7/3", "1/3", 1),
    ],
)
def test_a_term_has_the_weeks_that_it_touches(starts, ends, mondays, teaching_weeks):
    found = calendar(term_of(starts, ends))
    expected = list(enumerate(map(day, mondays.split()), 1))
    assert [(week.number, week.monday) for week in found.weeks] == expected
    assert found.teaching_weeks == teaching_weeks
    assert (found.week_of(date.min), found.week_of(date.max)) == (found.weeks[0], found.weeks[-1])


def test_each_weekday_counts_its_dates_less_the_holidays_inside_the_term():
    term = term_of("1/3", "13/4")
    for holiday in ("22/2", "1/3", "10/3", "13/4", "14/4"):
        term.holidays.create(day=day(holiday))
    assert [one[1:] for one in week_corrections.weekday_counts(calendar(term), 4)] == [
        # dates, holidays, odd, even, first half, second half
        (6, 1, 3, 3, 3, 3),
        (6, 1, 3, 3, 4, 2),
        (5, 1, 3, 2, 3, 2),
        (6, 0, 3, 3, 4, 2),
    ]


@pytest.mark.parametrize(
    ("steps", "parities", "stored"),
    [
        ([(1, "even")], "EOEOE", 1),
        ([(1, "odd")], "OEOEO", 0),
        ([(2, "odd")], "OOEOE", 1),
        ([(2, "even")], "OEOEO", 0),
        ([(5, "even alone")], "OEOEE", 1),
        ([(4, "odd alone")], "OEOOO", 2),
        ([(3, "even"), (2, "odd")], "OOEOE", 1),
        ([(4, "odd"), (2, "odd alone")], "OOOOE", 3),
    ],
)
def test_weeks_alternate_from_each_correction(steps, parities, stored, admin):
    term = term_of("1/3", "3/4")
    for number, words in steps:
        before = calendar(term)
        week = before.weeks[number - 1]
        week_corrections.correct_parity(
            term, before, week, "even" in words, "alone" in words, admin
        )
    weeks = calendar(term).weeks
    assert "".join("E" if week.is_even else "O" for week in weeks) == parities
    assert term.week_corrections.count() == sum(week.is_corrected for week in weeks) == stored
    assert models.Change.objects.filter(model="term", record=term.pk).count() == len(steps)


def test_the_second_half_may_start_in_any_week_but_the_first(admin):
    term = term_of()
    before = models.Term.objects.get().calendar_edition
    first, second, *_later = calendar(term).weeks
    with pytest.raises(RefusedError):
        week_corrections.start_second_half(term, first, admin)
    week_corrections.start_second_half(term, second, admin)
    assert calendar(term).second_half.monday == day("8/3")
    assert models.Term.objects.get().calendar_edition > before


def test_what_is_said_of_one_terms_dates_leaves_another_of_the_same_days_alone(dated, admin):
    other, weeks = term_of(), calendar(dated)
    before = calendar(other)
    week_corrections.correct_parity(dated, weeks, weeks.weeks[1], False, False, admin)
    week_corrections.start_second_half(dated, weeks.weeks[1], admin)
    week_corrections.set_teaching_weeks(dated, 20, admin)
    cancel(dated, "C", "18/3")
    other.save()  # so that its calendar is read again
    assert calendar(other) == before
    assert models.Change.objects.filter(model="term", record=dated.pk).count() == 3
    assert (before.holidays, timeline_of(other)) == ({}, None)


@pytest.mark.parametrize(
    ("now", "waiting", "first_day"),
    [
        ("28/2", None, None),
        ("1/3", None, "1/3"),
        ("10/3", "22/3", "22/3"),
        ("23/3", "22/3", "23/3"),
        ("1/6", None, "24/4"),
    ],
)
def test_a_publication_usually_holds_from_today_but_inside_the_term(now, waiting, first_day, today):
    today(now)
    term, previous = term_of(), models.Version(first_day=waiting and day(waiting))
    assert usual_first_day(term, previous) == (first_day and day(first_day))
    assert usual_first_day(term, None) is None


def test_a_publication_is_in_force_from_its_very_first_day(dated, today):
    first, second = in_force(dated), publish(dated, "22/3", C=("P2", WED, None))
    today("21/3")
    assert (in_force(dated), is_waiting(second)) == (first, True)
    today("22/3")
    assert (in_force(dated), is_waiting(second)) == (second, False)


def cancel(term, code, on):
    return add_change(term, code, on, "cancelled")


def add_change(term, code, on, kind, start="19:00", end="20:40"):
    term.lesson_changes.create(uid=uid(code), kind=kind, day=day(on), start=start, end=end, hours=2)


def sheet_of(term, on):
    """The student S's."""
    timeline = timeline_of(models.Term.objects.get(pk=term.pk))
    week, part = week_around(timeline, day(on))
    return WeekSheet(timeline, week, part.of_student(account("S").student))


def test_a_sheet_leads_to_the_weeks_beside_it_that_the_term_has(dated):
    sheets = [sheet_of(dated, on) for on in ("1/3", "8/3", "19/4")]
    assert [(one.earlier, one.is_present, one.later) for one in sheets] == [
        (None, False, day("8/3")),
        (day("1/3"), True, day("15/3")),
        (day("12/4"), False, None),
    ]


def test_a_sheet_has_the_weekdays_and_a_weekend_day_with_a_lesson(dated):
    add_change(dated, "C", "14/3", "make-up")
    days = [(one.day.day, one.is_over, one.is_today) for one in sheet_of(dated, "10/3").days]
    assert days == [
        (8, True, False),
        (9, True, False),
        (10, False, True),
        (11, False, False),
        (12, False, False),
        (14, False, False),
    ]
    assert not any(one.is_over for one in sheet_of(dated, "1/3").days)


def test_a_day_outside_the_term_is_not_today_and_is_no_day_off(dated, today):
    models.Term.objects.update(starts=day("2/3"), ends=day("4/3"))
    for now, is_inside in (("1/3", False), ("2/3", True), ("5/3", False)):
        today(now)
        sheet = sheet_of(dated, now)
        assert [one.is_in_term for one in sheet.days] == [False, True, True, True, False]
        assert any(one.is_today for one in sheet.days) == bool(sheet.day_off) == is_inside


def test_today_is_a_day_off_if_none_of_its_lessons_is_held(dated, today):
    today("8/3")
    assert sheet_of(dated, "8/3").day_off is None
    cancel(dated, "E", "8/3")
    assert sheet_of(dated, "8/3").day_off.day == day("8/3")
    assert sheet_of(dated, "1/3").day_off is sheet_of(dated, "15/3").day_off is None


def test_a_lesson_covers_the_rows_that_start_before_it_ends(dated):
    add_change(dated, "C", "9/3", "make-up", "19:50", "21:50")
    add_change(dated, "O", "11/3", "make-up", "20:40", "22:20")
    sheet = sheet_of(dated, "8/3")
    assert sheet.starts == ["19:00", "19:50", "20:40"]
    cells = [[(cell.row, cell.length) for cell in one.cells] for one in sheet.days]
    assert cells == [[(1, 2)], [(2, 2)], [], [(1, 2), (3, 1)], []]


def test_on_a_saturday_it_is_still_this_week_and_each_regime_names_it(dated, today):
    today("13/3")
    assert present_day(timeline_of(dated)) == day("13/3")
    assert sheet_of(dated, "13/3").kinds == ["semana par", "1º bimestre"]


def test_a_terms_timeline_has_no_publication_of_another(dated, admin):
    own = in_force(dated)
    past = import_problem(problem([discipline("Z")]), "2026-2")
    publishing.publish(version_of(past, Z=0b11), 0, Access(admin).course_ids, admin)
    later = publish(dated, "22/3")
    assert [one.version for one in published_periods(dated)] == [own, later]
    assert [one.version.term for one in published_periods(past)] == [past]
