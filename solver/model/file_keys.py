"""How a dataclass says which key of the problem file holds one of its fields.

    capacity: int | None = field(default=None, metadata=file_key("capacidade"))

That line is all that `solver.files` needs to read the key, write it and know its name. The type
says what the key may hold, and the default says what its absence means. The types are `int`,
`bool`, `Ids`, `tuple[int, ...]`, a `Literal` of choices, and `str | None`, in which empty text is
None. Any of them may allow None.
"""

from dataclasses import Field, dataclass, fields
from functools import cache
from typing import Any

MAX_NUMBER = 1_000_000


@dataclass(frozen=True)
class FileKey:
    """A field's key in the problem file, and what the field's type leaves unsaid."""

    name: str
    least: int
    most: int
    is_period: bool
    bears_on_hours: bool


def file_key(
    name: str,
    *,
    least: int = 0,
    most: int = MAX_NUMBER,
    is_period: bool = False,
    bears_on_hours: bool = True,
) -> dict[str, FileKey]:
    """The metadata of a field that the problem file holds under the key `name`.

    `least` and `most` limit a number, or each number of a list. With `is_period`, the file may give
    the number as a label such as "3-ADM". Turn `bears_on_hours` off for a field that only names
    something or affects comfort: a proved limit on hours then outlives a change to it.
    """
    return {"file_key": FileKey(name, least, most, is_period, bears_on_hours)}


@cache
def keyed_fields(record_type: type) -> tuple[tuple[Field[Any], FileKey], ...]:
    """The fields of a dataclass that declare a key, in their order, each with its key."""
    keyed = (field for field in fields(record_type) if "file_key" in field.metadata)
    return tuple((field, field.metadata["file_key"]) for field in keyed)
