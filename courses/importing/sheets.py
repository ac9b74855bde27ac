"""A file's sheets, and the cells that hold more than a plain value."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from courses.errors import RefusedError

MAX_ROWS = 3_000_000
MAX_SHEETS = 200
_LONGEST_HEADER = 120
LONGEST_PHRASE = 4000
"""The most characters of a cell that are searched for a meaning."""


class Merged(NamedTuple):
    """Cells shown as one, as indexes into a sheet's rows. Only the first holds the value. The range
    may reach beyond the cells that the sheet has."""

    rows: range
    columns: range


class Sheet(NamedTuple):
    name: str
    rows: list[list[Any]]
    """From the sheet's first row and column, so that positions are those that the user sees."""
    is_text: bool = False
    merged: tuple[Merged, ...] = ()


@dataclass(frozen=True)
class Formatted:
    """A whole number that its cell shows otherwise, as 00077. A code is what is shown."""

    number: float
    shown: str

    def __str__(self) -> str:
        return self.shown


@dataclass(frozen=True)
class Unreadable:
    """A formula with an error or no saved result. It is a fault only in a column that is used."""

    def __str__(self) -> str:
        return "#?"


class LongText(str):
    """The start of a cell that is longer than `LONGEST_PHRASE`. Where the cell would have to be
    interpreted it is a fault, and in a column that is not used, such as a syllabus, it is none."""

    whole: str

    def __new__(cls, whole: str) -> Self:
        start = super().__new__(cls, whole[:LONGEST_PHRASE])
        start.whole = whole
        return start

    @property
    def cause(self) -> str:
        return _("The text is longer than %(limit)s characters.") % {"limit": LONGEST_PHRASE}


def column_title(index: int, header: str = "") -> str:
    """How a fault names a column, as "B (Nome)"."""
    letter = get_column_letter(index + 1)
    return f"{letter} ({header[:_LONGEST_HEADER]})" if header else letter


def too_many_rows() -> RefusedError:
    return RefusedError(
        _("The file has more than %(rows)s rows or %(sheets)s sheets.")
        % {"rows": MAX_ROWS, "sheets": MAX_SHEETS}
    )
