"""What all forms share: the look, the record of changes, and the guard against two editors."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core import signing
from django.db import IntegrityError, transaction
from django.db.models import Model, QuerySet
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _

from courses.accounts.permissions import Access, Request
from courses.db.change_log import changes_of, logged_names, logged_value
from courses.forms.widgets import LessonsField, PaintField
from courses.models import Change, Curriculum
from courses.models.plain_fields import plain_fields
from courses.models.times_and_breaks import Clock

_WEEK = "painted_week"
"""The hidden field that holds the week on which a form's grids were painted."""
_GUARDS = ("stamp", _WEEK)


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def own_curricula(access: Access) -> QuerySet[Curriculum]:
    return access.own(Curriculum.objects.select_related("course"))


def _comparable(value: Any) -> object:
    if isinstance(value, list | QuerySet):
        return sorted(str(_comparable(item)) for item in value)
    return getattr(value, "pk", value)


@dataclass(frozen=True)
class Fold:
    """Fields that few colleges need, which are shown under one title that opens."""

    title: Any
    fields: list[forms.BoundField]

    @property
    def is_open(self) -> bool:
        """Whether it starts open, so that no field that is set or wrong is out of sight."""
        return any(field.errors or _is_set(field) for field in self.fields)


def _is_set(field: forms.BoundField) -> bool:
    value = field.value()
    return bool(value) and str(value) != str(field.field.initial)


