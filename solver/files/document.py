"""Decode a file into JSON objects, whose values are checked as they are read."""

import gzip
import io
import json
import re
import zlib
from collections.abc import Iterator, Sequence
from typing import Any

from solver.model import Comfort, Ids, SlotTime, Week, mask_of, minute_of
from solver.model.file_keys import MAX_NUMBER, keyed_fields
from solver.text import UNSTORABLE, InputError, decode, gettext_noop

MAX_BYTES = 200 * 2**20
"""The largest file, once unpacked. A college of 20,000 students takes about a twentieth of it."""
MAX_ID_LENGTH = 100
MAX_NAME_LENGTH = 300

_CLOCK_TIME = re.compile(r"(([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)")

UNDEFINED = "UNDEFINED"
"""The id that FAGOC gives to the professor who is still to be hired."""

COMFORT_KEYS = {term.name: key.name for term, key in keyed_fields(Comfort)}
"""The key of each comfort term's weight, by the term's name in the code."""


def load_document(data: bytes) -> "Node":
    """The file's outermost object, whatever its encoding, and whether or not it is gzipped."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("", gettext_noop("The gzip file is damaged or cut short.")) from None
    if len(data) > MAX_BYTES:
        too_large = gettext_noop("The file is larger than %(limit)s MB when unpacked.")
        raise InputError("", too_large, limit=MAX_BYTES // 2**20)
    try:
        return Node(json.loads(decode(data)), "")
    except json.JSONDecodeError as error:
        not_json = gettext_noop("The file is not valid JSON at line %(line)s, column %(column)s.")
        raise InputError("", not_json, line=error.lineno, column=error.colno) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        absurd = gettext_noop("The file nests too deeply, or holds a number that is too long.")
        raise InputError("", absurd) from None


class Node:
    """One JSON object and its place in the file. A null counts as an absent key."""

    def __init__(self, value: object, place: str) -> None:
        if not isinstance(value, dict):
            raise InputError(place, gettext_noop("An object, in { }, is expected."))
        self.values: dict[str, Any] = value
        self.place = place

    def at(self, key: str) -> str:
        """A key's place, as an error message names it."""
        return f"{self.place}.{key}" if self.place else key

    def has(self, key: str) -> bool:
        return self.values.get(key) is not None

    def _get(self, key: str, default: object = None) -> Any:
        if self.has(key):
            return self.values[key]
        if default is None:
            raise InputError(self.at(key), gettext_noop("This key is required."))
        return default

    def _wrong(self, key: str, template: str, value: object, **more: object) -> InputError:
        return InputError(self.at(key), template, value=json.dumps(value)[:40], **more)

    def _list(self, key: str, required: bool = False) -> list[Any]:
        value = self._get(key, None if required else [])
        if not isinstance(value, list):
            raise self._wrong(key, gettext_noop("A list is expected, not %(value)s."), value)
        return value

    def child(self, key: str) -> "Node":
        return Node(self._get(key, {}), self.at(key))

    def children(self, key: str, required: bool = False) -> Iterator["Node"]:
        for index, value in enumerate(self._list(key, required)):
            yield Node(value, f"{self.at(key)}[{index}]")

    def _text(self, key: str, value: object, longest: int) -> str:
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if isinstance(value, bool) or not isinstance(value, str | int):
            expected = gettext_noop("Text or a whole number is expected, not %(value)s.")
            raise self._wrong(key, expected, value)
        text = str(value)
        if len(text) > longest:
            too_long = gettext_noop("%(value)s is longer than %(limit)s characters.")
            raise self._wrong(key, too_long, value, limit=longest)
        if UNSTORABLE.search(text):
            raise self._wrong(key, gettext_noop("%(value)s holds a control character."), value)
        return text

    def _id(self, key: str, value: object) -> str:
        if not (text := self._text(key, value, MAX_ID_LENGTH)):
            raise InputError(self.at(key), gettext_noop("An id cannot be empty."))
        return text

    def name(self, key: str, default: str) -> str:
        return self._text(key, self._get(key, default), MAX_NAME_LENGTH)

    def label(self, key: str, default: str | None = None) -> str:
        """A short text that may be empty, unlike an id. With no default, the key is required."""
        return self._text(key, self._get(key, default), MAX_ID_LENGTH)

    def id(self, key: str) -> str:
        return self._id(key, self._get(key))

    def ids(self, key: str) -> Ids:
        return frozenset(self._id(key, value) for value in self._list(key))

    def alternatives(self, key: str) -> frozenset[Ids]:
        """A list whose entries are each an id, or a list of ids of which any one will do."""
        entries = [entry if isinstance(entry, list) else [entry] for entry in self._list(key)]
        if [] in entries:
            raise InputError(self.at(key), gettext_noop("A list of alternatives cannot be empty."))
        return frozenset(frozenset(self._id(key, value) for value in entry) for entry in entries)

    def slot_times(self, key: str) -> tuple[SlotTime, ...]:
        """A list of `["19:00", "19:50"]`, in the order of the day."""
        times: list[SlotTime] = []
        for pair in self._list(key):
            is_pair = isinstance(pair, list) and len(pair) == 2
            if not is_pair or not all(_CLOCK_TIME.fullmatch(str(time)) for time in pair):
                expected = gettext_noop(
                    'Two times, as ["19:00", "19:50"], are expected, not %(value)s.'
                )
                raise self._wrong(key, expected, pair)
            time = SlotTime(*map(minute_of, pair))
            if time.end <= time.start or (times and time.start < times[-1].end):
                disordered = gettext_noop(
                    "%(value)s must end after it starts, and start after the slot before it ends."
                )
                raise self._wrong(key, disordered, pair)
            times.append(time)
        return tuple(times)

    def _number(self, key: str, value: Any, least: int, most: int) -> int:
        number = value
        is_digits = isinstance(value, str) and value.strip().isdecimal() and len(value) < 20
        if is_digits or (isinstance(value, float) and value.is_integer()):
            number = int(value)
        if isinstance(number, bool) or not isinstance(number, int) or not least <= number <= most:
            expected = gettext_noop(
                "A whole number from %(least)s to %(most)s is expected, not %(value)s."
            )
            raise self._wrong(key, expected, value, least=least, most=most)
        return number

    def number(
        self, key: str, default: int | None = None, least: int = 0, most: int = MAX_NUMBER
    ) -> int:
        return self._number(key, self._get(key, default), least, most)

    def numbers(self, key: str, least: int, most: int) -> list[int]:
        return [self._number(key, value, least, most) for value in self._list(key)]

    def choice(self, key: str, options: Sequence[object]) -> object:
        value = self._get(key)
        for option in options:
            if str(option) == str(value):
                return option
        expected = gettext_noop("One of %(options)s is expected, not %(value)s.")
        raise self._wrong(key, expected, value, options=list(options))

    def _flag(self, key: str, value: object) -> bool:
        if value not in (0, 1):
            expected = gettext_noop("true, false, 1 or 0 is expected, not %(value)s.")
            raise self._wrong(key, expected, value)
        return bool(value)

    def flag(self, key: str, default: bool | None = None) -> bool:
        return self._flag(key, self._get(key, default))

    def table(self, key: str, week: Week, default: int) -> int:
        """A `[slot][day]` table of flags, as a set of slots."""
        if not self.has(key):
            return default
        rows = self._list(key)[: week.slots_per_day]
        if len(rows) < week.slots_per_day or not all(
            isinstance(row, list) and len(row) >= week.days for row in rows
        ):
            shape = gettext_noop("%(rows)s rows (slots) of %(columns)s values (days) are expected.")
            raise InputError(self.at(key), shape, rows=week.slots_per_day, columns=week.days)
        slots = []
        for n, row in enumerate(rows):
            slots += [week.slot(day, n) for day in range(week.days) if self._flag(key, row[day])]
        return mask_of(slots)

    def cells(self, key: str, week: Week) -> int:
        """A list of `[day, slot]`, as a set of slots."""
        slots = []
        for cell in self._list(key):
            if not isinstance(cell, list) or len(cell) != 2:
                expected = gettext_noop("[day, slot] is expected, not %(value)s.")
                raise self._wrong(key, expected, cell)
            day = self._number(key, cell[0], 0, week.days - 1)
            slots.append(week.slot(day, self._number(key, cell[1], 0, week.slots_per_day - 1)))
        return mask_of(slots)
