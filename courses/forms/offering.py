"""An offering's form. Its lessons and type of room are its discipline's, unless it says more."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.curriculum.lesson_checks import lessons_obstacle, lessons_text
from courses.curriculum.team_checks import team_obstacle
from courses.forms.base import RecordForm
from courses.forms.widgets import (
    CLOSED,
    FREE,
    Brush,
    LessonsField,
    MultiplePicker,
    Picker,
    Suggesting,
)
from courses.models.plain_fields import plain_names
from courses.records.rooms import known_spelling, room_types

_COHORTS_ROOM = "-"


class OfferingForm(RecordForm):
    lessons = LessonsField(
        required=False,
        label=_("Lessons"),
        help_text=_("Such as 3, 2+1 or “pairs”. Empty means as the discipline says."),
    )
    room_type = forms.ChoiceField(required=False, label=_("Type of room"))

    class Meta:
        model = models.Offering
        fields = [
            "discipline",
            "cohort",
            *plain_names(models.Offering),
            "room",
            "pinned_professor",
            "joint_cohorts",
            "pinned_team",
        ]
        widgets = {
            "discipline": Picker("discipline"),
            "cohort": Picker("own-cohort"),
            "joint_cohorts": MultiplePicker("cohort"),
            "pinned_professor": Picker("professor"),
            "pinned_team": MultiplePicker("professor"),
        }

    def prepare(self) -> None:
        cohorts = self.term.cohorts.select_related("course")
        self.limit("discipline", models.Discipline.objects.filter(load__gt=0))
        self.limit("cohort", self.access.own(cohorts))
        self.limit("joint_cohorts", cohorts)
        for name in ("pinned_professor", "pinned_team"):
            self.limit(name, models.Professor.objects.filter(contracts__term=self.term))
        self.subgroups = sorted(set(self.term.offerings.values_list("subgroup", flat=True)) - {""})
        self.fields["subgroup"].widget = Suggesting(self.subgroups)
        self._prepare_overrides()
        self._label_empty_choice("regime", _("Every week"))
        self._label_empty_choice("pinned_half", _("The timetable chooses"))
        brushes = FREE, Brush("k", _("Pinned"), "pinned_slots"), CLOSED
        self.add_canvas("slots", brushes, self.instance, label=_("Slots"))
        self.fold(
            _("Subgroup, lessons, type of room, several professors"),
            ["subgroup", "lessons", "room_type", "professor_count", "pinned_team"],
        )
        self.fold(_("Fortnightly, or in one half of the term"), ["regime", "pinned_half"])
        self.fold(_("Open only if it is worth it"), ["optional", "min_students"])

    def _label_empty_choice(self, name: str, label: object) -> None:
        field: Any = self.fields[name]
        _blank, *choices = field.choices
        field.choices = [("", label), *choices]

    def _prepare_overrides(self) -> None:
        offering, as_usual = self.instance, str(_("As the discipline says"))
        if not self.is_new:
            usual_type, own_type = offering.discipline.room_type, offering.room_type
            self.initial["lessons"] = offering.lessons
            self.initial["room_type"] = _COHORTS_ROOM if own_type == "" else own_type
            placeholder = lessons_text(offering.usual_lessons) or _("pairs")
            self.fields["lessons"].widget.attrs["placeholder"] = placeholder
            as_usual += f" ({usual_type})" if usual_type else ""
        types = dict.fromkeys(filter(None, [*room_types(), offering.room_type]))
        field: Any = self.fields["room_type"]
        field.choices = [
            ("", as_usual),
            (_COHORTS_ROOM, _("The cohort's room")),
            *((name, name) for name in types),
        ]

    def clean_subgroup(self) -> str:
        return known_spelling(self.cleaned_data["subgroup"], self.subgroups)

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        self._check_duplicate()
        if data.get("cohort") in data.get("joint_cohorts", ()):
            self.add_error("joint_cohorts", _("List only the other cohorts."))
        if discipline := data.get("discipline"):
            regime = data.get("regime", "")
            if obstacle := lessons_obstacle(data.get("lessons"), discipline.slot_count, regime):
                self.add_error("lessons", obstacle)
        pinned = {data.get("pinned_professor"), *data.get("pinned_team", ())} - {None}
        if obstacle := team_obstacle(len(pinned), data.get("professor_count") or 1):
            self.add_error("pinned_team", obstacle)
        if "discipline" in self.changed_data:
            self.instance.file_id = ""
        chosen_type = data.get("room_type") or None
        self.instance.room_type = "" if chosen_type == _COHORTS_ROOM else chosen_type
        self.instance.lessons = data.get("lessons")

    def _check_duplicate(self) -> None:
        key = {name: self.cleaned_data.get(name) for name in ("discipline", "cohort", "subgroup")}
        is_changed = self.is_new or key.keys() & self.changed_data
        duplicates = self.term.offerings.filter(**key).exclude(pk=self.instance.pk)
        if not is_changed or not duplicates.exists():
            return
        if key["subgroup"]:
            self.add_error("subgroup", _("This subgroup already has this discipline."))
        else:
            self.add_error("discipline", _("This cohort already has this discipline."))


def for_another_subgroup(offering: models.Offering) -> dict[str, object]:
    """The values that start the form of the same class for the rest of the cohort."""
    taken = offering.cohort.offerings.filter(discipline=offering.discipline)
    values = {
        "discipline": offering.discipline_id,
        "cohort": offering.cohort_id,
        "subgroup": _following(max(taken.values_list("subgroup", flat=True))),
        "capacity": offering.capacity,
        "professor_count": offering.professor_count,
        "lessons": lessons_text(offering.lessons or ()),
        "room_type": offering.room_type,
        "regime": offering.regime,
    }
    return {name: value for name, value in values.items() if value}


def _following(subgroup: str) -> str:
    """The next subgroup's name: B after A, and P2 after P1. After any other name it is empty."""
    if not re.search(r"(\b[A-Ya-y]|[0-8])$", subgroup):
        return ""
    return subgroup[:-1] + chr(ord(subgroup[-1]) + 1)
