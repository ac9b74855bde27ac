"""The forms of the calendar's pages: changes to single lessons, and the lessons given."""

from collections.abc import Sequence

from django import forms
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.diary.required_hours_and_shortfall import Tally
from courses.forms.request_fields import DayField, RowNumberField, valid_values
from courses.models.fields import MAX_NAME_LENGTH, plain_text
from courses.models.times_and_breaks import day_name
from courses.versions.class_list import search_classes
from solver.model import LONGEST_LESSON, MAX_DAYS

TeachingWeeksForm = forms.modelform_factory(models.Term, fields=["teaching_weeks"])


class LessonForm(forms.Form):
    """Names a lesson, or a time for one, and says what is to be done with it."""

    action = forms.CharField(required=False)
    date = DayField()
    start = forms.TimeField(required=False, input_formats=["%H:%M"])
    hours = forms.IntegerField(required=False, min_value=1, max_value=LONGEST_LESSON)
    replaced = forms.CharField(required=False, strip=False)
    professor = forms.CharField(required=False, strip=False)
    change = RowNumberField(required=False)
    note = forms.CharField(required=False, max_length=MAX_NAME_LENGTH, validators=[plain_text])

    def clean_start(self) -> str:
        start = self.cleaned_data["start"]
        return "" if start is None else f"{start:%H:%M}"


class TallyFilter(forms.Form):
    q = forms.CharField(required=False)
    weekday = forms.TypedChoiceField(
        label=_("Day"),
        required=False,
        coerce=int,
        empty_value=None,
        choices=lambda: [("", _("All")), *((day, day_name(day)) for day in range(MAX_DAYS))],
    )

    def matching(self, tallies: Sequence[Tally]) -> list[Tally]:
        asked = valid_values(self)
        found = search_classes([one.item for one in tallies], asked.get("q", ""))
        rows = [one for one in tallies if one.item.uid in found]
        if (weekday := asked.get("weekday")) is not None:
            rows = [
                one for one in rows if one.item.slots & one.version.clock.week.day_mask(weekday)
            ]
        return rows
