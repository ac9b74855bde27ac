"""A plan as a workbook for the college's director. It names no student."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.styles import Alignment, Font

from courses import models
from courses.display.line_chart import Axis, LineChart
from courses.exporting.sheets import Book, cell, fit_to_width
from courses.planning.curve import Curve
from courses.planning.options import options_of
from courses.planning.summary import (
    PointRow,
    answers,
    hours_to_hire,
    point_rows,
    professors_of,
    uncounted_note,
)


def plan_workbook(curve: Curve, point: models.PlanPoint) -> bytes:
    """The answers and the chart, one point's decisions, and then those of every point."""
    book, rows = Book(), point_rows(curve, point)
    book.add_style("question", font=Font(bold=True))
    book.add_style("figure", number_format="#,##0", alignment=Alignment(horizontal="right"))
    book.add_style("difference", number_format="+#,##0;-#,##0;0")
    summary, length = _summary(book, curve, rows, point)
    columns = [
        *((_("Decision"), 18), (_("Discipline code"), 12), (_("Discipline"), 46)),
        *((_("Cohorts"), 26), (_("Students"), 10), (_("Student-hours"), 13)),
        *((_("Teaching hours"), 12), (_("Professor"), 30), (_("Released"), 30)),
        (_("Accepted"), 10),
    ]
    name = _("Plan of %(hours)s h") % {"hours": point.teaching_hours}
    book.table(name, columns, _decisions(point))
    every = ([row.teaching_hours, *line] for row in rows for line in _decisions(row.point))
    book.table(_("Every plan"), [(_("Plan's teaching hours"), 16), *columns], every)
    summary.add_chart(_chart(book, curve), f"A{length + 2}")
    return book.content()


def _summary(
    book: Book, curve: Curve, rows: Sequence[PointRow], shown: models.PlanPoint
) -> tuple[Any, int]:
    """Add the sheet of answers and points. Return it, and how many rows it has."""
    plan = curve.plan
    sheet = book.sheet(_("Summary"), [16, 16, 16, 16, 16, 16, 44])
    sheet.sheet_view.showGridLines = False
    fit_to_width(sheet, one_page=True)
    title = _("Plan of offerings for %(term)s") % {"term": plan.term}
    lines = [[cell(sheet, title, "title")]]
    lines += [[cell(sheet, note, "note")] for note in _notes(plan, shown)]
    for answer in answers(curve):
        text = f"{answer.figure} {answer.unit}. {answer.detail}" if answer.figure else answer.detail
        lines += [[], [cell(sheet, answer.question, "question")], [cell(sheet, text)]]
    headers = [_("Teaching hours"), _("Against today"), _("Student-hours"), _("Against today")]
    headers += [_("Students who gain"), _("Students who lose"), _("Remarks")]
    lines += [[], [cell(sheet, header, "header") for header in headers]]
    for row in rows:
        lines.append(
            [
                *(cell(sheet, row.teaching_hours, "figure"), cell(sheet, row.cost, "difference")),
                *(cell(sheet, row.hours, "figure"), cell(sheet, row.gain, "difference")),
                cell(sheet, row.point.students_gaining, "figure"),
                cell(sheet, row.point.students_losing, "figure"),
                cell(sheet, "; ".join(row.notes)),
            ]
        )
    for line in lines:
        sheet.append(line)
    return sheet, len(lines)


def _notes(plan: models.Plan, shown: models.PlanPoint) -> Iterator[str]:
    """What a reader who did not ask for the plan must know of it."""
    made = date_format(timezone.localtime(plan.created_at), "SHORT_DATETIME_FORMAT")
    yield f"{made} · {', '.join(course.code for course in plan.courses.all())}"
    yield _(
        "All hours are weekly. Teaching hours are those that these courses pay for. Student-hours "
        "are the sum of the loads in the grades of the whole college."
    )
    smallest = options_of(plan).sizes.smallest
    yield _("A new class has at least %(count)s students.") % {"count": smallest}
    if plan.uncounted:
        yield uncounted_note(plan.uncounted)
    if to_hire := hours_to_hire(shown):
        text = _("In the plan of %(hours)s h, professors still to be hired teach %(to_hire)s h.")
        yield text % {"hours": shown.teaching_hours, "to_hire": to_hire}


def _chart(book: Book, curve: Curve) -> ScatterChart:
    """The chart of the curve. Excel draws from cells, so this adds a sheet, with today last."""
    points = [*curve.points, *filter(None, [curve.today])]
    values = [(point.teaching_hours or 0, point.hours or 0) for point in points]
    sheet = book.sheet(_("Chart data"), [16, 16])
    book.fill(sheet, [_("Teaching hours"), _("Student-hours")], values)
    chart, frame, last = ScatterChart(), LineChart(values), len(values) + 1
    chart.height, chart.width = 10, 22
    for title, top, bottom, marker, colour in (
        (_("Best plan for each budget"), 2, last - 1, "circle", "2460A7"),
        (_("Today"), last, last, "diamond", "C78A00"),
    ):
        x, y = (Reference(sheet, column, top, column, bottom) for column in (1, 2))
        series = Series(y, x, title=title)
        series.smooth, series.marker.symbol, series.marker.size = False, marker, 9
        series.marker.graphicalProperties.solidFill = colour
        series.graphicalProperties.line.solidFill = colour
        chart.series.append(series)
    _draw_axis(chart.x_axis, frame.x, _("Teaching hours"))
    _draw_axis(chart.y_axis, frame.y, _("Student-hours"))
    return chart


def _draw_axis(axis: Any, scale: Axis, title: str) -> None:
    """Give an axis its title and range. Excel would start at zero, where the curve looks flat."""
    axis.title, axis.delete, axis.majorUnit = title, False, scale.step
    axis.title.overlay = False
    axis.scaling.min, axis.scaling.max = scale.least, scale.most


def _decisions(point: models.PlanPoint) -> Iterator[list[object]]:
    """A row for each decision of a point. The columns add up to its differences from today."""
    for one in point.decisions.all():
        yield [
            *(str(one.get_kind_display()), one.code, one.name, " + ".join(one.cohorts)),
            *(one.students, one.hours, one.teaching_hours, professors_of(one)),
            *(", ".join(one.released), _("Yes") if one.accepted else ""),
        ]
    if point.other_hours:
        yield [_("Rest of the timetable"), None, None, None, None, point.other_hours, 0]
