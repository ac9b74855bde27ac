"""What the editor's panel offers for the card that is picked up."""

from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses.display import wording
from courses.display.stored_messages import say
from courses.editor.draft_edits import Draft
from courses.editor.hours_after_an_edit import Regrader
from courses.editor.listing_free_rooms import RoomOption, room_options
from courses.versions.class_sizes import class_sizes
from courses.versions.violations import describe
from solver.editing import PlacedLesson
from solver.model import HALVES, half_name


class Place(NamedTuple):
    """One of a class's professors, and the others who could teach in their place."""

    present: str
    options: list[tuple[str, str]]

    @property
    def has_a_choice(self) -> bool:
        return any(code != self.present for code, _name in self.options)


class HalfOption(NamedTuple):
    """A half of the weeks that a class could change to, at its present times."""

    half: int
    label: str
    obstacle: str


def panel_context(
    draft: Draft, key: str, lesson: PlacedLesson | None, regrader: Regrader, hours: int
) -> dict[str, Any]:
    """What the panel shows. A card under the grid has no `lesson`; `hours` is the draft's total."""
    problem, uid = draft.data.problem, draft.data.offerings[key].uid
    offering, students = problem.offerings[key], class_sizes(draft.version)[uid]
    team = []
    for place, present in enumerate(draft.editor.team(key)):
        free = draft.editor.professors_for(key, place)
        team.append(Place(present, [(code, problem.professor_name(code)) for code in free]))
    rooms = room_options(draft, key, regrader, hours) if draft.data.room_pks else []
    return {
        "name": str(draft.version.classes.get(uid=uid)),
        "version": draft.version,
        "has_students": bool(problem.students),
        "uid": uid,
        "first": lesson.start if lesson else "",
        "students": students,
        "seats": problem.seats(key, draft.timetable[key].room),
        "team": team,
        "rooms": [(room, _room_label(room, students)) for room in rooms],
        "halves": _half_options(draft, key, regrader, hours),
        "chooses_room": problem.chooses_room(key),
        "time_pinned": bool(lesson and offering.pinned_slots & lesson.slots),
        "professor_pinned": bool(offering.pinned_professors),
        "room_pinned": problem.pins_room(key),
    }


def _half_options(draft: Draft, key: str, regrader: Regrader, hours: int) -> list[HalfOption]:
    """The halves that a class could take: both if it still lacks one, and otherwise the other."""
    regime, options = draft.data.problem.offerings[key].regime, []
    if regime is None:
        return []
    for half in (half for half in HALVES if half != draft.timetable[key].half):
        changed = draft.editor.with_half(key, half)
        broken = draft.editor.new_violations(changed)
        parts = [_("Change to: %(half)s") % {"half": say(half_name(regime, half))}]
        if sum(changed[one] != draft.timetable[one] for one in changed) > 1:
            parts.append(_("trading with the class beside it"))
        if not broken and draft.data.problem.students:
            parts.append(f"{wording.signed(regrader.hours(changed) - hours)} h")
        obstacle = describe(draft.data, broken[0]) if broken else ""
        options.append(HalfOption(half, " · ".join(parts), obstacle))
    return options


def _room_label(room: RoomOption, students: int) -> str:
    """A room's line in the list, such as "Lab 2 · 20 seats · 3 students lose their seat · −6 h"."""
    parts = [room.name or _("No set room"), wording.seats(room.capacity)]
    if not room.is_present:
        if room.seats is not None and (short := students - room.seats) > 0:
            text = ngettext(
                "%(count)s student loses their seat", "%(count)s students lose their seat", short
            )
            parts.append(text % {"count": wording.number(short)})
        if room.gain is not None:
            parts.append(f"{wording.signed(room.gain)} h")
    return " · ".join(filter(None, parts))
