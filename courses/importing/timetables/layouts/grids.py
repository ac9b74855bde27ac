"""Find the weekly grids on a sheet, and each cell's day, time and headings.

A grid is a line of days, with lines of cells after it. It is looked for with the days across, and
then with the sheet turned, which finds those that have the days down.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from courses.importing.timetables.layouts import times
from courses.importing.timetables.layouts.cohort_names import cohort_name
from courses.importing.timetables.layouts.headers import role_of
from courses.importing.timetables.layouts.sheet_text import SheetText
from courses.importing.timetables.layouts.times import Meeting, Span, Time

_MOST_LINES_OF_A_TIME = 4
_MOST_TITLE_ROWS = 6
_LONGEST_STEP = 60
_PAIR = 100
"""In minutes. Rows that give only starts, at least about this far apart, are pairs of slots."""


class Box(NamedTuple):
    """What a grid holds for one day and time."""

    row: int
    """Where the user sees it, from 1."""
    text: str
    meetings: tuple[Meeting, ...]
    headings: tuple[str, ...]
    """Further labels of its row and column, such as a cohort."""
    lane: int
    """Boxes of one lane follow one another through the day."""


class Stray(NamedTuple):
    """A heading among the days that is not one, and has text under it."""

    row: int
    heading: str
    is_a_remark: bool
    """Whether it comes after the last day, or says one thing all the way down."""


@dataclass
class Grid:
    top: int
    left: int
    bottom: int
    right: int
    boxes: list[Box]
    free: set[tuple[int, Meeting]]
    """The lane and the time of each empty box."""
    strays: list[Stray] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    """The nearest first."""

    def free_after(self, box: Box) -> Meeting | None:
        """The empty slot that would make a pair with a box of one slot."""
        day, time = box.meetings[-1]
        if not isinstance(time, Span):
            following = Meeting(day, time._replace(number=time.number + 1))
            is_first = len(box.meetings) == time.number % 2 == 1
            return following if is_first and (box.lane, following) in self.free else None
        later = (
            other
            for lane, other in self.free
            if (lane, other.day) == (box.lane, day) and isinstance(other.time, Span)
            if 0 < other.time.start - time.start <= _LONGEST_STEP
        )
        return next(later, None)


class _Band(NamedTuple):
    """Days side by side, and the columns before them that label their rows."""

    row: int
    labels: range
    days: dict[int, int]
    """By column."""


def _bands(text: SheetText, row: int) -> Iterator[_Band]:
    days = {
        column: day
        for column in text.filled(row, with_copies=True)
        if (day := times.day_heading(text.at(row, column))) is not None
    }
    runs: list[dict[int, int]] = []
    for column, day in days.items():
        last = max(runs[-1]) if runs else 0
        between = range(last + 1, column)
        has_own_times = any(_is_labelled(text, row, other) for other in between)
        if not runs or day < runs[-1][last] or has_own_times:
            runs.append({})
        else:  # a day that is written once, over several columns
            runs[-1] |= {other: runs[-1][last] for other in between if not text.at(row, other)}
        runs[-1][column] = day
    first = 0
    for run in runs:
        if _has_subheadings(text, row, run):
            widths = Counter(run.values())
            last, spare = max(run), max(widths.values()) - widths[run[max(run)]]
            for column in range(last + 1, max(last + 1 + spare, text.width * (run is runs[-1]))):
                if text.at(row, column) or not text.at(row + 1, column):
                    break
                run[column] = run[last]
        yield _Band(row, range(first, min(run)), run)
        first = max(run) + 1


def _is_labelled(text: SheetText, row: int, column: int) -> bool:
    below = (text.at(other, column) for other in range(row + 2, row + 12))
    is_a_subheading = times.is_only_times(text.at(row + 1, column - 1))
    return not is_a_subheading and any(map(times.is_only_times, below))


def _has_subheadings(text: SheetText, row: int, days: dict[int, int]) -> bool:
    """Whether the line after the days divides them: by time, by cohort or by what a cell holds."""
    cells = [text.at(row + 1, column) for column in days]
    return 2 * sum(map(_is_a_subheading, cells)) > len(cells)


def _is_a_subheading(cell: str) -> bool:
    is_a_field = len(cell.split()) == 1 and role_of(cell) in ("discipline", "professor", "room")
    is_a_cohort = len(cell) < 12 and "\n" not in cell and cohort_name(cell).is_telling
    return is_a_field or is_a_cohort or times.is_only_times(cell)


def _time_of(labels: list[str]) -> tuple[Time, ...]:
    """A start and an end may have a cell each, beside the lesson's number."""
    found = [times.times_in(label) for label in labels if times.is_only_times(label)]
    spans = [time for some in found for time in some if isinstance(time, Span)]
    if len(spans) == 2 and spans[0].end is spans[1].end is None and spans[0] < spans[1]:
        return (Span(spans[0].start, spans[1].start),)
    part = next(filter(None, (times.part_named(one) for one in labels if len(one) > 1)), "")
    numbers = found[-1] if found and not spans else []
    return (
        *dict.fromkeys(spans),
        *(n._replace(part=n.part or part) for n in numbers if not isinstance(n, Span)),
    )


