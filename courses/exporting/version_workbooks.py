"""A version as an Excel workbook, whole or in part."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from courses.dates.dated_lessons import DatedLesson
from courses.display import wording
from courses.display.comfort_terms import comfort_rows
from courses.display.grid_groups import By, groups
from courses.display.grids import Grid, grade_grid, group_grid
from courses.exporting.diary import add_dates_sheet
from courses.exporting.grid_sheets import add_grid_sheet, grid_book
from courses.exporting.sheets import Book, cell, fit_to_width, link, table_workbook
from courses.models import Grade, ScheduledClass, Version
from courses.models.times_and_breaks import day_name
from courses.problem.term_data import term_outline
from courses.review.class_and_professor_flags import class_survey
from courses.review.verdict import verdict
from courses.versions.class_sizes import class_sizes


def whole_workbook(version: Version, grades: QuerySet[Grade]) -> bytes:
    """The summary, the lists and every grid. `grades` are those that the reader may see."""
    book, classes = grid_book(), list(version.classes.all())
    first = book.sheet(_("Summary"), [52, 44, 3, 10, 18, 32, 18])
    lists = [_classes_sheet(book, version, classes), _grades_sheet(book, version, classes, grades)]
    index = {_("Lists"): [(name, name) for name in lists]}
    headings = {By.COHORT: _("Cohorts"), By.PROFESSOR: _("Professors")}
    # Where every cohort has a room to itself, the rooms' sheets would repeat the cohorts'.
    if any(item.chosen_room_id for item in classes):
        headings[By.ROOM] = _("Rooms")
    for by, heading in headings.items():
        grids = (group_grid(version.clock, group) for group in groups(version, classes, by))
        index[heading] = [
            (grid.title, add_grid_sheet(book, version, grid, first.title)) for grid in grids
        ]
    _fill_first_sheet(first, version, _figures(version, classes), index)
    return book.content()


def part_workbook(
    version: Version, grids: Sequence[Grid], dates: Sequence[DatedLesson] = ()
) -> bytes:
    book = grid_book()
    for grid in grids:
        add_grid_sheet(book, version, grid)
    shown = {card.item.uid: card.item for grid in grids for card in grid.cards}
    _classes_sheet(book, version, list(shown.values()))
    if dates:
        add_dates_sheet(book, _("Dates"), dates)
    return book.content()


def student_workbook(version: Version, grade: Grade) -> bytes:
    book = grid_book()
    classes = version.classes.filter(uid__in=grade.classes)
    add_grid_sheet(book, version, grade_grid(version.clock, grade, classes))
    return book.content()


def enrolment_workbook(version: Version, grades: QuerySet[Grade]) -> bytes:
    """The grades for the academic system, without expected entrants, whom it does not know."""
    book, enrolled = Book(), grades.exclude(student__placeholder=True)
    _grades_sheet(book, version, list(version.classes.all()), enrolled)
    return book.content()


def class_list_workbook(version: Version, classes: Iterable[ScheduledClass]) -> bytes:
    columns = [
        *((_("Discipline code"), 14), (_("Discipline"), 46), (_("Cohort"), 20)),
        *((_("Students"), 10), (_("Seats"), 8), (_("Professor"), 30), (_("Room"), 14)),
        *((_("Hours"), 8), (_("Times"), 36)),
    ]
    sizes = class_sizes(version)
    rows = (
        (
            *(item.code, item.title, item.audience, sizes[item.uid], item.seats),
            *(item.professor_label, item.room, item.hours, wording.times_of(version.clock, item)),
        )
        for item in classes
    )
    return table_workbook(_("Classes"), columns, rows)


def rosters_workbook(rosters: Iterable[tuple[ScheduledClass, Iterable[Grade]]]) -> bytes:
    """A sheet for each class. Its name starts with the cohort, since a long one is cut short."""
    columns = [
        *((_("Registration number"), 14), (_("Student"), 36), (_("Student's cohort"), 16)),
        *((_("Owed code"), 14), (_("Students"), 10)),
    ]
    book = Book()
    for item, grades in rosters:
        rows = (
            (grade.code, grade.name, grade.cohort, grade.code_labels[item.uid], grade.weight)
            for grade in grades
        )
        book.table(f"{item.audience} {item.title}", columns, rows)
    return book.content()


def _fill_first_sheet(
    sheet: Any,
    version: Version,
    figures: Sequence[tuple[str, object]],
    index: Mapping[str, Sequence[tuple[str, str]]],
) -> None:
    """The summary, and beside it the index, so that the file opens on both. `index` holds the
    title and the sheet's name of each link, under its column's heading."""
    fit_to_width(sheet)
    title = cell(sheet, f"{version.term} · {version}", "title")
    sheet.append([title, None, None, cell(sheet, _("Index"), "title")])
    sheet.append([None, None, None, *(cell(sheet, heading, "header") for heading in index)])
    for figure, *entries in zip_longest(figures, *index.values()):
        summary = [cell(sheet, value, "figure") for value in figure or (None, None)]
        sheet.append([*summary, None, *(entry and link(sheet, *entry) for entry in entries)])


def _figures(version: Version, classes: list[ScheduledClass]) -> list[tuple[str, object]]:
    """The label and the value of each line of the summary."""
    comfort = comfort_rows(term_outline(version.term).problem, version.comfort)
    survey, found = class_survey(version).get(), verdict(version)
    figures: list[tuple[str, object]] = []
    if version.has_students:
        figures.append((_("Student-hours a week"), version.hours))
    figures.append((_("Result"), found.claim))
    if found.remark:
        figures.append((_("Remarks"), found.remark))
    figures += ((_("To look at:"), str(doubt)) for doubt in found.doubts)
    figures.append((_("Classes"), len(classes)))
    if version.has_students:
        figures += [
            (_("Students"), survey.students),
            (_("Students with an empty grade"), survey.empty_grades),
            (_("Classes that students take with their own cohort"), version.own_cohort),
        ]
    figures.append((_("Created"), f"{timezone.localtime(version.created_at):%d/%m/%Y %H:%M}"))
    if version.first_day:
        figures.append((_("In force from"), wording.short_date(version.first_day)))
    return [*figures, *((str(label), amount) for label, amount in comfort)]


def _classes_sheet(book: Book, version: Version, classes: list[ScheduledClass]) -> str:
    """A row for each lesson, and one with no day for the hours that take no slot. The timetable
    importer reads these columns back."""
    columns = [
        *((_("Course"), 10), (_("Cohort"), 16), (_("Day"), 15), (_("Start"), 8), (_("End"), 8)),
        *((_("Discipline code"), 14), (_("Discipline"), 46), (_("Professor code"), 14)),
        *((_("Professor"), 30), (_("Room"), 14), (_("Hours"), 8), (_("Students"), 10)),
    ]
    extras = _columns_in_use(
        classes,
        _RareColumn(_("Seats"), 8, lambda item: item.seats),
        _RareColumn(_("Subgroup"), 12, lambda item: item.subgroup),
        _RareColumn(_("Part of"), 14, lambda item: item.whole_code),
        _RareColumn(_("Weeks"), 18, lambda item: item.half_label),
    )
    sizes = class_sizes(version)

    def rows() -> Iterator[list[object]]:
        for item in sorted(classes, key=lambda item: (item.cohort_names, str(item))):
            meetings = []
            for first, length in item.lessons:
                day, start, end = version.clock.span(first, length)
                meetings.append((day_name(day), start, end, item.room, length))
            if item.unscheduled_hours:
                meetings.append(("", "", "", "", item.unscheduled_hours))
            for *when, room, hours in meetings:
                yield [
                    *(item.cohorts[0]["course"], item.cohort_names, *when, item.code, item.name),
                    "; ".join(teacher.code for teacher in item.professors),
                    "; ".join(teacher.name for teacher in item.professors),
                    *(room, hours, sizes[item.uid], *(extra.value(item) for extra in extras)),
                ]

    return book.table(_("Classes"), columns + [extra[:2] for extra in extras], rows())


def _grades_sheet(
    book: Book, version: Version, classes: list[ScheduledClass], grades: QuerySet[Grade]
) -> str:
    """A row for each student and class. A part is under its whole's code and name, since the
    academic system knows only that."""
    columns = [
        *((_("Registration number"), 14), (_("Student"), 32), (_("Student's cohort"), 16)),
        *((_("Owed code"), 14), (_("Discipline code"), 14), (_("Discipline"), 46)),
        *((_("Class's cohort"), 16), (_("Professor"), 30), (_("Hours"), 8), (_("Times"), 36)),
        (_("Students"), 10),
    ]
    extras = _columns_in_use(
        classes,
        _RareColumn(_("Part"), 30, lambda item: item.name if item.whole_code else ""),
        _RareColumn(_("Subgroup"), 12, lambda item: item.subgroup),
    )
    details, further = {}, {}
    for item in classes:
        discipline = item.enrolment_code, item.whole_name or item.name
        times = wording.times_of(version.clock, item)
        details[item.uid] = *discipline, item.cohort_names, item.professor_label, item.hours, times
        further[item.uid] = [extra.value(item) for extra in extras]
    stored = grades.values_list("code", "name", "cohort", "classes", "also_settled", "weight")
    rows = (
        (*student, " + ".join([owed, *also.get(uid, ())]), *details[uid], weight, *further[uid])
        for *student, taken, also, weight in stored
        for uid, owed in taken.items()
    )
    return book.table(_("Grades"), columns + [extra[:2] for extra in extras], rows)


class _RareColumn(NamedTuple):
    """A column that most colleges have no use for. It comes after the usual ones."""

    header: str
    width: int
    value: Callable[[ScheduledClass], object]


def _columns_in_use(classes: list[ScheduledClass], *extras: _RareColumn) -> list[_RareColumn]:
    return [extra for extra in extras if any(map(extra.value, classes))]
