import re
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.accounts.access import follow_term
from courses.curriculum.terms import create_term, set_clock
from courses.display.labels import COMFORT_LABELS
from courses.forms.base import RecordForm
from courses.forms.widgets import CLOSED, DISLIKED, FREE, Brush, MultiplePicker, Picker
from courses.importing.values import BadValueError, check_times, clock_time
from courses.models.clock import SHORTEST_BREAK, day_name
from courses.models.plain_fields import plain_names
from solver.model import MAX_DAYS, MAX_WEIGHT


class TermForm(RecordForm):
    class Meta:
        model = models.Term
        fields = ["name", "starts", "ends", "availability_deadline"]

    def save_related(self) -> None:
        if self.is_new:
            create_term(self.instance)
            follow_term(self.request, self.instance)


class WeekForm(RecordForm):
    last_day = forms.TypedChoiceField(
        label=_("From Monday to"),
        coerce=int,
        choices=lambda: [(d + 1, day_name(d)) for d in range(MAX_DAYS)],
    )
    slots = forms.CharField(
        label=_("Slots of a day"),
        widget=forms.Textarea({"rows": 7}),
        help_text=_("One on each line, as 19:00-19:50."),
    )
    breaks = forms.MultipleChoiceField(
        label=_("Gaps that are breaks"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=format_lazy(
            _(
                "A pair of lessons never spans a break. A new gap is listed here once you save, "
                "ticked if it has {minutes} minutes or more."
            ),
            minutes=SHORTEST_BREAK,
        ),
    )

    class Meta:
        model = models.Week
        fields: list[str] = []

    def prepare(self) -> None:
        self.initial["last_day"] = self.instance.days
        self.initial["slots"] = "\r\n".join("-".join(pair) for pair in self.instance.times)
        self.gaps = self.term.clock.gaps
        self.initial["breaks"] = [str(gap) for gap, is_break in self.gaps.items() if is_break]
        field: Any = self.fields["breaks"]
        field.choices = [(str(gap), f"{gap} ({gap.minutes} min)") for gap in self.gaps]
        self.add_canvas(
            "disliked", (FREE, DISLIKED), self.instance, label=_("Slots that the college avoids")
        )

    def clean_slots(self) -> str:
        self.times = []
        try:
            for line in filter(str.strip, self.cleaned_data["slots"].splitlines()):
                parts = re.split(r"\s*(?:[-–—]|\s(?:a|às|as|to)\s)\s*", line.strip())
                if len(parts) != 2:
                    raise BadValueError(
                        _("“%(line)s” should be a start and an end, as 19:00-19:50.")
                        % {"line": line[:40]}
                    )
                self.times.append((clock_time(parts[0]), clock_time(parts[1])))
            self.times.sort()
            check_times(self.times)
        except BadValueError as error:
            raise forms.ValidationError(str(error)) from None
        return self.cleaned_data["slots"]

    def save_related(self) -> None:
        said = {gap: str(gap) in self.cleaned_data["breaks"] for gap in self.gaps}
        days = self.cleaned_data["last_day"]
        set_clock(self.term, self.term.clock.changed_to(days, tuple(self.times), said))


class GradeRulesForm(RecordForm):
    class Meta:
        model = models.Term
        fields = plain_names(models.Term)


class ComfortForm(RecordForm):
    class Meta:
        model = models.Term
        fields: list[str] = []

    def prepare(self) -> None:
        for name, label in COMFORT_LABELS.items():
            weight = getattr(self.instance.weights, name)
            self.fields[name] = forms.IntegerField(
                label=label, min_value=0, max_value=MAX_WEIGHT, initial=weight
            )

    def save_related(self) -> None:
        self.instance.comfort_weights = {name: self.cleaned_data[name] for name in COMFORT_LABELS}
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
        fields = ["name"]


class CohortForm(RecordForm):
    class Meta:
        model = models.Cohort
        fields = ["course", "period", "group", "curriculum", "shift", "home_room"]

    def prepare(self) -> None:
        self.limit("course", self.access.courses)
        self.limit(
            "curriculum", self.access.own(models.Curriculum.objects.select_related("course"))
        )
        self.limit("shift", self.term.shifts.all())

    def clean(self) -> None:
        super().clean()
        curriculum, course = self.cleaned_data.get("curriculum"), self.cleaned_data.get("course")
        if curriculum and course and curriculum.course_id != course.pk:
            self.add_error("curriculum", _("It belongs to another course."))


class OfferingForm(RecordForm):
    class Meta:
        model = models.Offering
        fields = [
            "discipline",
            "cohort",
            *plain_names(models.Offering),
            "room",
            "pinned_professor",
            "joint_cohorts",
        ]
        widgets = {
            "discipline": Picker("discipline"),
            "cohort": Picker("own-cohort"),
            "joint_cohorts": MultiplePicker("cohort"),
            "pinned_professor": Picker("professor"),
        }

    def prepare(self) -> None:
        cohorts = self.term.cohorts.select_related("course")
        self.limit("discipline", models.Discipline.objects.filter(load__gt=0))
        self.limit("cohort", self.access.own(cohorts))
        self.limit("joint_cohorts", cohorts)
        self.limit("pinned_professor", models.Professor.objects.filter(contracts__term=self.term))
        brushes = FREE, Brush("k", _("Pinned"), "pinned_slots"), CLOSED
        self.add_canvas("slots", brushes, self.instance, label=_("Slots"))

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        twins = self.term.offerings.filter(
            discipline=data.get("discipline"), cohort=data.get("cohort")
        )
        if twins.exclude(pk=self.instance.pk).exists():
            self.add_error("discipline", _("This cohort already has this discipline."))
        if data.get("cohort") in data.get("joint_cohorts", ()):
            self.add_error("joint_cohorts", _("List only the other cohorts."))
        if "discipline" in self.changed_data:
            self.instance.file_id = ""
