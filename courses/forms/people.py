"""The forms of professors, students, their histories and accounts."""

from copy import copy

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.accounts import one_per_person
from courses.curriculum.part_checks import named_part_text
from courses.forms.base import RecordForm, own_curricula
from courses.forms.electives import ElectiveFields
from courses.forms.widgets import AVAILABILITY, CLOSED, FREE, MultiplePicker, Picker
from courses.models.plain_fields import plain_names
from courses.rollover.expected_entrants import update_placeholders

_STUDENT_FIELDS = ("code", "name", "email", "status", "course", "curriculum")
_DISCIPLINE_LISTS = ("qualifications", "preferred_disciplines")


class PersonForm(RecordForm):
    """A professor's or a student's form. A corrected name or e-mail reaches their account."""

    def clean_email(self) -> str:
        email = self.cleaned_data["email"]
        if "email" in self.changed_data and (
            obstacle := one_per_person.email_obstacle(self.request.user, self.instance, email)
        ):
            raise forms.ValidationError(obstacle)
        return email

    def save_related(self) -> None:
        record = type(self.instance).objects.filter(pk=self.instance.pk)
        for field in {"name", "email"}.intersection(self.changed_data):
            one_per_person.correct_accounts(record, field)


class ProfessorForm(PersonForm):
    teaches = forms.BooleanField(required=False, label=_("Teaches this term"))
    field_order = [
        "code",
        "name",
        "email",
        *plain_names(models.Contract),
        "teaches",
        *plain_names(models.Professor),
        "availability",
    ]

    class Meta:
        model = models.Professor
        fields = ["code", "name", "email", *plain_names(models.Professor), *_DISCIPLINE_LISTS]
        widgets = {name: MultiplePicker("own-discipline") for name in _DISCIPLINE_LISTS}

    def prepare(self) -> None:
        saved = self.term.contracts.filter(professor=self.instance.pk or 0).first()
        self.contract = saved or models.Contract(term=self.term)
        self.initial["teaches"] = self.is_new or saved is not None
        self.borrow_plain_fields(self.contract)
        self.add_canvas("availability", AVAILABILITY, self.contract, label=_("Availability"))
        for name in _DISCIPLINE_LISTS:
            self.limit(name, self.access.own(models.Discipline.objects.all()))

    def clean(self) -> None:
        """Check the preferences, and keep other courses' disciplines, which the form omits."""
        super().clean()
        data = self.cleaned_data
        if set(data.get("preferred_disciplines", ())) - set(data.get("qualifications", ())):
            text = _("Choose among those that the professor is qualified for.")
            self.add_error("preferred_disciplines", text)
        for name in data.keys() & _DISCIPLINE_LISTS:
            others = (d for d in self.initial.get(name, ()) if not self.access.owns(d.course_id))
            data[name] = [*data[name], *others]

    def save_related(self) -> None:
        super().save_related()
        if self.cleaned_data["teaches"]:
            self.contract.professor = self.instance
            self.contract.save()
        elif self.contract.pk:
            self.contract.delete()


class AvailabilityForm(RecordForm):
    """The form in which professors fill in their own availability."""

    class Meta:
        model = models.Professor
        fields: list[str] = []

    def prepare(self) -> None:
        self.contract = self.term.contracts.get(professor=self.instance)
        self.add_canvas("availability", AVAILABILITY, self.contract, label=_("Availability"))

    def save_related(self) -> None:
        self.contract.answered_at = timezone.now()
        self.contract.save()


