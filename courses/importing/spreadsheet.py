"""One file, from its bytes to a preview or to the database. The page and the command share it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from itertools import islice
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from courses import models
from courses.accounts.access import Access
from courses.db.revisions import take_turn
from courses.importing.applying import apply
from courses.importing.changes import Fault, LeftOut, Source
from courses.importing.doubts.memory import Memory
from courses.importing.matching import Match, match
from courses.importing.plan import Plan
from courses.importing.preview import Report, has_news, report_of
from courses.importing.questions import Questions, answers_in
from courses.importing.reading import read_sheets
from courses.importing.timetables import draft
from courses.importing.timetables.college import take_timetable
from courses.importing.timetables.layouts.finding import TimetableSheets
from courses.importing.undoing.last_import import recording

_REPORT_EVERY = 5000


class Spreadsheet:
    """A file whose sheets have been read and recognised.

    `choices` are the user's answers to an earlier preview, and overrule what is remembered
    of their earlier files. Reading the file may raise
    `RefusedError`, and takes no lock.
    """

    def __init__(
        self, name: str, content: bytes, choices: Mapping[str, Any], user: models.User | None = None
    ) -> None:
        self.name, self.choices = name, choices
        self.left_out: list[LeftOut] = []
        sheets = read_sheets(name, content)
        self.memory = Memory(user, sheets)
        chosen = self.memory.mappings | choices.get("sheets", {})
        self.timetables = TimetableSheets(sheets, chosen)
        self.matches = [
            self.timetables.matches.get(n) or match(sheet, chosen.get(str(n), {}))
            for n, sheet in enumerate(sheets)
        ]
        self.timetables.adopt(self.matches)
        if any(found.table for found in self.matches):
            for found in self.matches:  # beside real tables, one column of prose is a read-me
                found.settled |= sum(map(bool, found.headers)) <= 1

    def take_in(
        self,
        term: models.Term,
        access: Access,
        applying: bool,
        on_progress: Callable[[float], None] = lambda fraction: None,
    ) -> Report:
        """Compare the file with the data as it is now. With `applying` and no fault, write it,
        unless the choices name a preview that would now read otherwise."""
        passes = 2 if applying else 1
        total = passes * sum(len(found.sheet.rows) for found in self.matches) + 1
        done = 0

        def count(rows: int = 1) -> None:
            nonlocal done
            done += rows
            if done % _REPORT_EVERY < rows:
                on_progress(done / total)

        with transaction.atomic() if applying else nullcontext():
            if applying:
                take_turn()
            term.refresh_from_db()
            plan = Plan(term, access, on_row=count)
            plan.questions = Questions(answers_in(self.choices), self.memory.answers)
            self.left_out = plan.left_out
            if self.memory.mappings.keys() - self.choices.get("sheets", {}).keys():
                plan.note(
                    _("The columns were read as they were mapped for the last file like this.")
                )
            sources = [_source(plan, found) for found in self.matches]
            classes = take_timetable(plan, self.timetables, [one for one in sources if one])
            has_a_draft = draft.is_news(plan, classes)
            report = report_of(plan, self.matches)
            report["lessons"] = sum(one.slots.bit_count() or 1 for one in classes) * has_a_draft
            if applying and self.choices.get("previewed", report["digest"]) != report["digest"]:
                report["overtaken"] = True
            elif applying and not plan.fault_count and not plan.questions.unanswered:
                with recording(plan, self.name, has_a_draft):
                    if has_news(report):
                        self.memory.keep(self.choices.get("sheets", {}), plan.questions)
                    apply(plan, count)
                    report["applied"] = True
                    if has_a_draft:
                        report["version"] = draft.save_draft(plan, classes, self.name).pk
                        report["notes"] = list(plan.notes.values())
        return report


def _source(plan: Plan, found: Match) -> Source | None:
    """A sheet's rows, if it holds a table. What is wrong with its layout goes to the plan."""
    sheet, headers = found.sheet, found.headers
    if not found.settled:
        cause = _("Say above which table this sheet holds, or that it is to be ignored.")
        plan.report(Fault(sheet.name, None, "", cause))
    if found.table is None or found.table.name == "lessons":
        return None

    def title(index: int) -> str:
        return f"{get_column_letter(index + 1)} ({headers[index]})"

    places = sorted(index for index in found.columns if index < len(headers))
    if not places:
        cause = _("None of its columns was recognised. Say above what they are.")
        plan.report(Fault(sheet.name, None, "", cause))
    used = {headers[index] for index in places}
    for index, header in enumerate(headers):
        if header and index not in places and header in used:
            cause = _("Two columns have this header.")
            plan.report(Fault(sheet.name, found.header + 1, title(index), cause))
    titles = {found.columns[index]: title(index) for index in places}
    return Source(sheet.name, found.table, titles, list(_rows(plan, found, places)))


def _rows(plan: Plan, found: Match, places: list[int]) -> Iterator[tuple[int, list[Any]]]:
    """Each row's number and its cells in `places`. Empty rows and repeated headers are skipped."""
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
            yield number, picked
