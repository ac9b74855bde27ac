"""A sheet that is laid out as the workbook's are: one header, and a record in every row."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from courses.importing.changes import Changes, Fault, Source
from courses.importing.matching import Match
from courses.importing.sheets import LongText, column_title


def plain_source(plan: Changes, found: Match) -> Source:
    assert found.table
    report_layout(plan, found)
    places = sorted(index for index in found.columns if index < len(found.headers))
    titles = {found.columns[index]: _title(found, index) for index in places}
    return Source(found.sheet.name, found.table, titles, list(_rows(plan, found, places)))


def report_layout(plan: Changes, found: Match) -> None:
    """Report a sheet with no known column, and a header that is repeated."""
    sheet, headers = found.sheet, found.headers
    places = [index for index in (*found.columns, *found.also_read) if index < len(headers)]
    if not places:
        cause = _("None of its columns was recognised. Say above what they are.")
        plan.report(Fault(sheet.name, None, "", cause))
    used = {headers[index] for index in places if index in found.columns}
    for index, header in enumerate(headers):
        if header and index not in places and header in used:
            cause = _("Two columns have this header.")
            plan.report(Fault(sheet.name, found.header + 1, _title(found, index), cause))


def _title(found: Match, index: int) -> str:
    return column_title(index, found.headers[index])


def _rows(plan: Changes, found: Match, places: list[int]) -> Iterator[tuple[int, list[Any]]]:
    """Each row's number and its cells in `places`. Empty rows and repeated headers are skipped.
    Nothing is guessed here, so a list of codes may be of any length."""
    sheet, first = found.sheet, found.header + 1
    header = sheet.rows[found.header]
    for number, row in enumerate(islice(sheet.rows, first, None), first + 1):
        picked = [row[index] if index < len(row) else "" for index in places]
        if sheet.is_text and any(map(str.strip, row[len(header) :])):
            cause = _(
                "It has more cells than the header. A separator inside a value needs "
                "quotation marks."
            )
            plan.report(Fault(sheet.name, number, "", cause))
        elif row != header and any(cell != "" and not str(cell).isspace() for cell in picked):
            yield number, [cell.whole if type(cell) is LongText else cell for cell in picked]
