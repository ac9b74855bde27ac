"""Moving lessons by hand: what each move needs, and whether the rules allow it."""

from collections.abc import Collection, Iterator
from enum import StrEnum
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from solver.editing.chains import ChainSearch
from solver.editing.free_rooms import in_free_rooms
from solver.editing.moves import Chain, Move, PlacedLesson, after
from solver.editing.neighbours import Neighbours
from solver.editing.swaps import swaps
from solver.model import Comfort, Placement, Problem, Timetable, slots_of
from solver.rules import Violation, check_timetable, count_comfort

_SWAPS_CHECKED = 4
_CHAINS_CHECKED = 8


class Way(StrEnum):
    """How a lesson can get to a slot, from the plainest."""

    FREE = "free"
    SWAP = "swap"
    CHAIN = "chain"
    """The move is barred as it is, but a few other moves would free the slot."""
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
        self._after_changing_half: dict[str, Editor] = {}

    def lessons(self, key: str) -> list[PlacedLesson]:
        return self._neighbours.lessons(key)

    def after(self, moves: Collection[Move]) -> dict[str, Placement]:
        """The timetable once all the moves are made."""
        return after(self.problem, self.timetable, moves)

    def team(self, key: str) -> list[str]:
        """A class's professors, one for each place that it has. An empty place holds ""."""
        needed = self.problem.offerings[key].professor_count
        return [*self.timetable[key].professors, *[""] * needed][:needed]

    def with_professor(self, key: str, professor: str, place: int = 0) -> dict[str, Placement]:
        """The timetable with another professor in one place of a class's team."""
        now, team = self.timetable[key], self.team(key)
        team[place] = professor
        changed = self.problem.place(key, now.lessons, filter(None, team), now.room, now.half)
        return {**self.timetable, key: changed}

    def with_room(self, key: str, room: str) -> dict[str, Placement]:
        """The timetable with another room for one class."""
        now = self.timetable[key]
        changed = self.problem.place(key, now.lessons, now.professors, room, now.half)
        return {**self.timetable, key: changed}

    def with_half(self, key: str, half: int) -> dict[str, Placement]:
        """The timetable with one class in that half. The classes with which it took turns in a
        slot take the other half, if they may, and so do those with which they took turns."""
        changed, waiting = dict(self.timetable), {key: half}
        while waiting:
            moving, its_half = waiting.popitem()
            before = self.timetable[moving]
            changed[moving] = self._in_half(moving, its_half)
            for other in self._neighbours.of(moving, before):
                theirs = self.timetable[other]
                took_turns = theirs.slots & before.slots and not theirs.times & before.times
                is_in_the_way = changed[other] is theirs and theirs.times & changed[moving].times
                if took_turns and is_in_the_way and (half_left := self._half_left(other)):
                    waiting[other] = half_left
        return changed

    def _in_half(self, key: str, half: int) -> Placement:
        now = self.timetable[key]
        return self.problem.place(key, now.lessons, now.professors, now.room, half)

    def _half_left(self, key: str) -> int | None:
        """The half that a class could change to, if any."""
        halves = self.problem.halves_for(key) if key in self.movable else ()
        return next((half for half in halves if half != self.timetable[key].half), None)

    def new_violations(self, changed: Timetable) -> list[Violation]:
        """The rules that a changed timetable breaks and this one does not."""
        near = self._near(changed)

        def broken(timetable: Timetable) -> list[Violation]:
            return check_timetable(self.problem, {key: timetable[key] for key in near}, whole=False)

        after_the_change = broken(changed)
        before = broken(self.timetable) if after_the_change else []
        return [
            new
            for new in after_the_change
            if not any(old.rule is new.rule and new.rule.is_no_worse(new, old) for old in before)
        ]

    def comfort_change(self, moves: Collection[Move]) -> Comfort:
        """By how much the moves would raise each comfort term's count. A term counts for one class,
        professor or cohort at a time, so all but the moved classes' neighbours cancel out."""
        changed = self.after(moves)
        near = self._near(changed)
        before, later = (
            vars(count_comfort(self.problem, {key: timetable[key] for key in near}))
            for timetable in (self.timetable, changed)
        )
        return Comfort(**{name: later[name] - before[name] for name in before})

    def _near(self, changed: Timetable) -> list[str]:
        """The classes that share a resource with one that changed."""
        near: dict[str, None] = {}
        for key, placement in changed.items():
            if placement is not self.timetable[key]:
                near |= dict.fromkeys(self._neighbours.of(key, placement))
        return list(near)

    def hints(self, lesson: PlacedLesson, within: int | None = None) -> list[Hint]:
        """A hint for each slot where the lesson could start and change something: in the whole
        week, or `within` some of its slots."""
        week, held = self.problem.week, self.timetable[lesson.offering].slots
        starts = week.starts_in(week.all_slots if within is None else within, lesson.length)
        return [self.hint(lesson, n) for n in slots_of(starts) if Move(lesson, n).slots & ~held]

    def hint(self, lesson: PlacedLesson, target: int) -> Hint:
        """The plainest way to the target. A class changes half only if that gives a plainer one."""
        key, hint = lesson.offering, self._hint(Move(lesson, target), self)
        if hint.way is Way.FREE or (half := self._half_left(key)) is None:
            return hint
        if key not in self._after_changing_half:
            changed = {**self.timetable, key: self._in_half(key, half)}
            self._after_changing_half[key] = Editor(self.problem, changed, self.movable)
        other = self._hint(Move(lesson, target, half=half), self._after_changing_half[key])
        return min(hint, other, key=lambda each: list(Way).index(each.way))

    def _hint(self, move: Move, finder: "Editor") -> Hint:
        """Find a move's plainest way. `finder` proposes ways, with the class in its new half."""
        obstacles: list[Violation] = []
        for plain in finder._plain_ways(move):
            moves = in_free_rooms(finder._neighbours, plain)
            broken = self.new_violations(self.after(moves))
            if not broken:
                return Hint(move.target, Way.SWAP if len(moves) > 1 else Way.FREE, moves, [])
            obstacles = obstacles or broken
        for chain in finder._chains(move):
            if not self.new_violations(self.after(chain)):
                return Hint(move.target, Way.CHAIN, chain, obstacles)
        return Hint(move.target, Way.BARRED, (), obstacles)

    def _plain_ways(self, move: Move) -> list[Chain]:
        """The ways to try first: a swap if the lesson's students are busy at the target. Otherwise
        the move alone, and failing that a swap with another subgroup's lesson."""
        found = list(islice(swaps(self._neighbours, move, self.movable), _SWAPS_CHECKED))
        students_are_busy = any(
            self.problem.share_students(move.lesson.offering, other.offering)
            for other in self._neighbours.blockers(move)
        )
        return found if found and students_are_busy else [(move,), *found]

    def _chains(self, move: Move) -> Iterator[Chain]:
        """The chains to try. Another room upsets fewer people than another time, so the first
        search moves no class for the sake of a chosen room. The second does, if no room is free."""
        for search in self._searches:
            chain = None
            for chain in islice(search.chains(move), _CHAINS_CHECKED):
                yield in_free_rooms(self._neighbours, chain)
            if chain is None:  # with rooms in the way too, there would be none either
                return

    @cached_property
    def _searches(self) -> list[ChainSearch]:
        neighbours = [self._neighbours]
        if any(map(self.problem.chooses_room, self.timetable)):
            neighbours.insert(0, Neighbours(self.problem, self.timetable, rooms_may_change=True))
        return [ChainSearch(each, self.movable) for each in neighbours]

    def professors_for(self, key: str, place: int = 0) -> list[str]:
        """The professors who could take one place in a class's team, at its present times."""
        colleagues = [one for n, one in enumerate(self.team(key)) if n != place]
        return [
            professor
            for professor in self.problem.qualified[self.problem.offerings[key].discipline]
            if professor not in colleagues
            and not self.new_violations(self.with_professor(key, professor, place))
        ]

    def rooms_for(self, key: str) -> list[str]:
        """The rooms that the timetable could give a class, at its present times."""
        return [
            room
            for room in filter(None, self.problem.rooms_for(key))
            if not self.new_violations(self.with_room(key, room))
        ]
