"""The check of an offering's pinned professors, and the values for another subgroup's offering."""

import re

from django.utils.translation import gettext as _

from courses import models
from courses.curriculum.lesson_checks import lessons_text


def team_obstacle(pinned: int, needed: int) -> str | None:
    if pinned <= needed:
        return None
    text = _("%(pinned)s professors are pinned, and “Professors at once” is %(needed)s.")
    return text % {"pinned": pinned, "needed": needed}


def for_another_subgroup(offering: models.Offering) -> dict[str, object]:
    """The values that start the form of the same class for the rest of the cohort."""
    taken = offering.cohort.offerings.filter(discipline=offering.discipline)
    values = {
        "discipline": offering.discipline_id,
        "cohort": offering.cohort_id,
        "subgroup": _following(max(taken.values_list("subgroup", flat=True))),
        "capacity": offering.capacity,
        "professor_count": offering.professor_count,
        "lessons": lessons_text(offering.lessons or ()),
        "room_type": offering.room_type,
        "regime": offering.regime,
    }
    return {name: value for name, value in values.items() if value}


def _following(subgroup: str) -> str:
    """The next subgroup's name: B after A, and P2 after P1. After any other name it is empty."""
    if not re.search(r"(\b[A-Ya-y]|[0-8])$", subgroup):
        return ""
    return subgroup[:-1] + chr(ord(subgroup[-1]) + 1)