def _lines(text: SheetText, band: _Band, first: int) -> Iterator[int]:
    """The band's lines, up to the next line of days."""
    for row in range(first, text.height):
        days = {times.day_heading(text.at(row, column)) for column in band.days} - {None}
        if len(days) >= min(2, len(set(band.days.values()))):
            return
        yield row


def _blocks(text: SheetText, band: _Band, first: int) -> list[tuple[tuple[Time, ...], list[int]]]:
    """Each time, and the lines that it has: a discipline and its professor may have one each."""
    blocks: list[tuple[tuple[Time, ...], list[int]]] = []
    is_open = False
    for row in _lines(text, band, first):
        labels = [text.at(row, column) for column in band.labels]
        time = _time_of(labels)
        is_the_same = is_open and time == blocks[-1][0] and row == blocks[-1][1][-1] + 1
        has_other_heading = is_the_same and any(
            text.is_original(row, column) and cohort_name(label).period is not None
            for column, label in zip(band.labels, labels, strict=True)
            if label and not times.is_only_times(label)
        )
        if any(map(times.is_a_break, labels)):
            is_open = False
        elif time and (not is_the_same or has_other_heading):
            blocks.append((time, [row]))
            is_open = True
        elif is_open and (time or _is_a_sequel(text, band, row)):
            blocks[-1][1].append(row)
        else:
            is_open = False
    if len(blocks) > 1:  # whatever follows the last time is a footnote
        del blocks[-1][1][max(len(rows) for _time, rows in blocks[:-1]) :]
    return blocks


def _is_a_sequel(text: SheetText, band: _Band, row: int) -> bool:
    own = (text.at(row, column) for column in band.labels if text.is_original(row, column))
    is_unlabelled = all(not label or role_of(label) in ("professor", "room") for label in own)
    is_a_banner = len(band.days) > 2 and text.is_one_cell(row, min(band.days), max(band.days))
    is_near = any(
        _time_of([text.at(row - n, column) for column in band.labels])
        for n in range(1, _MOST_LINES_OF_A_TIME)
    )
    return is_unlabelled and is_near and not is_a_banner


def _joined(text: SheetText, rows: list[int], columns: list[int]) -> str:
    places = dict.fromkeys(text.origin(row, column) for row in rows for column in columns)
    return "\n".join(filter(None, (text.at(*place) for place in places)))


def _lanes(text: SheetText, band: _Band, is_divided: bool) -> list[tuple[list[int], str]]:
    """The columns that make one box, and their subheading."""
    lanes: list[tuple[list[int], str]] = []
    for column, day in band.days.items():
        label = text.at(band.row + 1, column) if is_divided else ""
        role = role_of(label) if len(label.split()) == 1 else ""
        if role in ("professor", "room") and lanes and band.days[lanes[-1][0][0]] == day:
            lanes[-1][0].append(column)
        else:
            lanes.append(([column], "" if role in ("discipline", "professor") else label))
    return lanes


def _headings(text: SheetText, band: _Band, row: int, above: dict[int, str]) -> tuple[str, ...]:
    """A label that is written once holds for the lines after it, which `above` remembers."""
    for column in band.labels:
        label = text.at(row, column)
        if label and not times.is_only_times(label) and role_of(label) != "discipline":
            is_a_period = role_of(text.at(band.row, column)) == "period" and label.isdecimal()
            above[column] = f"{label}º" if is_a_period else label
    return tuple(above.values())


def _timed_lines(text: SheetText, band: _Band, is_divided: bool) -> list[tuple[int, Box]]:
    """The boxes of a band whose lines are times, each with its last line."""
    blocks, boxes = _blocks(text, band, band.row + 1 + is_divided), []
    lanes, ends, above = _lanes(text, band, is_divided), _ends(blocks), dict[int, str]()
    for its_times, rows in blocks:
        headings = _headings(text, band, rows[0], above)
        for columns, label in lanes:
            meetings = (Meeting(band.days[columns[0]], ends.get(time, time)) for time in its_times)
            box = Box(
                text.row_number(rows[0], columns[0]),
                _joined(text, rows, columns),
                tuple(meetings),
                (label, *headings),
                columns[0],
            )
            boxes.append((rows[-1], box))
    return boxes


def _ends(blocks: list[tuple[tuple[Time, ...], list[int]]]) -> dict[Time, Time]:
    spans = {time for some, _rows in blocks for time in some if isinstance(time, Span)}
    starts = sorted(span.start for span in spans if span.end is None)
    step = min((later - start for start, later in pairwise(starts)), default=0)
    if not 0.9 * _PAIR <= step <= 1.3 * _PAIR:
        return {}
    return {Span(start, None): Span(start, start + min(step, _PAIR)) for start in starts}


