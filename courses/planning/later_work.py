"""What has been done since a plan was accepted, and would be lost or broken by undoing it."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from courses import models
from courses.planning.journal import Journal, slot_fields, twins_of


class LaterWork:
    """Holds an acceptance's journal against the data as it is now."""

    def __init__(self, acceptance: models.Acceptance) -> None:
        self._acceptance, self._term = acceptance, acceptance.plan.term
        self._clock = self._term.clock
        self.journal = journal = Journal(**acceptance.journal)
        if not journal.results and self._term.revision == acceptance.revision:
            journal.record_results(self._term.pk, self._clock)
        self.originals = journal.rows(journal.originals, self._clock)
        """The earlier offerings, in today's week and ready to be saved."""
        self._results = journal.rows(journal.results or "[]", self._clock)
        rows = (one.object for one in self._results)
        self._uids = [row.uid for row in rows if isinstance(row, models.Offering)]

    def obstacles(self) -> Iterator[str]:
        """Each reason not to undo the plan, in the user's language."""
        if not self.journal.results:
            yield _(
                "It cannot be undone: an earlier release of the program accepted it, and the data "
                "has been changed since."
            )
        yield from self._publications()
        yield from self._week()
        yield from self._deleted_records()
        yield from self._edits()
        yield from self._locks()
        yield from self._other_uses()
        yield from self._qualifications()

    def _publications(self) -> Iterator[str]:
        """Any later one counts, since each holds for its own dates."""
        later = self._term.versions.published().filter(created_at__gt=self._acceptance.created_at)
        withdrawn = set(self.journal.withdrawn)
        optional = {one.object.uid for one in self.originals if one.object.optional}
        as_before = {one.object.uid for one in self.originals} - optional
        opened = set(self._uids) - as_before
        for version in later.without_passing_amendments():
            theirs = version.classes.filter(course__in=self._acceptance.plan.course_ids)
            uids = set(theirs.values_list("uid", flat=True))
            if uids & opened or (uids and withdrawn - uids):
                yield _("It cannot be undone: a timetable with these offerings has been published.")

    def _week(self) -> Iterator[str]:
        """Slots follow their times into a week that has gained, lost or moved some. If it has done
        several of those, there is no telling which time became which."""
        earlier = self.journal.clock or self._clock
        then, now = set(earlier.week.times), set(self._clock.week.times)
        if len(then) != len(now) and then - now and now - then:
            stored = self.journal.rows(self.journal.originals, earlier)
            if any(getattr(one.object, name) for one in stored for name in slot_fields(one.object)):
                yield _(
                    "It cannot be undone: the week's times have changed too much to put back the "
                    "closed and pinned times of the earlier offerings."
                )

    def _deleted_records(self) -> Iterator[str]:
        """Those that an earlier offering names."""
        text = _(
            "It cannot be undone: a record that %(offering)s needs has been deleted: %(kind)s."
        )
        fields: list[Any] = [*models.Offering._meta.fields, *models.Offering._meta.many_to_many]
        for original in self.originals:
            row = original.object
            for field in (one for one in fields if one.is_relation):
                if field.many_to_many:
                    pks = original.m2m_data.get(field.name, [])
                else:
                    pks = list(filter(None, [getattr(row, field.attname)]))
                if pks and field.related_model.objects.filter(pk__in=pks).count() < len(pks):
                    kind = field.related_model._meta.verbose_name
                    yield text % {"offering": self.journal.names.get(row.uid, ""), "kind": kind}

    def _edits(self) -> Iterator[str]:
        """A row that the plan made may have been deleted, since undoing deletes it too."""
        changed = _("It cannot be undone: %(record)s has been changed since.")
        for result in self._results:
            row = type(result.object).objects.filter(pk=result.object.pk).first()
            if row and not _is_as_stored(row, result):
                yield changed % {"record": row}
        for row in (one.object for one in self.originals):
            present = models.Offering.objects.filter(pk=row.pk).first()
            if present is None and row.uid not in self.journal.withdrawn:
                text = _("It cannot be undone: %(offering)s has been deleted since.")
                yield text % {"offering": self.journal.names.get(row.uid, "")}
            elif present and present.uid != row.uid:  # a restore has given its number away
                yield changed % {"record": present}
        for twin in twins_of(one.object for one in self.originals):
            if twin.pk not in self.journal.twins:
                text = _("It cannot be undone: %(offering)s has been offered again since.")
                yield text % {"offering": twin}

    def _locks(self) -> Iterator[str]:
        for choice in self._term.choices.filter(offering__uid__in=self._uids):
            text = _(
                "It cannot be undone: %(offering)s has been locked in a student's grade since."
            )
            yield text % {"offering": choice.offering}

    def _other_uses(self) -> Iterator[str]:
        """Of the cohorts and the professors to be hired that the plan made."""
        text = _("It cannot be undone: the plan made %(record)s, and %(user)s now depends on it.")
        others = models.Offering.objects.exclude(uid__in=self._uids)
        for cohort in models.Cohort.objects.filter(pk__in=self.journal.cohorts):
            for offering in others.filter(Q(cohort=cohort) | Q(joint_cohorts=cohort)):
                yield text % {"record": cohort, "user": offering}
            if cohort.enrolments.exists():
                yield text % {"record": cohort, "user": _("a student's enrolment")}
        for professor in models.Professor.objects.filter(pk__in=self.journal.placeholders):
            contracts = professor.contracts.exclude(term=self._term)
            users = [
                *(_("the term %(name)s") % {"name": one.term} for one in contracts),
                *others.filter(Q(pinned_professor=professor) | Q(pinned_team=professor)),
                *models.LessonChange.objects.filter(substitute=professor),
            ]
            for user in users:
                yield text % {"record": professor, "user": user}

    def _qualifications(self) -> Iterator[str]:
        """Those that the plan gave to named professors, if other work may rest on them now."""
        for pk, discipline in self.journal.qualifications:
            qualified = models.Professor.objects.filter(pk=pk, qualifications=discipline)
            if (professor := qualified.first()) is None:
                continue
            if professor.preferred_disciplines.filter(pk=discipline).exists():
                text = _("It cannot be undone: %(record)s has been changed since.")
                yield text % {"record": professor}
            could_teach = models.Offering.objects.filter(
                Q(pk__gt=max(self.journal.offerings))
                | Q(term__versions__created_at__gt=self._acceptance.created_at)
                | Q(pinned_professor=pk),
                discipline=discipline,
                term__contracts__professor=pk,
            )
            if offering := could_teach.exclude(uid__in=self._uids).first():
                text = _(
                    "It cannot be undone: the plan qualified %(professor)s, who may now be needed "
                    "for %(offering)s in %(term)s."
                )
                yield text % {"professor": professor, "offering": offering, "term": offering.term}


def _is_as_stored(row: Any, stored: Any) -> bool:
    """Whether a row has the values and the links of a deserialised one."""
    columns = (field.attname for field in row._meta.fields)
    if any(getattr(row, name) != getattr(stored.object, name) for name in columns):
        return False
    return all(
        set(getattr(row, name).values_list("pk", flat=True)) == set(pks)
        for name, pks in stored.m2m_data.items()
    )
