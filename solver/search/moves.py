"""Kernels that propose a move: they make it on the board, to be kept or undone."""

from typing import Any

from solver.jit import has_slot, inlined, random_below, random_fraction
from solver.search.board import MOST_CHANGES, change_professor, clashes, move_lesson
from solver.search.layout import Model, State

_LONGEST_CHAIN = 24
_WINDOW = 32
_MOST_PARTS = 5
# How often a move has each trait.
_FOLLOW_PROFESSORS = 0.25
_NEW_PROFESSOR = 0.12
_WHOLE_OFFERING = 0.25
_WHOLE_COURSE = 0.09
_SOME_COHORTS = 0.25


@inlined
def _random_start(model: Model, state: State, lesson: int) -> int:
    entry = model.lessons[lesson]
    pick = random_below(state.generator, entry.last_start - entry.first_start)
    return model.starts[entry.first_start + pick]


@inlined
def _pull(state: State, resource: int, start: int, length: int, size: int) -> int:
    """Add to the chain the lessons that hold a resource in some slots."""
    journal, mark = state.journal, state.totals[0].move
    for slot in range(start, start + length):
        cell = state.cells[resource, slot]
        other = cell.lessons - 1
        if cell.count == 1 and other >= 0 and journal.lesson_marks[other] != mark:
            journal.lesson_marks[other] = mark
            journal.chain[size] = other
            size += 1
    return size


@inlined
def _mirror(start: int, a: int, b: int, width: int) -> int:
    return start + b - a if a <= start < a + width else start + a - b


@inlined
def swap_windows(
    model: Model,
    state: State,
    seed: int,
    a: int,
    b: int,
    width: int,
    follow: float,
    company: tuple[int, int],
) -> bool:
    """A Kempe chain. Send a lesson from the window of slots at `a` to the one at `b`, send back
    whatever held its cohorts there, and so on. Each professor's clash is followed likewise with
    the chance `follow`. Returns False, with nothing changed, if some lesson cannot go."""
    journal, totals = state.journal, state.totals[0]
    if abs(a - b) < width or totals.changes >= MOST_CHANGES:
        return False
    totals.move += 1
    journal.chain[0], journal.lesson_marks[seed] = seed, totals.move
    size, done = 1, 0
    for cohort in range(company[0], company[1]):
        size = _pull(state, cohort, b, width, _pull(state, cohort, a, width, size))
    while done < size:
        lesson = journal.chain[done]
        done += 1
        entry, start = model.lessons[lesson], state.starts[lesson]
        end = start + entry.length
        inside = (a <= start and end <= a + width) or (b <= start and end <= b + width)
        if not inside or state.frozen[entry.offering] or size > _LONGEST_CHAIN:
            return False
        target = _mirror(start, a, b, width)
        if not has_slot(entry.starts_lo, entry.starts_hi, target):
            return False
        offering = model.offerings[entry.offering]
        for i in range(offering.first_place, offering.last_place):
            size = _pull(state, model.places[i], target, entry.length, size)
        if follow > 0 and random_fraction(state.generator) < follow:
            size = _pull(state, state.professors[entry.offering], target, entry.length, size)
    for i in range(size):
        lesson = journal.chain[i]
        move_lesson(model, state, lesson, _mirror(state.starts[lesson], a, b, width))
    return True


@inlined
def _swap_to(
    model: Model, state: State, lesson: int, target: int, follow: float, company: tuple[int, int]
) -> bool:
    """Swap a lesson with whatever is at `target`. A single may take its neighbour along."""
    start, width = state.starts[lesson], model.lessons[lesson].length
    if width == 1 and random_below(state.generator, 3):
        back = 0 if model.pair_start[start] else 1
        if target >= back and not model.pair_start[target - back]:
            target += 1 if back else -1
        fits = min(start, target) >= back and target < model.shape[0].slots
        if fits and model.pair_start[start - back] and model.pair_start[target - back]:
            start, target, width = start - back, target - back, 2
    return swap_windows(model, state, lesson, start, target, width, follow, company)


@inlined
def _free_start(model: Model, state: State, lesson: int) -> int:
    """A random start, where the lesson's professor is free if a few tries find one."""
    professor = state.professors[model.lessons[lesson].offering]
    start = 0
    for _ in range(4):
        start = _random_start(model, state, lesson)
        if not clashes(model, state, professor, lesson, start, 0):
            break
    return start


@inlined
def _other_teacher(model: Model, state: State, o: int) -> int:
    """A random other professor who could teach an offering, or -1."""
    offering = model.offerings[o]
    count = offering.last_teacher - offering.first_teacher
    if count < 2 or state.frozen[o]:
        return -1
    pick = offering.first_teacher + random_below(state.generator, count - 1)
    if model.teachers[pick].professor == state.professors[o]:
        pick = offering.last_teacher - 1
    return model.teachers[pick].professor


