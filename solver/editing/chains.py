"""Free a slot for a lesson by moving what is in the way, and what is in the way of that."""

from collections.abc import Collection, Iterator
from functools import cache

from solver.editing.moves import Chain, Move, PlacedLesson
from solver.editing.neighbours import Neighbours
from solver.model import slots_of, union
from solver.rules.domains import domains_of

LONGEST_CHAIN = 6
_MOST_NODES = 400


class ChainSearch:
    """Finds the chains of moves that free a slot, for one wanted move after another.

    It knows only of clashes, closed slots, pins and lessons that need a day each, so the caller
    must hold each chain against the rules.
    """

    def __init__(self, neighbours: Neighbours, movable: Collection[str]) -> None:
        self.neighbours, self.movable = neighbours, movable
        self._nodes = 0
        self._targets = cache(self._find_targets)
        self._displaced_by = cache(self._find_displaced)

    def chains(self, move: Move) -> Iterator[Chain]:
        """Chains that start with the move, shortest first."""
        self._nodes = 0
        if move.target in self._targets(move.lesson):
            waiting = self._displaced_by(move)
            for length in range(1 + len(waiting), LONGEST_CHAIN + 1):
                for chain in self._extend((move,), waiting, length):
                    if len(chain) == length:
                        yield chain

    def _find_targets(self, lesson: PlacedLesson) -> list[int]:
        """Where a lesson could start if nothing were in its way."""
        problem, key = self.neighbours.problem, lesson.offering
        domains = domains_of(problem)
        if key not in self.movable or domains.required_slots.get(key, 0) & lesson.slots:
            return []
        slots = domains.open_slots(key)
        for resource in self.neighbours.held_by(key, self.neighbours.timetable[key]):
            slots &= domains.open_slots(resource)
        return list(slots_of(problem.week.starts_in(slots, lesson.length)))

    def _claimed_by(self, move: Move, lesson: PlacedLesson) -> int:
        """The slots that a move closes to one of its rivals. To another lesson of its own class
        it closes the whole day, if each needs a day to itself."""
        problem, key = self.neighbours.problem, move.lesson.offering
        if lesson.offering == key and key in domains_of(problem).on_different_days:
            return problem.week.day_mask(move.target // problem.week.slots_per_day)
        return move.slots

    def _find_displaced(self, move: Move) -> list[PlacedLesson]:
        siblings = [
            other
            for other in self.neighbours.lessons(move.lesson.offering)
            if other != move.lesson and other.slots & self._claimed_by(move, other)
        ]
        return list(dict.fromkeys([*self.neighbours.blockers(move), *siblings]))

    def _extend(self, moves: Chain, waiting: list[PlacedLesson], length: int) -> Iterator[Chain]:
        """Find a place for each displaced lesson, in a chain of at most `length` moves."""
        if not waiting:
            yield moves
            return
        self._nodes += 1
        if self._nodes >= _MOST_NODES:
            return
        lesson, *others = waiting
        rivals = self.neighbours.rivals(lesson.offering)
        lifted = {*waiting, *(move.lesson for move in moves)}
        taken = union(self._claimed_by(move, lesson) for move in moves if move.lesson in rivals)
        vacated = union(other.slots for other in lifted)
        options = [Move(lesson, target) for target in self._targets(lesson)]
        for move in sorted(options, key=lambda move: not move.slots & vacated):
            if move.slots & taken:
                continue
            displaced = [other for other in self._displaced_by(move) if other not in lifted]
            if len(moves) + 1 + len(others) + len(displaced) <= length:
                yield from self._extend((*moves, move), others + displaced, length)
