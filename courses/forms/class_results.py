"""One class's results, as a choice for each student on its roster."""

from django import forms
from django.http import QueryDict

from courses import models
from courses.enrolment.term_results import RosterLine

OUTCOMES = models.HistoryEntry.Outcome.choices


class _OutcomeForm(forms.Form):
    outcome = forms.ChoiceField(choices=OUTCOMES)
    shown = forms.CharField(required=False)


def changed_outcomes(
    roster: list[RosterLine], data: QueryDict
) -> tuple[dict[int, str], list[models.Grade]]:
    """The new results, by the student's row number; and the students whose result is not taken.

    Saving must not undo what a colleague entered meanwhile. So only what the user changed on the
    page counts, and only if the page showed the result that is stored now.
    """
    changed, overtaken = {}, []
    for line in roster:
        student = line.grade.student_id
        answer = _OutcomeForm(data, prefix=str(student))
        if not student or not answer.is_valid():
            continue
        outcome, shown = answer.cleaned_data["outcome"], answer.cleaned_data["shown"]
        if outcome in (shown, line.outcome):
            continue
        if line.outcome in ("", shown) or f"{student}-shown" not in data:
            changed[student] = outcome
        else:
            overtaken.append(line.grade)
    return changed, overtaken


def outcomes_off_the_roster(roster: list[RosterLine], data: QueryDict) -> int:
    """How many results were sent for students who have left the class since the page was opened."""
    listed = {f"{line.grade.student_id}-outcome" for line in roster}
    return sum(name.endswith("-outcome") and name not in listed for name in data)
