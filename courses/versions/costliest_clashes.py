"""A version's costliest clashes. A large college takes seconds to analyse, so the answer is kept
where every process finds it. It holds nothing about any one student."""

from contextlib import suppress
from typing import Any

from django.core.cache import caches
from redis import RedisError

from courses.display.stored_messages import pack
from courses.models import Version
from courses.problem.term_data import term_data
from courses.versions import storing
from solver.diagnosis import class_name, costly_clashes

_SHOWN = 20
_METHOD = 6
"""Raise it when the rankings are worked out in another way: the cache outlives an upgrade."""

Rankings = list[dict[str, Any]]


def rankings_of(version: Version) -> Rankings:
    state = f"{version.term.revision}:{version.created_at.timestamp()}:{version.edition}"
    key = f"rankings:{_METHOD}:{state}"
    with suppress(RedisError):
        if (known := caches["shared"].get(key)) is not None:
            return known
    found = _rank(version)
    with suppress(RedisError):
        caches["shared"].set(key, found)
    return found


def _rank(version: Version) -> Rankings:
    data = term_data(version.term)
    problem, timetable = data.problem, storing.timetable_of(version, data)
    grades = storing.current_grades(version, data, timetable)
    return [
        {
            "names": [pack(class_name(problem, key)) for key in clash.offerings],
            "slots": timetable[clash.offerings[0]].slots & timetable[clash.offerings[1]].slots,
            "hours": clash.hours,
            "students": clash.students,
        }
        for clash in costly_clashes(problem, timetable, grades)[:_SHOWN]
    ]
