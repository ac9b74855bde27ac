"""What the editor shows in each slot that a picked-up lesson could go to."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from courses.display.stored_messages import say
from courses.display.wording import COMFORT_LABELS, in_common, seats, signed
from courses.editor.draft_edits import Draft
from courses.editor.hours_after_an_edit import Regrader
from courses.versions.class_sizes import SharedClass
from courses.versions.violations import describe
from solver.diagnosis import class_name
from solver.editing import Hint, Move, Way
from solver.model import Comfort, Lesson, Timetable, half_name, times_of

HOUR_STEPS = (10, 40)
"""The most student-hours of a small change, and of a medium one."""
_COMFORT_STEPS = (8,)
"""The most points of a small loss of comfort. By the default weights a pair on Saturday is more."""
_CLASHES_NAMED = 3


def describe_hint(
    draft: Draft, regrader: Regrader, hint: Hint, hours: int, shared: list[SharedClass]
) -> dict[str, Any]:
    """A hint as the editor's script reads it. Its gain counts from `hours`, the draft's total."""
    labels = {
        Way.FREE: _("Move"),
        Way.SWAP: _("Swap"),
        Way.CHAIN: _("%(count)s moves") % {"count": len(hint.moves)},
        Way.BARRED: _("Barred"),
    }
    described: dict[str, Any] = {
        "target": hint.target,
        "way": hint.way,
        "label": labels[hint.way],
        "why": [describe(draft.data, obstacle) for obstacle in hint.obstacles],
        "notes": [] if hint.way is Way.CHAIN else side_effects(draft, hint),
        "steps": [_step(draft, move) for move in hint.moves],
    }
    if not hint.moves:
        nothing = dict.fromkeys(["room", "figure", "comfort_figure", "tone"], "")
        return described | nothing | {"gain": None, "comfort": None, "effects": []}
    problem, changed = draft.data.problem, draft.editor.after(hint.moves)
    gain = regrader.hours(changed) - hours
    counts = draft.editor.comfort_change(hint.moves)
    comfort = -counts.cost(problem.weights)
    shows_hours = gain or (problem.students and not comfort)
    effects = [
        _clashes(draft, changed, hint.moves[0], shared),
        " ".join(comfort_changes(vars(counts), problem.weights)),
    ]
    return described | {
        "room": " · ".join(_other_changes(draft, hint.moves[0])),
        "gain": gain,
        "figure": f"{signed(gain)} h" if shows_hours else "",
        "comfort": comfort,
        "comfort_figure": signed(comfort) if comfort else "",
        "tone": _tone(gain, comfort),
        "effects": list(filter(None, effects)),
    }


def _tone(gain: int, comfort: int) -> str:
    """The name of a hint's colour. Comfort decides only where the hours tie, as in the solver."""
    if gain:
        size = 1 + bisect_left(HOUR_STEPS, abs(gain))
        return f"gain-{size}" if gain > 0 else f"loss-{size}"
    if comfort < 0:
        return f"discomfort-{1 + bisect_left(_COMFORT_STEPS, -comfort)}"
    return "gain-1" if comfort else "even"


def comfort_changes(change: Mapping[str, int], weights: Comfort) -> list[str]:
    """A sentence for each weighted term that changed, such as "Holes in cohorts' days: +2."."""
    return [
        f"{label}: {signed(change[name])}."
        for name, label in COMFORT_LABELS.items()
        if change.get(name) and getattr(weights, name)
    ]


def _clashes(draft: Draft, changed: Timetable, move: Move, shared: list[SharedClass]) -> str:
    """Name the classes that would clash with the moved lesson for some of its students."""
    names, times = [], times_of(move.slots, changed[move.lesson.offering].weeks)
    for item, students, _times in shared:
        placement = changed.get(draft.data.key_of_uid.get(item.uid, ""))
        if placement and placement.times & times:
            names.append(f"{item} ({in_common(students)})")
    if not names:
        return ""
    if len(names) > _CLASHES_NAMED:
        names[_CLASHES_NAMED:] = ["…"]
    return _("Its students are then in: %(classes)s.") % {"classes": "; ".join(names)}


def _step(draft: Draft, move: Move) -> str:
    key, start, length = move.lesson
    name = say(class_name(draft.data.problem, key))
    before, after = (
        draft.data.clock.describe_lessons([Lesson(first, length)]) for first in (start, move.target)
    )
    return " · ".join([f"{name}: {before} → {after}", *_other_changes(draft, move)])


def _new_half(draft: Draft, move: Move) -> str:
    regime = draft.data.problem.offerings[move.lesson.offering].regime
    return say(half_name(regime, move.half)) if regime and move.half else ""


def _other_changes(draft: Draft, move: Move) -> list[str]:
    """The class's new half and room, where it gets any."""
    return list(filter(None, [_new_half(draft, move), move.room]))


def side_effects(draft: Draft, hint: Hint) -> list[str]:
    """What the moves do besides changing times, in sentences."""
    problem, notes = draft.data.problem, []
    for move in hint.moves:
        name = say(class_name(problem, move.lesson.offering))
        if half := _new_half(draft, move):
            notes.append(_("%(name)s changes its weeks: %(half)s.") % {"name": name, "half": half})
        if move.room:
            size = seats(problem.room(move.room).capacity)
            room = f"{move.room} ({size})" if size else move.room
            text = _("%(name)s changes to %(room)s, since its own room is not free then.")
            notes.append(text % {"name": name, "room": room})
    return notes
