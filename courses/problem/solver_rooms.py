"""A term's rooms as the solver's records, and the room that each offering names."""

from collections import Counter
from typing import NamedTuple

from courses import models
from courses.models.plain_fields import to_solver
from solver import model as solver
from solver.text import plain_name


class Rooms(NamedTuple):
    records: dict[str, solver.Room]
    named: dict[str, str]
    """The name of the room that each offering must have, by its id."""
    pks: dict[str, int]
    """Each room's row number, by every name under which the problem may know it."""


def read_rooms(
    term: models.Term, rows: dict[str, models.Offering], cohorts: dict[int, models.Cohort]
) -> Rooms:
    """Read a term's rooms. One that has only a name restricts nothing, so it gets no record."""
    uses = {use.room_id: use for use in term.room_uses.all()}
    asked_for = {row.room_id for row in rows.values()}
    asked_for |= {cohort.home_room_id for cohort in cohorts.values()}
    all_slots = term.clock.week.all_slots
    records, pks = {}, {}
    for room in models.Room.objects.order_by("pk"):
        pks[room.name] = room.pk
        use = uses.get(room.pk) or models.RoomUse()
        if use.withdrawn and room.pk not in asked_for:
            continue
        if room.type or room.capacity is not None or room.pk in uses:
            values = to_solver(models.Room, vars(room)) | ({"type": None} if use.withdrawn else {})
            open_slots = all_slots & ~use.closed_slots
            records[room.name] = solver.Room(id=room.name, open_slots=open_slots, **values)
    respelt = {
        cohort.room: cohort.home_room_id for cohort in cohorts.values() if cohort.home_room_id
    }
    return Rooms(records, _named(rows, cohorts, records), respelt | pks)


def _named(
    rows: dict[str, models.Offering],
    cohorts: dict[int, models.Cohort],
    records: dict[str, solver.Room],
) -> dict[str, str]:
    """The room that each offering names. One that asks for no room or type is in its host's home
    room, which the solver is told only where it matters: the room has a record, or other users."""
    named = {key: row.room.name for key, row in rows.items() if row.room}
    spellings = {plain_name(name): name for name in named.values()}
    users = Counter(plain_name(cohort.room) for cohort in cohorts.values())
    for key, row in rows.items():
        cohort = cohorts[row.cohort_id]
        if row.room or row.stated_room_type or not (cohort.home_room and row.discipline.slot_count):
            continue
        name = plain_name(cohort.room)
        if cohort.home_room.name in records:
            named[key] = cohort.home_room.name
        elif name and (users[name] > 1 or name in spellings):
            named[key] = spellings.setdefault(name, cohort.room)
    return named
