"""What an upper limit on hours rests on, so that it can outlive an edit to the data.

Names and comfort do not affect hours. Pins and choices in grades only rule timetables and grades
out, so a limit that was proved with some of them still holds with more.
"""

import hashlib
import json
from collections.abc import Iterator
from typing import NamedTuple

from solver.files.writing import problem_document
from solver.model import Problem, slots_of

_NO_BEARING_ON_HOURS = {
    *("conforto", "indesejados", "nome", "aContratar"),
    *("horariosPreferidos", "horariosIndesejados", "disciplinasPreferidas"),
}
_RESTRICTIONS = {"horariosFixos", "professorFixo", "fixas", "removidas"}


class Premises(NamedTuple):
    """They are digests, and name nobody."""

    data: str
    restrictions: frozenset[str]

    def imply(self, other: "Premises") -> bool:
        """Whether all that is legal under these is legal under the other."""
        return self.data == other.data and self.restrictions >= other.restrictions


def premises_of(problem: Problem) -> Premises:
    left_out = _NO_BEARING_ON_HOURS | _RESTRICTIONS

    def bare(record: dict[str, object]) -> dict[str, object]:
        return {key: value for key, value in record.items() if key not in left_out}

    document = problem_document(problem)
    document["semana"] = bare(document["semana"])
    for records in ("disciplinas", "professores", "alunoperfis"):
        document[records] = list(map(bare, document[records]))
    return Premises(_digest(bare(document)), frozenset(map(_digest, _restrictions(problem))))


def _restrictions(problem: Problem) -> Iterator[tuple[object, ...]]:
    for key, offering in problem.offerings.items():
        yield from (("slot", key, slot) for slot in slots_of(offering.pinned_slots))
        if offering.pinned_professor:
            yield "professor", key, offering.pinned_professor
    for key, student in problem.students.items():
        yield from (("locked", key, offering) for offering in student.locked)
        yield from (("removed", key, discipline) for discipline in student.removed)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:20]
