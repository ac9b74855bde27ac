"""The rows that an import leaves out, kept with its upload for the author to download."""

import json
import zlib
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from courses.importing.changes import LeftOut
from courses.importing.values import tidy


class LeftOutSheet(NamedTuple):
    """Its headers are the table's own, so it can be imported once the records exist."""

    name: str
    headers: list[str]
    rows: list[list[Any]]


def pack(rows: list[LeftOut]) -> bytes:
    causes = {"students": _("Unknown student"), "disciplines": _("Unknown discipline")}
    sheets: dict[int, LeftOutSheet] = {}
    for source, number, cells, unknown in rows:
        if id(source) not in sheets:
            titles = [source.table[name].title for name in source.headers]
            headers = [*titles, _("Row"), _("Cause")]
            sheets[id(source)] = LeftOutSheet(source.name, headers, [])
        texts = ["" if cell is None else tidy(cell) for cell in cells]
        sheets[id(source)].rows.append([*texts, number, causes[unknown]])
    return zlib.compress(json.dumps(list(sheets.values())).encode(), 1) if rows else b""


def unpack(packed: bytes) -> list[LeftOutSheet]:
    return list(map(LeftOutSheet._make, json.loads(zlib.decompress(packed))))
