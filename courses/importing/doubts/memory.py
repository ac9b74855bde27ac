"""What a user said of one file holds for the next file of that shape, until they say otherwise."""

import re
from collections.abc import Mapping
from typing import Any

from django.db.models import Q

from courses import models
from courses.importing.questions import Questions, digest_of
from courses.importing.sheets import Sheet
from courses.importing.values import words

_TITLE_ROWS = 20
_MOST_COLUMNS = 200
_TOO_FEW_TO_TELL = 2
"""So few headers, such as "Código" and "Nome", could be those of several tables."""


class Memory:
    """A user is reminded of their own choices, or else of an administrator's. The command, which
    has no user, follows the administrators'."""

    def __init__(self, user: models.User | None, sheets: list[Sheet]) -> None:
        self._user = user
        headers = [_headers(sheet) for sheet in sheets]
        self._file_shape = digest_of(repr(sorted(set(headers))))
        self._sheet_shapes = {
            str(n): _shape(sheet, headers[n], is_alone=len(sheets) == 1)
            for n, sheet in enumerate(sheets)
        }
        rows = models.RememberedChoices.objects.filter(
            Q(author=user) | Q(author__role=models.Role.ADMINISTRATOR),
            shape__in=[self._file_shape, *self._sheet_shapes.values()],
        )
        by_shape: dict[str, dict[str, Any]] = {}
        for row in sorted(rows, key=lambda row: (row.author_id == (user and user.pk), row.pk)):
            by_shape[row.shape] = by_shape.get(row.shape, {}) | row.choices
        self.answers: dict[str, str] = by_shape.get(self._file_shape, {})
        self.mappings = {
            n: by_shape[shape] for n, shape in self._sheet_shapes.items() if shape in by_shape
        }

    def keep(self, mappings: Mapping[str, Any], questions: Questions) -> None:
        """Called when the file is applied. A proposal is not kept: it will be made again, and for
        the next file's values."""
        answers = {
            digest_of(key): question.answer
            for key, question in questions.asked.items()
            if question.is_remembered and question.answer is not None and not question.is_recalled
        }
        if answers:
            self._store(self._file_shape, self.answers | answers)
        for n, shape in self._sheet_shapes.items():
            if mappings.get(n, {}).get("table"):
                self._store(shape, {"columns": {}} | mappings[n])

    def _store(self, shape: str, choices: Mapping[str, Any]) -> None:
        """As a new row, since of several administrators the latest counts."""
        if self._user:
            models.RememberedChoices.objects.filter(author=self._user, shape=shape).delete()
            models.RememberedChoices.objects.create(author=self._user, shape=shape, choices=choices)


def _headers(sheet: Sheet) -> tuple[str, ...]:
    """The first of the rows that have the most cells of words alone. It does not depend on how the
    sheet is recognised, since that is what the user may have had to correct."""
    rows = [[words(cell) for cell in row[:_MOST_COLUMNS]] for row in sheet.rows[:_TITLE_ROWS]]

    def wordy_cells(row: list[str]) -> int:
        return sum(bool(re.fullmatch("[a-z ]{2,}", cell)) for cell in row)

    headers = max(rows or [[]], key=wordy_cells)
    while headers and not headers[-1]:
        headers.pop()
    return tuple(headers)


def _shape(sheet: Sheet, headers: tuple[str, ...], is_alone: bool) -> str:
    """A lone sheet is often named after its file, which is named anew each term."""
    name = "" if is_alone and len(headers) > _TOO_FEW_TO_TELL else words(sheet.name)
    return digest_of(repr(("sheet", name, headers)))
