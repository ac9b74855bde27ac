"""Pins from the editor. They are written on the offering, so that later runs keep them. The caller
renews the term's revision."""

from courses import models
from courses.problem.term_data import TermData
from solver.model import Placement


def _update(data: TermData, key: str, **fields: object) -> None:
    models.Offering.objects.filter(pk=data.offerings[key].pk).update(**fields)


def pin_time(data: TermData, key: str, placement: Placement, slots: int, pinned: bool) -> None:
    """Pin or unpin slots, and drop pins that the class is not on. Any pin holds its half too."""
    kept = data.offerings[key].pinned_slots & placement.slots
    slots = kept | slots if pinned else kept & ~slots
    _update(data, key, pinned_slots=slots, pinned_half=placement.half if slots else None)


def pin_professors(data: TermData, key: str, placement: Placement, pinned: bool) -> None:
    """Pin a class's whole team, or unpin all of it."""
    offering = data.problem.offerings[key]
    team = placement.professors[: offering.professor_count] if pinned else ()
    pks = [data.professor_pks[code] for code in team]
    _update(data, key, pinned_professor=pks[0] if pks else None)
    if offering.professor_count > 1 or offering.pinned_team:
        data.offerings[key].pinned_team.set(pks[1:])


def pin_room(data: TermData, key: str, placement: Placement, pinned: bool) -> None:
    """Pin a class's room by naming it on an offering that asks for its type, or unpin it."""
    problem = data.problem
    if pinned and problem.chooses_room(key) and placement.room in problem.rooms_for(key):
        _update(data, key, room=data.room_pks[placement.room or ""])
    elif not pinned and problem.pins_room(key):
        _update(data, key, room=None)
