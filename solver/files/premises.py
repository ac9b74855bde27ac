"""What an upper limit on hours rests on, so that it can outlive an edit to the data.

Names and comfort do not affect hours. Pins and choices in grades only rule timetables and grades
out, so a limit that was proved with some of them still holds with more.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.files.writing import problem_document
from solver.model import Discipline, Offering, Problem, Professor, Student, slots_of
from solver.model.file_keys import keyed_fields

_NO_BEARING_ON_HOURS = {
    *("conforto", "indesejados", "nome", "aContratar"),
    *("horariosPreferidos", "horariosIndesejados", "disciplinasPreferidas"),
}
"""Of the keys that are written by hand. A declared key says so itself."""
_RESTRICTIONS = {
    *("horariosFixos", "professorFixo", "professoresFixos", "metade"),
    *("fixas", "removidas"),
}
_RECORD_TYPES: dict[str, tuple[type, ...]] = {
    "disciplinas": (Discipline, Offering),
    "professores": (Professor,),
    "alunoperfis": (Student,),
}


class Premises(NamedTuple):
    """Digests of the data and of each restriction. They name nobody, so they can be kept."""

    data: str
    restrictions: frozenset[str]

    def imply(self, other: "Premises") -> bool:
        """Whether all that is legal under these is legal under the other."""
        return self.data == other.data and self.restrictions >= other.restrictions


def premises_of(problem: Problem) -> Premises:
    """The data is digested as its problem file, less the keys that a bound does not rest on."""
    unpinned = {
        key: replace(offering, room=None) if problem.pins_room(key) else offering
        for key, offering in problem.offerings.items()
    }
    document = problem_document(replace(problem, offerings=unpinned))
    for name, record_types in _RECORD_TYPES.items():
        left_out = _left_out(*record_types)
        document[name] = [_without(record, left_out) for record in document[name]]
    unread_clock = set() if problem.week.rest_hours else {"relogio"}
    document["semana"] = _without(document["semana"], _left_out() | unread_clock)
    data = _digest(_without(document, _left_out(Problem)))
    return Premises(data, frozenset(map(_digest, _restrictions(problem))))


def _left_out(*record_types: type) -> set[str]:
    keys = _NO_BEARING_ON_HOURS | _RESTRICTIONS
    for record_type in record_types:
        keys |= {key.name for _field, key in keyed_fields(record_type) if not key.bears_on_hours}
    return keys


def _without(record: dict[str, object], keys: set[str]) -> dict[str, object]:
    return {key: value for key, value in record.items() if key not in keys}


def _restrictions(problem: Problem) -> Iterator[tuple[object, ...]]:
    for key, offering in problem.offerings.items():
        yield from (("slot", key, slot) for slot in slots_of(offering.pinned_slots))
        yield from (("professor", key, professor) for professor in offering.pinned_professors)
        if offering.pinned_half:
            yield "half", key, offering.pinned_half
        if problem.pins_room(key):
            yield "room", key, offering.room
    for key, student in problem.students.items():
        yield from (("locked", key, offering) for offering in student.locked)
        yield from (("removed", key, discipline) for discipline in student.removed)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:20]
