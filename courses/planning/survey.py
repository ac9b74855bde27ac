"""A term's demand and candidates. A large college takes seconds to analyse, so the answer is kept
where every process finds it. It holds nothing about any one student."""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

from django.core.cache import caches
from redis import RedisError

from courses import models
from courses.accounts.access import Access
from courses.planning.candidates import Candidate, Kind
from courses.planning.demand import Demand, demand_of, student_groups
from courses.planning.new_classes import NewClasses
from courses.planning.options import ClassSizes
from courses.planning.savings import Savings
from courses.scheduling.loading import TermData, term_data

_METHOD = 4
"""Raise it when a survey is worked out in another way: the cache outlives an upgrade."""
_QUICK_TO_READ = 1_000
"""Students."""


class Survey(NamedTuple):
    revision: str
    demand: list[Demand]
    candidates: list[Candidate]
    """By kind, and then the most promising first."""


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
    savings = Savings(data, groups, courses, sizes)
    candidates = [*new.special_classes(), *new.further_sections(), *savings.optional_offerings()]
    candidates += [*savings.merges(), *savings.closings()]
    return Survey(data.revision, demand_of(data, groups, courses), sorted(candidates, key=_order))


def _order(candidate: Candidate) -> tuple[object, ...]:
    """The fullest of the classes that would open, and the emptiest of those that would go."""
    students = candidate.students if candidate.removes else -candidate.students
    kind = list(Kind).index(candidate.kind)
    return kind, candidate.is_offered, -candidate.have_time, students, candidate.name, candidate.key
