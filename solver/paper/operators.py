"""AG-MaxHorario's ways to make a timetable: at random, by crossover and by mutation.

They work on the default engine's board, which counts broken rules, and they only ever move whole
lessons. So none can lose, double or unpair one; a child is kept only if the board shows no fault.

A *layer* is a cohort's week, cut into *blocks*: the pairs of slots, and any slots left over. As a
permutation, a layer lists which gene is in each block. Its genes are its lessons, then blanks.
"""

from typing import NamedTuple

import numpy as np

from solver.jit import Array, has_slot, inlined, kernel, random_below, record_type, shuffle
from solver.model import Week
from solver.paper.permutations import cross
from solver.search.board import (
    begin_move,
    clashes,
    move_lesson,
    set_professor,
    set_start,
    undo_move,
)
from solver.search.layout import Model, State

BLOCK = record_type(start=np.int32, length=np.int32)
_PLACEMENT_TRIES = 20


class Layers(NamedTuple):
    blocks: Array
    block_of: Array  # by slot
    cohorts: Array  # resource numbers
    members: Array  # the lessons of the layer at hand
    genes: Array  # by member: a single that shares its block with another has that one's gene
    rows: Array  # permutations: the two parents', the child's, and working memory
    order: Array


def new_layers(model: Model, week: Week, cohorts: int) -> Layers:
    blocks = week.lessons(week.all_slots)
    first = int(model.shape["professors"][0])
    size = week.size + len(model.lessons)
    return Layers(
        blocks=np.array(blocks, BLOCK),
        block_of=np.repeat(
            np.arange(len(blocks), dtype=np.int32), [length for _, length in blocks]
        ),
        cohorts=np.arange(first, first + cohorts, dtype=np.int32),
        members=np.zeros(size, np.int32),
        genes=np.zeros(size, np.int32),
        rows=np.zeros((4, size), np.int32),
        order=np.zeros(size, np.int32),
    )


@kernel
def show(model: Model, state: State, starts: Array, professors: Array) -> None:
    """Put an individual on the board."""
    begin_move(state)
    for o in range(len(professors)):
        if professors[o] != state.professors[o]:
            set_professor(model, state, o, professors[o])
    for lesson in range(len(starts)):
        if starts[lesson] != state.starts[lesson]:
            set_start(model, state, lesson, starts[lesson])


@inlined
def _is_tidy(model: Model, state: State, layers: Layers, lesson: int, start: int) -> bool:
    """Whether a lesson there would leave its block full, as a layer's genes are meant to be."""
    entry, block = model.lessons[lesson], layers.blocks[layers.block_of[start]]
    if entry.length == block.length:
        return start == block.start
    cohort = model.places[model.offerings[entry.offering].first_place]
    return entry.length == 1 and state.cells[cohort, 2 * block.start + 1 - start].count > 0


@inlined
def _place_at_random(model: Model, state: State, layers: Layers, lesson: int) -> bool:
    """At a random start where nothing clashes. Pinned slots are taken first."""
    entry = model.lessons[lesson]
    offering, held = model.offerings[entry.offering], state.classes[entry.offering]
    due_lo, due_hi = offering.pinned_lo & ~held.lo, offering.pinned_hi & ~held.hi
    chosen, highest = -1, -1
    for i in range(entry.first_start, entry.last_start):
        start = model.starts[i]
        count = clashes(model, state, state.professors[entry.offering], lesson, start, 0)
        for place in range(offering.first_place, offering.last_place):
            count += clashes(model, state, model.places[place], lesson, start, 0)
        last = start + entry.length - 1
        draw = random_below(state.generator, 1 << 20)
        draw += (has_slot(due_lo, due_hi, start) + has_slot(due_lo, due_hi, last)) << 21
        draw += _is_tidy(model, state, layers, lesson, start) << 20
        if not count and draw > highest:
            chosen, highest = start, draw
    set_start(model, state, lesson, chosen)
    return chosen >= 0


@kernel
def build_at_random(model: Model, state: State, layers: Layers) -> bool:
    """`popInicial`, for one individual: offerings in random order, each with a random professor
    and random free slots; those with singles last. False if it reaches a dead end."""
    count = len(model.offerings)
    for lesson in range(len(model.lessons)):
        set_start(model, state, lesson, -1)
    for o in range(count):
        layers.order[o] = o
    shuffle(state.generator, layers.order, count)
    for turn in range(2 * count):
        o = layers.order[turn % count]
        offering, placed = model.offerings[o], False
        if offering.load % 2 != turn // count:
            continue
        for _ in range(_PLACEMENT_TRIES):
            if not placed:
                placed = _staff_and_place(model, state, layers, o)
        if not placed:
            return False
    return state.totals[0].faults == 0


