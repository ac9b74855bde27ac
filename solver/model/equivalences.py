"""Equivalence classes of disciplines, and which classes a pass in one of them covers."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Generic, TypeVar

from solver.model.records import Discipline

Key = TypeVar("Key", bound=int | str)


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


class CoveredClasses(EquivalenceClasses[Key]):
    """What each discipline counts for: its equivalence class, and those that any member of that
    class replaces. A class is named by its least member."""

    def __init__(
        self, equivalents: Mapping[Key, Iterable[Key]], replaces: Mapping[Key, Iterable[Key]]
    ) -> None:
        super().__init__(equivalents)
        self._least: dict[Key, Key] = {}
        for key in sorted(self.neighbours):
            if key not in self._least:
                self._least |= dict.fromkeys(self.merged([key]), key)
        self._covers: dict[Key, frozenset[Key]] = {}
        for key, replaced in replaces.items():
            if classes := self.classes_of(replaced):
                self._covers[self.class_of(key)] = self.covers(key) | classes

    def class_of(self, discipline: Key) -> Key:
        return self._least.get(discipline, discipline)

    def classes_of(self, disciplines: Iterable[Key]) -> set[Key]:
        return {self._least.get(key, key) for key in disciplines}

    def covers(self, discipline: Key) -> frozenset[Key]:
        its_class = self.class_of(discipline)
        return self._covers.get(its_class) or frozenset([its_class])

    def covered_by(self, disciplines: Iterable[Key]) -> set[Key]:
        """The classes that any of these disciplines counts for."""
        covered = self.classes_of(disciplines)
        for replacing in self._covers.keys() & covered:
            covered |= self._covers[replacing]
        return covered


def with_mutual_equivalents(disciplines: Mapping[str, Discipline]) -> dict[str, Discipline]:
    """The disciplines, with each equivalence that is stated on one side stated on both."""
    links = EquivalenceClasses({key: one.equivalents for key, one in disciplines.items()})
    return {
        key: replace(one, equivalents=frozenset(links.neighbours[key] - {key}))
        for key, one in disciplines.items()
    }
