"""A timetable with a row for each slot, lesson or class."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from courses.importing import values
from courses.importing.changes import Changes, Fault
from courses.importing.sheets import Sheet, Unreadable, column_title
from courses.importing.timetables.layouts import cards, times
from courses.importing.timetables.layouts.cohort_names import (
    CohortName,
    cohort_name,
    cohort_names,
    titled,
)
from courses.importing.timetables.layouts.halves import half_named
from courses.importing.timetables.layouts.sheet_text import SheetText
from courses.importing.timetables.layouts.times import Meeting
from courses.importing.timetables.layouts.written import Named, Written

OF_THE_COHORT = ("course_code", "course", "period", "cohort", "shift", "curriculum")
_COHORT_IN_A_NAME = re.compile(r"(?<!\s)\s*(?:::\s*|(?:\s[-–|/]|\()\s*(?=\d\d? ?[ºª°] ?\w))")
_FAGOCS_MARK = "::"
"""Its academic system puts this between a discipline and its cohort, and counts Monday as 1."""
_NO_TIME = re.compile(r"a (?:combinar|definir)|ead|online|on line|remot[oa]|sem horario.*|tb[ad]")
_TOTAL = re.compile(r"(?:sub)?tota(?:l|is)\b")
_AS_COLUMNS = {
    "code": "discipline",
    "professor_code": "professor",
    "course_code": "course",
    "time": "start",
    "weekday": "start",
    "hours": "end",
    "shift": "cohort",
    "curriculum": "cohort",
    "seats": "room",
    "part_of": "discipline",
    "half": "day",
}
"""The column of the workbook's table of lessons under which the preview shows a role."""

Cells = Mapping[str, list[str]]
"""A row's texts, by the role of their columns."""


@dataclass
class LessonList:
    sheet: Sheet
    header: int
    roles: dict[int, str]

    @property
    def columns(self) -> dict[int, str]:
        return {index: _AS_COLUMNS.get(role, role) for index, role in self.roles.items()}

    def overrule(self, columns: Mapping[int, str | None]) -> None:
        """Take the user's word on what these columns are."""
        shown = self.columns
        for index, name in columns.items():
            if name is None:
                self.roles.pop(index, None)
            elif name != shown.get(index):
                self.roles[index] = "time" if name == "start" else name

    @cached_property
    def _text(self) -> SheetText:
        return SheetText(self.sheet)

    def lessons(self, changes: Changes) -> Iterator[Written]:
        """A row that holds only a cohort's name is a heading for those below it."""
        text = self._text
        heading = titled([*map(text.line, reversed(range(self.header))), text.tab_name])
        above: dict[str, list[str]] = {}
        for row in range(self.header + 1, text.height):
            line, filled = text.line(row), text.filled(row)
            if not line or line == text.line(self.header) or _TOTAL.match(values.words(line)):
                continue
            if len(filled) == 1:
                if (name := titled([line])).is_telling or "curso" in values.words(line):
                    heading, above = name.over(CohortName(heading.course)), {}
                    continue
                if self.roles.get(filled[0]) not in ("discipline", "code", "time"):
                    continue
            cells = self._cells(row, above)
            try:
                self._check(row)
                if written := self._written(row, cells, heading):
                    yield written
                    above = cells
            except values.BadValueError as error:
                changes.report(Fault(self.sheet.name, row + 1, self._time_title, str(error)))

    @property
    def _time_title(self) -> str:
        places = [index for index, role in self.roles.items() if role in ("day", "time")]
        return ", ".join(column_title(n, self._text.at(self.header, n)) for n in sorted(places))

    def _check(self, row: int) -> None:
        cells, width = self.sheet.rows[row], len(self.sheet.rows[self.header])
        if self.sheet.is_text and any(map(str.strip, cells[width:])):
            raise values.BadValueError(
                _(
                    "It has more cells than the header. A separator inside a value needs "
                    "quotation marks."
                )
            )
        if any(isinstance(cell, Unreadable) for n, cell in enumerate(cells) if n in self.roles):
            raise values.BadValueError(
                _(
                    "A formula has an error or no saved result. Mend it, and save the file again "
                    "in Excel or LibreOffice."
                )
            )

    def _cells(self, row: int, above: Cells) -> dict[str, list[str]]:
        """People leave out what repeats. So empty cells at the start of a row are those above, and
        a row with only a further time is of the class above."""
        cells: dict[str, list[str]] = defaultdict(list)
        for index, role in sorted(self.roles.items()):
            if text := self._text.at(row, index):
                cells[role].append(text)
        has_time = "time" in cells or "weekday" in cells
        is_a_sequel = has_time and not cells.keys() & {"discipline", "code"}
        is_a_sequel &= not any(map(times.is_a_break, self._text.texts(row)))
        is_a_sequel &= "professor" not in cells and not self._lists_free_slots
        for _index, role in sorted(self.roles.items()):
            if role in cells and not is_a_sequel:
                break
            is_inherited = is_a_sequel or role in OF_THE_COHORT or (role == "day" and has_time)
            if is_inherited and role in above and role not in (*cells, "weekday", "time", "end"):
                cells[role] = above[role]
        return dict(cells)

    @cached_property
    def _lists_free_slots(self) -> bool:
        """Where the time comes before the discipline, a row with only a time is a free slot."""
        order = [role for _index, role in sorted(self.roles.items())]
        return next(r for r in [*order, "time"] if r in ("time", "discipline", "code")) == "time"

    def _written(self, row: int, cells: Cells, heading: CohortName) -> Written | None:
        def cell(role: str) -> str:
            return cells.get(role, [""])[0]

        title, *cohort = _COHORT_IN_A_NAME.split(cell("discipline"), maxsplit=1)
        code, discipline = cell("code"), cards.named(title)
        if code and not title:
            discipline = cards.named(code) if " " in code else Named(code)
        elif code:
            discipline = Named(code, discipline.name if discipline.code == code else title)
        if not any(discipline) and cell("professor"):
            raise values.BadValueError(_("This row has no discipline."))
        if not any(discipline) or times.is_a_break(title):
            return None
        meetings = self._meetings(row, cells)
        hours = 0 if meetings or not cell("hours") else values.number(cell("hours"))
        context = cohort_name(cohort[0]).over(heading) if cohort else heading
        return Written(
            self.sheet.name,
            row + 1,
            discipline,
            meetings,
            _cohorts(cells, context),
            _professors(cells),
            number_of_monday=1 if _FAGOCS_MARK in cell("discipline") else None,
            subgroup=cell("subgroup"),
            room=" ".join(cell("room").split()),
            seats=""
            if "hours" in self.roles.values()
            else cell("seats"),  # ours are the room's too
            part_of=cell("part_of"),
            unscheduled_hours=hours,
            half=half_named(cell("half")),
        )

    def _meetings(self, row: int, cells: Cells) -> list[Meeting]:
        meetings = []
        for index, role in self.roles.items():
            day = times.day_heading(self._text.at(self.header, index))
            if role == "weekday" and day is not None and (text := self._text.at(row, index)):
                meetings += [Meeting(day, time) for time in _times(text)]
        if "weekday" in self.roles.values() and "time" not in self.roles.values():
            return meetings
        days, given = cells.get("day", []), cells.get("time", [])
        ends = cells.get("end", [])
        if len(days) > 1 and len(days) == len(given):  # Day 1, Time 1, Day 2, Time 2
            for n, day_text in enumerate(days):
                meetings += _meetings(day_text, given[n : n + 1], ends[n : n + 1])
            return meetings
        return meetings + _meetings(", ".join(days), given, ends)


