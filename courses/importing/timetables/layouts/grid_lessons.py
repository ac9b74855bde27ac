"""The lessons in a sheet's grids."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from courses.importing.changes import Changes, Fault
from courses.importing.sheets import Sheet
from courses.importing.timetables.layouts import times
from courses.importing.timetables.layouts.cards import (
    Card,
    CardReader,
    Known,
    named,
    professors_in,
    subject_likeness,
)
from courses.importing.timetables.layouts.cohort_names import CohortName, cohort_names, titled
from courses.importing.timetables.layouts.grids import Box, Grid, find_grids
from courses.importing.timetables.layouts.headers import role_of
from courses.importing.timetables.layouts.sheet_text import SheetText
from courses.importing.timetables.layouts.written import Named, Written
from courses.importing.values import bad_value, words

_MOST_ROWS = 5000
"""A longer sheet is a table of records, and is not searched for grids."""
_NO_SET_TIME = ("sem horario", "with no set time")
"""The heading under which our own grids list the hours that take no slot."""
_MARK = re.compile(
    r"\d*|[a-z]|sim|nao|ok|yes|no|true|false|verdadeiro|falso|(?:nao )?(?:pode|posso)|ocupad[oa]"
    r"|(?:in)?disp\w*|(?:un)?available|pref\w*|evit\w*|talvez|manha|tarde|noite"
    r"|bloquead[oa]|reservad[oa]"
)
_OF_AVAILABILITY = re.compile(r"disponibilidade|availability|restric")
_WHOSE = re.compile(r"^.*\b(?:prof(?:essora?)?|docente)(?:\(a\))?[.:ª]* +", re.IGNORECASE)


@dataclass
class GridSheet:
    text: SheetText
    grids: list[Grid]

    @property
    def sheet(self) -> Sheet:
        return self.text.sheet

    @property
    def header(self) -> int:
        return self.grids[0].top if self.grids else 0

    @property
    def columns(self) -> dict[int, str]:
        """As the preview shows them: each is of times, or of the disciplines at those times."""
        return {
            column: "discipline" if n else "start"
            for n, column in enumerate(self.text.filled(self.header))
        }

    @cached_property
    def boxes(self) -> list[Box]:
        return [box for grid in self.grids for box in grid.boxes if not times.is_a_break(box.text)]

    @cached_property
    def unscheduled(self) -> list[tuple[int, int, str]]:
        """The row, the hours and the text of each class that has no slot."""
        found, text = [], self.text
        for heading in (
            row for row in range(text.height) if words(text.at(row, 0)) in _NO_SET_TIME
        ):
            for row in range(heading + 1, text.height):
                if not (hours := re.fullmatch(r"(\d{1,3}) h", text.at(row, 0))):
                    break
                found.append((row + 1, int(hours[1]), text.at(row, 1)))
        return found

    def report_strays(self, changes: Changes) -> None:
        """Lessons under a heading that is not a day must not be lost in silence."""
        for row, heading, is_a_remark in (stray for grid in self.grids for stray in grid.strays):
            if is_a_remark:
                text = _(
                    "What is not under a day of the week was left out of the grids, as "
                    "under “%(name)s”."
                )
                changes.note(text % {"name": heading})
            else:
                error = bad_value(_("a day of the week, such as Monday or Mon"), heading)
                changes.report(Fault(self.sheet.name, row, "", str(error)))

    def lessons(self, reader: CardReader, in_pairs: bool) -> Iterator[tuple[Written, bool]]:
        """Each with whether its grid is a cohort's, and not a professor's or a room's."""
        for grid in self.grids:
            titles = [*grid.titles, self.text.tab_name]
            for box, card in _cards(grid, reader):
                written = self._written(box.row, card, [*box.headings, *titles], reader)
                second = grid.free_after(box) if in_pairs else None
                meetings = [*box.meetings, second] if second else list(box.meetings)
                yield replace(written, meetings=meetings), not card.cohorts
        titles = [self.text.line(0), self.text.tab_name]
        for row, hours, text in self.unscheduled:
            for card in reader.cards(text):
                written = self._written(row, card, titles, reader)
                yield replace(written, unscheduled_hours=hours), not card.cohorts

    def _written(self, row: int, card: Card, titles: list[str], reader: CardReader) -> Written:
        titles = [title for title in titles if title and not self._is_our_note(title)]
        whose = [title for title in titles if _is_a_person(title, reader)]
        rooms = [title for title in titles if reader.kind(title) == "room" and len(title) > 3]
        context = titled([title for title in titles if title not in (*whose, *rooms)])
        cohorts = [name.over(CohortName(context.course)) for name in card.cohorts] or [context]
        if not card.cohorts and titles and len(joint := cohort_names(titles[0])) > 1:
            cohorts = [name.over(context) for name in joint]
        discipline, professors = self._legend.get(words(card.discipline), (card.discipline, []))
        if card.cohorts and not whose and not rooms and not card.professors:
            whose = titles[:1]
        of_the_title = professors_in(_WHOSE.sub("", whose[0])) if whose and card.cohorts else []
        return Written(
            self.sheet.name,
            row,
            discipline,
            cohorts=cohorts,
            professors=card.professors or professors or of_the_title,
            subgroup=card.subgroup,
            half=card.half,
            room=card.room or (rooms[0] if rooms else ""),
        )

    def _is_our_note(self, title: str) -> bool:
        """Our own grids have the term and the version under their title."""
        is_ours = len(self.text.filled(0)) == 1 and self.header in (0, 3)
        return is_ours and " · " in title and title == self.text.line(1) and not self.text.line(2)

    @cached_property
    def _legend(self) -> dict[str, tuple[Named, list[Named]]]:
        """A table beside or below the grids, with the name and professor of each code."""
        legend: dict[str, tuple[Named, list[Named]]] = {}
        text = self.text
        for header in range(text.height):
            places = {role_of(text.at(header, column)): column for column in text.filled(header)}
            is_in_a_grid = any(
                grid.top <= header <= grid.bottom and places.get("discipline", 0) <= grid.right
                for grid in self.grids
            )
            if is_in_a_grid or "discipline" not in places or len(places) < 2:
                continue
            for row in range(header + 1, text.height):
                cells = {role: text.at(row, column) for role, column in places.items()}
                if not cells["discipline"]:
                    break
                code, name = named(cells["discipline"])
                code = cells.get("code", code)
                entry = Named(code, name), professors_in(cells.get("professor", ""))
                legend |= {words(key): entry for key in (code, name) if key}
        return legend


