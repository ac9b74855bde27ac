"""From a problem to the search's arrays, and from those back to a timetable."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from solver.grades.kernel import CLASS, new_scratch
from solver.grades.packing import Packed
from solver.jit import Array, new_generator, records, split
from solver.model import Placement, Problem, Timetable, lesson_mask, slots_of
from solver.search import layout
from solver.search.board import MOST_CHANGES

_GONE = -2
"""A professor of an earlier timetable whom the problem no longer has."""


class Genes(NamedTuple):
    """A timetable as kernels hold it. -1 is a choice still to be made."""

    starts: Array
    professors: Array


class Encoding:
    """Every offering must have someone who could teach it: see `solver.diagnosis.readiness`."""

    def __init__(self, problem: Problem, packed: Packed, home: Timetable | None = None) -> None:
        self.problem, self.offerings = problem, packed.offerings
        self.professors = sorted(problem.professors)
        rooms = sorted({o.room for o in problem.offerings.values() if o.room is not None})
        self._professor = {key: i for i, key in enumerate(self.professors)}
        places = [*problem.offerings_by_cohort, *rooms]
        self._place = {place: len(self.professors) + i for i, place in enumerate(places)}
        self.model = _Builder(self, packed, home or {}).model()

    def places_of(self, key: str) -> list[int]:
        offering = self.problem.offerings[key]
        rooms = [] if offering.room is None else [offering.room]
        return [self._place[place] for place in (*offering.cohorts, *rooms)]

    def professor_index(self, key: str) -> int:
        return self._professor.get(key, _GONE)

    def serving(self, packed: Packed) -> layout.Model:
        """The same model for other profiles."""
        options = packed.demand.options["offering"]
        counts = np.bincount(options, minlength=len(self.offerings))
        offerings = self.model.offerings.copy()
        offerings["last_taker"] = np.cumsum(counts)
        offerings["first_taker"] = offerings["last_taker"] - counts
        takers = records(len(options), layout.TAKER)
        takers["option"] = np.argsort(options, kind="stable")
        takers["profile"] = packed.demand.options["profile"][takers["option"]]
        return self.model._replace(offerings=offerings, takers=takers, demand=packed.demand)

    def encode(self, timetable: Timetable) -> Genes:
        """What no longer suits the problem is left open."""
        model = self.model
        starts = np.full(len(model.lessons), -1, np.int32)
        professors = np.full(len(self.offerings), -1, np.int32)
        for o, key in enumerate(self.offerings):
            if key not in timetable:
                continue
            professor, slots = timetable[key]
            if professor in self.problem.teachers[key]:
                professors[o] = self._professor[professor]
            given = self.problem.week.lessons(slots & self.problem.reach[key])
            for lesson in range(*model.offerings[o][["first_lesson", "last_lesson"]].item()):
                length = model.lessons["length"][lesson]
                if fitting := [item for item in given if item[1] >= length]:
                    given.remove(fitting[0])
                    starts[lesson] = fitting[0][0]
        return Genes(starts, professors)

    def decode(self, genes: Genes) -> Timetable:
        slots = [0] * len(self.offerings)
        lessons = self.model.lessons[["offering", "length"]].tolist()
        for (o, length), start in zip(lessons, genes.starts.tolist(), strict=True):
            slots[o] |= lesson_mask(start, length)
        return {
            key: Placement(self.professors[professor], mask)
            for key, professor, mask in zip(self.offerings, genes.professors, slots, strict=True)
        }


def _append(target: list[int], values: Iterable[int]) -> tuple[int, int]:
    first = len(target)
    target += values
    return first, len(target)


class _Builder:
    def __init__(self, encoding: Encoding, packed: Packed, home: Timetable) -> None:
        self.encoding, self.problem = encoding, encoding.problem
        self.packed, self.home = packed, home
        self.lessons: list[tuple[int, ...]] = []
        self.teachers: list[tuple[int, bool]] = []
        self.starts: list[int] = []
        self.places: list[int] = []
        self.users: dict[int, list[int]] = {}
        self.peers: dict[int, tuple[int, int]] = {}
        cohorts = enumerate(self.problem.offerings_by_cohort, len(encoding.professors))
        for _, members in groupby(cohorts, lambda member: member[1].course):
            numbers = [r for r, _ in members]
            self.peers |= dict.fromkeys(numbers, (numbers[0], numbers[-1] + 1))

    def model(self) -> layout.Model:
        week = self.problem.week
        offerings = [self._offering(o, key) for o, key in enumerate(self.packed.offerings)]
        uses: list[int] = []
        count = max(max(self.users, default=0) + 1, len(self.encoding.professors))
        resources = [self._resource(r, _append(uses, self.users.get(r, ()))) for r in range(count)]
        shape = week.days, week.slots_per_day, week.size, len(self.encoding.professors)
        return layout.Model(
            shape=np.array(
                [(*shape, *split(self.problem.disliked_slots), week.pairs_overlap)], layout.SHAPE
            ),
            pair_start=np.array([week.pair_starts >> n & 1 for n in range(week.size)], np.bool_),
            lessons=np.array(self.lessons, layout.LESSON),
            starts=np.array(self.starts, np.int32),
            offerings=np.array(offerings, layout.OFFERING),
            places=np.array(self.places, np.int32),
            teachers=np.array(self.teachers, layout.TEACHER),
            takers=records(0, layout.TAKER),
            resources=np.array(resources, layout.RESOURCE),
            uses=np.array(uses, np.int32),
            demand=self.packed.demand,
        )

    def _offering(self, o: int, key: str) -> tuple[int, ...]:
        problem, encoding = self.problem, self.encoding
        offering, load, reach = problem.offerings[key], problem.load(key), problem.reach[key]
        first_lesson, first_teacher = len(self.lessons), len(self.teachers)
        for length, count, starts in (
            (2, load // 2, problem.week.pairs_in(reach)),
            (1, load % 2, reach),
        ):
            if count:
                span = _append(self.starts, slots_of(starts))
                self.lessons += [(o, length, *span, *split(starts))] * count
        for name in problem.teachers[key]:
            liked = problem.professors[name].preferred_disciplines
            unpreferred = bool(liked) and offering.discipline not in liked
            self.teachers.append((encoding.professor_index(name), unpreferred))
        places = encoding.places_of(key)
        for resource in [teacher for teacher, _ in self.teachers[first_teacher:]] + places:
            self.users.setdefault(resource, []).append(o)
        home = self.home.get(key)
        return (
            *(load, first_lesson, len(self.lessons), *_append(self.places, places)),
            *(first_teacher, len(self.teachers), 0, 0),
            encoding.professor_index(home.professor) if home else -1,
            *split(home.slots if home else 0),
            *split(offering.pinned_slots),
        )

    def _resource(self, r: int, uses: Sequence[int]) -> tuple[int, ...]:
        week, professors = self.problem.week, self.encoding.professors
        if r >= len(professors):
            is_room = r >= len(professors) + len(self.problem.offerings_by_cohort)
            return (*uses, *self.peers.get(r, (r, r + 1)), 0, False, is_room, *[0] * 6)
        professor = self.problem.professors[professors[r]]
        hours = professor.open_slots.bit_count()
        contract = hours if professor.contract is None else min(hours, professor.contract)
        liked = professor.preferred_slots or week.all_slots
        return (
            *(*uses, r, r + 1, contract, professor.placeholder, False),
            *split(week.all_slots & ~professor.open_slots),
            *split(professor.disliked_slots),
            *split(week.all_slots & ~liked),
        )


def new_state(model: layout.Model, seed: int, stream: int) -> layout.State:
    """An empty board."""
    lessons, offerings = len(model.lessons), len(model.offerings)
    resources, demand = model.resources, model.demand
    cells = records((len(resources), int(model.shape["slots"][0])), layout.CELL)
    for slot in range(cells.shape[1]):
        lo, hi = split(1 << slot)
        cells["count"][:, slot] = (resources["closed_lo"] & lo | resources["closed_hi"] & hi) != 0
    accounts, totals = records(len(resources), layout.ACCOUNT), records(1, layout.TOTALS)
    for pinned_lo, pinned_hi, place in model.offerings[
        ["pinned_lo", "pinned_hi", "first_place"]
    ].tolist():
        accounts["faults"][model.places[place]] += pinned_lo.bit_count() + pinned_hi.bit_count()
    totals["faults"], totals["best_step"] = accounts["faults"].sum(), -1
    journal = layout.Journal(
        changes=records(4 * MOST_CHANGES + lessons, layout.CHANGE),
        touched=records(offerings, layout.TOUCH),
        chain=np.zeros(lessons, np.int32),
        lesson_marks=np.zeros(lessons, np.int64),
        profiles=np.zeros(len(demand.profiles) + 1, np.int32),
        words=np.zeros((2, 64), np.int64),
        taken=np.zeros(len(demand.options), np.bool_),
    )
    state = layout.State(
        totals=totals,
        generator=new_generator(seed, stream),
        starts=np.full(lessons, -1, np.int32),
        professors=np.full(offerings, -1, np.int32),
        classes=records(offerings, CLASS),
        costs=np.zeros(offerings, np.int64),
        cells=cells,
        accounts=accounts,
        standings=records(len(demand.profiles), layout.STANDING),
        taken=np.zeros(len(demand.options), np.bool_),
        memory=records(1 << min((512 * len(demand.profiles)).bit_length(), 22), layout.MEMORY),
        frozen=np.zeros(offerings, np.bool_),
        movable=np.zeros(lessons, np.int32),
        focus=np.zeros(4 * lessons, np.int32),
        best_starts=np.zeros(lessons, np.int32),
        best_professors=np.zeros(offerings, np.int32),
        journal=journal,
        scratch=new_scratch(demand),
    )
    confine(model, state, np.ones(offerings, np.bool_))
    return state


def has_choice(model: layout.Model) -> Array:
    """By offering: whether it could have other slots or another professor."""
    lessons, offerings = model.lessons, model.offerings
    choice = offerings["last_teacher"] - offerings["first_teacher"] > 1
    pinned = np.bitwise_count(offerings["pinned_lo"]) + np.bitwise_count(offerings["pinned_hi"])
    choice |= pinned < offerings["load"]
    if model.shape["pairs_overlap"][0]:  # pinned slots may still be cut into pairs wrongly
        choice[lessons["offering"]] = True
    return choice


def confine(model: layout.Model, state: layout.State, allowed: Array) -> None:
    """Let a thread change only the offerings marked in `allowed`."""
    state.frozen[:] = ~(allowed & has_choice(model))
    lessons = np.flatnonzero(~state.frozen[model.lessons["offering"]])
    cohorts = model.places[model.offerings["first_place"][model.lessons["offering"][lessons]]]
    state.movable[: len(lessons)] = lessons[np.argsort(cohorts, kind="stable")]
    state.totals["movable"], state.totals["focus"] = len(lessons), 0
