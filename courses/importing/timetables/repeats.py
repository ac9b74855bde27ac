"""Our full export has its timetable twice, as a list and as grids. Someone may have edited one."""

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.timetables.layouts.cards import without_title
from courses.importing.timetables.layouts.finding import Readings
from courses.importing.timetables.layouts.times import Span
from courses.importing.timetables.layouts.written import Written
from courses.importing.values import words


def one_reading(changes: Changes, readings: Readings) -> list[Written]:
    """The list says more, since it has codes. If the grids disagree with it, the user chooses."""
    listed, drawn = readings
    odd = _first_without(drawn, listed) or _first_without(listed, drawn) if drawn else None
    if odd is None:
        return listed
    text = _(
        "The file has its timetable as a list and as grids, and they differ, as in “%(name)s” "
        "(%(sheet)s, row %(row)s). Which is right?"
    )
    answer = changes.questions.ask(
        "timetable:list-or-grids",
        text % {"name": odd.discipline, "sheet": odd.sheet, "row": odd.row},
        {"grids": _("The grids"), "list": _("The list")},
        "grids",
        is_remembered=False,
    )
    return drawn if answer == "grids" else listed


def _first_without(some: list[Written], others: list[Written]) -> Written | None:
    """The first lesson that starts when the others have nothing like it."""
    by_day: dict[object, list[tuple[object, Written]]] = {}
    for other in others:
        for day, time in other.meetings:
            by_day.setdefault(day, []).append((time, other))
    for one in some:
        for day, time in one.meetings:
            at_once = (other for its, other in by_day.get(day, ()) if _starts_within(time, its))
            if not any(_are_alike(one, other) for other in at_once):
                return one
    return None


def _starts_within(time: object, other: object) -> bool:
    if isinstance(time, Span) and isinstance(other, Span) and other.end:
        return other.start <= time.start < other.end
    return time == other


def _are_alike(one: Written, other: Written) -> bool:
    """A grid may add the whole's name to a part's."""
    shorter, longer = sorted((words(one.discipline), words(other.discipline)), key=len)
    teams = [sorted(words(without_title(str(p))) for p in w.professors) for w in (one, other)]
    return shorter in longer and teams[0] == teams[1]
