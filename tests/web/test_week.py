"""Which gaps between slots are breaks."""

import pytest
from django.urls import reverse

from courses import models
from courses.accounts.access import Access
from courses.exporting.data import data_workbook
from courses.scheduling.loading import term_data
from tests.support.database import start_over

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
