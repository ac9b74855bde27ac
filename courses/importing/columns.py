"""What a table of the data workbook is made of. `schema` lists the tables themselves."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import get_language

from courses.importing.values import words
from courses.models.plain_fields import PlainField, plain_fields

Row = dict[str, Any]
"""Column name -> value, for the columns that were given."""

_ABBREVIATIONS = {
    "cod": "codigo",
    "no": "numero",
    "n": "numero",
    "prof": "professor",
    "disc": "disciplina",
}


class Kind(Enum):
    """What a column holds. `courses.importing.cells` reads and writes each kind."""

    CODE = auto()
    CODES = auto()
    TEAM = auto()
    """One code or several, in order. Only semicolons separate them."""
    NAME = auto()
    EMAIL = auto()
    NUMBER = auto()
    PERIOD = auto()
    FLAG = auto()
    OPTIONAL_FLAG = auto()
    DATE = auto()
    DAY = auto()
    TIME = auto()
    SPAN = auto()
    SLOTS = auto()
    DAYS = auto()
    LESSONS = auto()
    ROOM_TYPE = auto()
    ALTERNATIVES = auto()
    STATUS = auto()
    OUTCOME = auto()
    CHOICE = auto()
    """One of the choices of the column's model field."""
    TEXT = auto()
    """Text that the column's model field converts and validates."""


_BLANK: dict[Kind, Any] = {
    Kind.CODES: frozenset(),
    Kind.NAME: "",
    Kind.EMAIL: "",
    Kind.FLAG: False,
    Kind.SLOTS: 0,
    Kind.ALTERNATIVES: (),
}


def bare_header(header: object) -> str:
    """A header reduced so that "Cód. do Prof." and "codigo professor" are the same."""
    telling = [word for word in words(header).split() if word not in ("de", "da", "do")]
    return "".join(_ABBREVIATIONS.get(word, word) for word in telling)


class _Named:
    names: str
    """Portuguese, English, then whatever else people call it, with | between."""

    @property
    def title(self) -> str:
        portuguese, english, *_others = self.names.split("|")
        return english if get_language() == "en" else portuguese

    @cached_property
    def spellings(self) -> list[str]:
        return [bare_header(name) for name in self.names.split("|")]


@dataclass(frozen=True)
class Column(_Named):
    name: str
    names: str
    kind: Kind = Kind.CODE
    example: Any = None
    required: bool = False
    """Whether a new record needs it."""
    refers: str | None = None
    """The table whose code, or name, this holds."""
    default: Any = None
    model_field: Any = None
    """For a plain field, the model's field, whose limits and choices hold for the cells too."""
    is_rare: bool = False
    """Whether a sheet has the column only when some row has a value for it."""

    @property
    def blank(self) -> Any:
        """What an empty cell means."""
        return _BLANK.get(self.kind) if self.default is None else self.default


@dataclass(frozen=True)
class Table(_Named):
    name: str
    names: str
    key_size: int
    """How many of the first columns tell one row from another."""
    note: Any
    """What the workbook's notes say about it."""
    columns: tuple[Column, ...]
    is_rare: bool = False
    """Whether a workbook has the table only when it has rows for it."""
    tie_breaker: str = ""
    """A column that lengthens the key of the few rows that have a value in it."""

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    @cached_property
    def key_names(self) -> list[str]:
        return [column.name for column in self.columns[: self.key_size]]

    @cached_property
    def required_names(self) -> list[str]:
        return [column.name for column in self.columns if column.required]

    @cached_property
    def blanks(self) -> Row:
        """A row in which every cell is empty."""
        return {column.name: column.blank for column in self.columns}

    def key(self, row: Row) -> tuple[Any, ...]:
        key = tuple([row.get(name, self.blanks[name]) for name in self.key_names])
        return (*key, row[self.tie_breaker]) if row.get(self.tie_breaker) else key


def plain_columns(model: type[models.Model]) -> list[Column]:
    """A column for each of a model's plain fields."""
    columns = []
    for plain in plain_fields(model):
        field = plain.model_field
        column = Column(
            plain.name,
            plain.headers,
            _kind_of(plain),
            plain.example,
            required=not (field.blank or field.has_default()),
            default=None if field.null else field.get_default(),
            model_field=field,
        )
        columns.append(column)
    return columns


def _kind_of(plain: PlainField) -> Kind:
    field = plain.model_field
    if field.choices:
        return Kind.CHOICE
    if isinstance(field, models.BooleanField):
        return Kind.FLAG
    if isinstance(field, models.IntegerField):
        return Kind.PERIOD if plain.is_period else Kind.NUMBER
    return Kind.TEXT
