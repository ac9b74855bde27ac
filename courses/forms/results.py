"""One class's results, as a choice for each student on its roster."""

from django import forms
from django.http import QueryDict

from courses import models
from courses.cycle.results import RosterLine

OUTCOMES = models.HistoryEntry.Outcome.choices


class _Answer(forms.Form):
    outcome = forms.ChoiceField(choices=OUTCOMES)
    shown = forms.CharField(required=False)


def changed_outcomes(roster: list[RosterLine], data: QueryDict) -> dict[int, str]:
    """By the student's row number. Only what the user changed on the page counts, so that saving
    does not undo what a colleague entered meanwhile."""
    changed = {}
    for line in roster:
        student = line.grade.student_id
        answer = _Answer(data, prefix=str(student))
        given = answer.cleaned_data if answer.is_valid() else {}
        if student and given.get("outcome") != given.get("shown"):
            changed[student] = given["outcome"]
    return changed


def outcomes_off_the_roster(roster: list[RosterLine], data: QueryDict) -> int:
    """How many results were sent for students who have left the class since the page was opened."""
    listed = {f"{line.grade.student_id}-outcome" for line in roster}
    return sum(name.endswith("-outcome") and name not in listed for name in data)
