"""One file, from its bytes to a preview or to the database. The page and the command share it."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Access
from courses.db.revisions_and_locks import take_turn
from courses.importing.applying import apply
from courses.importing.change_set import ChangeSet
from courses.importing.changes import LeftOut
from courses.importing.doubts.memory import Memory
from courses.importing.matching import match
from courses.importing.preview import Report, has_news, report_of
from courses.importing.questions import Questions, answers_in
from courses.importing.reading import read_sheets
from courses.importing.records.reading import sources_of
from courses.importing.timetables import draft
from courses.importing.timetables.college import take_timetable
from courses.importing.timetables.layouts.finding import TimetableSheets
from courses.importing.undoing.last_import import recording

_REPORT_EVERY = 5000


class Spreadsheet:
    """A file whose sheets have been read and recognised.

    `choices` are the user's answers to an earlier preview, and overrule what is remembered of
    their earlier files. Reading the file may raise `RefusedError`, and takes no lock.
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
            plan = ChangeSet(term, access, on_row=count)
            plan.questions = Questions(answers_in(self.choices), self.memory.answers)
            self.left_out = plan.left_out
            if self.memory.mappings.keys() - self.choices.get("sheets", {}).keys():
                plan.note(
                    _("The columns were read as they were mapped for the last file like this.")
                )
            matches = [replace(found) for found in self.matches]
            sources = sources_of(plan, self.name, matches)
            classes = take_timetable(plan, self.timetables, sources)
            has_a_draft = draft.is_news(plan, classes)
            report = report_of(plan, matches)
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
