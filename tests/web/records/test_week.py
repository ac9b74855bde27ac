"""The week: its breaks, its shifts, and the times that each day has."""

import json

import pytest
from django.urls import reverse

from courses import models
from courses.accounts.permissions import Access
from courses.exporting.data_workbook import data_workbook
from courses.exporting.problem_file import problem_file
from courses.importing.problem_file import import_problem
from courses.models.times_and_breaks import Clock
from courses.problem.term_data import term_data
from courses.records.terms_and_weeks import set_clock
from tests.support.database import start_over
from tests.support.problems import discipline, document, parsed

FIVE_MINUTES_APART = ["19:00-19:45", "19:50-20:35", "20:55-21:40", "21:45-22:30"]
ALL_GAPS = ["19:45–19:50", "20:35–20:55", "21:40–21:45"]


@pytest.fixture
def save_week(term, admin, login, submit):
    def save_week(**fields):
        assert submit(login(admin), reverse("week"), **fields).status_code == 302
        return term_data(term).problem.week.breaks

    save_week(slots="\n".join(FIVE_MINUTES_APART))
    return save_week


def test_a_pair_spans_a_five_minute_gap(term, save_week, generate):
    version = generate(term)
    assert "19:00–20:35" in " ".join(version.clock.describe(c.slots) for c in version.classes.all())


def test_the_user_says_which_gaps_are_breaks_and_a_later_edit_keeps_that(save_week):
    assert save_week(breaks=["21:40–21:45"]) == {3}
    assert save_week(slots="\n".join(["18:00-18:45", *FIVE_MINUTES_APART])) == {1, 4}


def test_a_week_with_no_pair_leads_to_its_breaks(save_week, admin, login):
    save_week(breaks=ALL_GAPS)
    page = login(admin).get(reverse("home"))
    (finding,) = page.context["findings"]
    assert "If a gap between two slots is not a break" in page.text
    assert "open more slots" not in page.text.lower()
    assert finding["links"][0]["url"] == reverse("week")


@pytest.mark.parametrize(("breaks", "expected"), [(ALL_GAPS, {1, 2, 3}), ([], set())])
def test_the_workbook_carries_the_breaks(breaks, expected, save_week, admin, upload):
    save_week(breaks=breaks)
    content = data_workbook(models.Term.objects.get(), Access(admin))
    upload(fresh := start_over(), content)
    assert term_data(fresh).problem.week.breaks == expected


def test_a_table_that_names_no_break_is_told_which_gaps_are_not(term, tables):
    rows = "|".join(["Início;Fim", *FIVE_MINUTES_APART]).replace("-", ";")
    assert "19:45–19:50, 21:40–21:45" in " ".join(tables(term, times=rows)["notes"])
    assert term_data(term).problem.week.breaks == {2}


EVENING = ["19:00-19:50", "19:50-20:40", "21:00-21:50", "21:50-22:40"]
MORNING = ["08:00-08:50", "08:50-09:40"]


@pytest.fixture
def evening():
    return import_problem(parsed(document([discipline("A")], days=6)), "2027-1")


@pytest.fixture
def post_week(evening, admin, login, submit):
    def post_week(lines, **fields):
        return submit(login(admin), reverse("week"), slots="\n".join(lines), **fields)

    return post_week


def test_a_saturday_morning_opens_no_other_morning(evening, post_week):
    post_week([*EVENING, *(f"{line} sáb" for line in MORNING)])
    problem = term_data(evening).problem
    cells = problem.week.cells(problem.offerings["A"].open_slots)
    assert [cell for cell in cells if cell[1] < 2] == [(5, 0), (5, 1)]
    assert problem.week.shift_starts == {2}


def test_a_morning_with_no_day_is_asked_about_first(evening, post_week):
    assert "08:00–09:40 would be open on weekdays" in post_week(EVENING + MORNING).text
    assert post_week(EVENING + MORNING, opens_weekdays="on").status_code == 302


def test_who_cannot_come_on_saturdays_cannot_come_at_its_new_times(evening, post_week):
    evening.contracts.update(closed_slots=evening.clock.week.day_mask(5))
    post_week([*EVENING, *(f"{line} sáb" for line in MORNING)])
    problem = term_data(evening).problem
    assert not problem.professors["PA"].open_slots & problem.week.day_mask(5)


def test_the_limit_is_on_the_whole_week(post_week):
    lines = [f"{hour}:00-{hour}:50" for hour in range(1, 23)]
    assert "each of 6 days has from 1 to 21" in post_week(lines).text
    assert post_week(lines, last_day=5).status_code == 302


def test_an_earlier_workbooks_long_day_keeps_its_problem_file(evening, tables):
    rows = "|".join(["Início;Fim", *MORNING, *EVENING]).replace("-", ";")
    assert "segunda a sexta" in " ".join(tables(evening, times=rows)["notes"])
    written = json.loads(problem_file(models.Term.objects.get()))
    assert written["semana"].keys() <= {"dias", "horarios", "intervalos", "indesejados"}
    assert "tardesOciosas" not in written["conforto"]
    assert term_data(evening).problem.weights.long_waits == 0


@pytest.mark.parametrize(
    ("lines", "rest_hours", "weights", "is_written"),
    [
        (EVENING, 0, {}, False),
        (EVENING, 11, {}, True),
        (FIVE_MINUTES_APART, 0, {}, False),
        (MORNING + EVENING, 0, {}, False),
        (MORNING + EVENING, 0, {"long_waits": 3}, True),
        (MORNING + EVENING, 11, {}, True),
    ],
)
def test_the_problem_file_has_clock_times_where_they_are_read(
    evening, lines, rest_hours, weights, is_written
):
    evening.comfort_weights = weights
    evening.save()
    times = tuple(tuple(line.split("-")) for line in lines)
    set_clock(evening, Clock(times=times, rest_hours=rest_hours))
    assert ("relogio" in json.loads(problem_file(evening))["semana"]) == is_written