class StudentForm(PersonForm):
    cohort: forms.Field = forms.ModelChoiceField(
        None,
        required=False,
        label=_("Cohort"),
        widget=Picker("own-cohort"),
        help_text=_("Empty if the student is not enrolled this term."),
    )
    field_order = [*_STUDENT_FIELDS, "cohort", *plain_names(models.Enrolment)]

    class Meta:
        model = models.Student
        fields = [*_STUDENT_FIELDS, *plain_names(models.Student), "also_owed"]
        widgets = {"also_owed": MultiplePicker("whole-discipline")}

    def prepare(self) -> None:
        saved = self.term.enrolments.filter(student=self.instance.pk or 0).first()
        self.enrolment = saved or models.Enrolment(term=self.term)
        self.initial.setdefault("cohort", saved and saved.cohort_id)
        self.borrow_plain_fields(self.enrolment)
        self.add_canvas("availability", (FREE, CLOSED), self.enrolment, label=_("Availability"))
        self.limit("course", self.access.courses)
        self.limit("curriculum", own_curricula(self.access))
        self.limit("cohort", self.access.own(self.term.cohorts.select_related("course")))
        own_groups = [] if self.is_new else list(self.instance.elective_groups.all())
        self.electives = ElectiveFields(self, own_groups)

    def clean(self) -> None:
        super().clean()
        self.electives.clean()
        data = self.cleaned_data
        self.check_course_of("curriculum", "cohort")
        if self.is_new and not self.errors and not data["curriculum"] and not data["also_owed"]:
            text = _(
                "Choose a curriculum or list what is owed: otherwise the student has nothing "
                "to take."
            )
            self.add_error("curriculum", text)

    def save_related(self) -> None:
        super().save_related()
        self.electives.save()
        if cohort := self.cleaned_data["cohort"]:
            self.enrolment.student, self.enrolment.cohort = self.instance, cohort
            self.enrolment.save()
        elif self.enrolment.pk:
            self.enrolment.delete()
        update_placeholders(self.term)


class HistoryForm(forms.Form):
    disciplines = forms.ModelMultipleChoiceField(
        models.Discipline.objects.all(), label=_("Disciplines"), widget=MultiplePicker("discipline")
    )
    outcome = forms.ChoiceField(
        label=_("Outcome"), choices=[*models.HistoryEntry.Outcome.choices, ("none", _("Not taken"))]
    )

    def clean(self) -> None:
        """Refuse an outcome for a part. An entry that names one can still be taken out."""
        super().clean()
        for row in self.cleaned_data.get("disciplines", ()):
            if row.part_of and self.cleaned_data.get("outcome") != "none":
                raise forms.ValidationError({"disciplines": named_part_text(row, row.part_of)})


class AccountForm(RecordForm):
    courses = forms.ModelMultipleChoiceField(
        models.Course.objects.all(),
        required=False,
        label=_("Courses coordinated"),
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = models.User
        fields = ["username", "name", "email", "role", "is_active"]
        help_texts = {
            "role": _(
                "The person's highest. Whoever has a record as a professor or a student has that "
                "role too."
            )
        }

    def prepare(self) -> None:
        if self.is_new:
            self.instance.set_unusable_password()
            self.initial["role"] = models.Role.COORDINATOR
        else:
            self.initial["courses"] = list(self.instance.courses.all())
        own = self.instance == self.request.user
        self.fields["is_active"].disabled = own
        self.fields["role"].disabled = own or self.instance.is_superuser
        self._before = copy(self.instance)
        if self.instance.sign_on_subject:
            self.fields["forget_sign_on"] = forms.BooleanField(
                required=False,
                label=_("Forget who signed on"),
                help_text=_(
                    "For a person whose account at the provider was made anew. The next single "
                    "sign-on with this e-mail is tied to this account."
                ),
            )

    def clean_email(self) -> str:
        email = self.cleaned_data["email"]
        if self.is_new and (other := one_per_person.with_address(email).first()):
            text = _("%(who)s already has an account with this e-mail. Change that one's role.")
            raise forms.ValidationError(text % {"who": other})
        return email

    def save_related(self) -> None:
        account = models.User.objects.filter(pk=self.instance.pk)
        if self.cleaned_data.get("forget_sign_on"):
            account.update(sign_on_issuer="", sign_on_subject="")
        one_per_person.follow_account(self._before, self.instance, self.changed_data)
        coordinates = self.instance.role == models.Role.COORDINATOR
        self.instance.courses.set(self.cleaned_data["courses"] if coordinates else [])
