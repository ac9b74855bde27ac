"""The links between disciplines: what is equivalent, and which prerequisites form a cycle.

`EquivalenceClasses` and `prerequisite_cycle` work on any keys, so that the application can use them
on row numbers and on codes not yet saved.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Generic, TypeVar

from solver.model.records import Discipline

Key = TypeVar("Key", bound=Hashable)


class EquivalenceClasses(Generic[Key]):
    """Groups of equivalent keys. Equivalence is symmetric and transitive, whoever stated it."""

    def __init__(self, stated: Mapping[Key, Iterable[Key]]) -> None:
        self.neighbours: dict[Key, set[Key]] = defaultdict(set)
        for key, others in stated.items():
            for other in others:
                self.neighbours[key].add(other)
                self.neighbours[other].add(key)

    def merged(self, keys: Iterable[Key]) -> set[Key]:
        """These keys, and all that is equivalent to any of them."""
        members: set[Key] = set()
        pending = list(keys)
        while pending:
            key = pending.pop()
            if key not in members:
                members.add(key)
                pending += self.neighbours.get(key, ())
        return members


def with_mutual_equivalents(disciplines: Mapping[str, Discipline]) -> dict[str, Discipline]:
    """The disciplines, with each equivalence that is stated on one side stated on both."""
    links = EquivalenceClasses({key: one.equivalents for key, one in disciplines.items()})
    return {
        key: replace(one, equivalents=frozenset(links.neighbours[key] - {key}))
        for key, one in disciplines.items()
    }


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