@inlined
def _hand_over(model: Model, state: State, o: int, professor: int) -> None:
    """Give an offering to a professor. Whoever then goes over contract passes another one on."""
    for _ in range(3):
        change_professor(model, state, o, professor)
        resource = model.resources[professor]
        if state.accounts[professor].hours <= resource.contract:
            return
        count = resource.last_use - resource.first_use
        offset, relief = random_below(state.generator, count), -1
        for i in range(count):
            o = model.uses[resource.first_use + (offset + i) % count]
            if state.professors[o] == professor and not state.classes[o].moved:
                relief = _other_teacher(model, state, o)
                if relief >= 0:
                    break
        if relief < 0:
            return
        professor = relief


@inlined
def _is_free(model: Model, state: State, o: int, professor: int) -> bool:
    offering = model.offerings[o]
    for lesson in range(offering.first_lesson, offering.last_lesson):
        if clashes(model, state, professor, lesson, state.starts[lesson], 0):
            return False
    return True


@inlined
def _clashing_lesson(model: Model, state: State) -> int:
    """A lesson that the move has put where its professor cannot be, or -1."""
    for i in range(state.totals[0].touched - 1, -1, -1):
        o = state.journal.touched[i].offering
        offering = model.offerings[o]
        for lesson in range(offering.first_lesson, offering.last_lesson):
            if clashes(model, state, state.professors[o], lesson, state.starts[lesson], 1):
                return lesson
    return -1


@inlined
def _rival(model: Model, state: State, lesson: int) -> int:
    """The other lesson in a professor's clash, or this one if there is not exactly one."""
    professor, start = state.professors[model.lessons[lesson].offering], state.starts[lesson]
    for slot in range(start, start + model.lessons[lesson].length):
        cell = state.cells[professor, slot]
        if cell.count == 2 and cell.lessons != lesson + 1:
            return (cell.lessons ^ lesson + 1) - 1
    return lesson


@inlined
def _partner_start(model: Model, state: State, lesson: int, target: int) -> tuple[int, int]:
    """To move an offering whole: its other lesson, and where that goes. That is to the other
    lesson of the offering at `target`, if it has one. (-1, -1) if there is nothing to move."""
    offering = model.offerings[model.lessons[lesson].offering]
    cell = state.cells[model.places[offering.first_place], target]
    if cell.count != 1 or offering.last_lesson - offering.first_lesson < 2:
        return -1, -1
    other = cell.lessons - 1
    theirs = model.offerings[model.lessons[other].offering]
    mine = offering.first_lesson + (lesson == offering.first_lesson)
    if theirs.last_lesson - theirs.first_lesson < 2:
        return mine, _random_start(model, state, mine)
    return mine, state.starts[theirs.first_lesson + (other == theirs.first_lesson)]


@inlined
def _mend(model: Model, state: State, lesson: int) -> tuple[int, int]:
    """Answer a professor's clash by a change of professor, or name a lesson to move and where."""
    if random_below(state.generator, 2):
        lesson = _rival(model, state, lesson)
    o = model.lessons[lesson].offering
    other = _other_teacher(model, state, o)
    if other >= 0 and _is_free(model, state, o, other):
        _hand_over(model, state, o, other)
        return -1, -1
    return lesson, _free_start(model, state, lesson)


@inlined
def _company(model: Model, state: State, o: int) -> tuple[int, int]:
    """Other cohorts of the course that make the same swap, so that they stay in step."""
    cohort = int(model.places[model.offerings[o].first_place])
    first, last = int(model.resources[cohort].first_peer), int(model.resources[cohort].last_peer)
    draw = random_fraction(state.generator)
    if draw < _WHOLE_COURSE:
        return first, last
    if draw < _WHOLE_COURSE + _SOME_COHORTS:
        other = first + random_below(state.generator, last - first)
        return min(cohort, other), max(cohort, other) + 1
    return 0, 0


@inlined
def propose(model: Model, state: State, goal: Any) -> None:
    """One first change, then a few more that answer the professors' clashes it made."""
    totals, generator = state.totals[0], state.generator
    if totals.focus and random_fraction(generator) < goal.focus_share:
        lesson = state.focus[random_below(generator, totals.focus)]
    else:
        # A window that slides along the lessons keeps one course's students in the caches.
        place = totals.steps // 4 + random_below(generator, _WINDOW)
        lesson = state.movable[place % totals.movable]
    o, faults = model.lessons[lesson].offering, totals.faults
    target = _random_start(model, state, lesson)
    follow = 1.0 if random_fraction(generator) < _FOLLOW_PROFESSORS else 0.0
    second = second_target = -1
    company = _company(model, state, o)
    draw = random_fraction(generator)
    if draw < goal.relocate_share:
        move_lesson(model, state, lesson, target)
        lesson = -1
    elif draw < goal.relocate_share + _NEW_PROFESSOR:
        other = _other_teacher(model, state, o)
        if other >= 0:
            _hand_over(model, state, o, other)
            lesson = -1
    elif draw > 1 - _WHOLE_OFFERING:
        second, second_target = _partner_start(model, state, lesson, target)
    for _ in range(_MOST_PARTS):
        if lesson >= 0:
            _swap_to(model, state, lesson, target, follow, company)
        if second >= 0:
            lesson, target, second = second, second_target, -1
            continue
        if totals.faults <= faults:
            return
        lesson, company = _clashing_lesson(model, state), (0, 0)
        if lesson < 0:
            return
        lesson, target = _mend(model, state, lesson)