def _cohort_lines(text: SheetText, band: _Band) -> list[tuple[int, Box]]:
    """The boxes of a band that has its times under its days, and a line for each cohort."""
    boxes, label = [], ""
    lines: list[tuple[str, int]] = []
    second = band.row + 1 + _is_a_time_line(text, band, band.row + 2)
    for row in _lines(text, band, second + 1):
        own = " - ".join(filter(None, (text.at(row, column) for column in band.labels)))
        lines.append((label := own or label, row))
    for label, group in groupby(lines, key=lambda line: line[0]):
        rows = [row for _label, row in group]
        is_by_field = role_of(label.split(" - ")[-1]) in ("discipline", "professor")
        for lane in [rows] if is_by_field or _are_fields(text, band, rows) else [[r] for r in rows]:
            for column, day in band.days.items():
                labels = [text.at(row, column) for row in range(band.row + 1, second + 1)]
                meetings = tuple(Meeting(day, time) for time in _time_of(labels))
                content = (
                    "" if any(map(times.is_a_break, labels)) else _joined(text, lane, [column])
                )
                number = text.row_number(lane[0], column)
                if meetings:
                    boxes.append((lane[-1], Box(number, content, meetings, (label,), lane[0])))
    return boxes


def _are_fields(text: SheetText, band: _Band, rows: list[int]) -> bool:
    """Whether a cohort's lines are the discipline, the professor and the room of one class."""
    return not any("\n" in text.at(row, column) for row in rows for column in band.days)


def _is_a_time_line(text: SheetText, band: _Band, row: int) -> bool:
    cells = [text.at(row, column) for column in band.days]
    return 2 * sum(map(times.is_only_times, cells)) > len(cells)


def _strays(text: SheetText, band: _Band, last_row: int) -> Iterator[Stray]:
    rows = range(band.row + 1, last_row + 1)
    timed = [c for c in band.labels if any(times.is_only_times(text.at(row, c)) for row in rows)]
    for column in range(max(timed, default=min(band.days)) + 1, max(band.days) + 2):
        heading = text.at(band.row, column)
        if not heading or role_of(heading) or not text.is_original(band.row, column):
            continue
        cells = [text.at(row, column) for row in rows if text.is_original(row, column)]
        texts = {c for c in cells if c and not times.is_a_break(c) and not times.is_only_times(c)}
        is_a_remark = column > max(band.days) or (len(texts) == 1 and cells.count(min(texts)) > 2)
        if texts:
            yield Stray(text.row_number(band.row, column), heading, is_a_remark)


def _grids(text: SheetText) -> Iterator[Grid]:
    for row in range(text.height):
        bands = list(_bands(text, row))
        if len({day for band in bands for day in band.days.values()}) < 2 and not any(
            role_of(text.at(row, band.labels.stop - 1)) == "time" for band in bands
        ):
            continue
        for band in bands:
            if _is_a_time_line(text, band, row + 1):
                boxes = _cohort_lines(text, band)
            else:
                first_line = [text.at(row + 1, column) for column in band.labels]
                is_divided = not _time_of(first_line) and _has_subheadings(text, row, band.days)
                boxes = _timed_lines(text, band, is_divided)
            if boxes:
                yield _grid(text, band, [box for _last, box in boxes], max(n for n, _box in boxes))


def _grid(text: SheetText, band: _Band, boxes: list[Box], last_row: int) -> Grid:
    return Grid(
        *text.on_the_sheet(band.row, band.labels.start),
        *text.on_the_sheet(last_row, max(band.days)),
        boxes=[box for box in boxes if box.text],
        free={(box.lane, meeting) for box in boxes if not box.text for meeting in box.meetings},
        strays=list(_strays(text, band, last_row)),
    )


def _add_titles(text: SheetText, grid: Grid, grids: list[Grid]) -> None:
    """The lines just above it, its corner, and then those at the top of the sheet. A further band
    with no title is part of the grid before it."""
    beside = [other for other in grids if other.left <= grid.right and grid.left <= other.right]
    floor = max((other.bottom + 1 for other in beside if other.bottom < grid.top), default=0)
    is_last = not any(other.top == grid.top and other.left > grid.left for other in grids)
    columns = range(grid.left, text.width if is_last else grid.right + 1)
    rows = range(max(floor, grid.top - _MOST_TITLE_ROWS), grid.top)
    titles = [text.line(row, columns) for row in reversed(rows)]
    corner = text.at(grid.top, grid.left)
    titles = list(filter(None, [corner if cohort_name(corner).is_telling else "", *titles]))
    earlier = grids[: grids.index(grid)]
    if earlier and not any(cohort_name(title).is_telling for title in titles):
        titles += earlier[-1].titles
    first = range(min(grids[0].top, _MOST_TITLE_ROWS))
    top = [line for line in map(text.line, first) if line and not cohort_name(line).is_telling]
    grid.titles = list(dict.fromkeys([*titles, *top]))


def find_grids(text: SheetText) -> list[Grid]:
    """In reading order. A grid with no lesson in it is listed too."""
    grids = list(_grids(text)) or list(_grids(text.turned()))
    grids.sort(key=lambda grid: (grid.top, grid.left))
    for grid in grids:
        _add_titles(text, grid, grids)
    return grids
