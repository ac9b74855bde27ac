"""The form that starts a run: one button, and the settings that hide under "advanced"."""

from dataclasses import fields
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from courses.accounts.permissions import Access
from courses.display.stored_messages import say
from courses.models import Term
from courses.models.fields import MAX_COUNT
from courses.models.runs import MAX_ATTEMPTS, MAX_SECONDS
from courses.runs.starting import usual_base, why_declined
from solver import InputError, PaperParameters, Settings
from solver.api import MAX_SEED, PAPER_RANGES, Crossover, Engine

_PAPER_LABELS = {
    "population": _("Population (PopTam)"),
    "tournament": _("Tournament size (tor_tam)"),
    "crossover": _("Crossover (op_cruz)"),
    "crossover_percent": _("Crossovers, per cent (pCruz)"),
    "mutation_percent": _("Mutation, per cent (probMutacao)"),
    "mutation_tries": _("Mutation tries (ntMut)"),
    "stale_generations": _("Generations without gain (ag_max_it)"),
    "grasp_stale_iterations": _("GRASP iterations without gain (grasp_max_it)"),
    "grasp_neighbours": _("GRASP neighbours (num_vizinhos)"),
    "grasp_alpha_percent": _("GRASP alpha, per cent"),
}


def _paper_field(name: str, default: Any) -> forms.Field:
    label = _PAPER_LABELS[name]
    if name == "crossover":
        choices = [(one.value, one.value) for one in Crossover]
        return forms.ChoiceField(label=label, initial=default, choices=choices)
    least, most = PAPER_RANGES[name]
    return forms.IntegerField(label=label, initial=default, min_value=least, max_value=most)


class GenerateForm(forms.Form):
    """The settings of a run. Every field may be left out."""

    courses: forms.Field = forms.ModelMultipleChoiceField(
        None,
        label=_("Change only these courses"),
        help_text=_(
            "The others stay as in the version below. With none ticked, all of yours change."
        ),
        widget=forms.CheckboxSelectMultiple,
    )
    base: forms.Field = forms.ModelChoiceField(
        None, label=_("Keep the other courses as in"), empty_label=None
    )
    seconds = forms.IntegerField(
        label=_("Time limit, in seconds"),
        min_value=1,
        max_value=MAX_SECONDS,
        initial=30,
        help_text=_("It ends sooner when nothing better can exist."),
    )
    allowance = forms.IntegerField(
        label=_("Student-hours that comfort may cost"), min_value=0, max_value=MAX_COUNT, initial=0
    )
    seed = forms.IntegerField(
        label=_("Seed"),
        min_value=0,
        max_value=MAX_SEED,
        help_text=_("Empty gives a different timetable each time."),
    )
    attempts = forms.IntegerField(
        label=_("Attempts"),
        min_value=1,
        max_value=MAX_ATTEMPTS,
        initial=1,
        help_text=_("Each takes one worker and its own seed. The best is kept."),
    )
    engine = forms.ChoiceField(
        label=_("Method"),
        choices=[
            (Engine.DEFAULT.value, _("Default")),
            (Engine.PAPER.value, _("The paper's: genetic algorithm with GRASP")),
        ],
    )

    def __init__(self, term: Term, access: Access, data: Any = None) -> None:
        super().__init__(data)
        self.term = term
        for field in fields(PaperParameters):
            self.fields[field.name] = _paper_field(field.name, field.default)
        self.fields["courses"].queryset = access.courses  # type: ignore[attr-defined]
        self.fields["base"].queryset = term.versions.all()  # type: ignore[attr-defined]
        self.fields["base"].initial = self.default_base = usual_base(term)
        for each in self.fields.values():
            each.required = False

    def scope_fields(self) -> list[forms.BoundField]:
        """The fields that limit a run to some courses, if a version can supply the others."""
        return [self["courses"], self["base"]] if self.default_base else []

    def general_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("seconds", "allowance", "seed", "attempts", "engine")]

    def paper_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _PAPER_LABELS]

    def clean_engine(self) -> str:
        engine = self.cleaned_data["engine"]
        if declined := why_declined(self.term, engine):
            raise forms.ValidationError(declined)
        return engine

    def clean(self) -> dict[str, Any]:
        given = {
            name: value for name, value in self.cleaned_data.items() if value not in (None, "")
        }
        if self.errors:
            return given
        try:
            paper = PaperParameters(**{name: given[name] for name in given.keys() & _PAPER_LABELS})
        except InputError as error:
            raise forms.ValidationError({"tournament": say(error.message)}) from None
        general = {name: given[name] for name in given.keys() & {"seconds", "allowance", "engine"}}
        seed = given.get("seed", self.term.runs.count() * MAX_ATTEMPTS)
        self.settings = Settings(seed=seed, paper=paper, **general)
        return given
