"""The forms of a course and of a curriculum."""

from django import forms
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.forms.base import RecordForm
from courses.forms.electives import ElectiveFields
from courses.forms.widgets import WholeDisciplinesField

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


class CurriculumForm(RecordForm):
    class Meta:
        model = models.Curriculum
        fields = ["course", "name"]

    def prepare(self) -> None:
        self.limit("course", self.access.courses)
        self.electives = ElectiveFields(self, self._elective_groups())
        if self.is_new:
            self.fields["fill"] = forms.BooleanField(
                required=False,
                initial=True,
                label=_("Start with all the course's disciplines, each in its period"),
            )
            return
        periods = self.instance.periods.prefetch_related("disciplines")
        held = {period.number: list(period.disciplines.all()) for period in periods}
        one_to_spare = max(held, default=0) + 1
        last = min(max(one_to_spare, _USUAL_PERIODS), _MOST_PERIODS)
        for number in range(1, last + 1):
            self.fields[f"period_{number}"] = WholeDisciplinesField(
                initial=held.get(number, []), label=_("Period %(number)s") % {"number": number}
            )

    def _elective_groups(self) -> list[models.ElectiveGroup]:
        """The curriculum's groups of electives, and an empty one for adding another."""
        spare = models.ElectiveGroup(curriculum=self.instance)
        return [] if self.is_new else [*self.instance.elective_groups.all(), spare]

    def _periods(self) -> dict[int, list[models.Discipline]]:
        return {
            int(name.removeprefix("period_")): list(rows)
            for name, rows in self.cleaned_data.items()
            if name.startswith("period_")
        }

    def clean(self) -> None:
        super().clean()
        self.electives.clean()
        seen: dict[models.Discipline, int] = {}
        for number, disciplines in self._periods().items():
            for discipline in disciplines:
                if seen.setdefault(discipline, number) != number:
                    text = _("%(name)s is already in period %(number)s.")
                    values = {"name": discipline, "number": seen[discipline]}
                    self.add_error(f"period_{number}", text % values)

    def save_related(self) -> None:
        periods = self._periods()
        placed = {discipline for disciplines in periods.values() for discipline in disciplines}
        joining = self.electives.disciplines()
        if self.cleaned_data.get("fill"):
            joining = list(self.instance.course.disciplines.filter(part_of=None))
        for discipline in set(joining) - placed:
            periods.setdefault(max(discipline.period, 1), []).append(discipline)
        self.electives.save()
        for number, disciplines in periods.items():
            if disciplines:
                self.instance.periods.get_or_create(number=number)[0].disciplines.set(disciplines)
            else:
                self.instance.periods.filter(number=number).delete()
