"""Moving lessons by hand: what each move needs, and whether the rules allow it."""

from collections.abc import Collection
from enum import StrEnum
from itertools import islice
from typing import NamedTuple

from solver.editing.chains import Chain, ChainSearch
from solver.editing.moves import Move, PlacedLesson, after
from solver.editing.neighbours import Neighbours
from solver.model import Placement, Problem, Timetable, slots_of
from solver.rules import Violation, check_timetable
from solver.rules.base import HardRule

_CHAINS_CHECKED = 8


class Way(StrEnum):
    """How a lesson can get to a slot."""

    FREE = "free"
    SWAP = "swap"
    CHAIN = "chain"
    """Barred as it is, but a few other moves would free it."""
    BARRED = "barred"


class Hint(NamedTuple):
    """What dropping a lesson at `target` would do."""

    target: int
    way: Way
    moves: Chain
    obstacles: list[Violation]
    """What the plain move or swap would break."""


class Editor:
    """Answers questions about one timetable, which may already break rules. It changes nothing,
    and never proposes to move an offering that is not in `movable`."""

    def __init__(self, problem: Problem, timetable: Timetable, movable: Collection[str]) -> None:
        self.problem, self.timetable, self.movable = problem, timetable, movable
        self._neighbours = Neighbours(problem, timetable)

    def lessons(self, key: str) -> list[PlacedLesson]:
        return self._neighbours.lessons(key)

    def after(self, moves: Collection[Move]) -> dict[str, Placement]:
        """The timetable once all the moves are made."""
        return after(self.problem, self.timetable, moves)

    def with_professor(self, key: str, professor: str) -> dict[str, Placement]:
        """The timetable with another professor for one class."""
        now = self.timetable[key]
        return {**self.timetable, key: self.problem.place(key, now.lessons, [professor], now.room)}

    def new_violations(self, changed: Timetable) -> list[Violation]:
        """The rules that a changed timetable breaks and this one does not."""
        near: dict[str, None] = {}
        for key, placement in changed.items():
            if placement is not self.timetable[key]:
                near |= dict.fromkeys(self._neighbours.of(key, placement))

        def broken(timetable: Timetable) -> list[Violation]:
            return check_timetable(self.problem, {key: timetable[key] for key in near}, whole=False)

        after_the_change = broken(changed)
        before = broken(self.timetable) if after_the_change else []
        return [new for new in after_the_change if not any(_covers(old, new) for old in before)]

    def hints(self, lesson: PlacedLesson) -> list[Hint]:
        """One for each slot where the lesson could start and change something."""
        week, held = self.problem.week, self.timetable[lesson.offering].slots
        targets = slots_of(week.starts_in(week.all_slots, lesson.length))
        return [self.hint(lesson, n) for n in targets if Move(lesson, n).slots & ~held]

    def hint(self, lesson: PlacedLesson, target: int) -> Hint:
        move = Move(lesson, target)
        plain = self._move_or_swap(move)
        obstacles = self.new_violations(self.after(plain))
        if not obstacles:
            return Hint(target, Way.SWAP if len(plain) > 1 else Way.FREE, plain, [])
        chains = ChainSearch(self._neighbours, self.movable).chains(move)
        for chain in islice(chains, _CHAINS_CHECKED):
            if not self.new_violations(self.after(chain)):
                return Hint(target, Way.CHAIN, chain, obstacles)
        return Hint(target, Way.BARRED, (), obstacles)

    def _move_or_swap(self, move: Move) -> Chain:
        """What the cohort has at the target goes back the other way, if all of it can."""
        offerings = self.problem.offerings
        cohorts = set(offerings[move.lesson.offering].cohorts)
        occupants = [
            other
            for other in self._neighbours.blockers(move)
            if cohorts.intersection(offerings[other.offering].cohorts)
        ]
        for other in occupants:
            if other.slots & ~move.slots or other.offering not in self.movable:
                return (move,)
        distance = move.target - move.lesson.start
        return (move, *(Move(other, other.start - distance) for other in occupants))

    def professors_for(self, key: str) -> list[str]:
        """Those who could teach an offering at its present times."""
        return [
            professor
            for professor in self.problem.qualified[self.problem.offerings[key].discipline]
            if not self.new_violations(self.with_professor(key, professor))
        ]


def _covers(old: Violation, new: Violation) -> bool:
    """Whether a violation is one that was already there, or what is left of it."""
    if old.rule is not new.rule:
        return False
    return new.rule.is_no_worse(new, old) if isinstance(new.rule, HardRule) else new == old
