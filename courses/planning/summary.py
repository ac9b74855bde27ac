"""A plan in words and rows, as both its page and the director's workbook give it."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses import models
from courses.display.wording import number, signed
from courses.planning.curve import EXTRA_HOURS, Curve, Role
from courses.planning.options import Mark, options_of


class PlanAnswer(NamedTuple):
    """One of the three questions that a plan answers, with its answer."""

    question: str
    figure: str
    """The number that answers it, as text. It is empty while there is none."""
    unit: str
    detail: str
    point: models.PlanPoint | None = None


class PointRow(NamedTuple):
    point: models.PlanPoint
    teaching_hours: int
    hours: int
    cost: int
    """How many more teaching hours it takes than today. `gain` is the same for student-hours."""
    gain: int
    notes: list[str]
    """The questions that it answers."""


def point_rows(curve: Curve, shown: models.PlanPoint | None = None) -> list[PointRow]:
    """Today, the curve's points, those that answer a question, and `shown`; the cheapest first."""
    saving = curve.saving if curve.saving and curve.cost(curve.saving) < 0 else None
    notes = [
        (curve.today, _("Today")),
        (curve.chosen, _("Your budget")),
        (curve.with_extra_hours, _("Up to %(hours)s h more") % {"hours": EXTRA_HOURS}),
        (saving, _("Nobody loses")),
    ]
    points = [*(point for point, _note in notes), *curve.points, shown]
    rows = [
        PointRow(
            point=point,
            teaching_hours=point.teaching_hours or 0,
            hours=point.hours or 0,
            cost=curve.cost(point),
            gain=curve.gain(point),
            notes=[note for noted, note in notes if noted == point],
        )
        for point in dict.fromkeys(filter(None, points))
    ]
    return sorted(rows, key=lambda row: (row.teaching_hours, row.hours))


def answers(curve: Curve) -> list[PlanAnswer]:
    return [_with_the_budget(curve), _with_extra_hours(curve), _saving(curve)]


def professors_of(decision: models.Decision) -> str:
    """The names of those who teach the class that a decision opens."""
    return ", ".join([*decision.professors, *([_("To be hired")] if decision.to_hire else [])])


def hours_to_hire(point: models.PlanPoint) -> int:
    """The teaching hours of the new classes that have nobody hired."""
    unstaffed = point.decisions.filter(to_hire=True, teaching_hours__gt=0)
    return sum(unstaffed.values_list("teaching_hours", flat=True))


def uncounted_note(count: int) -> str:
    """What a plan's figures leave out, where some cohorts have no recorded students."""
    if not count:
        return ""
    text = ngettext(
        "%(count)s offering has a cohort with no recorded student, so its size is unknown. The "
        "plan merges or closes no such offering by itself, and its figures count only recorded "
        "students.",
        "%(count)s offerings have a cohort with no recorded student, so their size is unknown. The "
        "plan merges or closes no such offering by itself, and its figures count only recorded "
        "students.",
        count,
    )
    return text % {"count": number(count)}


def who_changes(point: models.PlanPoint) -> str:
    gaining, losing = point.students_gaining, point.students_losing
    gains = ngettext("%(count)s student gains hours", "%(count)s students gain hours", gaining)
    losses = ngettext("%(count)s loses.", "%(count)s lose.", losing) % {"count": number(losing)}
    gains = gains % {"count": number(gaining)} if gaining else _("No student gains hours")
    return "; ".join([gains, losses if losing else _("nobody loses.")])


def _unknown(curve: Curve, question: str) -> PlanAnswer:
    if curve.plan.is_active:
        return PlanAnswer(question, "", "", _("Still being worked out."))
    if curve.plan.stop_requested:
        return PlanAnswer(question, "", "", _("The plan was stopped before it got to this."))
    return PlanAnswer(question, "", "", _("No timetable was found for this."))


def _with_the_budget(curve: Curve) -> PlanAnswer:
    question = _("What do your %(budget)s hours give?") % {"budget": number(curve.budget or 0)}
    if (point := curve.chosen) is None:
        return _unknown(curve, question)
    today = (point.hours or 0) - curve.gain(point)
    detail = _("Against today's %(hours)s.") % {"hours": number(today)} + " " + who_changes(point)
    if curve.gain(point) < 0 and Mark.MUST in options_of(curve.plan).marks.values():
        detail += " " + _("What you marked as a must may be the cause.")
    return PlanAnswer(question, signed(curve.gain(point)), _("student-hours"), detail, point)


def _with_extra_hours(curve: Curve) -> PlanAnswer:
    """What the extra hours buy, beyond what a better choice of classes would give without them."""
    question = _("What would %(hours)s more hours buy?") % {"hours": EXTRA_HOURS}
    if (point := curve.with_extra_hours) is None:
        return _unknown(curve, question)
    without = curve.best_within((point.teaching_hours or 0) - curve.cost(point))
    free_gain = curve.gain(without) if without else 0
    bought, unit = curve.gain(point) - free_gain, _("student-hours")
    if point == without:
        return PlanAnswer(question, "0", unit, _("No further class is worth opening with them."))
    detail = _("It uses %(cost)s of them.") % {"cost": number(curve.cost(point))}
    if free_gain:
        text = _("That is on top of the %(gain)s that the best plan gives with today's hours.")
        detail = f"{text % {'gain': signed(free_gain)}} {detail}"
    return PlanAnswer(question, signed(bought), unit, detail, point)


def _saving(curve: Curve) -> PlanAnswer:
    question = _("How many hours can we save and lose nobody?")
    point, in_total = curve.saving, curve.saving_in_total
    saved = -curve.cost(point) if point else 0
    tried = curve.plan.points.filter(role=Role.SAVING, state=models.State.DONE)
    if not saved and (curve.plan.stop_requested or not tried.exists()):
        return _unknown(curve, question)
    if saved:
        detail = _("No student has fewer hours than today.")
    else:
        detail = _("No merge or closing was found that costs no student an hour.")
    if in_total and -curve.cost(in_total) > saved:
        text = ngettext(
            "Keeping only the total of student-hours saves %(hours)s, but %(count)s student loses.",
            "Keeping only the total of student-hours saves %(hours)s, but %(count)s students lose.",
            in_total.students_losing,
        )
        values = {"hours": -curve.cost(in_total), "count": number(in_total.students_losing)}
        detail += " " + text % values
    unit = _("teaching hour") if saved == 1 else _("teaching hours")
    return PlanAnswer(question, number(saved), unit, detail, point if saved else None)