class RecordForm(forms.ModelForm[Any]):
    """A form that saves one record, logs what changed, and does not undo a colleague's edit.

    `stamp` is a digest of the record as the user saw it. If the record no longer has it on saving,
    someone else has saved meanwhile.
    """

    stamp = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self,
        request: Request,
        instance: Model,
        initial: dict[str, Any] | None = None,
        *,
        blank: bool = False,
    ) -> None:
        """A `blank` form ignores what was posted: it follows one that has just been saved."""
        super().__init__(
            request.POST.copy() if request.method == "POST" and not blank else None,
            instance=instance,
            initial=initial,
        )
        self.request, self.access, self.term = request, request.access, request.term
        self.is_new = instance.pk is None
        self.canvases: dict[str, object] = {}
        self._folded: list[tuple[Any, list[str]]] = []
        self._borrowed: dict[str, Model] = {}
        self.prepare()
        for field in self.fields.values():
            if isinstance(field, forms.DateField):
                field.widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
        seen = [_comparable(self[name].initial) for name in self.fields if name not in _GUARDS]
        self.initial["stamp"] = hashlib.sha256(repr(seen).encode()).hexdigest()[:20]
        self.order_fields(self.field_order)

    def prepare(self) -> None:
        """Add fields, and narrow choices to what the user may pick."""

    def save_related(self) -> None:
        """Write the fields that are not the record's own."""

    def fold(self, title: Any, names: Iterable[str]) -> None:
        """Put these fields away under a title, at the end of the form. One counts as set when it
        differs from its field's own `initial`."""
        self._folded.append((title, list(names)))

    def get_context(self) -> dict[str, Any]:
        context = super().get_context()
        folded = {name for _title, names in self._folded for name in names}
        context["fields"] = [pair for pair in context["fields"] if pair[0].name not in folded]
        context["folds"] = [Fold(title, [self[n] for n in names]) for title, names in self._folded]
        return context

    def clean(self) -> None:
        """Give a number that was cleared its default again, if its column cannot be empty."""
        super().clean()
        for field in self.instance._meta.fields:
            is_cleared = self.cleaned_data.get(field.name, "") is None and field.name in self.data
            if is_cleared and field.has_default() and not field.null:
                self.cleaned_data[field.name] = field.get_default()

    def limit(self, name: str, rows: QuerySet[Any]) -> None:
        """Narrow a field's choices. Where one must be picked and only one is left, it is picked."""
        field: Any = self.fields[name]
        field.queryset = rows
        if field.required and not self.initial.get(name):
            first_two = list(rows[:2])
            if len(first_two) == 1:
                self.initial[name] = first_two[0].pk

    def check_course_of(self, *names: str) -> None:
        """Refuse a cohort or a curriculum, in these fields, that is not of the chosen course."""
        course = self.cleaned_data.get("course")
        for name in names:
            chosen = self.cleaned_data.get(name)
            if course and chosen and chosen.course_id != course.pk:
                self.add_error(name, _("It belongs to another course."))

    def borrow_plain_fields(self, record: Model) -> None:
        """Show another record's plain fields, such as a contract's in its professor's form. They
        are set on that record before `save_related`, which decides whether to save it."""
        for plain in plain_fields(type(record)):
            field = plain.model_field.formfield()
            assert field is not None
            field.initial = getattr(record, plain.name)
            self.fields[plain.name], self._borrowed[plain.name] = field, record

    def full_clean(self) -> None:
        """Validate and set the borrowed fields too. Django does only the form's own record's."""
        super().full_clean()
        for name, record in self._borrowed.items():
            if self.is_bound and name in self.cleaned_data:
                model_field: Any = record._meta.get_field(name)
                try:
                    setattr(record, name, model_field.clean(self.cleaned_data[name], record))
                except forms.ValidationError as error:
                    self.add_error(name, error)

    def add_canvas(self, name: str, brushes: Any, record: object, **options: Any) -> None:
        """Add a week to paint on, whose brushes are sets of slots of `record`."""
        self.fields[name] = PaintField(self.term.clock, brushes, record, **options)
        self.canvases[name] = record
        self.fields[_WEEK] = forms.CharField(widget=forms.HiddenInput, required=False)
        self.initial[_WEEK] = signing.Signer(salt=_WEEK).sign_object(self.term.clock.to_json())

    def _carry_canvases(self) -> bool:
        """Return whether the week has changed since the form was shown. If it has, move what was
        painted to the same days and times of the new one."""
        data: Any = self.data
        try:
            then = Clock.from_json(signing.Signer(salt=_WEEK).unsign_object(data.get(_WEEK, "")))
        except signing.BadSignature:
            return False
        data[_WEEK] = self.initial[_WEEK]
        if then == self.term.clock:
            return False
        for name in self.canvases:
            field: Any = self.fields[name]
            data[name] = data.get(name) and field.carried(data[name], then)
        return True

    def commit(self) -> bool:
        """Save a valid form, and return whether it was saved. If not, its errors say why."""
        if not self.is_bound:
            return False
        has_another_week = bool(self.canvases) and self._carry_canvases()
        was_saved_meanwhile = not self.is_new and self.data.get("stamp") != self.initial["stamp"]
        if has_another_week or was_saved_meanwhile:
            self.data["stamp"] = self.initial["stamp"]  # type: ignore[index]
            self.add_error(None, self._conflict(has_another_week))
        if not self.is_valid():
            return False
        changed = (name for name in self.changed_data if name not in _GUARDS)
        changes = [[name, *self._before_and_after(name)] for name in changed]
        for name, record in self.canvases.items():
            self.fields[name].paint(record, self.cleaned_data[name])  # type: ignore[attr-defined]
        try:
            with transaction.atomic():
                self.save()
                self.save_related()
        except IntegrityError:
            self.add_error(None, _("A record like this one already exists."))
            return False
        if changes or self.is_new:
            Change.objects.create(
                model=str(self.instance._meta.model_name),
                record=self.instance.pk,
                author=str(self.request.user),
                created=self.is_new,
                fields=[] if self.is_new else changes,
            )
        return True

    def _conflict(self, has_another_week: bool) -> str:
        if has_another_week:
            return _(
                "The week's times were changed while you were editing. Nothing was saved. What you "
                "painted is at the same days and times: check it, and save again."
            )
        last = changes_of(self.instance).first()
        return _(
            "%(who)s saved this record while you were editing it. Nothing was saved, and what you "
            "typed is still here. Check the changes listed below, then save again to replace them."
        ) % {"who": last.author if last else _("Someone")}

    def _before_and_after(self, name: str) -> tuple[str, str]:
        field, before, now = self.fields[name], self[name].initial, self.cleaned_data.get(name)
        if isinstance(field, forms.ModelMultipleChoiceField) and field.queryset is not None:
            old, new = _pks(before), _pks(now)
            removed = field.queryset.filter(pk__in=old - new)
            added = field.queryset.filter(pk__in=new - old)
            return logged_names(removed), logged_names(added)
        return _text(field, before), _text(field, now)

    def history(self) -> list[tuple[Change, list[tuple[object, str, str]]]]:
        """The record's latest changes, each with its fields' labels and old and new texts."""
        labels = {name: field.label for name, field in self.fields.items()}
        return [
            (change, [(labels.get(name, name), *texts) for name, *texts in change.fields])
            for change in changes_of(self.instance)[:30]
        ]


def _pks(rows: Iterable[Any] | None) -> set[Any]:
    return {getattr(row, "pk", row) for row in rows or ()}


def _text(field: forms.Field, value: Any) -> str:
    """A field's value as the log of changes shows it."""
    if value in (None, ""):
        return ""
    if isinstance(field, PaintField):
        return field.describe(value)
    if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
        return logged_names(field.queryset.filter(pk=getattr(value, "pk", value)))
    if isinstance(field, forms.MultipleChoiceField):
        return logged_names(value)
    if isinstance(field, forms.ChoiceField):
        return str(dict(field.choices).get(value, value))  # type: ignore[arg-type]
    if isinstance(field, LessonsField):
        return str(field.prepare_value(value))
    return logged_value(value)
