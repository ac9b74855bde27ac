"""The survey that a plan starts from: a term's demand, and the classes that could open or go.
A large college takes seconds to survey, so the answer is cached."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Access
from courses.db.shared_cache import CachedResult
from courses.planning.candidates.candidate import Candidate, Kind
from courses.planning.candidates.demand import (
    DisciplineDemand,
    cohorts_with_students,
    demand_of,
    student_groups,
    uncounted_offerings,
)
from courses.planning.candidates.merges_and_closings import MergesAndClosings
from courses.planning.candidates.new_classes import NewClasses
from courses.planning.options import ClassSizes
from courses.problem.term_data import TermData, term_data

_QUICK_TO_READ = 1_000
"""The most students for whose survey a page waits."""


class Survey(NamedTuple):
    revision: str
    demand: list[DisciplineDemand]
    candidates: list[Candidate]
    """The changes to offer, by kind and then the most promising first. Only the classes that are
    expected to be small have a closing among them."""
    closings: list[Candidate]
    """A closing for every class that could close. One that 35 students could take may have none in
    the end, and only a timetable shows that."""
    uncounted: int
    """How many of the courses' offerings have a cohort with no recorded student."""
    has_students: bool
    """Whether any student is recorded in these courses."""

    @property
    def obstacle(self) -> str | None:
        """Why no plan can be made, in the user's language."""
        if self.has_students or self.candidates:
            return None
        return _(
            "A plan weighs each class by its students, and these courses have none recorded with "
            "disciplines to take. Import the students first."
        )

    def candidates_given(
        self, sizes: Mapping[str, int], smallest: int, marked: Collection[str] = ()
    ) -> list[Candidate]:
        """The candidates once a timetable's class sizes are known, by offering. Further closings
        are among them: of the classes that turn out small, and those whose keys are `marked`."""
        found = {one.key: one for one in self.candidates}
        for one in self.closings:
            size = sizes.get(one.removes[0], one.students)
            if size < smallest or one.key in marked or one.key in found:
                found[one.key] = replace(one, students=size)
        return sorted(found.values(), key=_order)


def survey_of(term: models.Term, courses: Collection[int], sizes: ClassSizes) -> Survey:
    """Survey some courses, given by their row numbers, under the term's latest data."""
    term.refresh_from_db(fields=["revision"])
    return _cached(term, courses, sizes).get()


def prepare_survey(version: models.Version, **signal: Any) -> None:
    """Cache the survey that a run's author would see first, while the worker still has the term's
    problem in memory."""
    if version.author and version.has_students:
        survey_of(version.term, Access(version.author).course_ids, ClassSizes())


def is_quick_to_survey(term: models.Term, courses: Collection[int], sizes: ClassSizes) -> bool:
    """Whether a page can wait for `survey_of`."""
    return _cached(term, courses, sizes).is_ready or term.enrolments.count() <= _QUICK_TO_READ


def _cached(term: models.Term, courses: Collection[int], sizes: ClassSizes) -> CachedResult[Survey]:
    asked = hashlib.sha256(repr((term.pk, sorted(courses), tuple(sizes))).encode()).hexdigest()
    state = f"{term.revision}:{asked}"
    return CachedResult("survey", state, lambda: _survey(term_data(term), courses, sizes))


def _survey(data: TermData, courses: Collection[int], sizes: ClassSizes) -> Survey:
    groups = student_groups(data)
    new = NewClasses(data, groups, courses, sizes.smallest)
    savings = MergesAndClosings(data, groups, courses, sizes)
    candidates = [*new.special_classes(), *new.further_sections(), *savings.optional_offerings()]
    closings = list(savings.closings())
    candidates += [*savings.merges(), *(one for one in closings if one.students < sizes.smallest)]
    return Survey(
        revision=data.revision,
        demand=demand_of(data, groups, courses),
        candidates=sorted(candidates, key=_order),
        closings=closings,
        uncounted=sum(data.course_of(key) in courses for key in uncounted_offerings(data, groups)),
        has_students=any(cohort.course_id in courses for cohort in cohorts_with_students(groups)),
    )


def _order(candidate: Candidate) -> tuple[object, ...]:
    """Sort the fullest first among classes that would open, and the emptiest among the others."""
    students = candidate.students if candidate.removes else -candidate.students
    kind = list(Kind).index(candidate.kind)
    return kind, candidate.is_offered, -candidate.have_time, students, candidate.name, candidate.key
