"""The grades that follow an edit by hand. A hint and the edit itself both ask here, so they agree.

Where seats are scarce, only the students whom a move touches are seated again, and nobody else
loses a seat. That alone could not undo itself: a seat given up may be taken at once. So each edit
remembers the grades that it changed, and a return to an earlier timetable brings them back.
"""

import hashlib
from functools import cached_property
from typing import TYPE_CHECKING

from courses import models
from courses.problem.term_data import TermData
from courses.versions import storing
from solver.model import Grades, Timetable
from solver.rules import total_hours

if TYPE_CHECKING:
    from solver.editing import Graded, Held

_EDITS_REMEMBERED = 100


class Regrader:
    """Grades the timetables that a draft could change to from its present `timetable`."""

    def __init__(self, version: models.Version, data: TermData, timetable: Timetable) -> None:
        self.version, self.data, self.timetable = version, data, timetable
        self._is_current = version.revision == data.revision

    @cached_property
    def previous(self) -> Grades:
        """The grades that the draft has now."""
        return storing.grades_of(self.version, self.data)

    def hours(self, timetable: Timetable) -> int:
        """A timetable's student-hours, without the work of listing its grades."""
        if (remembered := self._remembered(timetable)) is not None:
            return total_hours(self.data.problem, remembered)
        return self.data.grader.hours(timetable, self._held)

    def recalls(self, timetable: Timetable) -> bool:
        """Whether the draft has been like this before, and would get those grades back."""
        return self._remembered(timetable) is not None

    def graded(self, timetable: Timetable) -> "Graded":
        """The grades for a changed timetable. A student keeps a grade that is still as good."""
        grader = self.data.grader
        remembered = self._remembered(timetable)
        held = self._held if remembered is None else grader.held(remembered, timetable)
        graded = grader.grade(timetable, held=held)
        grades = grader.steady(timetable, graded.grades, remembered or self.previous)
        return graded._replace(grades=grades)

    def remember(self, timetable: Timetable, grades: Grades) -> None:
        """Store the grades that an edit replaces. Call it with the edit's timetable and grades."""
        memories = self.version.seat_memories
        if not self._is_current:
            memories.all().delete()
        elif self.data.grader.scarce and self._digest(timetable) != self._own_digest:
            changed = {
                self.data.students[code].pk: [self.data.offerings[key].uid for key in grade]
                for code, grade in self.previous.items()
                if grades.get(code) != grade
            }
            memories.create(times=self._own_digest, grades=changed)
            oldest = list(memories.values_list("pk", flat=True)[_EDITS_REMEMBERED:])
            memories.filter(pk__in=oldest).delete()

    @cached_property
    def _held(self) -> "Held | None":
        """The seats that students hold now. Where none is scarce, a hint need read no grade."""
        if not self.data.grader.scarce:
            return None
        return self.data.grader.held(self.previous, self.timetable if self._is_current else None)

    @cached_property
    def _own_digest(self) -> str:
        return self._digest(self.timetable)

    @cached_property
    def _earlier_digests(self) -> list[str]:
        """The digests of the remembered timetables, latest first. New data voids them all."""
        memories = self.version.seat_memories.values_list("times", flat=True)
        return list(memories) if self._is_current else []

    def _remembered(self, timetable: Timetable) -> Grades | None:
        """The grades from the last time that the classes met like this, if they ever did."""
        if not self._earlier_digests:
            return None
        digest = self._digest(timetable)
        if digest not in self._earlier_digests or digest == self._own_digest:
            return None
        codes = {str(row.pk): code for code, row in self.data.students.items()}
        grades = dict(self.previous)
        for memory in self.version.seat_memories.all()[: self._earlier_digests.index(digest) + 1]:
            for pk, uids in memory.grades.items():
                grades[codes[pk]] = storing.offerings_in(self.data, uids)
        return grades

    def _digest(self, timetable: Timetable) -> str:
        """A digest of all that decides who can have a seat: the times, and the chosen rooms."""
        chooses_room = self.data.problem.chooses_room
        times = sorted(
            (key, placed.slots, placed.room) if chooses_room(key) else (key, placed.slots)
            for key, placed in timetable.items()
        )
        halves = sorted((key, placed.half) for key, placed in timetable.items() if placed.half)
        return hashlib.sha256(repr([*times, *halves]).encode()).hexdigest()
