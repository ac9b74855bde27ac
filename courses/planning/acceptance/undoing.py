"""Taking an accepted plan back: all of it, or none."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Access
from courses.db.revisions_and_locks import data_changed, take_turn
from courses.errors import RefusedError
from courses.planning.acceptance.undo_journal import Journal
from courses.planning.acceptance.undo_obstacles import LaterWork
from courses.planning.starting import plans_for
from courses.problem.term_data import term_outline
from courses.runs.starting import active_run
from solver.diagnosis import least_teaching_hours


def undo_obstacle(acceptance: models.Acceptance) -> str | None:
    """Why an acceptance can no longer be undone, in the user's language. Later changes that do not
    touch what the plan made or changed are no obstacle, and stay."""
    plan = acceptance.plan
    later = models.Acceptance.objects.filter(plan__term=plan.term_id, pk__gt=acceptance.pk)
    if later.filter(plan__courses__in=plan.course_ids).exists():
        return _("A later plan has been accepted for these courses. Undo that one first.")
    if obstacle := next(LaterWork(acceptance).obstacles(), None):
        return obstacle
    if active_run(plan.term):
        return _("It cannot be undone while a timetable is being generated.")
    return None


def drafts_kept(acceptance: models.Acceptance) -> list[models.Version]:
    """The drafts that undoing leaves out of date: those made since, and the plan's own if someone
    has edited or named it."""
    drafts = acceptance.plan.term.versions.exclude(origin=models.Version.Origin.PUBLISHED)
    since = Q(created_at__gt=acceptance.created_at) | Q(pk=acceptance.version_id or 0)
    return list(
        drafts.filter(since).exclude(pk__in=_untouched_draft(acceptance)).order_by("number")
    )


def _untouched_draft(acceptance: models.Acceptance) -> QuerySet[models.Version]:
    return models.Version.objects.filter(pk=acceptance.version_id or 0, edition=0, name="")


@transaction.atomic
def undo(plan: models.Plan, access: Access) -> list[models.Version]:
    """Put the offerings back as they were, or raise `RefusedError`. The plan's draft goes too,
    unless it is among the `drafts_kept`, which are returned.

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
    originals = LaterWork(acceptance).originals
    excess, kept = _hours_over_budget(term), drafts_kept(acceptance)
    _remove_what_was_made(journal, term)
    for original in originals:
        original.save()
    terms = models.Term.objects.filter(pk=term.pk)
    if journal.budget:
        before, after = journal.budget
        terms.filter(most_teaching_hours=after).update(most_teaching_hours=before)
    if term.revision == acceptance.revision:
        terms.update(revision=plan.revision)
    else:
        data_changed(term.pk)
        if _hours_over_budget(term) > excess:
            raise RefusedError(
                _(
                    "It cannot be undone: the earlier offerings no longer fit the term's budget of "
                    "teaching hours."
                )
            )
    _untouched_draft(acceptance).delete()
    acceptance.point.decisions.update(accepted=False)
    acceptance.delete()
    return kept


def _hours_over_budget(term: models.Term) -> int:
    """By how much the classes that must open exceed the term's budget."""
    problem = term_outline(term).problem
    if problem.most_teaching_hours is None:
        return 0
    return max(least_teaching_hours(problem) - problem.most_teaching_hours, 0)


def _remove_what_was_made(journal: Journal, term: models.Term) -> None:
    models.Offering.objects.filter(pk__in=journal.offerings).delete()
    models.Cohort.objects.filter(pk__in=journal.cohorts).delete()
    # Deleting a professor renews every term's revision, but these teach in no other term.
    other_terms = list(models.Term.objects.exclude(pk=term.pk).only("revision"))
    models.Professor.objects.filter(pk__in=journal.placeholders).delete()
    models.Term.objects.bulk_update(other_terms, ["revision"])
    for pk, discipline in journal.qualifications:
        for professor in models.Professor.objects.filter(pk=pk):
            professor.qualifications.remove(discipline)
