"""One student's grade beside what they owe: why each discipline is missing, and what adding it
would drop."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from courses import models
from courses.display.full_tiny_empty import is_overfull
from courses.display.stored_messages import say
from courses.problem.term_data import TermData, term_outline, with_students
from courses.versions import storing
from courses.versions.class_sizes import class_sizes
from solver.diagnosis import Obstacle, displaced_by, missing_disciplines
from solver.model import Discipline, Placement, Student, Timetable, eligible, record_of

_ADDABLE = (Obstacle.NONE, Obstacle.CLASH, Obstacle.LIMIT, Obstacle.COREQUISITE, Obstacle.NO_SEAT)


class Addition(NamedTuple):
    """A class that the coordinator could put in the grade."""

    item: models.ScheduledClass
    drops: list[models.ScheduledClass]
    is_full: bool
    locked_rivals: list[models.ScheduledClass]
    """The locked classes among `drops`. While there is any, the class cannot be added."""


class Taken(NamedTuple):
    """A class of the grade."""

    item: models.ScheduledClass
    codes: str
    is_locked: bool
    other_sections: list[Addition]
    """Other subgroups' and cohorts' classes that count for the same, to change to."""


class Owed(NamedTuple):
    """A discipline that a student owes and does not have in the grade."""

    discipline: Discipline
    obstacle: Obstacle
    why: str
    periods_late: int
    """0 if it belongs to the student's own period, and negative if to a later one."""
    additions: list[Addition]


@dataclass
class GradeSheet:
    """A grade in a version, explained by today's data."""

    version: models.Version
    grade: models.Grade
    classes: list[models.ScheduledClass]
    """All the version's classes, and not only the grade's."""
    data: TermData
    student: Student | None
    """The solver's record, or None for a student who is no longer scheduled."""

    @classmethod
    def of(cls, version: models.Version, grade: models.Grade) -> Self:
        outline = term_outline(version.term)
        found = with_students(outline, pk=grade.student_id or 0).problem.students
        student = next(iter(found.values()), None)
        return cls(version, grade, list(version.classes.all()), outline, student)

    @cached_property
    def timetable(self) -> Timetable:
        return storing.timetable_of(self.version, self.data, self.classes)

    @cached_property
    def rows(self) -> dict[str, models.ScheduledClass]:
        """By offering id: the classes that the term still offers."""
        keys = self.data.key_of_uid
        return {keys[item.uid]: item for item in self.classes if item.uid in keys}

    @cached_property
    def offerings(self) -> tuple[str, ...]:
        """The grade, in today's ids."""
        return storing.offerings_in(self.data, self.grade.classes)

    @cached_property
    def seats_taken(self) -> dict[str, int]:
        """By offering id: how many seats the other students take."""
        sizes = class_sizes(self.version)
        own = dict.fromkeys(self.grade.classes, self.grade.weight)
        return {key: sizes[item.uid] - own.get(item.uid, 0) for key, item in self.rows.items()}

    def lacks_seat(self, key: str) -> bool:
        seats = self.data.problem.seats(key, self.timetable[key].room)
        return is_overfull(self.seats_taken[key] + self.grade.weight, seats)

    @cached_property
    def taken(self) -> list[Taken]:
        locked = self.student.locked if self.student else frozenset()
        items = [item for item in self.classes if item.uid in self.grade.classes]
        return [
            Taken(
                item,
                self.grade.code_labels[item.uid],
                is_locked=self.data.key_of_uid.get(item.uid) in locked,
                other_sections=self._additions(self._other_sections(item), replacing=item),
            )
            for item in sorted(items, key=lambda item: (item.enrolment_code, item.whole_code))
        ]

    def _other_sections(self, item: models.ScheduledClass) -> list[str]:
        """The classes that could replace this one. A part needs one of the same whole."""
        key = self.data.key_of_uid.get(item.uid, "")
        if self.student is None:
            return []
        options = eligible(self.data.problem, replace(self.student, locked=frozenset()))
        return [
            other
            for other in sorted(options.keys() & self.rows.keys() - {key})
            if key in options
            and options[other].settles == options[key].settles
            and self.rows[other].whole_code == item.whole_code
            and not self.rows[other].slots & ~self.student.open_slots
        ]

    @cached_property
    def owed(self) -> list[Owed]:
        """The owed disciplines that the grade lacks, the nearest miss first."""
        student, problem = self.student, self.data.problem
        if student is None:
            return []
        record, owed = record_of(problem, student), []
        timetable, grade = self.timetable, self.offerings
        for missing in missing_disciplines(problem, timetable, student, grade, self.seats_taken):
            discipline = problem.disciplines[missing.discipline]
            addable = missing.offerings if missing.obstacle in _ADDABLE else ()
            owed.append(
                Owed(
                    discipline=discipline,
                    obstacle=missing.obstacle,
                    why=say(missing.why),
                    periods_late=record.periods_late(discipline),
                    additions=self._additions(addable),
                )
            )
        return owed

    @property
    def up_to_this_period(self) -> list[Owed]:
        """The missing disciplines that are of the student's own period or an earlier one. Some may
        wait for a prerequisite, and so not be due."""
        return [owed for owed in self.owed if owed.periods_late >= 0]

    @property
    def later(self) -> list[Owed]:
        return [owed for owed in self.owed if owed.periods_late < 0]

    def _additions(
        self, keys: Iterable[str], replacing: models.ScheduledClass | None = None
    ) -> list[Addition]:
        if self.student is None:
            return []
        problem, additions = self.data.problem, []
        for key in keys:
            gone = displaced_by(problem, self.timetable, self.student, self.offerings, key)
            drops = [self.rows[other] for other in sorted(gone) if self.rows[other] != replacing]
            # A change of section takes the place of its own lock, and other locks may follow it.
            locked = [] if replacing else [self.rows[one] for one in gone & self.student.locked]
            additions.append(Addition(self.rows[key], drops, self.lacks_seat(key), locked))
        return additions


def reasons_closed(term: models.Term, student: models.Student) -> dict[str, str] | None:
    """By the code of each owed discipline, why it is closed to the student whatever the timetable,
    or "" if it is open. It is None for a student who is not scheduled in this term."""
    problem = with_students(term_outline(term), pk=student.pk).problem
    if student.code not in problem.students:
        return None
    timeless = dict.fromkeys(problem.offerings, Placement.of(lessons=(), professors=()))
    owed = missing_disciplines(problem, timeless, problem.students[student.code], (), {})
    return {missing.discipline: "" if missing.offerings else say(missing.why) for missing in owed}
