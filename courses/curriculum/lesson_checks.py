"""The lessons that a discipline or an offering states, which must fill its slots exactly."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from courses import models
from solver.model import slots_filled


def lessons_text(lengths: Sequence[int]) -> str:
    return "+".join(map(str, lengths))


def lessons_obstacle(lengths: Sequence[int] | None, hours: int, regime: str = "") -> str | None:
    """Why a class with these many hours on the grid cannot have these lessons."""
    slots = slots_filled(hours, regime)
    if not lengths or sum(lengths) == slots:
        return None
    text = _(
        "The lessons %(lessons)s add up to %(stated)s, and the discipline fills %(slots)s slots."
    )
    if regime:
        text = _(
            "The lessons %(lessons)s add up to %(stated)s. The class meets in half of the weeks, "
            "so it fills %(slots)s slots."
        )
    return text % {"lessons": lessons_text(lengths), "stated": sum(lengths), "slots": slots}


def unscheduled_obstacle(hours: int, load: int) -> str | None:
    if hours <= load:
        return None
    return _("It cannot be more than the weekly load, which is %(load)s.") % {"load": load}


def outdated_offerings(discipline: models.Discipline) -> list[models.Offering]:
    """The discipline's offerings, in any term, whose own lessons no longer add up to its slots."""
    rows = discipline.offerings.select_related("term", "cohort__course")
    rows = rows.filter(lessons__isnull=False)
    return [row for row in rows if lessons_obstacle(row.lessons, discipline.slot_count, row.regime)]


def outdated_text(offerings: Sequence[str]) -> str:
    return _(
        "These offerings have lessons of their own that no longer fit the load: %(names)s. Until "
        "you change them, they follow the discipline."
    ) % {"names": "; ".join(offerings)}
