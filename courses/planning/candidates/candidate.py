"""A change to the term's offerings that a plan may decide on."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from courses.models import Decision
from solver.model import Ids, Offering

Kind = Decision.Kind


class Alternatives(NamedTuple):
    """The offerings among which some students choose their electives, and how many they take."""

    offerings: Ids
    taken: int


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A class to open, merge or close. One of kind `OPEN` is an optional offering of the term."""

    key: str
    """A name for the change, which stays the same as long as the offerings and the cohorts do."""
    kind: Kind
    discipline: str
    """The discipline's code."""
    name: str
    cohorts: tuple[str, ...]
    """The names of the cohorts of the class that would open or close, the host first."""
    students: int
    """About how many students would be in it. For another section: how many lack a seat."""
    teaching_hours: int
    """What it would cost, or save if negative."""
    professors: tuple[str, ...] = ()
    """The names of the hired professors who are qualified for the class that would open."""
    takes_any_professor: bool = False
    """Whether the coordinator may name one who is not qualified yet. That is so where the term has
    no other class of the discipline, which they would become qualified for too."""
    overdue: int = 0
    """For a special class: how many of its students have it overdue. The others have it due."""
    have_time: int = 0
    """For a special class: about how many of its students would not have to drop another."""
    is_offered: bool = False
    """For a special class: whether the term has another class that counts for the discipline."""
    has_namesake: bool = False
    """For a special class: whether a discipline of the same name and load is offered, but not
    declared equivalent. Declaring it may serve these students at no cost."""
    undivided: int = 0
    """For a special class: how many of its students are in records that each stand for more than
    a class of it can seat. All whom one record stands for get the same grade."""
    withdraws: int = 0
    """For a closing: how many students have the discipline due. With any, it must be allowed."""
    alternatives: frozenset[Alternatives] = frozenset()
    """For closing an elective: its alternatives. Nothing is withdrawn while enough stay open."""
    is_uncounted: bool = False
    """For a closing: whether one of its cohorts has no recorded student. It may have any number
    who are not recorded, so it closes only if the coordinator marks it."""
    adds: tuple[Offering, ...] = ()
    """The class that would open, and then those of its parts."""
    removes: tuple[str, ...] = ()
    """The ids of the offerings that would go. A merge's host is first."""

    @property
    def label(self) -> str:
        """Its name and cohorts, such as "Cálculo I (ADM 1º A + DIR 1º A)"."""
        return f"{self.name} ({' + '.join(self.cohorts)})"

    @property
    def offerings(self) -> tuple[str, ...]:
        """The ids of all the offerings that it would open or close."""
        return (*(offering.id for offering in self.adds), *self.removes)

    @property
    def is_new_class(self) -> bool:
        """Whether it adds a class that the term lacks. The coordinator may name its professor."""
        return self.kind in (Kind.SPECIAL, Kind.SECTION)

    @property
    def needs_professor(self) -> bool:
        """Whether it opens only with a professor who is named for it, or is to be hired."""
        return self.is_new_class and not self.professors


def without_rivals(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Candidates that can all be made together. Of two that touch one class, the first stays."""
    chosen, touched = [], set[str]()
    for candidate in candidates:
        if touched.isdisjoint(candidate.offerings):
            chosen.append(candidate)
            touched.update(candidate.offerings)
    return chosen
