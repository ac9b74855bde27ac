"""The forms of a term and its rules, comfort, shifts, holidays, rooms and cohorts."""

from django import forms
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.accounts.permissions import follow_term
from courses.display.comfort_terms import comfort_to_show
from courses.display.wording import COMFORT_LABELS
from courses.forms.base import RecordForm, own_curricula
from courses.forms.widgets import CLOSED, FREE, Brush, Suggesting
from courses.models.fields import MAX_CODE_LENGTH, plain_text
from courses.models.plain_fields import plain_names
from courses.problem.term_data import term_outline
from courses.records import rooms
from courses.records.terms_and_weeks import create_term
from courses.rollover.expected_entrants import update_placeholders
from solver.model import MAX_WEIGHT


class TermForm(RecordForm):
    class Meta:
        model = models.Term
        fields = ["name", "starts", "ends", "availability_deadline"]

    def save_related(self) -> None:
        if self.is_new:
            create_term(self.instance)
            follow_term(self.request, self.instance)


class GradeRulesForm(RecordForm):
    class Meta:
        model = models.Term
        fields = plain_names(models.Term)


class ComfortForm(RecordForm):
    class Meta:
        model = models.Term
        fields: list[str] = []

    def prepare(self) -> None:
        self.weighed = comfort_to_show(term_outline(self.term).problem)
        for name in self.weighed:
            weight = getattr(self.instance.weights, name)
            self.fields[name] = forms.IntegerField(
                label=COMFORT_LABELS[name], min_value=0, max_value=MAX_WEIGHT, initial=weight
            )

    def save_related(self) -> None:
        given = {name: self.cleaned_data[name] for name in self.weighed}
        if self.instance.ignores_long_waits and not given.get("long_waits"):
            given.pop("long_waits", None)  # nobody has weighed them yet
        self.instance.comfort_weights |= given
        self.instance.save()


class ShiftForm(RecordForm):
    class Meta:
        model = models.Shift
        fields = ["name"]

    def prepare(self) -> None:
        brushes = Brush("c", _("Outside")), Brush("p", _("In the shift"), "slots")
        self.add_canvas("slots", brushes, self.instance, label=_("Slots"))

    def clean_slots(self) -> str:
        if "p" not in self.cleaned_data["slots"]:
            raise forms.ValidationError(_("Paint the slots of the shift."))
        return self.cleaned_data["slots"]


class HolidayForm(RecordForm):
    class Meta:
        model = models.Holiday
        fields = ["day", "name"]


class RoomForm(RecordForm):
    class Meta:
        model = models.Room
        fields = ["name", *plain_names(models.Room)]

    def prepare(self) -> None:
        saved = self.term.room_uses.filter(room=self.instance.pk or 0).first()
        self.use = saved or models.RoomUse(term=self.term)
        self.fields["type"].widget = Suggesting(rooms.room_types())
        self.add_canvas("availability", (FREE, CLOSED), self.use, label=_("Availability"))
        if self.instance.type or self.use.withdrawn:
            self.fields |= forms.fields_for_model(models.RoomUse, ["withdrawn"])
            self.initial["withdrawn"] = self.use.withdrawn

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        others = models.Room.objects.exclude(pk=self.instance.pk).values_list("name", flat=True)
        if "name" in self.changed_data and rooms.known_spelling(name, others) != name:
            raise forms.ValidationError(_("A record like this one already exists."))
        return name

    def clean_type(self) -> str:
        return rooms.known_spelling(self.cleaned_data["type"], rooms.room_types(self.instance.pk))

    def save_related(self) -> None:
        self.use.room, self.use.withdrawn = self.instance, self.cleaned_data.get("withdrawn", False)
        rooms.save_use(self.use)
        if "name" in self.changed_data:
            self.instance.cohorts.update(room_label="")


class CohortForm(RecordForm):
    room = forms.CharField(
        label=_("Room"),
        required=False,
        max_length=MAX_CODE_LENGTH,
        validators=[plain_text],
        help_text=_("Cohorts with the same room never use it at once."),
    )

    class Meta:
        model = models.Cohort
        fields = ["course", "period", "group", "curriculum", "shift", "expected_entrants"]

    def prepare(self) -> None:
        self.limit("course", self.access.courses)
        self.limit("curriculum", own_curricula(self.access))
        self.limit("shift", self.term.shifts.all())
        self.initial["room"] = self.instance.room
        self.fields["room"].widget = Suggesting(models.Room.objects.values_list("name", flat=True))

    def clean(self) -> None:
        super().clean()
        self.check_course_of("curriculum")

    def save_related(self) -> None:
        if "room" in self.changed_data:
            self.instance.home_room = rooms.room_named(self.cleaned_data["room"])
            self.instance.room_label = ""
            self.instance.save()
        if {"expected_entrants", "curriculum"}.intersection(self.changed_data):
            update_placeholders(self.term)