def _times(text: str) -> list[times.Time]:
    if found := times.times_in(text):
        return found
    raise values.bad_value(_("a time, such as 19:00-20:40, 1º or 24N12"), text)


def _meetings(day_text: str, given: list[str], ends: list[str]) -> list[Meeting]:
    texts = [text for text in (day_text, *given) if text]
    if all(_NO_TIME.fullmatch(values.words(text)) for text in texts):
        return []
    whole = [meeting for text in texts for meeting in times.meetings_in(text)]
    if whole and not ends:
        return whole
    if not day_text or not given:
        raise values.bad_value(_("a day and a time, such as Mon 19:00-20:40 or 24N12"), texts[0])
    days = times.days_in(day_text)
    if not days:
        raise values.bad_value(_("a day of the week, such as Monday or Mon"), day_text)
    start = next((text for text in given if ":" in text or "h" in text), given[0])
    found = _times(f"{start} - {ends[0]}" if ends and times.is_only_times(ends[0]) else start)
    lines = start.splitlines()
    if len(days) == len(found) > 1 and (len(lines) == len(days) or re.search("[;/]", start)):
        return list(map(Meeting, days, found))
    return [Meeting(day, time) for day in days for time in found]


def _cohorts(cells: Cells, context: CohortName) -> list[CohortName]:
    stated = CohortName(
        course=" - ".join(dict.fromkeys([*cells.get("course_code", []), *cells.get("course", [])])),
        shift=times.part_named(cells.get("shift", [""])[0]),
        curriculum=cells.get("curriculum", [""])[0],
    )
    for text in cells.get("period", []):
        written = cohort_name(f"{text}º" if text.isdecimal() and len(text) < 3 else text)
        stated = stated.over(written._replace(course="", curriculum=""))
    names = cohort_names(cells.get("cohort", [""])[0])
    if len(names) > 1:
        return [name.over(stated).over(context) for name in names]
    return [stated._replace(group="").over(names[0]).over(stated).over(context)]


def _professors(cells: Cells) -> list[Named]:
    people = cards.professors_in("\n".join(cells.get("professor", [])))
    codes = [code for text in cells.get("professor_code", []) for code in values.items(f"{text};")]
    if len(codes) == 1 and len(cells.get("professor", [])) == 1:
        return [Named(codes[0], cells["professor"][0])]
    if len(codes) == len(people):
        return [Named(code, person.name) for code, person in zip(codes, people, strict=True)]
    return [Named(code) for code in codes] or people
