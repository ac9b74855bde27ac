"""Rooms and their types, which people name by typing."""

from collections.abc import Iterable

from courses import models
from solver.text import plain_name


def room_named(name: str) -> models.Room | None:
    """The room of this name, whatever its case and accents. A new name makes a new room."""
    if not name:
        return None
    rooms = models.Room.objects.order_by("pk")
    alike = (room for room in rooms if plain_name(room.name) == plain_name(name))
    return rooms.filter(name=name).first() or next(alike, None) or rooms.create(name=name)


def room_types(except_room: int | None = None) -> list[str]:
    """The types that rooms have, and then those that disciplines ask for. `except_room` is the row
    number of a room whose type is about to change."""
    rooms = models.Room.objects.exclude(pk=except_room or 0)
    of_rooms = sorted(set(rooms.values_list("type", flat=True)))
    asked_for = sorted(set(models.Discipline.objects.values_list("room_type", flat=True)))
    return list(filter(None, dict.fromkeys([*of_rooms, *asked_for])))


def known_spelling(typed: str, known: Iterable[str]) -> str:
    """The known spelling of a typed name, if it has one: "laboratório" for "Laboratorio"."""
    alike = [name for name in known if plain_name(name) == plain_name(typed)]
    return typed if typed in alike or not alike else alike[0]


def save_use(use: models.RoomUse) -> None:
    """Save a term's use of a room, or delete it if it restricts nothing."""
    if use.closed_slots or use.withdrawn:
        use.save()
    elif use.pk:
        use.delete()
