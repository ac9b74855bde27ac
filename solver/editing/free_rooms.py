"""Other rooms for classes whose room the timetable chose."""

from math import inf

from solver.editing.moves import Chain, after
from solver.editing.neighbours import Neighbours
from solver.model import Resource, union


def in_free_rooms(neighbours: Neighbours, moves: Chain) -> Chain:
    """The same moves, with another room for each moved class whose own would be taken or closed,
    if one of its type is free for all its lessons. A class that stays put keeps its room."""
    problem = neighbours.problem
    moved = [move.lesson.offering for move in moves]
    choosing = [key for key in dict.fromkeys(moved) if problem.chooses_room(key)]
    if not choosing:
        return moves
    timetable = after(problem, neighbours.timetable, moves)
    rooms = {key: timetable[key].room for key in moved}

    def is_free(room: str, key: str) -> bool:
        staying = [other for other in neighbours.users(Resource.room(room)) if other not in rooms]
        arriving = [other for other in rooms if rooms[other] == room and other != key]
        busy = union(timetable[other].times for other in staying + arriving)
        is_closed = timetable[key].slots & ~problem.room(room).open_slots
        return not is_closed and not timetable[key].times & busy

    changes = {}
    for key in choosing:
        present = rooms[key]
        if present is not None and not is_free(present, key):
            free = (room for room in _best_fitting_first(neighbours, key) if is_free(room, key))
            if room := next(free, None):
                rooms[key] = changes[key] = room
    return tuple(move._replace(room=changes.pop(move.lesson.offering, None)) for move in moves)


def _best_fitting_first(neighbours: Neighbours, key: str) -> list[str]:
    """A class's possible rooms: first those in which it loses no seat, smallest first, and then
    the others, largest first."""
    problem = neighbours.problem
    seats = problem.seats(key, neighbours.timetable[key].room)
    needed = inf if seats is None else seats

    def misfit(room: str) -> tuple[bool, float]:
        capacity = problem.room(room).capacity
        size = inf if capacity is None else capacity
        return (False, size) if size >= needed else (True, -size)

    return sorted(filter(None, problem.rooms_for(key)), key=misfit)
