"""The form that imports a problem file as a new term."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from courses.display.stored_messages import say
from courses.models import Term
from solver import InputError
from solver.files import MAX_BYTES, Parsed, parse_problem


class ProblemFileForm(forms.ModelForm[Term]):
    file = forms.FileField(
        label=_("FAGOC JSON file"), widget=forms.FileInput({"accept": ".json,.gz"})
    )

    class Meta:
        model = Term
        fields = ["name"]
        labels = {"name": _("Name of the new term")}

    def clean_file(self) -> Parsed:
        upload: Any = self.cleaned_data["file"]
        try:
            return parse_problem(upload.read(MAX_BYTES + 1))
        except InputError as error:
            raise forms.ValidationError(say(error.message)) from None
