"""Publishing makes a new, immutable version: the chosen courses from a draft, and all others as
they were last published."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from courses import models
from courses.db import bulk
from courses.errors import RefusedError
from courses.problem.term_data import term_data
from courses.versions import storing
from courses.versions.approving_again import ask_to_approve_again
from courses.versions.comparing import Comparison
from courses.versions.first_day import checked_first_day
from courses.versions.proved_bounds import best_proof, record_missing_proof
from courses.versions.publishing_checks import Publication
from courses.versions.signals import publishing, version_published


def publish(
    draft: models.Version,
    edition: int,
    courses: Collection[int],
    author: models.User,
    site: str = "",
    first_day: date | None = None,
) -> models.Version:
    """Publish the `edition` that the user saw, or refuse if it has changed or breaks a rule. Given
    the `site`'s address, it writes to those whose week changes. Once classes have begun, it holds
    from `first_day`, which by default is today."""
    term_data(draft.term)  # read before taking the lock
    with transaction.atomic():
        number = storing.next_number(draft.term_id)
        draft.refresh_from_db()
        if draft.edition != edition:
            raise RefusedError(_("The draft was changed meanwhile. Check it, and publish again."))
        plan = Publication(draft, courses)
        if plan.obstacles:
            raise RefusedError(_("It cannot be published while a rule is broken."))
        first_day = checked_first_day(plan, first_day)
        data, staffed = plan.data, storing.staffed(plan.timetable)
        record_missing_proof(draft, data)
        proof = best_proof(data, data.bound)
        version = models.Version.objects.create(
            term_id=draft.term_id,
            number=number,
            origin=models.Version.Origin.PUBLISHED,
            parent=draft,
            first_day=first_day,
            author=author,
            bound=proof["bound"],
            proof=proof,
            **storing.totals(data, staffed, plan.grades),
        )
        storing.save_classes(
            version, data, {key: staffed[key] for key in plan.ours & staffed.keys()}
        )
        storing.save_grades(version, data, plan.grades)
        if plan.previous:
            _carry_over(plan, plan.previous, version)
            ask_to_approve_again(plan.previous, version)
        if site:
            publishing.send(models.Version, version=version, previous=plan.previous, site=site)
    version_published.send(models.Version, version=version)
    return version


def _carry_over(plan: Publication, previous: models.Version, version: models.Version) -> None:
    """Copy the other courses' classes as they were published."""
    data, others = plan.data, []
    for row in previous.classes.all():
        key = data.key_of_uid.get(row.uid)
        was_withdrawn_by_others = not key and row.course_id and row.course_id not in plan.courses
        if was_withdrawn_by_others or (key and key not in plan.ours):
            row.pk, row.version = None, version
            row.lessons = storing.carried_lessons(row, previous.clock, version.clock)
            if key:  # the grades were given today's seats
                row.seats = data.problem.seats(key, plan.timetable[key].room)
            others.append(row)
    models.ScheduledClass.objects.bulk_create(others, bulk.BATCH)


def published_since(draft: models.Version) -> set[int | None]:
    """The courses that were published, from other drafts, after this one was made."""
    found: set[int | None] = set()
    earlier = None
    for version in draft.term.versions.published().select_related("parent").order_by("number"):
        is_from_another_draft = not version.is_amendment and version.parent_id != draft.pk
        if is_from_another_draft and version.number > draft.number:
            changed = (
                [c.item for c in Comparison(earlier, version).classes]
                if earlier
                else version.classes.all()
            )
            found.update(item.course_id for item in changed)
        earlier = version
    return found
