"""The rooms that a class on a draft could change to, and what each would do to its students."""

from collections import defaultdict
from typing import NamedTuple

from courses.editor.draft_edits import Draft
from courses.editor.hours_after_an_edit import Regrader
from courses.models import Room, RoomUse
from courses.versions import storing
from solver.text import plain_name


class RoomOption(NamedTuple):
    pk: int | None
    """The room's row number, or None for a cohort's own room that has no record."""
    name: str
    capacity: int | None
    seats: int | None
    """The seats that the class would have: the lesser of the room's and the offering's."""
    is_present: bool
    gain: int | None
    """The student-hours gained, known only for a chosen room: any other changes the term's data."""


def room_options(draft: Draft, key: str, regrader: Regrader, hours: int) -> list[RoomOption]:
    """The present room and those that are free for all the class's lessons. `hours` is what the
    draft gives now."""
    data, problem, placement = draft.data, draft.data.problem, draft.timetable[key]
    if not placement.lessons:
        return []
    present = storing.room_name(data, key, placement)
    gains: dict[str, int] = {}
    if problem.chooses_room(key):
        names = draft.editor.rooms_for(key)
        gains = _gains(draft, key, names, regrader, hours)
    else:
        names = _free_rooms(draft, key)
    present_pk = data.room_pks.get(present)
    others = [name for name in sorted(names, key=plain_name) if data.room_pks[name] != present_pk]
    host = data.host_of(key)
    if present and not host.home_room_id and not problem.offerings[key].room_type:
        others.append("")
    return [
        RoomOption(
            pk=data.room_pks.get(name),
            name=name,
            capacity=problem.room(name).capacity,
            seats=problem.seats(key, name or None),
            is_present=name == present,
            gain=gains.get(name),
        )
        for name in (present, *others)
    ]


def _gains(
    draft: Draft, key: str, rooms: list[str], regrader: Regrader, hours: int
) -> dict[str, int]:
    """The student-hours that each room would gain. Of rooms with the same seats, one is graded."""
    by_seats: dict[int | None, int] = {}
    gains = {}
    for room in rooms:
        changed, seats = draft.editor.with_room(key, room), draft.data.problem.seats(key, room)
        if regrader.recalls(changed):
            gains[room] = regrader.hours(changed) - hours
            continue
        if seats not in by_seats:
            by_seats[seats] = regrader.hours(changed) - hours
        gains[room] = by_seats[seats]
    return gains


def _free_rooms(draft: Draft, key: str) -> list[str]:
    """The rooms that are free for a class: of any type, unless it is pinned to one of the type that
    it asks for. A cohort's home room is free while that cohort is elsewhere."""
    data, problem = draft.data, draft.data.problem
    busy: dict[int | None, int] = defaultdict(int)
    for other, placement in draft.timetable.items():
        busy[data.room_pks.get(storing.room_name(data, other, placement))] |= placement.times
    if problem.pins_room(key):
        names = problem.rooms_by_type[problem.offerings[key].room_type]
    else:
        withdrawn = RoomUse.objects.filter(term=data.term_id, withdrawn=True).values("room")
        names = list(Room.objects.exclude(pk__in=withdrawn).values_list("name", flat=True))
    ours = draft.timetable[key]
    return [
        name
        for name in names
        if name in data.room_pks
        and not ours.times & busy[data.room_pks[name]]
        and not ours.slots & ~problem.room(name).open_slots
    ]
