from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses.accounts.permissions import Access
from courses.errors import RefusedError
from courses.importing.gc_tuning import rarely_collecting
from courses.importing.preview import Report, fault_groups, has_news, unanswered, unused_headers
from courses.importing.reading import MAX_BYTES
from courses.importing.spreadsheet import Spreadsheet
from courses.management.base import DataCommand
from courses.models import Role, Term, User
from courses.records.terms_and_weeks import create_term

_FAULTS_OF_A_CAUSE = 5


class Command(DataCommand):
    help = "Import workbooks or tables, in the order given, all or nothing, and print the preview."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
        parser.add_argument("--term", required=True, help="its name; a missing one is created")
        parser.add_argument("--dry-run", action="store_true", help="print, and change nothing")

    @rarely_collecting()
    def handle(
        self, *args: Any, files: list[Path], term: str, dry_run: bool, **options: Any
    ) -> None:
        """Import each file. One may need what another adds, so a dry run writes, and is undone."""
        spreadsheets = list(map(_read, files))
        access = Access(User(username=_("Command line"), role=Role.ADMINISTRATOR))
        with transaction.atomic():
            found = Term.objects.filter(name=term).first() or self._new_term(term)
            for spreadsheet in spreadsheets:
                report = spreadsheet.take_in(found, access, applying=True)
                self.stdout.write("\n  ".join([spreadsheet.name, *_preview(report)]))
                if not report.get("applied"):
                    raise _refusal(spreadsheet.name, "\n  ".join(_obstacles(report)))
            transaction.set_rollback(dry_run)
        self.stdout.write(_("Nothing was changed.") if dry_run else _("Imported."))

    def _new_term(self, name: str) -> Term:
        term = Term(name=name)
        try:
            term.full_clean()
        except ValidationError as error:
            raise _refusal("--term", " ".join(error.messages)) from None
        create_term(term)
        self.stdout.write(_("New term, with the default week: %(name)s") % {"name": name})
        return term


def _refusal(place: object, cause: str) -> CommandError:
    return CommandError(f"{_('Nothing was changed.')} {place}: {cause}", returncode=2)


def _read(path: Path) -> Spreadsheet:
    try:
        with path.open("rb") as file:
            return Spreadsheet(path.name, file.read(MAX_BYTES + 1), choices={})
    except OSError as error:
        cause = _("The file cannot be read: %(reason)s.") % {"reason": error.strerror}
        raise _refusal(path, cause) from None
    except RefusedError as refusal:
        raise _refusal(path, str(refusal)) from None


def _preview(report: Report) -> Iterator[str]:
    for sheet in report["sheets"]:
        unused = unused_headers(sheet)
        if unused and sheet["table"]:
            yield f"{sheet['name']} · {_('Ignored columns:')} {', '.join(unused)}"
        elif unused and sheet["settled"]:
            yield f"{sheet['name']} · {_('Ignored')}"
    for question in report["questions"]:
        if question["outcome"] is not None:
            yield f"{_asked(question)} → {question['label']}"
    yield from report.get("results", ())
    for table in report["tables"]:
        yield _("%(title)s: %(added)s new, %(changed)s changed, %(unchanged)s unchanged") % table
        for label, fields in table["samples"]:
            changes = "".join(f" · {name}: {before} → {after}" for name, before, after in fields)
            yield f"  {'~' if fields else '+'} {label}{changes}"
    if report["lessons"]:
        yield _("A new draft, with %(count)s lessons a week.") % {"count": report["lessons"]}
    if not has_news(report) and report.get("applied"):
        yield _("Nothing: the file holds no new or different data.")
    yield from report["notes"]


def _asked(question: dict[str, Any]) -> str:
    rows = ngettext("%(rows)s row", "%(rows)s rows", question["rows"]) % question
    return f"{question['text']} ({rows})" if question["rows"] else question["text"]


def _obstacles(report: Report) -> Iterator[str]:
    waiting = unanswered(report)
    yield f"{_('To mend before importing')} ({report['fault_count'] + len(waiting)})"
    for group in fault_groups(report):
        shown = group.faults[:_FAULTS_OF_A_CAUSE]
        for sheet, row, column, cause in shown:
            place = [sheet, f"{_('Row')} {row}" if row else "", column]
            yield f"{', '.join(filter(None, place))}: {cause}"
        if group.total > len(shown):
            yield "  " + _("%(count)s more like it") % {"count": group.total - len(shown)}
    for question in waiting:
        yield f"{_asked(question)} [{' | '.join(label for _value, label in question['choices'])}]"
    if waiting or not all(sheet["settled"] for sheet in report["sheets"]):
        yield _("To answer a question about the file, send it on the Spreadsheets page.")
