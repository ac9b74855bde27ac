from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from courses.models import Term
from courses.stored_messages import say
from solver import InputError
from solver.fagoc_json import Parsed, parse_problem
from solver.fagoc_json.document import MAX_BYTES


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
