"""Numbers, dates, times and broken rules, in the words that pages show."""

from datetime import date
from typing import cast

from django.utils.formats import number_format
from django.utils.translation import gettext, ngettext, pgettext
from django.utils.translation import gettext_lazy as _

from courses.display.stored_messages import say
from courses.models import ScheduledClass
from courses.models.times_and_breaks import Clock
from solver.diagnosis import class_name
from solver.model import FORTNIGHTLY, HALF_TERM, Problem, Regime
from solver.rules import COMFORT_TERMS, Violation
from solver.text import Message

COMFORT_LABELS = {term.name: _(term.label) for term in COMFORT_TERMS}


def number(value: int) -> str:
    return number_format(value, force_grouping=True)


def signed(value: int) -> str:
    """A difference with its sign, such as +12 or −3. Zero has none."""
    if value == 0:
        return number(0)
    return ("+" if value > 0 else "−") + number(abs(value))


def unscheduled(item: ScheduledClass) -> str:
    """How much of a class's load is off the grid; "" if none is."""
    if not item.unscheduled_hours:
        return ""
    return gettext("%(hours)s h with no set time") % {"hours": item.unscheduled_hours}


def lessons_of(clock: Clock, item: ScheduledClass) -> str:
    """A class's lessons, such as "Seg 19:00–20:40" or "Seg 19:00–20:40 (semanas ímpares)"."""
    lessons = clock.describe_lessons(item.lessons)
    return f"{lessons} ({item.half_label})" if lessons and item.half else lessons


def short_half(item: ScheduledClass) -> str:
    """The weeks in which a class meets, for a card that has no room for "semanas ímpares"."""
    names = {
        (FORTNIGHTLY, 1): pgettext("short for odd weeks", "odd"),
        (FORTNIGHTLY, 2): pgettext("short for even weeks", "even"),
        (HALF_TERM, 1): pgettext("short for 1st half-term", "1st"),
        (HALF_TERM, 2): pgettext("short for 2nd half-term", "2nd"),
    }
    return names[cast(Regime, item.regime), item.half] if item.half else ""


def times_of(clock: Clock, item: ScheduledClass) -> str:
    """A class's lessons and its hours off the grid, such as "Seg 19:00–20:40 + 2 h sem horário"."""
    return " + ".join(filter(None, [lessons_of(clock, item), unscheduled(item)]))


def short_date(day: date) -> str:
    """A date such as "18/12/2026", in either language."""
    return f"{day:%d/%m/%Y}"


def seats(count: int | None) -> str:
    """A text such as "20 seats", or "" where there is no limit."""
    if count is None:
        return ""
    return ngettext("%(count)s seat", "%(count)s seats", count) % {"count": number(count)}


def class_size(students: int, seats: int | None) -> str:
    """A text such as "38 students", or "38 of 40 seats" where there is a limit."""
    values = {"count": number(students), "seats": number(seats or 0)}
    if seats is None:
        return ngettext("%(count)s student", "%(count)s students", students) % values
    return gettext("%(count)s of %(seats)s seats") % values


def in_common(students: int) -> str:
    return gettext("%(count)s in common") % {"count": number(students)}


def violation_text(problem: Problem, violation: Violation, when: str) -> str:
    """A rule's own sentence, translated, with its times as `when` gives them."""
    message = violation.message(problem)
    keys = [key for key in violation.offerings if key in problem.offerings]
    classes = gettext(" and ").join(say(class_name(problem, key)) for key in keys)
    values = {**message.values, "classes": classes, "when": when}
    return Message(message.template, values).render(gettext)
