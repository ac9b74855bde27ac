"""What can be done to many rows of a list at once. Each action is the form that confirms it."""

from collections.abc import Sequence
from typing import Any, ClassVar

from django import forms
from django.db.models import Model, QuerySet
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.accounts.permissions import Request
from courses.forms.base import own_curricula
from courses.forms.widgets import MultiplePicker, Picker, Suggesting
from courses.records import bulk_writes, deleting, rooms
from courses.rollover.expected_entrants import update_placeholders

_MOST_NAMED = 5


def first_names(records: Sequence[object]) -> str:
    names = ", ".join(map(str, records[:_MOST_NAMED]))
    return f"{names}…" if len(records) > _MOST_NAMED else names


class BulkAction(forms.Form):
    """The form that confirms an action on `records`: rows of a list, with its annotations."""

    slug: ClassVar[str]
    label: ClassVar[Any]
    note: ClassVar[Any] = ""
    """What the user should know before confirming."""
    deletes = False
    do_not_call_in_templates = True

    def __init__(self, request: Request, records: list[Any], *, confirming: bool) -> None:
        super().__init__(request.POST if confirming else None)
        self.access, self.term, self.author = request.access, request.term, request.user
        self.records = records
        self.prepare()

    @classmethod
    def obstacles(cls, records: list[Any]) -> dict[int, Any]:
        """By row number, why the action cannot be done to a record, whatever its fields say."""
        return {}

    @classmethod
    def all_obstacles(cls, records: list[Any]) -> dict[int, Any]:
        """The action's `obstacles`, and placeholders, whose next update would undo any change."""
        students = (row for row in records if isinstance(row, models.Student))
        reason = _("They stand for expected entrants, whose number is set in the cohort")
        return cls.obstacles(records) | {row.pk: reason for row in students if row.placeholder}

    def prepare(self) -> None:
        """Add fields, and narrow choices to what the user may pick."""

    def apply(self) -> int:
        """Do what the valid form asks, and return how many records it changed."""
        raise NotImplementedError

    def commit(self) -> int:
        changed = self.apply()
        if isinstance(self.records[0], models.Student | models.Cohort):
            update_placeholders(self.term)
        return changed

    def limit(self, name: str, rows: QuerySet[Any]) -> None:
        field: Any = self.fields[name]
        field.queryset = rows

    def checked_against_courses(self, name: str) -> Any:
        """Return the cohort or curriculum in this field, if it is of every record's course."""
        chosen = self.cleaned_data[name]
        others = [row for row in self.records if chosen and row.course_id != chosen.course_id]
        if others:
            text = _("%(chosen)s is of another course than these (%(count)s): %(names)s")
            values = {"chosen": chosen, "count": len(others), "names": first_names(others)}
            raise forms.ValidationError(text % values)
        return chosen


class Delete(BulkAction):
    slug, label = "delete", _("Delete")
    note = _("Published timetables stay as they are. This cannot be undone.")
    deletes = True

    @classmethod
    def obstacles(cls, records: list[Any]) -> dict[int, Any]:
        text = _("Other records depend on them: %(kinds)s")
        used = deleting.in_use(type(records[0]))
        return {pk: text % {"kinds": ", ".join(kinds)} for pk, kinds in used.items()}

    def prepare(self) -> None:
        self.going, self.blocking = deleting.dependants(self.records)

    def clean(self) -> None:
        if self.blocking:
            raise forms.ValidationError(_("Nothing was deleted."))

    def apply(self) -> int:
        deleting.delete_records(self.records)
        return len(self.records)


class SetField(BulkAction):
    """Gives one field the same value in every record. The form's field is the model's own, unless
    the action declares another."""

    field_name: ClassVar[str]
    model: ClassVar[type[Model] | None] = None
    """The model that has the field, if that is not the list's own."""

    def prepare(self) -> None:
        if self.field_name not in self.fields:
            column: Any = (self.model or self.records[0])._meta.get_field(self.field_name)
            self.fields[self.field_name] = field = column.formfield()
            field.validators += [one for one in column.validators if one not in field.validators]

    def rows(self) -> Sequence[Model]:
        return self.records

    def apply(self) -> int:
        value = self.cleaned_data[self.field_name]
        return bulk_writes.set_field(self.rows(), self.field_name, value, self.author)


class SetStatus(SetField):
    slug, label, field_name = "status", _("Change the status"), "status"


class SetSeats(SetField):
    slug, label, field_name = "seats", _("Set the seats"), "capacity"


class SetRoom(SetField):
    slug, label, field_name = "room", _("Set the room"), "room"


class SetShift(SetField):
    slug, label, field_name = "shift", _("Set the shift"), "shift"

    def prepare(self) -> None:
        super().prepare()
        self.limit("shift", self.term.shifts.all())


class SetCurriculum(SetField):
    slug, label, field_name = "curriculum", _("Set the curriculum"), "curriculum"

    def prepare(self) -> None:
        super().prepare()
        self.fields["curriculum"].required = True
        self.limit("curriculum", own_curricula(self.access))

    def clean_curriculum(self) -> Any:
        return self.checked_against_courses("curriculum")


