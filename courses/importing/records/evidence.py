"""What a column's values say of its role, beside what its header says."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from courses.importing import values, vocabulary
from courses.importing.phrases.times import is_a_time
from courses.importing.records.headers import Header, read_header
from courses.importing.records.headings import ELECTIVE, TERM, facts_in_name, period_in
from courses.importing.records.known import Known
from courses.importing.records.layout import Layout
from courses.importing.sheets import column_title
from courses.importing.values import BadValueError, tidy, words

SUBJECTS = ("student", "professor", "discipline")
_MOST = 0.6
_SHIFT = re.compile(r"manha|tarde|noite|matutino|vespertino|noturno|diurno|integral")
_MOMENT = re.compile(r"\d+[/.-]\d+[/.-]\d+\D+(?!00:00:00)\d+:\d\d")
_NATURE = re.compile(r"ob|obr|obrig\w*|mandatory")
_NUMBERS = ("weekly", "credits", "hours", "seats", "contract", "theory", "practice")


@dataclass
class SheetColumn:
    index: int
    label: str
    header: Header
    sample: list[str]
    """Of its cells that are not empty."""
    role: str | None
    is_sure: bool
    """False where the role is a guess, which the user is to be asked about."""

    @property
    def title(self) -> str:
        return column_title(self.index, self.label)

    @property
    def examples(self) -> str:
        return ", ".join(f"“{cell[:30]}”" for cell in list(dict.fromkeys(self.sample))[:3])

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(cell)) for cell in self.sample) / max(len(self.sample), 1)

    def mostly(self, test: Callable[[str], object]) -> bool:
        return self.share(test) >= _MOST


def reads(parse: Callable[[Any], object]) -> Callable[[Any], bool]:
    """The test of whether a cell holds a kind of value."""

    def test(cell: object) -> bool:
        try:
            parse(cell)
        except BadValueError:
            return False
        return True

    return test


def is_like_a_code(cell: str) -> bool:
    return bool(re.fullmatch(r"\S*\d\S*|[A-Z]{2,5} ?\d+|[A-Z_.-]{2,5}", cell))


def _is_an_outcome(cell: str) -> bool:
    """ "Matriculado" and "Concluído" are statuses too, and so tell nothing."""
    return reads(vocabulary.outcome)(cell) and not reads(vocabulary.status)(cell)


def columns_of(layout: Layout, known: Known) -> list[SheetColumn]:
    rows = [row for row in layout.sample() if sum(cell != "" for cell in row) > 1]
    rows = rows or layout.sample()
    columns = []
    for index, label in enumerate(layout.labels):
        cells = (tidy(row[index]) for row in rows if index < len(row))
        sample = [cell[:200] for cell in cells if cell not in ("", "-", "—")]
        if label or sample:
            header = read_header(label)
            column = SheetColumn(index, label, header, sample, header.role, header.is_sure)
            _weigh(column, known)
            columns += [column] if label or column.role else []
    _spot_a_counter(columns)
    return columns


def _spot_a_counter(columns: list[SheetColumn]) -> None:
    """A first column "Nº" that counts the rows is nobody's code, and nor is a form's "ID"."""
    if (
        columns
        and columns[0].role == "code"
        and columns[0].mostly(re.compile(r"[1-9]\d{0,3}").fullmatch)
    ):
        is_a_form = any(column.role == "stamp" for column in columns)
        is_numbering = words(columns[0].label) in ("n", "no", "num", "numero", "nro")
        if (is_a_form and words(columns[0].label) == "id") or (
            is_numbering and columns[0].sample[0] == "1"
        ):
            columns[0].role = "unused"


def _weigh(column: SheetColumn, known: Known) -> None:
    """Correct the role that the header gave, where the values say otherwise or say more."""
    role = column.role
    if role == "period" and column.mostly(lambda cell: TERM.fullmatch(words(cell))):
        column.role = "term"
    elif role == "period" and column.mostly(lambda cell: _SHIFT.fullmatch(words(cell))):
        column.role = "shift"
    elif role == "period" and column.mostly(re.compile(r"(19|20)\d\d").fullmatch):
        column.role = "year"
    elif role in ("situation", "outcome") and column.share(_is_an_outcome) > 0.2:
        column.role, column.is_sure = "outcome", True
    elif role in ("name", "nature", "unused") and column.mostly(_is_an_outcome):
        column.role, column.is_sure = "outcome", False
    elif role in ("start", "end", "time", "stamp", "unused", None) and column.mostly(_MOMENT.match):
        column.role, column.is_sure = "stamp", True
    elif role == "stamp" and "stamp" not in column.header.ideas:
        column.role = "unused"  # a date with no time of day is no form's
    elif role in ("situation", "nature") and column.mostly(_is_a_nature):
        column.role = "nature"
    elif _is_a_head_count(column):
        column.role = "unused"
    elif (role is None or not column.is_sure) and known.disciplines.find(column.label):
        column.role, column.is_sure = "of_a_discipline", True
    elif role is None or (not column.is_sure and not agrees(column, role, known)):
        column.role, column.is_sure = _role_by_values(column, known) or role, False


def _is_a_head_count(column: SheetColumn) -> bool:
    """As "Nº de alunos" is, which has the very words of a registration number."""
    is_plural = re.search(
        r"(alun[oa]|estudante|discente|student|professore|docente)s\b", words(column.label)
    )
    is_of_people = (column.role or "").startswith(("student", "professor"))
    return bool(is_plural) and is_of_people and column.mostly(re.compile(r"\d{1,3}").fullmatch)


def _is_a_nature(cell: str) -> bool:
    return bool(ELECTIVE.search(words(cell)) or _NATURE.fullmatch(words(cell)))


def _role_by_values(column: SheetColumn, known: Known) -> str | None:
    tests: dict[str, Callable[[str], object]] = {
        "email": reads(values.email),
        "outcome": _is_an_outcome,
        "situation": reads(vocabulary.status),
        "nature": _is_a_nature,
        "period": lambda cell: (
            re.search(r"[ºª° ]", cell)
            and (cell[0].isdigit() or "period" in facts_in_name(cell, known))
            and period_in(cell)
        ),
        "times": lambda cell: len(cell) > 2 and is_a_time(cell),
        "course": lambda cell: not cell.isdecimal() and known.courses.find(cell),
    }
    if role := next((role for role, test in tests.items() if column.mostly(test)), None):
        return role
    if column.mostly(re.compile(r"[1-9]?\d").fullmatch):
        return None  # small numbers are some record's code by chance
    for subject in SUBJECTS:
        register = known.register(subject)
        if column.mostly(register.coded):
            return subject
        if column.mostly(register.named):
            return f"{subject}_name"
    lists = column.mostly(lambda cell: all(map(known.disciplines.find, values.items(cell))))
    return "teaches" if lists else None


def agrees(column: SheetColumn, role: str, known: Known) -> bool:
    """Whether a column's values could be those of a role."""
    tests: dict[str, Callable[[str], object]] = {
        **dict.fromkeys(_NUMBERS, reads(values.number)),
        **dict.fromkeys(("code", "registration", *SUBJECTS), is_like_a_code),
        **dict.fromkeys(("times", "day", "time", "shift"), is_a_time),
        **dict.fromkeys(("course", "course_name"), known.courses.find),
        "period": lambda cell: period_in(cell) is not None or ELECTIVE.search(words(cell)),
        "email": reads(values.email),
        "outcome": reads(vocabulary.outcome),
        "situation": reads(vocabulary.status),
        "nature": _is_a_nature,
        "group": lambda cell: len(cell) <= 12,
        "curriculum": lambda cell: re.search(r"\d", cell),
    }
    return column.mostly(tests.get(role, lambda cell: not cell.isdecimal()))
