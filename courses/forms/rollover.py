"""The forms that make the next term: its name and dates, and each course's entrants."""

from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.db.term_order import terms_latest_first
from courses.forms.term import TermForm
from courses.models.fields import MAX_COUNT
from courses.rollover.intakes import CourseToday, Intake, courses_today
from courses.rollover.next_term import Answers

_MOST_ENTRANTS = 10_000
_MOST_COHORTS = 50
_MOST_PERIODS = 9999


class NextTermForm(TermForm):
    """The new term's name and dates. It is made from the term of the page."""

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        given = self.cleaned_data
        term = models.Term(name=given["name"], starts=given["starts"])
        terms = terms_latest_first(unsaved=term)
        is_later = terms.index(term) < terms.index(self.term)
        other = next((one for one in terms if one is not term and one.starts == term.starts), None)
        if term.starts and other:
            self.add_error("starts", _("%(term)s begins on this day already.") % {"term": other})
        elif not is_later:
            text = _("The new term must begin after %(term)s. Give a later first day.")
            self.add_error("starts", text % {"term": self.term})


class CourseRow(NamedTuple):
    """What is asked about one course."""

    today: CourseToday
    cohorts: forms.BoundField
    figure: forms.BoundField
    """The field for its entrants, or for its last period if it keeps no students."""


class RolloverForm(forms.Form):
    """The questions about the next term. With none answered, nobody enters, any class that is
    needed opens, and a course that keeps no students goes as the page proposed."""

    fewest_students = forms.IntegerField(
        label=_("Fewest students to open a class"),
        required=False,
        initial=6,
        min_value=1,
        max_value=MAX_COUNT,
        help_text=_("The preview lists the classes that fewer need, and you can still open each."),
    )
    adds_vacancies = forms.BooleanField(
        label=_("Add a professor “to be hired” where nobody is qualified"),
        required=False,
        initial=True,
        help_text=_("The timetable can then be generated before you hire."),
    )
    opened_anyway = forms.Field(required=False, widget=forms.MultipleHiddenInput)

    def __init__(self, source: models.Term, data: Any) -> None:
        super().__init__(data)
        courses = courses_today(source)
        self.with_students = [self._row(one) for one in courses if not one.keeps_no_students]
        self.without_students = [self._row(one) for one in courses if one.keeps_no_students]

    def _row(self, today: CourseToday) -> CourseRow:
        def field(name: str, label: Any, initial: int, least: int, most: int) -> forms.BoundField:
            """Add a number field. It stands in a table, whose headers are its visible label."""
            name, label = f"{name}-{today.course.pk}", label % {"course": today.course}
            self.fields[name] = forms.IntegerField(
                label=label,
                required=False,
                initial=initial,
                min_value=least,
                max_value=most,
                widget=forms.NumberInput({"aria-label": label}),
            )
            return self[name]

        likely = today.likely_intake
        if today.keeps_no_students:
            label = _("Last period of %(course)s")
            figure = field("last-period", label, today.likely_last_period, 0, _MOST_PERIODS)
        else:
            label = _("Entrants of %(course)s")
            figure = field("entrants", label, likely.students, 0, _MOST_ENTRANTS)
        label, least = _("Cohorts of entrants of %(course)s"), 0 if today.keeps_no_students else 1
        cohorts = field("cohorts", label, likely.cohorts, least, _MOST_COHORTS)
        return CourseRow(today, cohorts, figure)

    @property
    def answers(self) -> Answers:
        given, intakes, last_periods = self.cleaned_data, {}, {}
        for today, cohorts, entrants in self.with_students:
            intakes[today.course.pk] = Intake(given[entrants.name] or 0, given[cohorts.name] or 1)
        for today, cohorts, last_period in self.without_students:
            if given[cohorts.name] is not None:
                intakes[today.course.pk] = Intake(0, given[cohorts.name])
            if given[last_period.name] is not None:
                last_periods[today.course.pk] = given[last_period.name]
        return Answers(
            intakes=intakes,
            fewest_students=given["fewest_students"] or 1,
            opened_anyway=frozenset(given["opened_anyway"] or ()),
            adds_vacancies=given["adds_vacancies"],
            last_periods=last_periods,
        )
