"""Taking an accepted plan back."""

from typing import Any

from django.core import serializers
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.access import Access
from courses.db.revisions import data_changed, take_turn
from courses.errors import RefusedError
from courses.planning.journal import Journal
from courses.planning.plans import plans_for
from courses.scheduling import runs
from courses.scheduling.versions import published_version


def undo_obstacle(acceptance: models.Acceptance) -> str | None:
    """Why it can no longer be undone, in the user's language. Other changes to the data since are
    no obstacle, and stay."""
    plan = acceptance.plan
    later = models.Acceptance.objects.filter(plan__term=plan.term_id, pk__gt=acceptance.pk)
    if later.filter(plan__courses__in=plan.course_ids).exists():
        return _("A later plan has been accepted for these courses. Undo that one first.")
    if _is_published(acceptance):
        return _("It cannot be undone: a timetable with these offerings has been published.")
    if runs.active_run(plan.term):
        return _("It cannot be undone while a timetable is being generated.")
    return None


def _is_published(acceptance: models.Acceptance) -> bool:
    """Whether the published timetable has a class that the plan made, or lacks one that it took."""
    published = published_version(acceptance.plan.term)
    if published is None or published.created_at < acceptance.created_at:
        return False
    journal, classes = Journal(**acceptance.journal), published.classes.all()
    made = models.Offering.objects.filter(pk__in=journal.offerings).values("uid")
    if classes.filter(uid__in=made).exists():
        return True
    earlier = journal.withdrawn
    has_the_courses = classes.filter(course__in=acceptance.plan.course_ids).exists()
    return has_the_courses and classes.filter(uid__in=earlier).count() < len(earlier)


@transaction.atomic
def undo(plan: models.Plan, access: Access) -> None:
    """Put the offerings back as they were, or raise `RefusedError`. The draft goes too, unless
    someone has worked on it.

    If nothing else has changed, the term gets its revision back, so the plan and the timetables
    that were up to date before it are so again.
    """
    if not plans_for(access).contains(plan):
        raise PermissionDenied
    take_turn()
    acceptance = models.Acceptance.objects.select_related("plan__term").filter(plan=plan).first()
    if acceptance is None:
        raise RefusedError(_("This plan is not accepted, or has been undone already."))
    if obstacle := undo_obstacle(acceptance):
        raise RefusedError(obstacle)
    term, journal = acceptance.plan.term, Journal(**acceptance.journal)
    _remove_what_was_made(journal)
    _restore_offerings(journal)
    terms = models.Term.objects.filter(pk=term.pk)
    if journal.budget:
        before, after = journal.budget
        terms.filter(most_teaching_hours=after).update(most_teaching_hours=before)
    if term.revision == acceptance.revision:
        terms.update(revision=plan.revision)
    else:
        data_changed(term.pk)
    term.versions.filter(pk=acceptance.version_id or 0, edition=0, name="").delete()
    acceptance.point.decisions.update(accepted=False)
    acceptance.delete()


def _remove_what_was_made(journal: Journal) -> None:
    """A cohort that has been put to another use stays, and so does a professor who was hired."""
    models.Offering.objects.filter(pk__in=journal.offerings).delete()
    unused = {"offerings": None, "joint_offerings": None, "enrolments": None}
    models.Cohort.objects.filter(pk__in=journal.cohorts, **unused).delete()
    vacancies = models.Professor.objects.filter(placeholder=True, user=None)
    vacancies.filter(pk__in=journal.placeholders).delete()
    for pk, discipline in journal.qualifications:
        for professor in models.Professor.objects.filter(pk=pk):
            professor.qualifications.remove(discipline)
            professor.preferred_disciplines.remove(discipline)


def _restore_offerings(journal: Journal) -> None:
    originals: list[Any] = list(serializers.deserialize("json", journal.originals))
    for original in originals:
        row = original.object
        twins = models.Offering.objects.filter(
            cohort=row.cohort_id, discipline=row.discipline_id, subgroup=row.subgroup
        )
        if twin := twins.filter(pk__gt=journal.last_offering).first():
            text = _("It cannot be undone: %(offering)s has been offered again since.")
            raise RefusedError(text % {"offering": twin})
        original.save()
    links = (field.m2m_db_table() for field in models.Offering._meta.many_to_many)
    try:
        connection.check_constraints([models.Offering._meta.db_table, *links])
    except IntegrityError:
        text = _(
            "It cannot be undone: a cohort, discipline, room or professor of the earlier offerings "
            "has been deleted since."
        )
        raise RefusedError(text) from None
