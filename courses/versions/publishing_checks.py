"""What publishing some courses from a draft would give, and the broken rules that stop it."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from courses import models
from courses.problem.term_data import term_data
from courses.versions import storing
from courses.versions.violations import describe
from solver.model import Grades, Placement, teaching_hours
from solver.rules import Violation, broken_locks, check_grades, check_timetable

_SEATING_SECONDS = 2


@dataclass
class Publication:
    """What publishing some courses from a draft would give. Nothing is written."""

    draft: models.Version
    courses: Collection[int]

    def __post_init__(self) -> None:
        data = self.data = term_data(self.draft.term)
        self.previous = storing.published_version(self.draft.term)
        self.ours = {key for key in data.offerings if data.course_of(key) in self.courses}
        self.drafted = storing.timetable_of(self.draft, data)
        self.standing = storing.timetable_of(self.previous, data) if self.previous else {}
        theirs = {key: placed for key, placed in self.standing.items() if key not in self.ours}
        ours = {key: placed for key, placed in self.drafted.items() if key in self.ours}
        self.timetable = theirs | ours

    @cached_property
    def grades(self) -> Grades:
        data, timetable = self.data, storing.staffed(self.timetable)
        drafted = storing.grades_of(self.draft, data)
        if timetable == self.drafted and self.draft.revision == data.revision:
            grades = {code: drafted.get(code, ()) for code in data.problem.students}
        else:
            best = data.grader.grade(
                timetable, _SEATING_SECONDS, held=data.grader.held(drafted)
            ).grades
            grades = dict(data.grader.steady(timetable, best, drafted))
        if self.previous:
            return data.grader.steady(timetable, grades, storing.grades_of(self.previous, data))
        return grades

    @cached_property
    def obstacles(self) -> list[str]:
        """A sentence for each broken rule that stops the publication. A rule broken only among
        other courses' classes is theirs to mend, and stops nobody else."""
        problem, found = self.data.problem, []
        broken = check_timetable(problem, self.timetable)
        if not any(map(self._concerns_us, broken)):
            broken = self._clashes_in_former_rooms()
            broken += check_grades(problem, self.timetable, self.grades)
            broken += broken_locks(problem, self.grades)
        for violation in broken:
            if self._concerns_us(violation):
                text = describe(self.data, violation)
                if not self.ours.issuperset(violation.offerings):
                    text += " " + _("The other course's class is already published.")
                found.append(text)
        return found

    def _concerns_us(self, violation: Violation) -> bool:
        """Whether a violation involves our courses. The budget names no class, so it concerns a
        publication that would add to the payroll."""
        if violation.offerings:
            return not self.ours.isdisjoint(violation.offerings)
        problem = self.data.problem
        return teaching_hours(problem, self.timetable) > teaching_hours(problem, self.standing)

    def _clashes_in_former_rooms(self) -> list[Violation]:
        """Our classes' clashes with those of other courses that stay published in the room that
        they had, although their offering has named another since."""
        data, former = self.data, {}
        for row in self.previous.classes.exclude(room="") if self.previous else ():
            key = data.key_of_uid.get(row.uid, "")
            if key in self.timetable and key not in self.ours:
                now = self.timetable[key]
                if row.room != storing.room_name(data, key, now):
                    former[key] = _in_room(now, row.room)
        if not former:
            return []
        ours = {
            key: _in_room(placed, storing.room_name(data, key, placed) or None)
            for key, placed in self.timetable.items()
            if key in self.ours
        }
        return [
            violation
            for violation in check_timetable(data.problem, former | ours, whole=False)
            if len(violation.offerings) > 1 and former.keys() & violation.offerings
        ]


def _in_room(placement: Placement, room: str | None) -> Placement:
    lessons, professors = placement.lessons, placement.professors
    return Placement.of(lessons, professors, room, placement.regime, placement.half)
