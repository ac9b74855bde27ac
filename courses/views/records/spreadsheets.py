"""Upload a spreadsheet, answer its questions, apply it and undo it; and download the workbook."""

from math import inf
from pathlib import PurePath
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from courses import models
from courses.accounts.permissions import Request, follow_term, planners
from courses.exporting.data_workbook import data_workbook
from courses.exporting.left_out import left_out_workbook
from courses.exporting.sheets import download
from courses.forms.request_fields import valid_values
from courses.importing import uploads
from courses.importing.matching import IGNORE
from courses.importing.preview import fault_groups, has_news, unanswered, unused_headers
from courses.importing.reading import MAX_BYTES
from courses.importing.resubmitting import resubmit
from courses.importing.schema import TABLES
from courses.importing.undoing import last_import
from courses.jobs import queues
from courses.models.runs import ACTIVE
from courses.operations.recovery import recover
from courses.views.form_pages import showing_refusal

_QUESTIONS_IN_SIGHT = 6
_CAUSES_IN_SIGHT = 8
_UNREADABLE = "?"
"""The digest that a damaged form is given. No preview has it, so nothing is applied."""


class PreviewForm(forms.Form):
    previewed = forms.CharField(required=False, max_length=64)


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Workbook or table"),
        help_text=gettext_lazy(
            "xlsx, xls, ods or CSV. Nothing changes until you have seen the preview."
        ),
    )
    """A file of any kind, so that whoever picks the wrong kind can be told what to do."""

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > MAX_BYTES:
            text = _("The file is larger than %(limit)s MB.")
            raise forms.ValidationError(text % {"limit": MAX_BYTES // 2**20})
        if obstacle := queues.obstacle(uploads.QUEUE):
            raise forms.ValidationError(obstacle)
        return self.cleaned_data["file"]


def start_upload(request: Request, form: UploadForm) -> models.Upload:
    """Keep a valid form's file, and queue its preview."""
    file = form.cleaned_data["file"]
    made = models.Upload.objects.create(
        term=request.term,
        author=request.user,
        name=PurePath(file.name).name[-200:],
        content=file.read(),
        choices={"language": get_language()},
    )
    uploads.UploadRunner(made).enqueue()
    return made


@planners
def spreadsheets(request: Request) -> HttpResponse:
    form = UploadForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        return redirect("upload", start_upload(request, form).pk)
    context = {"form": form, **_undoing(request)}
    return render(request, "records/importing/spreadsheets.html", context)


def _undoing(request: Request) -> dict[str, Any]:
    last = last_import.last_import_for(request.user)
    return {"last_import": last, "undo_obstacle": last and last_import.obstacle(last)}


@planners
@require_POST
def undo(request: Request, pk: int) -> HttpResponse:
    with showing_refusal(request):
        undone = last_import.undo(request.user, pk)
        messages.success(request, _("The import of %(name)s was undone.") % {"name": undone.name})
    return redirect("spreadsheets")


@planners
def left_out(request: Request, pk: int) -> HttpResponse:
    """Send the rows that an upload leaves out, to its author only."""
    uploads_with_some = models.Upload.objects.exclude(left_out=b"").defer("content")
    row = get_object_or_404(uploads_with_some, pk=pk, author=request.user)
    name = _("%(name)s - rows left out") % {"name": PurePath(row.name).stem}
    return download(left_out_workbook(bytes(row.left_out)), f"{name}.xlsx")


@planners
def template(request: Request) -> HttpResponse:
    content = data_workbook(request.term, request.access, template=True)
    return download(content, _("Template") + ".xlsx")


@planners
def export(request: Request) -> HttpResponse:
    return download(data_workbook(request.term, request.access), f"{request.term}.xlsx")


@planners
def upload(request: Request, pk: int) -> HttpResponse:
    """Show an upload's progress, preview or outcome, to its author only."""
    recover()
    rows = models.Upload.objects.defer("content", "left_out")
    row = get_object_or_404(rows, pk=pk, author=request.user)
    follow_term(request, row.term)
    if request.method == "POST":
        with showing_refusal(request):
            _resubmit(request, row)
        return redirect(request.path)
    if request.htmx and row.state not in ACTIVE:
        return HttpResponseClientRefresh()
    report, sheets = row.report, row.report.get("sheets", ())
    for sheet in sheets:
        sheet["options"] = TABLES[sheet["table"]].columns if sheet["table"] else ()
        sheet["unused"] = unused_headers(sheet)
    questions, causes = sorted(report.get("questions", ()), key=_urgency), fault_groups(report)
    in_sight = max(_QUESTIONS_IN_SIGHT, len(unanswered(report)))
    context = {
        "upload": row,
        "report": report,
        "unused": [header for sheet in sheets if sheet["table"] for header in sheet["unused"]],
        "has_layout_fault": _has_layout_fault(report),
        "working": row.state in ACTIVE,
        "percent": uploads.percent_done(row),
        "tables": [(name, table.title) for name, table in TABLES.items()],
        "questions": questions[:in_sight],
        "more_questions": questions[in_sight:],
        "is_waiting": bool(unanswered(report)),
        "causes": causes[:_CAUSES_IN_SIGHT],
        "more_causes": causes[_CAUSES_IN_SIGHT:],
        "has_news": has_news(report),
    }
    if report.get("applied"):
        context |= _undoing(request)
    return render(request, "records/importing/upload.html", context)


def _urgency(question: dict[str, Any]) -> tuple[bool, bool, float]:
    """Sort questions: first those that must be answered, and last those answered for an earlier
    file. Within each, those about the most rows lead; one that counts none is about all."""
    return question["outcome"] is not None, question["is_recalled"], -(question["rows"] or inf)


def _has_layout_fault(report: dict[str, Any]) -> bool:
    """Whether some fault belongs to no one row. The page then opens the mapping of columns."""
    return any(row is None for _sheet, row, _column, _cause in report.get("faults", ()))


def _resubmit(request: Request, row: models.Upload) -> None:
    """Preview again with the user's answers, or apply with those of the last preview."""
    asked = valid_values(PreviewForm(request.POST))
    changed = _changed_answers(request, row.report)
    choices = {"language": get_language(), "answers": row.choices.get("answers", {}) | changed}
    applying = "apply" in request.POST and not changed
    if "apply" in request.POST and changed:
        messages.info(request, _("You changed an answer, so here is the preview again."))
    if "remap" in request.POST:
        sheets = enumerate(row.report.get("sheets", ()))
        choices["sheets"] = {str(n): _mapping(request, n, sheet) for n, sheet in sheets}
    resubmit(row, choices, applying, asked.get("previewed", _UNREADABLE))


def _changed_answers(request: Request, report: dict[str, Any]) -> dict[str, str]:
    """The posted answers that differ from those which the preview went by."""
    changed = {}
    for question in report.get("questions", ()):
        answer = request.POST.get(f"answer-{question['id']}")
        if answer in dict(question["choices"]) and answer != question["outcome"]:
            changed[question["id"]] = str(answer)
    return changed


def _mapping(request: Request, n: int, sheet: dict[str, Any]) -> dict[str, Any]:
    """What the user says that the nth sheet and its columns hold. The columns on the page were
    offered for one table, so they are dropped if the user has picked another."""
    table = request.POST.get(f"table-{n}", "")
    if table != sheet["table"]:
        return {"table": table, "columns": {}}
    indexes = [str(column["index"]) for column in sheet["columns"]]
    columns = {index: request.POST.get(f"column-{n}-{index}", IGNORE) for index in indexes}
    return {"table": table, "columns": columns}
