"""What a coordinator asks of a plan: its limits, and a mark or a professor for any candidate."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.accounts.permissions import Access
from courses.forms.widgets import Picker
from courses.models.fields import MAX_COUNT
from courses.planning.candidates.candidate import Candidate, Kind
from courses.planning.options import MAX_SECONDS, ClassSizes, Mark, PlanOptions
from courses.planning.starting import plan_courses
from solver.text import fold

_FIRST_SHOWN, _MORE_SHOWN, _MOST_SHOWN = 6, 30, 600
_MARK, _PROFESSOR, _SHOWN = "mark-", "professor-", "shown-"
_OPENING = _("Must open"), _("Must not open")
_MARK_LABELS = {
    Kind.MERGE: (_("Must be merged"), _("Must stay apart")),
    Kind.CLOSE: (_("Must close"), _("Must stay open")),
}


class CandidateRow(NamedTuple):
    candidate: Candidate
    mark: forms.BoundField
    professor: forms.BoundField | None


class CandidateGroup(NamedTuple):
    """The candidates of one kind."""

    kind: Kind
    rows: list[CandidateRow]
    total: int
    left_out: int
    """How many more match the search than are shown."""


def query_for(options: PlanOptions, courses: Collection[int] = ()) -> QueryDict:
    """The data with which `PlanForm` asks for these options and courses."""
    values: dict[str, object] = {
        "budget": options.budget,
        **options.sizes._asdict(),
        "may_withdraw": "on" if options.may_withdraw else None,
        "may_hire": "on" if options.may_hire else None,
        "seconds": max(round(options.seconds), 1),
    }
    values |= {_MARK + key: mark for key, mark in options.marks.items()}
    values |= {_PROFESSOR + key: pk for key, pk in options.professors.items()}
    query = QueryDict(mutable=True)
    query.update({name: str(value) for name, value in values.items() if value is not None})
    query.setlist("courses", list(map(str, sorted(courses))))
    return query


class PlanForm(forms.Form):
    """The options of a plan. The form is always bound: what has been set travels in the page's
    address, so a long list of candidates can be searched and unfolded with no mark lost."""

    budget = forms.IntegerField(
        label=_("Budget, in teaching hours a week"),
        min_value=0,
        max_value=MAX_COUNT,
        required=False,
    )
    smallest = forms.IntegerField(
        label=_("Smallest class"),
        min_value=1,
        max_value=MAX_COUNT,
        help_text=_("A new class needs this many students. A smaller one may be closed."),
    )
    largest = forms.IntegerField(
        label=_("Largest merged class"),
        min_value=1,
        max_value=MAX_COUNT,
        help_text=_("A merge also keeps within the seats of its room."),
    )
    may_withdraw = forms.BooleanField(
        label=_("Allow closing a class that students have due"),
        required=False,
        help_text=_("Otherwise a cohort's own disciplines may be merged, but never withdrawn."),
    )
    may_hire = forms.BooleanField(
        label=_("Allow professors still to be hired"),
        required=False,
        help_text=_(
            "Otherwise a class that nobody is qualified for opens only if you name someone."
        ),
    )
    courses: forms.Field = forms.ModelMultipleChoiceField(
        None,
        label=_("Plan only these courses"),
        required=False,
        help_text=_("With none ticked, all of yours. The budget is that of the planned courses."),
        widget=forms.CheckboxSelectMultiple,
    )
    seconds = forms.IntegerField(
        label=_("Seconds for each budget"), min_value=1, max_value=MAX_SECONDS
    )
    q = forms.CharField(
        label=_("Search the candidates"), required=False, max_length=200, widget=forms.SearchInput
    )

    def __init__(self, term: models.Term, access: Access, data: QueryDict) -> None:
        super().__init__(data if "smallest" in data else query_for(PlanOptions()))
        self.access = access
        self._teaching = models.Professor.objects.filter(contracts__term=term)
        self.fields["courses"].queryset = access.courses  # type: ignore[attr-defined]
        for name in self.data:
            if self.data[name] and name.startswith(_MARK):
                self.fields[name] = _mark_field()
            elif self.data[name] and name.startswith(_PROFESSOR):
                self.fields[name] = self._professor_field()
        self.full_clean()

    @cached_property
    def course_ids(self) -> frozenset[int]:
        ticked = self.cleaned_data.get("courses", ())
        return plan_courses(self.access, [course.pk for course in ticked])

    @property
    def sizes(self) -> ClassSizes:
        """The class sizes. An invalid one becomes the default, so there is still a list to show."""
        names = self.cleaned_data.keys() & ClassSizes._fields
        return ClassSizes(**{name: self.cleaned_data[name] for name in names})

    @property
    def options(self) -> PlanOptions:
        """What a valid form asks for."""
        plain = "budget", "may_withdraw", "may_hire", "seconds"
        return PlanOptions(
            sizes=self.sizes,
            marks={key: Mark(mark) for key, mark in self._by_candidate(_MARK).items()},
            professors={key: one.pk for key, one in self._by_candidate(_PROFESSOR).items()},
            **{name: self.cleaned_data[name] for name in plain},
        )

    def _by_candidate(self, prefix: str) -> dict[str, Any]:
        named = (name for name in self.cleaned_data if name.startswith(prefix))
        return {name.removeprefix(prefix): self.cleaned_data[name] for name in named}

    @cached_property
    def marked(self) -> set[str]:
        """The keys of the candidates that the user has said anything about."""
        names = (name for name in self.fields if name.startswith((_MARK, _PROFESSOR)))
        return {name.partition("-")[2] for name in names}

    def check_marks(self, candidates: Collection[Candidate]) -> None:
        """Add an error for marks whose candidates went with a change of sizes, courses or data."""
        if lost := self.marked - {candidate.key for candidate in candidates}:
            text = _(
                "Marks dropped, because their candidates are no longer proposed: %(count)s. Check "
                "the list before you plan."
            )
            self.add_error(None, text % {"count": len(lost)})

    def query(self, more: str = "") -> str:
        """The query string of this page as it stands, showing `more` of one kind of candidate."""
        query = QueryDict(mutable=True)
        for name in self.fields:
            values = self.data.getlist(name)  # type: ignore[attr-defined]
            query.setlist(name, [value for value in values if value or name == "smallest"])
        for kind in Kind:
            shown = self._shown(kind) + (_MORE_SHOWN if kind == more else 0)
            if shown > _FIRST_SHOWN:
                query[_SHOWN + kind] = str(shown)
        return query.urlencode()

    @property
    def unfolded(self) -> Mapping[str, int]:
        """The hidden fields that keep each list as long as it is."""
        return {_SHOWN + kind: self._shown(kind) for kind in Kind}

    def _shown(self, kind: Kind) -> int:
        try:
            return min(max(int(self.data.get(_SHOWN + kind, "")), _FIRST_SHOWN), _MOST_SHOWN)
        except ValueError:
            return _FIRST_SHOWN

    def groups(self, candidates: Collection[Candidate]) -> list[CandidateGroup]:
        """The first few of each kind that match the search, and every one that has a mark."""
        words, groups = fold(self.cleaned_data.get("q", "")).split(), []
        for kind in Kind:
            every = [one for one in candidates if one.kind == kind]
            matching = [one.key for one in every if _matches(one, words)]
            shown = self.marked.union(matching[: self._shown(kind)])
            rows = [self._row(one) for one in every if one.key in shown]
            groups.append(CandidateGroup(kind, rows, len(every), len(set(matching) - shown)))
        return groups

    def _row(self, candidate: Candidate) -> CandidateRow:
        mark, professor = _MARK + candidate.key, _PROFESSOR + candidate.key
        self.fields[mark] = _mark_field(candidate.kind)
        if not candidate.is_new_class:
            return CandidateRow(candidate, self[mark], None)
        self.fields[professor] = self._professor_field()
        return CandidateRow(candidate, self[mark], self[professor])

    def _professor_field(self) -> forms.Field:
        return forms.ModelChoiceField(self._teaching, required=False, widget=Picker("professor"))


def _mark_field(kind: Kind = Kind.SPECIAL) -> forms.Field:
    must, never = _MARK_LABELS.get(kind, _OPENING)
    choices = [("", _("The plan decides")), (Mark.MUST.value, must), (Mark.NEVER.value, never)]
    return forms.ChoiceField(choices=choices, required=False)


def _matches(candidate: Candidate, words: list[str]) -> bool:
    if not words:
        return True
    text = fold(" ".join([candidate.name, candidate.discipline, *candidate.cohorts]))
    return all(word in text for word in words)
