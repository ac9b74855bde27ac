"""The pages that students and professors read on their phones."""

import re
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import models
from tests.support.small_college import account, small_college, small_draft, uid

A_TUESDAY, A_THURSDAY = date(2027, 3, 2), date(2027, 3, 4)


@pytest.fixture
def term(publish):
    term = small_college()
    publish(small_draft(term))
    return term


@pytest.fixture
def week_on(term, login, monkeypatch):
    def week_on(day):
        monkeypatch.setattr(timezone, "localdate", lambda: day)
        return login(account("S")).get(reverse("my-week")).text

    return week_on


def days_in_order(page):
    places = re.findall(r'in-days-(\d)\s*" role="group" aria-label="(\w+)"', page)
    return [name for _place, name in sorted(places)]


def test_the_week_starts_today_though_it_is_cached(week_on):
    assert days_in_order(week_on(A_TUESDAY)) == ["Tuesday", "Monday"]
    assert days_in_order(week_on(A_THURSDAY)) == ["Monday", "Tuesday"]


def test_a_day_with_no_class_says_so(week_on):
    assert "you have no class" not in week_on(A_TUESDAY)
    assert "Today (Thursday) you have no class" in week_on(A_THURSDAY)


def test_a_holiday_is_not_shown_as_a_day_of_classes(term, week_on):
    assert 'class="today"' in week_on(A_TUESDAY)
    term.holidays.create(day=A_TUESDAY)
    page = week_on(A_TUESDAY)
    assert "Today is a holiday" in page
    assert 'class="today"' not in page


def test_before_the_term_starts_no_day_is_today(week_on):
    models.Term.objects.update(starts=A_THURSDAY)
    assert "Today" not in week_on(A_TUESDAY)


def test_the_approval_comes_before_the_week(week_on):
    page = week_on(A_TUESDAY)
    assert page.index("Approve my grade") < page.index("Álgebra")


def test_why_it_is_missing_lists_what_is_due_and_nothing_of_later_periods(term, login):
    student = account("S").student
    later = models.Discipline.objects.create(
        code="Z", name="Zoologia", course=student.course, period=8, load=2
    )
    student.also_owed.add(later)
    page = login(account("S")).get(reverse("my-missing")).text
    assert "Botânica" in page
    assert "Zoologia" not in page


def test_a_professor_exports_one_class_list_or_all_but_no_colleagues(term, login, workbook):
    client, url = login(account("P")), reverse("my-classes")
    (sheet,) = workbook(client.get(url, {"export": uid("A")}))
    assert sorted(row[0] for row in list(sheet.values)[1:]) == ["S", "T"]
    assert len(workbook(client.get(url, {"export": ""})).sheetnames) == 2
    assert client.get(url, {"export": uid("B")}).status_code == 404


def test_a_page_is_sent_without_its_templates_indentation(client):
    page = client.get(reverse("login"), follow=True).text
    assert "\n<head>\n<meta" in page
