"""What has been done since a plan was accepted, and would be lost or broken by undoing it."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from courses import models
from courses.db.change_log import changes_of
from courses.models.fields import slot_fields
from courses.planning.acceptance.undo_journal import Journal, twins_of


class LaterWork:
    """Compares an acceptance's journal with the data as it is now."""

    def __init__(self, acceptance: models.Acceptance) -> None:
        self._acceptance, self._term = acceptance, acceptance.plan.term
        self._clock = self._term.clock
        self.journal = journal = Journal(**acceptance.journal)
        self._is_from_earlier_release = not journal.results
        if self._is_from_earlier_release:
            self._complete(journal)
        self.originals = journal.rows(journal.originals, self._clock)
        """The earlier offerings, in today's week and ready to be saved."""
        self._results = journal.rows(journal.results, self._clock)
        rows = (one.object for one in self._results)
        self._uids = [row.uid for row in rows if isinstance(row, models.Offering)]
        """The uids of the offerings that the plan made or changed."""

    def _complete(self, journal: Journal) -> None:
        """Fill in an earlier release's journal, which has neither the week nor the results. Today's
        rows stand in for the results, and the week is that of a version of the time."""
        journal.record_results(self._term.pk, self._clock)
        journal.twins = [pk for pk in journal.twins if pk <= journal.last_offering]
        revisions = self._acceptance.revision, self._acceptance.plan.revision
        if self._term.revision not in revisions:
            of_the_time = self._term.versions.filter(revision__in=revisions).first()
            journal.week = of_the_time.week if of_the_time else None

    def obstacles(self) -> Iterator[str]:
        """Each reason not to undo the plan, in the user's language."""
        if self.journal.week is None:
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
        """Object to any later publication of the changes, since each holds for its own dates."""
        later = self._term.versions.published().filter(created_at__gt=self._acceptance.created_at)
        withdrawn = set(self.journal.withdrawn)
        open_before = {one.object.uid for one in self.originals if not one.object.optional}
        opened = set(self._uids) - open_before
        for version in later.without_passing_amendments():
            theirs = version.classes.filter(course__in=self._acceptance.plan.course_ids)
            uids = set(theirs.values_list("uid", flat=True))
            if uids & opened or (uids and withdrawn - uids):
                yield _("It cannot be undone: a timetable with these offerings has been published.")

    def _week(self) -> Iterator[str]:
        """Object if the week has both gained and lost times, and changed their number. Slots follow
        their times into a changed week, but there is then no telling which time became which."""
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
        """Object if a record that an earlier offering names has been deleted."""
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
        """Object to later edits of the plan's rows. Deleting a row that it made is no obstacle."""
        changed = _("It cannot be undone: %(record)s has been changed since.")
        for result in self._results:
            row = type(result.object).objects.filter(pk=result.object.pk).first()
            if row is None:
                continue
            if self._shows_an_edit(row) if self._is_from_earlier_release else _differs(row, result):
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

    def _shows_an_edit(self, row: Any) -> bool:
        """Whether a row's log or values show an edit, where the journal has no copy to compare."""
        if changes_of(row).filter(at__gt=self._acceptance.created_at).exists():
            return True
        if isinstance(row, models.Professor):
            return not row.placeholder or row.user_id is not None
        is_new_offering = isinstance(row, models.Offering) and row.pk in self.journal.offerings
        return is_new_offering and bool(row.pinned_slots)

    def _locks(self) -> Iterator[str]:
        text = _("It cannot be undone: %(offering)s has been locked in a student's grade since.")
        for choice in self._term.choices.filter(offering__uid__in=self._uids):
            yield text % {"offering": choice.offering}

    def _other_uses(self) -> Iterator[str]:
        """Object if something else depends on a cohort or a placeholder that the plan made."""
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
        """Object if other work may now rest on a qualification that the plan gave a professor."""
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


def _differs(row: Any, stored: Any) -> bool:
    """Whether a row has other values or links than a deserialised one."""
    columns = (field.attname for field in row._meta.fields)
    if any(getattr(row, name) != getattr(stored.object, name) for name in columns):
        return True
    return any(
        set(getattr(row, name).values_list("pk", flat=True)) != set(pks)
        for name, pks in stored.m2m_data.items()
    )
