"""Recognise a list of lessons: its headers name disciplines, and its values say when they meet."""

import re
from collections.abc import Callable
from itertools import islice
from typing import Any

from courses.importing import values
from courses.importing.sheets import Sheet
from courses.importing.timetables.layouts import times
from courses.importing.timetables.layouts.halves import half_named
from courses.importing.timetables.layouts.headers import names_a_discipline, role_of
from courses.importing.timetables.layouts.lists import OF_THE_COHORT, LessonList
from courses.importing.timetables.layouts.written import cell_text

_TITLE_ROWS = 20
_SAMPLE_ROWS = 60
_MOST_COLUMNS = 200


def lesson_list(sheet: Sheet, is_certain: bool = False) -> LessonList | None:
    """With `is_certain`, the user has said that the sheet is one."""
    candidates = [list(map(cell_text, row[:_MOST_COLUMNS])) for row in sheet.rows[:_TITLE_ROWS]]
    if not candidates:
        return None
    headers = max(candidates, key=lambda texts: len(set(map(role_of, texts)) - {""}))
    header, stated = candidates.index(headers), list(map(role_of, headers))
    if "foreign" in stated and not is_certain:
        return None
    sample = list(islice(sheet.rows, header + 1, header + 1 + _SAMPLE_ROWS))
    columns = [_texts(sample, index) for index in range(len(headers))]
    found = {n: _role(n, headers[n], stated, texts) for n, texts in enumerate(columns)}
    has_days = any(columns[n] for n, role in found.items() if role == "weekday")
    roles = {n: role for n, role in found.items() if role and (role != "weekday" or has_days)}
    is_a_list = _is_of_classes(roles, headers) and _says_when(roles, columns)
    return LessonList(sheet, header, roles) if is_certain or is_a_list else None


def _texts(sample: list[list[Any]], index: int) -> list[str]:
    return [text for row in sample if index < len(row) and (text := cell_text(row[index]))]


def _mostly(texts: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(text)) for text in texts) > len(texts)


def _is_of_classes(roles: dict[int, str], headers: list[str]) -> bool:
    """A table of when professors can come has days and times too, and may list what each teaches.
    It starts with the professor, and has no cohort."""
    found = set(roles.values())
    has_a_cohort = bool(found.intersection(OF_THE_COHORT))
    subjects = [n for n, role in roles.items() if role in ("discipline", "code")]
    if not any(names_a_discipline(headers[n]) for n in subjects):
        has_a_code_and_a_name = len(subjects) > 1 and bool(found & {"period", "cohort", "room"})
        return has_a_code_and_a_name or (bool(subjects) and has_a_cohort and "professor" in found)
    people = [n for n, role in roles.items() if role in ("professor", "professor_code")]
    starts_with_a_person = bool(people) and people[0] < subjects[-1]
    is_plural = any(values.words(headers[n]).startswith("disciplinas") for n in subjects)
    is_by_person = starts_with_a_person and ("weekday" in found or is_plural)
    return has_a_cohort or not is_by_person


def _says_when(roles: dict[int, str], columns: list[list[str]]) -> bool:
    found = set(roles.values())
    times_given = (columns[n] for n, role in roles.items() if role == "time")
    has_both_in_a_cell = any(_mostly(texts, times.meetings_in) for texts in times_given)
    return "weekday" in found or {"day", "time"} <= found or has_both_in_a_cell


def _role(index: int, header: str, stated: list[str], texts: list[str]) -> str:
    """What its header says, unless its values or its neighbours show otherwise."""
    role = stated[index]
    if role == "" and _mostly(texts, half_named):
        return "half"
    if role in ("", "day", "hours") and _mostly(texts, times.meetings_in):
        return "time"
    if role == "" and _mostly(texts, lambda text: times.day_heading(text) is not None):
        return "day"
    if role in ("", "hours", "period") and _mostly(texts, _is_a_span):
        return "time"
    if role == "period" and _mostly(texts, times.part_named):
        return "shift"
    if role == "period" and _is_of_the_term(header, texts, stated):
        return ""
    if role in ("time", "end", "weekday") and texts and not _mostly(texts, _is_a_time):
        return role if role == "time" and "day" in stated and stated.count(role) == 1 else ""
    if role == "code" and not names_a_discipline(header):
        is_beside_a_name = "discipline" in stated[max(index - 1, 0) : index + 2]
        if stated[index + 1 : index + 2] == ["professor"] and not is_beside_a_name:
            return "professor_code" if "discipline" in stated else role
    if role == "name":
        if "discipline" not in stated:
            return "discipline"
        return "" if "professor" in stated or "code" in stated else "professor"
    return "" if role == "foreign" else role


def _is_a_span(text: str) -> bool:
    return text.count(":") > 1 and "-" in text and times.is_only_times(text)


def _is_a_time(text: str) -> bool:
    return bool(times.times_in(text) or times.meetings_in(text))


def _is_of_the_term(header: str, texts: list[str], stated: list[str]) -> bool:
    """Whether a column holds the year or its half, and not the cohort's period."""
    if _mostly(texts, lambda text: re.match(r"(?:19|20)\d\d", text)):
        return True
    is_vague = values.words(header) in ("periodo", "semestre", "sem")
    is_a_half = len(set(texts)) == 1 and texts[0][0] in "12"
    has_a_year_and_a_rival = stated.count("period") > 2
    return is_vague and is_a_half and has_a_year_and_a_rival
