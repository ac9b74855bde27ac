"""The lessons of real dates, as sheets of a workbook."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby

from django.utils.translation import gettext as _

from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.diary.hours_given import HoursGiven, hours_given
from courses.diary.required_hours_and_shortfall import Tally
from courses.display import wording
from courses.exporting.sheets import Book, table_workbook
from courses.models.times_and_breaks import day_name


def dates_workbook(lessons: Iterable[DatedLesson]) -> bytes:
    book = Book()
    add_dates_sheet(book, _("Dates"), lessons)
    return book.content()


def add_dates_sheet(book: Book, name: str, lessons: Iterable[DatedLesson]) -> None:
    """Add a row for each lesson, as it was in force on its date. One not held has 0 hours."""
    columns = [
        *((_("Date"), 12), (_("Day"), 15), (_("Start"), 8), (_("End"), 8)),
        *((_("Discipline code"), 14), (_("Discipline"), 46), (_("Cohort"), 20)),
        *((_("Professor"), 30), (_("Room"), 14), (_("Hours given"), 10), (_("Remarks"), 40)),
    ]
    rows = (
        (
            *(one.day, day_name(one.day.weekday()), one.start, one.end),
            *(one.item.code, one.item.title, one.item.audience, one.professor_label, one.room),
            one.hours if one.is_held else 0,
            ": ".join(filter(None, [one.state, one.holiday or one.note])),
        )
        for one in lessons
    )
    book.table(name, columns, rows)


def shortfall_workbook(tallies: Iterable[Tally]) -> bytes:
    columns = [
        *((_("Discipline code"), 14), (_("Discipline"), 46), (_("Cohort"), 20)),
        *((_("Professor"), 30), (_("Times"), 36), (_("Required"), 11), (_("Holidays"), 11)),
        *((_("Cancelled hours"), 12), (_("Made up"), 11), (_("With no set time"), 12)),
        *((_("In the term"), 11), (_("Short"), 11)),
    ]
    rows = (
        (
            *(one.item.code, one.item.title, one.item.audience, one.item.professor_label),
            wording.times_of(one.version.clock, one.item),
            *(one.required, one.holidays, one.cancelled, one.made_up, one.unscheduled),
            *(one.held, one.shortfall),
        )
        for one in tallies
    )
    return table_workbook(_("Lessons given"), columns, rows)


def add_hours_given(book: Book, timeline: Timeline) -> None:
    """Add the sheets that the payroll needs of the whole term, across all its publications."""
    rows = hours_given(timeline)
    months = sorted({month for row in rows for month in row.by_month})
    _by_professor(book, rows, months)
    _by_class(book, rows)
    lessons = timeline.where(lambda item: item.uid in timeline.calendar.changes)
    if changed := [lesson for lesson in lessons if lesson.changes]:
        add_dates_sheet(book, _("Changed lessons"), changed)


def _by_professor(book: Book, rows: Sequence[HoursGiven], months: Sequence[date]) -> None:
    columns = [(_("Professor code"), 14), (_("Professor"), 32), (_("Hours given"), 12)]
    columns += [(f"{month:%m/%Y}", 10) for month in months]
    lines = []
    for (code, name), theirs in groupby(rows, lambda row: (row.teacher.code, row.teacher.name)):
        hours = sum((row.by_month for row in theirs), Counter[date]())
        lines.append([code, name, hours.total(), *(hours[month] for month in months)])
    book.table(_("Given, by month"), columns, lines)


def _by_class(book: Book, rows: Sequence[HoursGiven]) -> None:
    columns = [
        *((_("Professor code"), 14), (_("Professor"), 32), (_("Cohort"), 24)),
        *((_("Discipline code"), 14), (_("Discipline"), 46), (_("Planned hours"), 11)),
        *((_("Holidays"), 11), (_("Cancelled hours"), 12), (_("Given by a substitute"), 12)),
        *((_("Given as a substitute"), 12), (_("Made up"), 11), (_("With no set time"), 12)),
        (_("Hours given"), 11),
    ]
    lines = (
        (
            *(row.teacher.code, row.teacher.name, row.item.audience, row.item.code, row.item.title),
            *(row.planned, row.holidays, row.cancelled, row.given_by_another),
            *(row.as_substitute, row.made_up, row.unscheduled, row.total),
        )
        for row in rows
    )
    book.table(_("Given, by class"), columns, lines)
