"""A version's teaching hours, as a workbook for the payroll."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from courses.dates.timeline import timeline_of
from courses.display import wording
from courses.exporting.diary import add_hours_given
from courses.exporting.sheets import Book
from courses.models import Version
from courses.models.times_and_breaks import short_day_name
from courses.versions.teaching_hours import Workload


def payroll_workbook(version: Version, workloads: Sequence[Workload]) -> bytes:
    """A sheet with a row for each professor, and one with the classes that add up to it. Neither
    has a row of totals, which a filter or another program would take for a person.

    A publication in a term with dates also gets the hours that are really given."""
    book = Book()
    _by_professor(book, version, workloads)
    _by_class(book, version, workloads)
    if version.is_published and (timeline := timeline_of(version.term)):
        add_hours_given(book, timeline)
    return book.content()


def _by_professor(book: Book, version: Version, workloads: Sequence[Workload]) -> None:
    days = range(version.clock.days)
    columns = [
        *((_("Professor code"), 14), (_("Professor"), 32), (_("Hours a week"), 12)),
        *((_("Contract hours"), 12), *((short_day_name(day), 7) for day in days)),
        *((_("With no set time"), 12), (_("Offerings"), 9), (_("Remarks"), 50)),
    ]
    rows = (
        (
            *(one.teacher.code, one.teacher.name, one.hours, one.contract_hours),
            *(one.hours_on(day) for day in days),
            *(one.unscheduled_hours, one.class_count, "; ".join(one.remarks)),
        )
        for one in workloads
    )
    book.table(_("Teaching hours"), columns, rows)


def _by_class(book: Book, version: Version, workloads: Sequence[Workload]) -> None:
    """Add a row for each professor and class. A joint class is under the course that hosts it."""
    columns = [
        *((_("Professor code"), 14), (_("Professor"), 32), (_("Course"), 10), (_("Cohort"), 24)),
        *((_("Discipline code"), 14), (_("Discipline"), 46), (_("Hours a week"), 12)),
        *((_("With no set time"), 12), (_("Times"), 36)),
    ]
    rows = (
        (
            *(one.teacher.code, one.teacher.name, item.cohorts[0]["course"], item.audience),
            *(item.code, item.title, item.hours, item.unscheduled_hours),
            wording.times_of(version.clock, item),
        )
        for one in workloads
        for item in sorted(one.classes, key=str)
    )
    book.table(_("By class"), columns, rows)