def _is_a_person(title: str, reader: CardReader) -> bool:
    is_labelled = _WHOSE.match(title) and "coord" not in words(title)
    return bool(is_labelled) or words(named(title).name) in reader.known.professors


def _cards(grid: Grid, reader: CardReader) -> Iterator[tuple[Box, Card]]:
    """A pair of slots may have the discipline in its first box, and the professor in its second."""
    last: dict[int, tuple[Box, list[Card]]] = {}
    found: list[tuple[Box, list[Card]]] = []
    for box in grid.boxes:
        if times.is_a_break(box.text) or _is_a_letter_of_a_break(box, grid):
            continue
        cards = reader.cards(box.text)
        if not any(cards[0].discipline) and box.lane in last:
            _box, (*_others, earlier) = last[box.lane]
            earlier.professors = earlier.professors or cards[0].professors
            earlier.room = earlier.room or cards[0].room
            cards = [earlier]
        found.append((box, cards))
        last[box.lane] = box, cards
    for box, cards in found:
        for card in cards:
            if not any(card.discipline):
                card.discipline = Named(name=" ".join(box.text.split()))
            yield box, card


def _is_a_letter_of_a_break(box: Box, grid: Grid) -> bool:
    """Some spread the word INTERVALO over the days."""
    if len(box.text) > 3:
        return False
    return times.is_a_break("".join(other.text for other in grid.boxes if other.row == box.row))


def card_reader(sheets: list[GridSheet], known: Known, changes: Changes) -> CardReader:
    """Where nothing tells a discipline from a professor but their order, that is asked."""
    reader = CardReader(known)
    texts = dict.fromkeys(box.text for sheet in sheets for box in sheet.boxes)
    doubtful = [
        pieces[:2]
        for pieces in map(reader.pieces, texts)
        if len(pieces) > 1 and not any(map(reader.kind, pieces[:2]))
        if "professors" not in map(reader.kind, pieces)
    ]
    if not doubtful:
        return reader
    first, second = (sum(map(subject_likeness, lines)) for lines in zip(*doubtful, strict=True))
    answer = changes.questions.ask(
        "timetable:first-line",
        _("In a cell of the grid, “%(first)s” comes before “%(second)s”. Which comes first?")
        % {"first": doubtful[0][0], "second": doubtful[0][1]},
        {"discipline": _("The discipline"), "professor": _("The professor")},
        "professor" if second > 2 * first else "discipline",
    )
    return CardReader(known, professor_first=answer == "professor")


def are_in_pairs(sheets: list[GridSheet], changes: Changes) -> bool:
    """A grid that has lost its merged cells, as a CSV does, has an empty slot after each lesson."""
    gaps = [
        grid.free_after(box)
        for sheet in sheets
        for grid in sheet.grids
        for box in grid.boxes
        if not times.is_a_break(box.text)
    ]
    has_merged_lessons = any(len(one.rows) > 1 for sheet in sheets for one in sheet.sheet.merged)
    if len(gaps) < 2 or not all(gaps) or has_merged_lessons:
        return False
    answer = changes.questions.ask(
        "timetable:pairs",
        _("Each lesson of the grid has an empty slot after it. Does it take that slot too?"),
        {"yes": _("Yes: the lessons are pairs"), "no": _("No: each takes one slot")},
        "yes",
    )
    return answer == "yes"


def grid_sheet(sheet: Sheet) -> GridSheet | None:
    """The sheet's grids, unless they hold marks, as a grid of availability does."""
    if len(sheet.rows) > _MOST_ROWS:
        return None
    text = SheetText(sheet)
    found = GridSheet(text, find_grids(text))
    titles = [sheet.name, *(title for grid in found.grids for title in grid.titles)]
    marks = sum(
        bool(_MARK.fullmatch(words(box.text)) and not named(box.text).code)
        or (times.is_only_times(box.text) and not named(box.text).code)
        for box in found.boxes
    )
    if 2 * marks > len(found.boxes) or _OF_AVAILABILITY.search(words(" ".join(titles))):
        return None
    return found if found.grids or found.unscheduled else None
