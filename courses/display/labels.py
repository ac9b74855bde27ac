"""Results in plain words."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.formats import number_format
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from courses.models import Version
from solver.api import Stage
from solver.diagnosis import class_name
from solver.model import Cohort, Problem
from solver.rules import Rule, Violation

COMFORT_LABELS = {
    "disliked_slots": _("Hours on Saturday or in other disliked slots"),
    "cohort_holes": _("Holes in cohorts' days"),
    "cohort_days": _("Cohorts' extra days on campus"),
    "full_evenings": _("Evenings filled by one discipline"),
    "professor_holes": _("Holes in professors' days"),
    "professor_days": _("Professors' extra days on campus"),
    "professor_disliked": _("Hours in slots that the professor dislikes"),
    "professor_unpreferred": _("Hours outside the professor's preferred slots"),
    "unpreferred_disciplines": _("Classes outside the professor's preferred disciplines"),
    "placeholders": _("Classes with a professor to be hired"),
}
STAGE_LABELS = {
    Stage.FIRST: _("Looking for a first timetable"),
    Stage.HOURS: _("Fitting more hours into the students' grades"),
    Stage.OWN_COHORT: _("Keeping students with their own cohort"),
    Stage.COMFORT: _("Making the week more comfortable"),
    Stage.DIAGNOSIS: _("Checking whether a timetable is possible"),
}
_RULES = {
    Rule.UNSCHEDULED: _("%(classes)s has no time yet."),
    Rule.UNKNOWN: _("The professor of %(classes)s no longer teaches this term."),
    Rule.LOAD: _("%(classes)s has %(held)s hours on the grid, and a weekly load of %(load)s."),
    Rule.PAIRS: _("%(classes)s is not taught in pairs."),
    Rule.QUALIFICATION: _("%(who)s is not qualified for %(classes)s."),
    Rule.PROFESSOR_CLOSED: _("%(who)s is not available on %(when)s for %(classes)s."),
    Rule.OFFERING_CLOSED: _("%(when)s is outside the shift of %(classes)s."),
    Rule.PIN: _("%(classes)s is pinned to another time or professor."),
    Rule.PROFESSOR_CLASH: _("%(who)s would teach %(classes)s at once, on %(when)s."),
    Rule.COHORT_CLASH: _("Cohort %(who)s would attend %(classes)s at once, on %(when)s."),
    Rule.ROOM_CLASH: _("Room %(who)s would hold %(classes)s at once, on %(when)s."),
    Rule.CONTRACT: _("%(who)s would teach %(load)s hours, with a contract of %(contract)s."),
    Rule.SEATS: _("%(classes)s has more students than seats."),
    Rule.LOCK: _("A student has %(classes)s locked, and it does not fit in the grade."),
}
_GRADE_RULE = _("A student's grade no longer obeys the rules: %(classes)s.")


def number(value: int) -> str:
    return number_format(value, force_grouping=True)


def signed(value: int) -> str:
    """A difference with its sign, such as +12 or −3. Zero has none."""
    if value == 0:
        return number(0)
    return ("+" if value > 0 else "−") + number(abs(value))


def verdict(version: Version) -> str:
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
    rule, who = violation.rule, violation.who
    keys = [key for key in violation.offerings if key in problem.offerings]
    about_professor = rule in (
        Rule.QUALIFICATION,
        Rule.PROFESSOR_CLOSED,
        Rule.PROFESSOR_CLASH,
        Rule.CONTRACT,
    )
    professor = (
        problem.professors[who] if about_professor and not isinstance(who, Cohort | None) else None
    )
    return str(_RULES.get(rule, _GRADE_RULE)) % {
        "classes": gettext(" and ").join(class_name(problem, key) for key in keys),
        "who": problem.professor_name(professor.id) if professor else who,
        "contract": professor and professor.contract,
        "when": when,
        "held": violation.slots.bit_count(),
        "load": sum(map(problem.load, keys)),
    }
