"""AG-MaxHorario's crossover and mutation.

They work on a state of the default engine, which counts violations, and they only ever move whole
lessons. So none can lose, double or unpair one; a child is kept only if it has no violation.

A *layer* is a cohort's week, cut into *blocks*: the pairs of slots, and any slots left over. As a
permutation, a layer lists which gene is in each block. Its genes are its lessons, then blanks.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.jit import Array, has_slot, inlined, kernel, random_below, record_type
from solver.paper.permutations import cross
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.changes import begin_move, move_lesson, undo_move
from solver.search.kernels.occupancy import set_resource, set_start

BLOCK = record_type(start=np.int32, length=np.int32)


class Layers(NamedTuple):
    """The blocks of the week, and working memory for one layer."""

    blocks: Array
    block_of: Array  # by slot
    cohorts: Array  # resource numbers
    members: Array  # the lessons of the layer at hand
    genes: Array  # by member: a single that shares its block with another has that one's gene
    rows: Array  # permutations: the two parents', the child's, and working memory
    order: Array


def new_layers(model: Model, blocks: Sequence[tuple[int, int]], cohorts: list[int]) -> Layers:
    """Make the layers from each block's start and length, and the cohorts' resource numbers."""
    size = int(model.shape["slots"][0]) + len(model.lessons)
    lengths = [length for _, length in blocks]
    return Layers(
        blocks=np.array([tuple(block) for block in blocks], BLOCK),
        block_of=np.repeat(np.arange(len(blocks), dtype=np.int32), lengths),
        cohorts=np.array(cohorts, np.int32),
        members=np.zeros(size, np.int32),
        genes=np.zeros(size, np.int32),
        rows=np.zeros((4, size), np.int32),
        order=np.zeros(size, np.int32),
    )


@kernel
def load_individual(model: Model, state: State, starts: Array, assigned: Array) -> None:
    """Make the state hold an individual."""
    begin_move(state)
    for d in range(len(assigned)):
        if assigned[d] != state.assigned[d]:
            set_resource(model, state, d, assigned[d])
    for lesson in range(len(starts)):
        if starts[lesson] != state.starts[lesson]:
            set_start(model, state, lesson, starts[lesson])


@inlined
def _list_members(model: Model, layers: Layers, cohort: int) -> int:
    """List a cohort's lessons, and return how many they are."""
    resource, count = model.resources[cohort], 0
    for use in range(resource.first_use, resource.use_end):
        offering = model.offerings[model.demands[model.uses[use]].offering]
        for lesson in range(offering.first_lesson, offering.lesson_end):
            layers.members[count] = lesson
            count += 1
    return count


@inlined
def _number_genes(state: State, layers: Layers, count: int) -> None:
    """Fill the first permutation from the state: a gene for each block in use, then blanks."""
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
    """Fill the second permutation, with each gene where the mate has its first lesson. Blanks, and
    genes whose block is taken since the mate pairs its singles otherwise, fill what is left."""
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
        source = layers.blocks[layers.block_of[start]]
        target = layers.blocks[place[layers.genes[member]]]
        moved = target.start + min(start - source.start, target.length - 1)
        allowed &= has_slot(entry.starts_lo, entry.starts_hi, moved)
        if allowed and moved != start:
            move_lesson(model, state, lesson, moved)
    if allowed and state.totals[0].changes and not state.totals[0].violations:
        return True
    undo_move(model, state)
    return False


@kernel
def crossover(
    model: Model, state: State, layers: Layers, cohorts: Array, operator: int, mate: Array
) -> bool:
    """Cross the individual in the state with a mate's starts, in the layer of one of `cohorts`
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
    """Swap two blocks, not both empty, of the individual in the state. There is one try for each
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
