"""Prerequisites that wait for each other, so that no student can ever meet them."""

from collections.abc import Collection, Iterable, Mapping
from itertools import chain

from solver.model.equivalences import Key


def prerequisite_cycle(prerequisites: Mapping[Key, Iterable[Key]], through: Key) -> list[Key]:
    """A shortest cycle that starts at `through`, or an empty list if there is none. Each key in it
    is a prerequisite of the next, and the last of the first."""
    needed_by = {through: through}
    queue = [through]
    for key in queue:
        for prerequisite in prerequisites.get(key, ()):
            if prerequisite == through:
                cycle = [through]
                while key != through:
                    cycle.append(key)
                    key = needed_by[key]
                return cycle
            if prerequisite not in needed_by:
                needed_by[prerequisite] = key
                queue.append(prerequisite)
    return []


def deadlocks(needs: Mapping[Key, Iterable[Collection[Key]]]) -> dict[Key, list[Key]]:
    """The disciplines that nobody could ever start, each with those that it waits for. Each of a
    discipline's `needs` is met by any one of its members, so a circle with a way out is none."""
    unmet = {key: list(entries) for key, entries in needs.items()}
    while True:
        still = {
            key: [options for options in entries if all(unmet.get(other) for other in options)]
            for key, entries in unmet.items()
            if entries
        }
        if still == unmet:
            return {key: list(chain(*entries)) for key, entries in unmet.items()}
        unmet = still
