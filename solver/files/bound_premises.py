"""What an upper limit on hours rests on, so that it can outlive an edit to the data.

Names and comfort do not affect hours. Pins and choices in grades only rule timetables and grades
out, so a limit that was proved with some of them still holds with more.

Most limits are proved with the professors left out, but for the slots in which each offering could
lie. Such a limit outlives any change of professors that gives no offering a new slot.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.files.writing import problem_document
from solver.model import Discipline, Offering, Problem, Professor, Student, closable, slots_of
from solver.model.file_keys import keyed_fields
from solver.rules.domains import domains_of

_NO_BEARING_ON_HOURS = {
    *("conforto", "indesejados", "nome", "aContratar"),
    *("horariosPreferidos", "horariosIndesejados", "disciplinasPreferidas"),
}
"""The hand-written keys that cannot change anyone's hours. A declared key says so itself."""
_RESTRICTIONS = {
    *("horariosFixos", "professorFixo", "professoresFixos", "metade"),
    *("fixas", "removidas"),
}
_RECORD_TYPES: dict[str, tuple[type, ...]] = {
    "disciplinas": (Discipline, Offering),
    "professores": (Professor,),
    "alunoperfis": (Student,),
}
LESSONS_PROVED_WHOLE = 40
"""A college with fewer lessons than this is proved as a whole, with its professors."""


class Reach(NamedTuple):
    """What a limit that leaves the professors out rests on."""

    data: str
    """A digest of all the data but the professors'."""
    pinned_professors: frozenset[str]
    """The digests of the professors' pins: restrictions that the limit does not rest on."""
    slots: dict[str, int]
    """By offering that cannot lie in all of its open slots: those in which it can."""

    def lies_within(self, other: "Reach") -> bool:
        return self.data == other.data and all(
            key in self.slots and not self.slots[key] & ~slots for key, slots in other.slots.items()
        )


class Premises(NamedTuple):
    """Digests of the data and of each restriction. They name nobody, so they can be kept."""

    data: str
    restrictions: frozenset[str]
    reach: Reach | None = None
    """What a limit without the professors rests on; None if a limit may depend on them."""

    def imply(self, other: "Premises") -> bool:
        """Whether a limit that was proved under the other holds under these."""
        if self.reach and other.reach and self.reach.lies_within(other.reach):
            return self.restrictions >= other.restrictions - other.reach.pinned_professors
        return self.data == other.data and self.restrictions >= other.restrictions


def premises_of(problem: Problem) -> Premises:
    """Digest a problem as its problem file, less the keys that a bound does not rest on."""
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
    document = _without(document, _left_out(Problem))
    restrictions = frozenset(map(_digest, _restrictions(problem)))
    return Premises(_digest(document), restrictions, _reach(problem, document))


def _reach(problem: Problem, document: dict[str, object]) -> Reach | None:
    """A problem's `Reach`. It has none if it is tiny, or has classes that may close, since the
    professors' contracts bound the choice of those too."""
    lessons = sum(len(problem.lesson_lengths(key)) for key in problem.offerings)
    if lessons < LESSONS_PROVED_WHOLE or closable(problem):
        return None
    pins = (one for one in _restrictions(problem) if one[0] == "professor")
    reach = domains_of(problem).reach
    return Reach(
        data=_digest(_without(document, {"professores"})),
        pinned_professors=frozenset(map(_digest, pins)),
        slots={key: at for key, at in reach.items() if at != problem.offerings[key].open_slots},
    )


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
