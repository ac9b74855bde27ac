"""Rooms and their types, which people name by typing."""

from courses import models
from solver.text import plain_name


def room_named(name: str) -> models.Room | None:
    """The room of this name, whatever its case and accents. A new name makes a new room."""
    if not name:
        return None
    rooms = models.Room.objects.order_by("pk")
    alike = (room for room in rooms if plain_name(room.name) == plain_name(name))
    return rooms.filter(name=name).first() or next(alike, None) or rooms.create(name=name)
