"""The day from which a publication takes effect: the usual one, and which others are allowed."""

from datetime import date
from itertools import pairwise

from django.utils import timezone
from django.utils.translation import gettext as _

from courses import models
from courses.dates.publication_in_force import published_periods
from courses.display.wording import short_date
from courses.errors import RefusedError
from courses.versions import storing
from courses.versions.comparing import Comparison
from courses.versions.publishing_checks import Publication
from solver.model import HALF_TERM


def checked_first_day(plan: Publication, asked: date | None) -> date | None:
    """The day from which the publication holds. A day before another course's last change is
    refused: carrying that course over would bring its change forward, or rewrite what it taught."""
    term = models.Term.objects.get(pk=plan.draft.term_id)
    usual = usual_first_day(term, plan.previous)
    if usual is None or asked is None or term.starts is None or term.ends is None:
        return usual
    if not term.starts <= asked <= term.ends:
        text = _("The first day must be in the term, from %(starts)s to %(ends)s.")
        raise RefusedError(
            text % {"starts": short_date(term.starts), "ends": short_date(term.ends)}
        )
    for earlier, later in reversed(list(pairwise(published_periods(term)))):
        if later.first <= asked:
            break
        changed = {one.item.course_id for one in Comparison(earlier.source, later.source).classes}
        if others := models.Course.objects.filter(pk__in=changed.difference(plan.courses)):
            text = _(
                "The timetable of %(courses)s changes on %(day)s. Choose that day or a later one, "
                "or publish those courses too."
            )
            names = ", ".join(course.code for course in others)
            raise RefusedError(text % {"courses": names, "day": short_date(later.first)})
    return asked


def changing_half_term(draft: models.Version) -> list[models.ScheduledClass]:
    """The draft's half-term classes that were last published in the other half. From a day in
    mid-term, such a class is taught twice, or only in part."""
    previous = storing.published_version(draft.term)
    if previous is None:
        return []
    halves = dict(previous.classes.filter(regime=HALF_TERM).values_list("uid", "half"))
    drafted = draft.classes.filter(regime=HALF_TERM)
    return [item for item in drafted if halves.get(item.uid, item.half) != item.half]


def usual_first_day(term: models.Term, previous: models.Version | None) -> date | None:
    """The default first day of the publication after `previous`: today, so that no day that was
    taught changes, but no sooner than that of one which still waits for its day.

    It is None, which means the whole term, before classes begin and for a term's first publication.
    """
    today = timezone.localdate()
    if previous is None or term.starts is None or term.ends is None or today < term.starts:
        return None
    return min(max(today, previous.first_day or today), term.ends)
