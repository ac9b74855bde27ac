"""Upload a spreadsheet, map its columns, preview and apply it; and download the data workbook."""

from pathlib import PurePath
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.access import Request, follow_term, planners
from courses.db.parameters import whole_number
from courses.exporting.data import data_workbook
from courses.exporting.sheets import download
from courses.importing import uploads
from courses.importing.matching import IGNORE, NOTES_SHEETS
from courses.importing.preview import has_news
from courses.importing.reading import MAX_BYTES
from courses.importing.schema import TABLES
from courses.jobs import queues
from courses.models.fields import new_token
from courses.models.runs import ACTIVE
from courses.operations.recovery import recover


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Workbook or table"),
        help_text=gettext_lazy(
            "xlsx, xls, ods or CSV. Nothing changes until you have seen the preview."
        ),
        widget=forms.FileInput({"accept": ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt"}),
    )

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > MAX_BYTES:
            raise forms.ValidationError(
                _("The file is larger than %(limit)s MB.") % {"limit": MAX_BYTES // 2**20}
            )
        if obstacle := queues.obstacle(uploads.QUEUE):
            raise forms.ValidationError(obstacle)
        return self.cleaned_data["file"]


@planners
def spreadsheets(request: Request) -> HttpResponse:
    form = UploadForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        file = form.cleaned_data["file"]
        made = models.Upload.objects.create(
            term=request.term,
            author=request.user,
            name=PurePath(file.name).name[-200:],
            content=file.read(),
            choices={"language": get_language()},
        )
        uploads.enqueue(made)
        return redirect("upload", made.pk)
    return render(request, "files/spreadsheets.html", {"form": form})


@planners
def template(request: Request) -> HttpResponse:
    return download(
        data_workbook(request.term, request.access, template=True), _("Template") + ".xlsx"
    )


@planners
def export(request: Request) -> HttpResponse:
    return download(data_workbook(request.term, request.access), f"{request.term}.xlsx")


@planners
def upload(request: Request, pk: int) -> HttpResponse:
    recover()
    row = get_object_or_404(models.Upload.objects.defer("content"), pk=pk, author=request.user)
    follow_term(request, row.term)
    if request.method == "POST":
        _again(request, row)
        return redirect(request.path)
    if "HX-Request" in request.headers and row.state not in ACTIVE:
        return HttpResponse(status=204, headers={"HX-Refresh": "true"})
    report = row.report
    for sheet in report.get("sheets", ()):
        sheet["options"] = TABLES[sheet["table"]].columns if sheet["table"] else ()
        sheet["unused"] = [column["header"] for column in sheet["columns"] if not column["column"]]
    context = {
        "upload": row,
        "report": report,
        "needs_a_look": report.get("faults")
        or any(s["unused"] and s["name"] not in NOTES_SHEETS for s in report.get("sheets", ())),
        "working": row.state in ACTIVE,
        "percent": uploads.percent_done(row),
        "tables": TABLES.values(),
        "term_lengths": [*range(15, 23), 36, 40],
        "has_news": has_news(report),
    }
    return render(request, "files/upload.html", context)


def _again(request: Request, row: models.Upload) -> None:
    """Preview again with the user's answers, or apply with those of the last preview."""
    if obstacle := queues.obstacle(uploads.QUEUE):
        messages.error(request, obstacle)
        return
    applying, choices = "apply" in request.POST, row.choices | {"language": get_language()}
    if applying:
        # A retry after an interruption has no preview on its page, and goes by the one before.
        seen = request.POST.get("previewed") or row.report.get("digest")
        choices["previewed"] = (seen or choices.get("previewed", ""))[:64].replace("\0", "")
    if "corrects" in request.POST:
        choices["corrects"] = request.POST["corrects"] == "yes"
    if "remap" in request.POST:
        choices["sheets"] = {
            str(n): _answers(request, n, sheet)
            for n, sheet in enumerate(row.report.get("sheets", ()))
        }
        weeks = whole_number(request.POST.get("weeks"))
        choices["weeks"] = weeks if 0 < weeks < 100 else None
    row.uid = new_token()
    idle = models.Upload.objects.filter(pk=row.pk).exclude(state__in=ACTIVE)
    if not row.report.get("applied") and idle.update(
        state=models.State.QUEUED, uid=row.uid, applying=applying, choices=choices
    ):
        uploads.enqueue(row)


def _answers(request: Request, n: int, sheet: dict[str, Any]) -> dict[str, Any]:
    table = request.POST.get(f"table-{n}", "")
    answers = {
        str(c["index"]): request.POST.get(f"column-{n}-{c['index']}", IGNORE)
        for c in sheet["columns"]
    }
    return {"table": table, "columns": answers if table == sheet["table"] else {}}
