"""Order, cycle and partially mapped crossover, on permutations of 0..size-1.

Each writes into `child`, and uses `place` as working memory.
"""

from solver.jit import Array, inlined, kernel

CX, OX, PMX = range(3)


@inlined
def _order(
    first: Array, second: Array, child: Array, place: Array, size: int, start: int, end: int
) -> None:
    """Davis's OX: a slice of the first parent, then the rest in the second's order, from `end`."""
    for i in range(size):
        place[first[i]] = i
        child[i] = first[i]
    free = end
    for i in range(end, end + size):
        gene = second[i % size]
        if not start <= place[gene] < end:
            child[free % size] = gene
            free += 1


@inlined
def _cycle(first: Array, second: Array, child: Array, place: Array, size: int, start: int) -> None:
    """Oliver's CX: cycles of positions come from the parents in turn, beginning at `start`."""
    for i in range(size):
        place[first[i]] = i
        child[i] = -1
    from_first = True
    for offset in range(size):
        i = (start + offset) % size
        is_proper = child[i] < 0 and first[i] != second[i]
        while child[i] < 0:
            child[i] = first[i] if from_first else second[i]
            i = place[second[i]]
        from_first ^= is_proper


@inlined
def _mapped(
    first: Array, second: Array, child: Array, place: Array, size: int, start: int, end: int
) -> None:
    """Goldberg and Lingle's PMX: the second parent, with a slice of the first swapped into it."""
    for i in range(size):
        child[i] = second[i]
        place[second[i]] = i
    for i in range(start, end):
        j = place[first[i]]
        child[i], child[j] = child[j], child[i]
        place[child[i]], place[child[j]] = i, j


@kernel
def cross(
    operator: int,
    first: Array,
    second: Array,
    child: Array,
    place: Array,
    size: int,
    start: int,
    end: int,
) -> None:
    if operator == OX:
        _order(first, second, child, place, size, start, end)
    elif operator == CX:
        _cycle(first, second, child, place, size, start)
    else:
        _mapped(first, second, child, place, size, start, end)
