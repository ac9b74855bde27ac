"""A discipline's form. What most disciplines do not need is folded away."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.curriculum import equivalences, lesson_checks, part_checks
from courses.curriculum.prerequisites import cycle_text, cycle_through, set_alternatives
from courses.db import bulk
from courses.forms.base import RecordForm, own_curricula
from courses.forms.widgets import (
    LessonsField,
    MultiplePicker,
    Picker,
    Suggesting,
    WholeDisciplinesField,
)
from courses.models.plain_fields import plain_names
from courses.records.rooms import known_spelling, room_types

_BOTH_WAYS, _NEW_ONES_ONE_WAY, _ALL_ONE_WAY = "on", "new", "all"
_REQUISITES = ("prerequisites", "corequisites")


def _names(disciplines: set[models.Discipline]) -> str:
    return ", ".join(sorted(map(str, disciplines)))


class DisciplineForm(RecordForm):
    curricula: forms.Field = forms.ModelMultipleChoiceField(
        None, required=False, label=_("Curricula that hold it"), widget=forms.CheckboxSelectMultiple
    )
    professors = forms.ModelMultipleChoiceField(
        models.Professor.objects.all(),
        required=False,
        label=_("Qualified professors"),
        widget=MultiplePicker("professor"),
    )
    lessons = LessonsField(
        required=False,
        label=_("Lessons"),
        help_text=_(
            "3 is three slots in a row; 2+1 and 2+2 are two lessons on different days. Empty means "
            "pairs, on any days."
        ),
    )
    merge = forms.ChoiceField(
        required=False,
        widget=forms.HiddenInput,
        label=_("Are they all equivalent?"),
        choices=[(answer, answer) for answer in (_BOTH_WAYS, _NEW_ONES_ONE_WAY, _ALL_ONE_WAY)],
    )

    class Meta:
        model = models.Discipline
        fields = [
            "code",
            "name",
            "course",
            "period",
            "load",
            *plain_names(models.Discipline),
            "curricula",
            "professors",
            *_REQUISITES,
            "equivalents",
            "merge",
            "replaces",
            "lessons",
            "room_type",
            "part_of",
        ]
        field_classes = dict.fromkeys([*_REQUISITES, "replaces"], WholeDisciplinesField)
        widgets = {
            "equivalents": MultiplePicker("discipline"),
            "part_of": Picker("own-whole-discipline"),
        }

    def prepare(self) -> None:
        self._bare_equivalents: list[models.Discipline] = []
        self.limit("course", self.access.courses)
        curricula = own_curricula(self.access)
        if not self.is_new:
            self.initial["professors"] = list(self.instance.professors.all())
            holding = list(curricula.filter(periods__disciplines=self.instance))
            self.initial["curricula"] = holding
            curricula = curricula.filter(
                Q(course=self.instance.course) | Q(pk__in=[c.pk for c in holding])
            )
        self.limit("curricula", curricula)
        if not curricula.exists() or self.instance.part_of_id:
            del self.fields["curricula"]
        self.initial["lessons"] = self.instance.lessons or None
        self.fields["room_type"].widget = Suggesting(room_types())
        self._add_alternatives()
        self.fold(
            _("Lessons, laboratory, online hours, practice"),
            ["lessons", "room_type", "unscheduled_hours", "part_of"],
        )
        self.fold(
            _("Other requisites, and one-way equivalence"),
            [*self._alternatives, "min_hours", "replaces"],
        )

    def _add_alternatives(self) -> None:
        """Add a field for each "one of these" prerequisite, and an empty one for another."""
        stored = [] if self.is_new else self.instance.alternatives.prefetch_related("options")
        self._alternatives = []
        for n, options in enumerate([*(list(row.options.all()) for row in stored), []], 1):
            name = f"one_of_{n}"
            label = _("One of these first") if n == 1 else _("And one of these")
            self.fields[name], self.initial[name] = WholeDisciplinesField(label=label), options
            self._alternatives.append(name)
        self.fields[name].help_text = _("A pass in any one of them is enough.")

    def clean_code(self) -> str:
        """Reuse the bare record of a code that a problem file only named, which no list shows.
        Adding the discipline completes that record, so the histories that name it still do."""
        code = self.cleaned_data["code"]
        bare = models.Discipline.objects.filter(code=code, described=False).first()
        if self.is_new and bare:
            self.instance, self._bare_equivalents = bare, list(bare.equivalents.all())
        return code

    def clean_lessons(self) -> list[int]:
        return self.cleaned_data["lessons"] or []

    def clean_room_type(self) -> str:
        return known_spelling(self.cleaned_data["room_type"], room_types())

    def clean(self) -> None:
        super().clean()
        self._check_load()
        self._check_whole()
        self._check_prerequisites()
        self._check_equivalents()
        self._check_replaced()

    def _check_load(self) -> None:
        data, size = self.cleaned_data, self.term.clock.week.size
        if "load" not in data or "unscheduled_hours" not in data:
            return
        load, unscheduled = data["load"], data["unscheduled_hours"] or 0
        is_changed = {"load", "unscheduled_hours"}.intersection(self.changed_data)
        if is_changed and (not load or load - unscheduled > size):
            text = _(
                "The week has %(size)s slots. Give the lessons in one week, from 1 up: 72 hours "
                "over 18 weeks are 4."
            )
            self.add_error("load", text % {"size": size})
        elif obstacle := lesson_checks.unscheduled_obstacle(unscheduled, load):
            self.add_error("unscheduled_hours", obstacle)
        elif obstacle := lesson_checks.lessons_obstacle(data.get("lessons"), load - unscheduled):
            self.add_error("lessons", obstacle)

    def _check_whole(self) -> None:
        data = self.cleaned_data
        if not (whole := data.get("part_of")):
            return
        obstacle = part_checks.whole_obstacle(
            is_itself=whole == self.instance,
            whole_is_a_part=whole.part_of_id is not None,
            own_parts=() if self.is_new else self.instance.parts.all(),
            is_owned="part_of" not in self.changed_data or self.access.owns(whole.course_id),
        )
        if obstacle:
            self.add_error("part_of", obstacle)
            return
        for name in (*_REQUISITES, *self._alternatives, "min_hours"):
            if data.get(name):
                self.add_error(name, part_checks.requisites_of_a_part_text())

    def _check_prerequisites(self) -> None:
        data = self.cleaned_data
        for name in self._alternatives:
            if len(data.get(name, ())) == 1:
                self.add_error(name, _("Choose two or more. One alone is a plain prerequisite."))
        if self.is_new:
            return
        needs = {name: [data[name]] for name in self._alternatives if data.get(name)}
        needs["prerequisites"] = [[row] for row in data.get("prerequisites", ())]
        for name, entries in needs.items():
            if entries and (names := cycle_through(self.instance, entries)):
                self.add_error(name, cycle_text(names))

    def _check_equivalents(self) -> None:
        """Check the added equivalents. Equivalence is transitive, so when more than two would count
        for each other, the user is told which, and may settle for one way."""
        data = self.cleaned_data
        chosen = set(data.get("equivalents", ()))
        added = chosen - set(self.initial.get("equivalents", ()))
        if not added:
            return
        if data.get("merge"):  # the answer stays in sight if the form comes back
            self._ask_which_way(chosen, added)
        if data.get("merge") in (_NEW_ONES_ONE_WAY, _ALL_ONE_WAY):
            one_way = added if data["merge"] == _NEW_ONES_ONE_WAY else chosen
            data["equivalents"] = list(chosen - one_way)
            data["replaces"] = list(one_way.union(data.get("replaces", ())))
            self.changed_data = [*dict.fromkeys([*self.changed_data, "replaces"])]
            self.changed_data.remove("merge")  # the log shows what came of the answer
            return
        pks, known = {row.pk for row in chosen}, equivalences.Equivalences()
        if obstacle := equivalences.foreign_obstacle(self.access, pks, known):
            self.add_error("equivalents", obstacle)
            return
        others = self._equivalence_class(pks)
        joins_new_ones = not known.merged([self.instance.pk]).issuperset(pks)
        if joins_new_ones and len(others) > 1 and not data.get("merge"):
            text = _(
                "A pass in any one of these would count for this discipline and for all the "
                "others: %(names)s. Confirm below."
            )
            self.add_error("equivalents", text % {"names": _names(others)})
            self._ask_which_way(chosen, added)

    def _equivalence_class(self, equivalents: set[int]) -> set[models.Discipline]:
        """The other members of its equivalence class, once it has just these equivalents."""
        own = self.instance.pk
        links = bulk.links_of(models.Discipline.equivalents)
        of_others = {pk: set(others) - {own} for pk, others in links.items() if pk != own}
        members = equivalences.Equivalences(of_others).merged(equivalents) - {own}
        return set(models.Discipline.objects.filter(pk__in=members))

    def _ask_which_way(self, chosen: set[models.Discipline], added: set[models.Discipline]) -> None:
        one_way = _("No: this one counts for %(names)s, but not the reverse")
        choices: list[tuple[str, Any]] = [
            (_BOTH_WAYS, _("Yes, make them all equivalent")),
            (_NEW_ONES_ONE_WAY, one_way % {"names": _names(added)}),
        ]
        if chosen != added:
            choices.append((_ALL_ONE_WAY, one_way % {"names": _names(chosen)}))
        self.fields["merge"].widget = forms.RadioSelect(choices=choices)

    def _check_replaced(self) -> None:
        replaced = set(self.cleaned_data.get("replaces", ()))
        if self.instance.pk and self.instance in replaced:
            self.add_error("replaces", _("List only other disciplines."))
        elif {"replaces", "equivalents"}.intersection(self.changed_data):
            equivalents = {row.pk for row in self.cleaned_data.get("equivalents", ())}
            counting = self._equivalence_class(equivalents)
            foreign = [self._of_other_courses(rows) for rows in (counting, replaced)]
            if all(foreign):
                self.add_error("replaces", equivalences.foreign_replacement_text(*foreign))

    def _of_other_courses(self, rows: set[models.Discipline]) -> list[str]:
        return sorted(str(d) for d in rows if d.course_id and not self.access.owns(d.course_id))

    def save_related(self) -> None:
        discipline, data = self.instance, self.cleaned_data
        chosen = ([row.pk for row in data[name]] for name in self._alternatives if data[name])
        set_alternatives({discipline.pk: chosen})
        discipline.described = True
        discipline.equivalents.add(*self._bare_equivalents)
        discipline.save()
        discipline.professors.set(data["professors"])
        self._save_curricula()
        if outdated := lesson_checks.outdated_offerings(discipline):
            names = [f"{row} ({row.term})" for row in outdated]
            messages.warning(self.request, lesson_checks.outdated_text(names))

    def _save_curricula(self) -> None:
        discipline, wanted = self.instance, set(self.cleaned_data.get("curricula", ()))
        before = set(self.initial.get("curricula", ()))
        if discipline.part_of_id:  # it goes wherever its whole does
            wanted = set()
        staying = set() if "period" in self.changed_data else before & wanted
        discipline.periods.remove(*discipline.periods.filter(curriculum__in=before - staying))
        groups = discipline.elective_groups
        groups.remove(*groups.filter(curriculum__in=before - wanted))
        for curriculum in wanted - staying:
            period, _is_new = curriculum.periods.get_or_create(number=max(discipline.period, 1))
            discipline.periods.add(period)
