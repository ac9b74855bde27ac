"""The forms behind the buttons that change one student's grade."""

from django import forms
from django.http import QueryDict

from courses.enrolment.changing_a_grade import Step
from courses.forms.request_fields import RowNumberField
from courses.models.fields import plain_text

_MOST_STEPS = 40


class StepForm(forms.Form):
    action = forms.CharField(max_length=20)
    target = forms.CharField(max_length=100, strip=False)
    reason = forms.CharField(required=False, max_length=300, validators=[plain_text])

    @property
    def step(self) -> Step:
        return Step(*(self.cleaned_data[name] for name in Step._fields))


class ChoiceForm(StepForm):
    """One step, made at once in a draft."""

    edition = RowNumberField()
    drops = forms.CharField(required=False)

    @property
    def announced(self) -> list[str] | None:
        """The uids of the classes that the button said it would drop, if it spoke of that."""
        return self.cleaned_data["drops"].split() if "drops" in self.data else None


def steps_in(data: QueryDict) -> list[Step]:
    """The steps that a request's page has gathered, which each of its forms sends again. The user
    does not type these, so one that is malformed is left out."""
    columns = (data.getlist(name) for name in Step._fields)
    rows = list(zip(*columns, strict=False))[:_MOST_STEPS]
    step_forms = (StepForm(dict(zip(Step._fields, row, strict=True))) for row in rows)
    return [form.step for form in step_forms if form.is_valid()]


def as_query(steps: list[Step]) -> dict[str, list[str]]:
    return {name: [getattr(step, name) for step in steps] for name in Step._fields}
