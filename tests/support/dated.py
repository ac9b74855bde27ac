"""A tiny college in a term of eight weeks, whose dates can be written out by hand.

     March 2027              April
  Mo Tu We Th Fr Sa     Mo Tu We Th Fr Sa
1  1  2  3  4  5  6   5           1  2  3     The number on the left is the week's.
2  8  9 10 11 12 13   6  5  6  7  8  9 10     25 March is a holiday.
3 15 16 17 18 19 20   7 12 13 14 15 16 17
4 22 23 24 25 26 27   8 19 20 21 22 23 24
5 29 30 31
"""

from datetime import UTC, date, datetime, time

import icalendar
import pytest
import recurring_ical_events
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.versions import publishing, storing
from solver.model import Lesson
from tests.support.problems import discipline, problem, professor, student

MON, TUE, WED, THU, FRI = range(0, 20, 4)
"""The slot at 19:00. The one at 21:00 is 2 later."""
CLASSES = {
    "C": ("P1", THU, None),
    "O": ("P3", MON, 1),
    "E": ("P3", MON, 2),
    "H": ("P3", TUE, 2),
    "L": ("P2", FRI, None),
}
"""Each one's professor, start and half."""


def day(text):
    """From "25/3"."""
    number, month = map(int, text.split("/"))
    return date(2027, month, number)


@pytest.fixture
def today(monkeypatch):
    """Sets the date that the application sees."""

    def today(text):
        noon = datetime.combine(day(text), time(12), timezone.get_default_timezone())
        ahead = noon - datetime.now(UTC)
        monkeypatch.setattr(timezone, "now", lambda: datetime.now(UTC) + ahead)

    today("10/3")
    return today


@pytest.fixture
def dated(admin, today):
    """Custos is weekly, two classes are fortnightly and one is in a half-term. The student S takes
    those, and the student T takes Custos and Lógica, of another course. All is published."""
    disciplines = [
        discipline("C", nome="Custos", sala="Sala 1"),
        discipline("O", 1, nome="Oratória", regime="quinzenal"),
        discipline("E", 1, nome="Ética", regime="quinzenal"),
        discipline("H", 1, nome="História", regime="bimestral"),
        discipline("L", nome="Lógica", curso="DIR", turma="B"),
    ]
    staff = [professor("P1", "C"), professor("P2", "CL"), professor("P3", "OEH")]
    students = [student("S", "COEH"), student("T", "CL")]
    term = import_problem(problem(disciplines, staff, students, days=6), "2027-1")
    term.starts, term.ends = day("1/3"), day("24/4")
    term.save()
    term.holidays.create(day=day("25/3"), name="Dia fictício")
    for record in [*models.Professor.objects.all(), *models.Student.objects.all()]:
        role = "student" if isinstance(record, models.Student) else "professor"
        record.user = models.User.objects.create_user(
            record.code, role=role, feed_secret=record.code
        )
        record.save()
    publish(term)
    return term


def draft_with(term, **changes):
    data = term_data(term)
    timetable = {
        key: data.problem.place(key, [Lesson(start, 2)], team.split(), half=half)
        for key, (team, start, half) in (CLASSES | changes).items()
    }
    grades = data.grader.grade(timetable).grades
    return storing.save_version(data, timetable, grades, origin="generated")


def publish(term, since=None, courses=("ADM", "DIR"), **changes):
    chosen = set(models.Course.objects.filter(code__in=courses).values_list("pk", flat=True))
    author = models.User.objects.get(username="admin")
    first_day = since and day(since)
    return publishing.publish(draft_with(term, **changes), 0, chosen, author, first_day=first_day)


def account(name):
    return models.User.objects.get(username=name)


def uid(code):
    return models.Offering.objects.get(discipline__code=code).uid


def feed_of(name):
    return icalendar.Calendar.from_ical(Client().get(reverse("feed", args=[name])).content)


def events_of(name, title):
    """As an independent library expands the person's feed, earliest first."""
    events = recurring_ical_events.of(feed_of(name)).at(2027)
    return sorted((one for one in events if one["summary"] == title), key=lambda one: one.start)


def dates_of(name, title):
    """Such as "4/3 11/3"."""
    return " ".join(f"{one.start.day}/{one.start.month}" for one in events_of(name, title))