@inlined
def _staff_and_place(model: Model, state: State, layers: Layers, o: int) -> bool:
    offering = model.offerings[o]
    pick = random_below(state.generator, offering.last_teacher - offering.first_teacher)
    professor = model.teachers[offering.first_teacher + pick].professor
    set_professor(model, state, o, professor)
    placed, hours = True, 0
    for lesson in range(offering.first_lesson, offering.last_lesson):
        placed = placed and _place_at_random(model, state, layers, lesson)
    for slot in range(model.shape[0].slots):
        hours += state.cells[professor, slot].lessons != 0
    placed &= hours <= model.resources[professor].contract
    for lesson in range(
        offering.first_lesson, offering.first_lesson if placed else offering.last_lesson
    ):
        set_start(model, state, lesson, -1)
    return placed


@inlined
def _list_members(model: Model, layers: Layers, cohort: int) -> int:
    resource, count = model.resources[cohort], 0
    for use in range(resource.first_use, resource.last_use):
        offering = model.offerings[model.uses[use]]
        for lesson in range(offering.first_lesson, offering.last_lesson):
            layers.members[count] = lesson
            count += 1
    return count


@inlined
def _number_genes(state: State, layers: Layers, count: int) -> None:
    """One gene for each block in use on the board. Fills the first permutation with them."""
    first, genes = layers.rows[0], 0
    for block in range(len(layers.blocks)):
        first[block] = -1
    for member in range(count):
        block = layers.block_of[state.starts[layers.members[member]]]
        if first[block] < 0:
            first[block] = genes
            genes += 1
        layers.genes[member] = first[block]
    blank = genes
    for block in range(len(layers.blocks)):
        if first[block] < 0:
            first[block] = blank
            blank += 1


@inlined
def _read_mate(layers: Layers, count: int, starts: Array) -> None:
    """The second permutation: each gene where the mate has its first lesson. Blanks, and genes
    whose block is taken since the mate pairs its singles otherwise, fill what is left."""
    size, second, placed = len(layers.blocks), layers.rows[1], layers.rows[3]
    for block in range(size):
        second[block], placed[block] = -1, 0
    for member in range(count):
        gene, block = layers.genes[member], layers.block_of[starts[layers.members[member]]]
        if not placed[gene] and second[block] < 0:
            second[block], placed[gene] = gene, 1
    gene = 0
    for block in range(size):
        if second[block] < 0:
            while placed[gene]:
                gene += 1
            second[block], placed[gene] = gene, 1


@inlined
def _write_child(model: Model, state: State, layers: Layers, count: int) -> bool:
    """Move the layer's lessons to the third permutation's blocks. Undone unless that is legal and
    new."""
    begin_move(state)
    child, place, allowed = layers.rows[2], layers.rows[3], True
    for block in range(len(layers.blocks)):
        place[child[block]] = block
    for member in range(count):
        lesson = layers.members[member]
        entry, start = model.lessons[lesson], state.starts[lesson]
        source, target = (
            layers.blocks[layers.block_of[start]],
            layers.blocks[place[layers.genes[member]]],
        )
        moved = target.start + min(start - source.start, target.length - 1)
        allowed &= has_slot(entry.starts_lo, entry.starts_hi, moved)
        if allowed and moved != start:
            move_lesson(model, state, lesson, moved)
    if allowed and state.totals[0].changes and not state.totals[0].faults:
        return True
    undo_move(model, state)
    return False


@kernel
def crossover(
    model: Model, state: State, layers: Layers, cohorts: Array, operator: int, mate: Array
) -> bool:
    """Cross the individual on the board with a mate's starts, in the layer of one of `cohorts`
    after another, until the child is feasible. False if no layer gives one."""
    size, rows = len(layers.blocks), layers.rows
    for cohort in cohorts:
        count = _list_members(model, layers, cohort)
        _number_genes(state, layers, count)
        _read_mate(layers, count, mate)
        a, b = random_below(state.generator, size), random_below(state.generator, size)
        cross(operator, rows[0], rows[1], rows[2], rows[3], size, min(a, b), max(a, b) + 1)
        if _write_child(model, state, layers, count):
            return True
    return False


@kernel
def mutate(model: Model, state: State, layers: Layers, cohorts: Array) -> bool:
    """Swap two blocks, not both empty, of the individual on the board. There is one try for each
    of `cohorts`, in that cohort's layer."""
    size, rows = len(layers.blocks), layers.rows
    for cohort in cohorts:
        count = _list_members(model, layers, cohort)
        _number_genes(state, layers, count)
        for block in range(size):
            rows[2, block] = rows[0, block]
        a = layers.block_of[state.starts[layers.members[random_below(state.generator, count)]]]
        b = random_below(state.generator, size)
        rows[2, a], rows[2, b] = rows[2, b], rows[2, a]
        if _write_child(model, state, layers, count):
            return True
    return False
