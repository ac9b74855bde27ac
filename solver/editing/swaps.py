"""Swaps: the cohort's lessons that are in a lesson's way go back to the slots that it leaves."""

from collections.abc import Collection, Iterator

from solver.editing.moves import Chain, Move, PlacedLesson
from solver.editing.neighbours import Neighbours
from solver.model import slots_of, union


def swaps(neighbours: Neighbours, move: Move, movable: Collection[str]) -> Iterator[Chain]:
    """The ways to swap, from the plainest. None gives the students two lessons at once, and none
    moves a lesson that is not in the way. Other rules are the caller's to check.

    The lessons need not be alike. A block of four swaps with two pairs, and a pair swaps with a
    block if the rest of its own day is free.
    """
    offerings = neighbours.problem.offerings
    cohorts = set(offerings[move.lesson.offering].cohorts)
    occupants = [
        other
        for other in neighbours.blockers(move)
        if cohorts.intersection(offerings[other.offering].cohorts)
    ]
    if occupants and all(other.offering in movable for other in occupants):
        longest_first = sorted(occupants, key=lambda other: -other.length)
        yield from _send_back(neighbours, (move,), longest_first)


def _send_back(
    neighbours: Neighbours, moves: Chain, waiting: list[PlacedLesson]
) -> Iterator[Chain]:
    if not waiting:
        yield moves
        return
    problem, (lesson, *others) = neighbours.problem, waiting
    now_at = neighbours.rivals(lesson.offering) | {move.lesson: move.slots for move in moves}
    busy = union(
        slots
        for other, slots in now_at.items()
        if other not in waiting
        and problem.share_students(lesson.offering, other.offering)
        and neighbours.share_a_week(lesson.offering, other.offering)
    )
    asked, week = moves[0], problem.week
    mirrored = lesson.start - (asked.target - asked.lesson.start)
    starts = slots_of(week.starts_in(week.all_slots & ~busy, lesson.length))
    ways_back = [Move(lesson, start) for start in starts]

    def distance(back: Move) -> tuple[int, int]:
        return (back.slots & ~asked.lesson.slots).bit_count(), abs(back.target - mirrored)

    for back in sorted(ways_back, key=distance):
        if back.slots & asked.lesson.slots:
            yield from _send_back(neighbours, (*moves, back), others)