class SetRoomType(SetField):
    slug, label, field_name = "room-type", _("Set the type of room"), "room_type"

    def prepare(self) -> None:
        super().prepare()
        self.fields[self.field_name].widget = Suggesting(rooms.room_types())

    def clean(self) -> None:
        typed = self.cleaned_data.get(self.field_name, "")
        self.cleaned_data[self.field_name] = rooms.known_spelling(typed, rooms.room_types())


class SetType(SetRoomType):
    """Sets the type that rooms have, rather than the type that disciplines ask for."""

    field_name = "type"


class SetActive(SetField):
    slug, label, field_name = "active", _("Turn access on or off"), "is_active"
    is_active = forms.TypedChoiceField(
        label=_("Active"),
        choices=[("0", _("No")), ("1", _("Yes"))],
        coerce=lambda text: text == "1",
    )

    def clean(self) -> None:
        if self.author in self.records and self.cleaned_data.get("is_active") is False:
            raise forms.ValidationError(_("Your own account is among these. Leave it unticked."))


class SetWeeklyLimit(SetField):
    slug, label, field_name = "limit", _("Set the weekly limit"), "limit"
    model = models.Enrolment

    @classmethod
    def obstacles(cls, records: list[Any]) -> dict[int, Any]:
        return {row.pk: _("Not enrolled this term") for row in records if not row.cohort}

    def rows(self) -> Sequence[Model]:
        return bulk_writes.enrolments_of(self.term, self.records)


class SetContractHours(SetField):
    slug, label, field_name = "hours", _("Set the contract hours"), "hours"
    model = models.Contract

    @classmethod
    def obstacles(cls, records: list[Any]) -> dict[int, Any]:
        return {row.pk: _("Not teaching this term") for row in records if not row.teaches}

    def rows(self) -> Sequence[Model]:
        return bulk_writes.contracts_of(self.term, self.records)


class SetMostDays(SetContractHours):
    slug, label, field_name = "max-days", _("Set the most days in a week"), "max_days"


class MoveToCohort(BulkAction):
    slug, label = "cohort", _("Move to a cohort")
    note = _("Those who are not enrolled this term will be.")
    cohort: forms.Field = forms.ModelChoiceField(
        None, label=_("Cohort"), widget=Picker("own-cohort")
    )

    def prepare(self) -> None:
        self.limit("cohort", self.access.own(self.term.cohorts.select_related("course")))

    def clean_cohort(self) -> Any:
        return self.checked_against_courses("cohort")

    def apply(self) -> int:
        return bulk_writes.move_to_cohort(self.records, self.cleaned_data["cohort"], self.author)


class SetTeaching(BulkAction):
    slug, label = "teaches", _("Put into this term, or take out")
    note = _("A professor who is taken out loses this term's contract hours and availability.")
    teaches = forms.TypedChoiceField(
        label=_("Teaches this term"),
        choices=[("1", _("Yes")), ("0", _("No"))],
        coerce=lambda text: text == "1",
    )

    def apply(self) -> int:
        teaches = self.cleaned_data["teaches"]
        return bulk_writes.set_teaching(self.term, self.records, teaches, self.author)


class QualifyFor(BulkAction):
    slug, label = "qualify", _("Qualify for disciplines")
    disciplines: forms.Field = forms.ModelMultipleChoiceField(
        None, label=_("Disciplines"), widget=MultiplePicker("own-discipline")
    )

    def prepare(self) -> None:
        self.limit("disciplines", self.access.own(models.Discipline.objects.all()))

    def apply(self) -> int:
        disciplines = self.cleaned_data["disciplines"]
        professors, _disciplines = bulk_writes.qualify(self.records, disciplines, self.author)
        return professors


class QualifyProfessors(BulkAction):
    slug, label = "qualify", _("Qualify professors")
    professors = forms.ModelMultipleChoiceField(
        models.Professor.objects.all(), label=_("Professors"), widget=MultiplePicker("professor")
    )

    def apply(self) -> int:
        professors = self.cleaned_data["professors"]
        _professors, disciplines = bulk_writes.qualify(professors, self.records, self.author)
        return disciplines


class AddToCurriculum(BulkAction):
    slug, label = "curriculum", _("Add to a curriculum")
    note = _("Each goes into its own period. The curriculum's students will owe them.")
    curriculum: forms.Field = forms.ModelChoiceField(None, label=_("Curriculum"))

    @classmethod
    def obstacles(cls, records: list[Any]) -> dict[int, Any]:
        reason = _("A part goes wherever its whole does")
        return {row.pk: reason for row in records if row.part_of_id}

    def prepare(self) -> None:
        self.limit("curriculum", own_curricula(self.access))

    def apply(self) -> int:
        curriculum = self.cleaned_data["curriculum"]
        return bulk_writes.add_to_curriculum(self.records, curriculum, self.author)


class Unpin(BulkAction):
    slug, label = "unpin", _("Unpin times and professors")
    note = _("The next run is free to move them. Timetables that exist do not change.")

    def apply(self) -> int:
        return bulk_writes.unpin(self.records, self.author)
