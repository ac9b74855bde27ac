"""Results in plain words."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from courses.models import Version
from solver.api import Stage
from solver.diagnosis import class_name
from solver.model import Problem
from solver.rules import COMFORT_TERMS, Violation
from solver.text import Message

COMFORT_LABELS = {term.name: _(term.label) for term in COMFORT_TERMS}
STAGE_LABELS = {
    Stage.FIRST: _("Looking for a first timetable"),
    Stage.HOURS: _("Fitting more hours into the students' grades"),
    Stage.OWN_COHORT: _("Keeping students with their own cohort"),
    Stage.COMFORT: _("Making the week more comfortable"),
    Stage.DIAGNOSIS: _("Checking whether a timetable is possible"),
}


def number(value: int) -> str:
    return number_format(value, force_grouping=True)


def signed(value: int) -> str:
    """A difference with its sign, such as +12 or −3. Zero has none."""
    if value == 0:
        return number(0)
    return ("+" if value > 0 else "−") + number(abs(value))


def verdict(version: Version) -> str:
    """How far a version may be from the best possible."""
    if version.gap is None:
        return gettext("Not compared with the best possible")
    if version.gap == 0:
        return gettext("Proved best: no timetable gives more hours")
    text = ngettext(
        "At most %(gap)s hour from the best", "At most %(gap)s hours from the best", version.gap
    )
    return text % {"gap": number(version.gap)}


class ComfortTerm(NamedTuple):
    label: Any
    amount: int


def comfort_terms(counts: Mapping[str, int]) -> list[ComfortTerm]:
    return [ComfortTerm(label, counts.get(name, 0)) for name, label in COMFORT_LABELS.items()]


def violation_text(problem: Problem, violation: Violation, when: str) -> str:
    """A rule's own sentence, translated, with its times as `when` gives them."""
    message = violation.message(problem)
    keys = [key for key in violation.offerings if key in problem.offerings]
    classes = gettext(" and ").join(class_name(problem, key) for key in keys)
    values = {**message.values, "classes": classes, "when": when}
    return Message(message.template, values).render(gettext)
