"""A term's demand and candidates. A large college takes seconds to analyse, so the answer is kept
where every process finds it. It holds nothing about any one student."""

import hashlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from django.core.cache import caches
from django.utils.translation import gettext as _
from redis import RedisError

from courses import models
from courses.accounts.access import Access
from courses.planning.candidates.candidate import Candidate, Kind
from courses.planning.candidates.demand import (
    Demand,
    cohorts_with_students,
    demand_of,
    student_groups,
    uncounted_offerings,
)
from courses.planning.candidates.merges_and_closings import MergesAndClosings
from courses.planning.candidates.new_classes import NewClasses
from courses.planning.options import ClassSizes
from courses.problem.term_data import TermData, term_data

_METHOD = 5
"""Raise it when a survey is worked out in another way: the cache outlives an upgrade."""
_QUICK_TO_READ = 1_000
"""Students."""


class Survey(NamedTuple):
    revision: str
    demand: list[Demand]
    candidates: list[Candidate]
    """By kind, and then the most promising first. The closings are of the classes that are expected
    to be small."""
    closings: list[Candidate]
    """Of every class that could close. One that 35 students could take may have none in the end,
    and only a timetable shows that."""
    uncounted: int
    """How many of the courses' offerings have a cohort with no recorded student."""
    has_students: bool
    """Whether any is recorded in these courses."""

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
    """`courses` are row numbers."""
    term.refresh_from_db(fields=["revision"])
    with suppress(RedisError):
        if known := caches["shared"].get(_key(term.revision, term.pk, courses, sizes)):
            return known
    found = _survey(term_data(term), courses, sizes)
    with suppress(RedisError):
        caches["shared"].set(_key(found.revision, term.pk, courses, sizes), found)
    return found


def prepare_survey(version: models.Version, **signal: Any) -> None:
    """After a run, the worker has the term's problem in memory. It works out what the page would
    first show to the run's author."""
    if version.author and version.has_students:
        survey_of(version.term, Access(version.author).course_ids, ClassSizes())


def is_quick_to_survey(term: models.Term, courses: Collection[int], sizes: ClassSizes) -> bool:
    """Whether a page can wait for `survey_of`."""
    with suppress(RedisError):
        if _key(term.revision, term.pk, courses, sizes) in caches["shared"]:
            return True
    return term.enrolments.count() <= _QUICK_TO_READ


def _key(revision: str, term: int, courses: Collection[int], sizes: ClassSizes) -> str:
    asked = hashlib.sha256(repr((term, sorted(courses), tuple(sizes))).encode()).hexdigest()
    return f"survey:{_METHOD}:{revision}:{asked}"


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
    """The fullest of the classes that would open, and the emptiest of those that would go."""
    students = candidate.students if candidate.removes else -candidate.students
    kind = list(Kind).index(candidate.kind)
    return kind, candidate.is_offered, -candidate.have_time, students, candidate.name, candidate.key
