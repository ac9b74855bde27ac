from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.curriculum import requisites
from courses.forms.base import RecordForm
from courses.forms.widgets import MultiplePicker
from courses.models.plain_fields import plain_names

_USUAL_PERIODS = 8
_MOST_PERIODS = 40


class CourseForm(RecordForm):
    class Meta:
        model = models.Course
        fields = ["code", "name", "coordinators"]
        widgets = {"coordinators": forms.CheckboxSelectMultiple}
        help_texts = {"code": _("A short one, such as ADM.")}

    def prepare(self) -> None:
        coordinators = models.User.objects.filter(role=models.Role.COORDINATOR)
        if not self.request.user.is_administrator or not coordinators.exists():
            del self.fields["coordinators"]

    def save_related(self) -> None:
        if self.is_new and not self.request.user.is_administrator:
            self.instance.coordinators.add(self.request.user)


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
    merge = forms.BooleanField(
        required=False, widget=forms.HiddenInput, label=_("Yes, make them all equivalent")
    )
    field_order = [
        "code",
        "name",
        "course",
        "period",
        "load",
        *plain_names(models.Discipline),
        "curricula",
        "professors",
    ]

    class Meta:
        model = models.Discipline
        fields = [
            "code",
            "name",
            "course",
            "period",
            "load",
            *plain_names(models.Discipline),
            "prerequisites",
            "corequisites",
            "equivalents",
        ]
        widgets = {
            name: MultiplePicker("discipline")
            for name in ("prerequisites", "corequisites", "equivalents")
        }

    def prepare(self) -> None:
        self.limit("course", self.access.courses)
        curricula = self.access.own(models.Curriculum.objects.select_related("course"))
        if not self.is_new:
            self.initial["professors"] = list(self.instance.professors.all())
            holding = self.initial["curricula"] = list(
                curricula.filter(periods__disciplines=self.instance)
            )
            curricula = curricula.filter(
                Q(course=self.instance.course) | Q(pk__in=[c.pk for c in holding])
            )
        self.limit("curricula", curricula)
        if not curricula.exists():
            del self.fields["curricula"]

    def clean_load(self) -> int:
        load, size = self.cleaned_data["load"], self.term.clock.week.size
        if "load" in self.changed_data and not 1 <= load <= size:
            text = _(
                "The week has %(size)s slots. Give the lessons in one week, from 1 up: 72 hours "
                "over 18 weeks are 4."
            )
            raise forms.ValidationError(text % {"size": size})
        return load

    def clean_prerequisites(self) -> Any:
        chosen = self.cleaned_data["prerequisites"]
        if not self.is_new and (names := requisites.cycle_through(self.instance, chosen)):
            raise forms.ValidationError(requisites.cycle_text(names))
        return chosen

    def clean(self) -> None:
        super().clean()
        chosen = {d.pk for d in self.cleaned_data.get("equivalents", ())}
        added = chosen - {d.pk for d in self.initial.get("equivalents", ())}
        known = requisites.Equivalences()
        whole = known.merged(chosen) - {self.instance.pk}
        if added and (obstacle := requisites.foreign_obstacle(self.access, chosen, known)):
            self.add_error("equivalents", obstacle)
        elif added and whole - chosen and not self.cleaned_data.get("merge"):
            names = ", ".join(map(str, models.Discipline.objects.filter(pk__in=whole)))
            self.fields["merge"].widget = forms.CheckboxInput()
            text = _(
                "A pass in any one of these would count for this discipline and for all the "
                "others: %(names)s. Confirm below."
            )
            self.add_error("equivalents", text % {"names": names})

    def save_related(self) -> None:
        discipline, wanted = self.instance, set(self.cleaned_data.get("curricula", ()))
        discipline.described = True
        discipline.save()
        discipline.professors.set(self.cleaned_data["professors"])
        before = set(self.initial.get("curricula", ()))
        staying = set() if "period" in self.changed_data else before & wanted
        discipline.periods.remove(*discipline.periods.filter(curriculum__in=before - staying))
        for curriculum in wanted - staying:
            discipline.periods.add(
                curriculum.periods.get_or_create(number=max(discipline.period, 1))[0]
            )


class CurriculumForm(RecordForm):
    class Meta:
        model = models.Curriculum
        fields = ["course", "name"]

    def prepare(self) -> None:
        self.limit("course", self.access.courses)
        if self.is_new:
            self.fields["fill"] = forms.BooleanField(
                required=False,
                initial=True,
                label=_("Start with all the course's disciplines, each in its period"),
            )
            return
        periods = self.instance.periods
        held = {
            period.number: list(period.disciplines.all())
            for period in periods.prefetch_related("disciplines")
        }
        one_to_spare = max(held, default=0) + 1
        last = min(max(one_to_spare, _USUAL_PERIODS), _MOST_PERIODS)
        for number in range(1, last + 1):
            self.fields[f"period_{number}"] = forms.ModelMultipleChoiceField(
                models.Discipline.objects.all(),
                required=False,
                initial=held.get(number, []),
                label=_("Period %(number)s") % {"number": number},
                widget=MultiplePicker("discipline"),
            )

    def _periods(self) -> dict[int, Any]:
        return {
            int(name.removeprefix("period_")): rows
            for name, rows in self.cleaned_data.items()
            if name.startswith("period_")
        }

    def clean(self) -> None:
        super().clean()
        seen: dict[models.Discipline, int] = {}
        for number, disciplines in self._periods().items():
            for discipline in disciplines:
                if seen.setdefault(discipline, number) != number:
                    text = _("%(name)s is already in period %(number)s.")
                    self.add_error(
                        f"period_{number}", text % {"name": discipline, "number": seen[discipline]}
                    )

    def save_related(self) -> None:
        periods = self._periods()
        if self.cleaned_data.get("fill"):
            for discipline in self.instance.course.disciplines.all():
                periods.setdefault(max(discipline.period, 1), []).append(discipline)
        for number, disciplines in periods.items():
            if disciplines:
                self.instance.periods.get_or_create(number=number)[0].disciplines.set(disciplines)
            else:
                self.instance.periods.filter(number=number).delete()
