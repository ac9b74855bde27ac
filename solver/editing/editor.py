"""Moving lessons by hand: what each move needs, and whether the rules allow it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from enum import StrEnum
from typing import NamedTuple

from solver.model import Placement, Problem, Timetable, lesson_mask, slots_of
from solver.rules.checking import Rule, Violation, check_timetable

LONGEST_CHAIN = 6
_CHAIN_NODES = 400


class Lesson(NamedTuple):
    offering: str
    first: int
    length: int

    @property
    def slots(self) -> int:
        return lesson_mask(self.first, self.length)


class Move(NamedTuple):
    lesson: Lesson
    target: int

    @property
    def slots(self) -> int:
        return lesson_mask(self.target, self.lesson.length)


class Way(StrEnum):
    FREE = "free"
    SWAP = "swap"
    CHAIN = "chain"
    """Barred as it is, but a few other moves would free it."""
    BARRED = "barred"


class Hint(NamedTuple):
    target: int
    way: Way
    moves: tuple[Move, ...]
    obstacles: list[Violation]
    """What the plain move or swap would break."""


def after(timetable: Timetable, moves: Collection[Move]) -> dict[str, Placement]:
    changed = dict(timetable)
    for lifting in (True, False):
        for move in moves:
            professor, slots = changed[move.lesson.offering]
            slots = slots & ~move.lesson.slots if lifting else slots | move.slots
            changed[move.lesson.offering] = Placement(professor, slots)
    return changed


class Editor:
    """Only offerings in `movable` are moved. The timetable may already break rules."""

    def __init__(self, problem: Problem, timetable: Timetable, movable: Collection[str]) -> None:
        self.problem, self.timetable, self.movable = problem, timetable, movable
        self._users: dict[object, list[str]] = defaultdict(list)
        for key, placement in timetable.items():
            for resource in self._resources(key, placement):
                self._users[resource].append(key)
        self._rivals: dict[str, dict[Lesson, int]] = {}
        self._nodes = 0

    def _resources(self, key: str, placement: Placement) -> list[object]:
        offering = self.problem.offerings[key]
        rooms = [("room", offering.room)] if offering.room else []
        return [placement.professor, *offering.cohorts, *rooms]

    def lessons(self, key: str) -> list[Lesson]:
        return [Lesson(key, *item) for item in self.problem.week.lessons(self.timetable[key].slots)]

    def new_violations(self, changed: Timetable) -> list[Violation]:
        """The rules that a changed timetable breaks and this one does not."""
        near = {
            other: None
            for key, placement in changed.items()
            if placement != self.timetable[key]
            for resource in self._resources(key, placement)
            for other in self._users[resource]
        }

        def broken(timetable: Timetable) -> list[Violation]:
            return check_timetable(self.problem, {key: timetable[key] for key in near}, whole=False)

        old = broken(self.timetable)
        return [new for new in broken(changed) if not any(_covers(known, new) for known in old)]

    def hints(self, lesson: Lesson) -> list[Hint]:
        starts = self._starts(lesson, self.problem.week.all_slots)
        held = self.timetable[lesson.offering].slots  # a move within these would change nothing
        return [self.hint(lesson, n) for n in starts if Move(lesson, n).slots & ~held]

    def hint(self, lesson: Lesson, target: int) -> Hint:
        move = Move(lesson, target)
        cohorts = set(self.problem.offerings[lesson.offering].cohorts)
        occupants = [
            other
            for other in self._blockers(move)
            if cohorts.intersection(self.problem.offerings[other.offering].cohorts)
        ]
        back = [Move(other, other.first + lesson.first - target) for other in occupants]
        swappable = all(
            not other.slots & ~move.slots and other.offering in self.movable for other in occupants
        )
        plain = (move, *back) if swappable else (move,)
        obstacles = self.new_violations(after(self.timetable, plain))
        if not obstacles:
            return Hint(target, Way.SWAP if len(plain) > 1 else Way.FREE, plain, [])
        chain = self._shortest_chain(move) if move.target in self._allowed(lesson) else None
        if chain and not self.new_violations(after(self.timetable, chain)):
            return Hint(target, Way.CHAIN, chain, obstacles)
        return Hint(target, Way.BARRED, (), obstacles)

    def professors_for(self, key: str) -> list[str]:
        """Those who are qualified and free for an offering at its present times."""
        slots = self.timetable[key].slots
        return [
            professor
            for professor in self.problem.qualified[self.problem.offerings[key].discipline]
            if not self.new_violations({**self.timetable, key: Placement(professor, slots)})
        ]

    def _starts(self, lesson: Lesson, slots: int) -> list[int]:
        return list(slots_of(self.problem.week.pairs_in(slots) if lesson.length == 2 else slots))

    def _allowed(self, lesson: Lesson) -> list[int]:
        offering = self.problem.offerings[lesson.offering]
        if lesson.offering not in self.movable or offering.pinned_slots & lesson.slots:
            return []
        professor = self.problem.professors[self.timetable[lesson.offering].professor]
        return self._starts(lesson, offering.open_slots & professor.open_slots)

    def _rivals_of(self, key: str) -> dict[Lesson, int]:
        """The lessons that cannot share a slot with this offering's, and their slots."""
        if key not in self._rivals:
            keys = (
                k
                for resource in self._resources(key, self.timetable[key])
                for k in self._users[resource]
            )
            self._rivals[key] = {lesson: lesson.slots for k in keys for lesson in self.lessons(k)}
        return self._rivals[key]

    def _blockers(self, move: Move) -> list[Lesson]:
        wanted, rivals = move.slots, self._rivals_of(move.lesson.offering)
        return [other for other, slots in rivals.items() if slots & wanted and other != move.lesson]

    def _shortest_chain(self, move: Move) -> tuple[Move, ...] | None:
        self._nodes = 0
        waiting = self._blockers(move)
        for length in range(1 + len(waiting), LONGEST_CHAIN + 1):
            if chain := next(self._chains((move,), waiting, length), None):
                return chain
        return None

    def _chains(
        self, moves: tuple[Move, ...], waiting: list[Lesson], length: int
    ) -> Iterator[tuple[Move, ...]]:
        """Find a place for each displaced lesson, which may displace others in turn."""
        if not waiting:
            yield moves
            return
        lesson, rivals = waiting[0], self._rivals_of(waiting[0].offering)
        lifted = {*waiting, *(move.lesson for move in moves)}
        taken = sum(
            {1 << slot for move in moves if move.lesson in rivals for slot in slots_of(move.slots)}
        )
        self._nodes += 1
        for target in self._allowed(lesson) if self._nodes < _CHAIN_NODES else ():
            move = Move(lesson, target)
            if not move.slots & taken:
                rest = waiting[1:] + [
                    other for other in self._blockers(move) if other not in lifted
                ]
                if len(moves) + 1 + len(rest) <= length:
                    yield from self._chains((*moves, move), rest, length)


def _covers(known: Violation, new: Violation) -> bool:
    """Whether a violation is one that was already there, or what is left of it."""
    if (known.rule, known.who) != (new.rule, new.who) or not {*new.offerings} <= {*known.offerings}:
        return False
    if new.rule in (Rule.LOAD, Rule.PAIRS):
        return known.slots.bit_count() == new.slots.bit_count()
    return not new.slots & ~known.slots
