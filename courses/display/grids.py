"""Classes laid out on the week, for pages and for spreadsheets alike."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from courses.models import Grade, ScheduledClass
from courses.models.clock import Clock, day_name
from solver.text import fold

_SHORT_DAY = 6
"""A day with more slots than this shows only the stretch in use."""


class By(TextChoices):
    COHORT = "cohort", _("Cohort")
    COURSE = "course", _("Course")
    PROFESSOR = "professor", _("Professor")


@dataclass
class Card:
    """A pair, or a single lesson."""

    item: ScheduledClass
    code: str
    first: int
    length: int
    row: int
    start: str
    end: str
    marks: Any = None


class Day(NamedTuple):
    number: int
    name: str
    cards: list[Card]
    cells: list[tuple[int, int, str]]
    """Each slot shown: its number, its row and its start."""


class Time(NamedTuple):
    n: int
    start: str
    end: str
    after_break: bool


@dataclass
class Grid:
    title: str
    by: str
    key: str
    days: list[Day]
    times: list[Time]
    hours: int


def lay_out(
    clock: Clock,
    classes: Iterable[ScheduledClass],
    title: str = "",
    by: str = "",
    key: str = "",
    codes: dict[str, str] | None = None,
    also: int = 0,
) -> Grid:
    """`also` holds slots to show even if they are empty."""
    week, classes = clock.week, list(classes)
    used = [n for slots in (also, *(item.slots for item in classes)) for _, n in week.cells(slots)]
    rows = range(week.slots_per_day)
    if week.slots_per_day > _SHORT_DAY and used:
        rows = range(min(used), max(used) + 1)
    days = [
        Day(
            day,
            day_name(day),
            [],
            [(week.slot(day, n), row, week.times[n]) for row, n in enumerate(rows, 1)],
        )
        for day in range(clock.days)
    ]
    for item in classes:
        for first, length in item.lessons:
            day, start, end = clock.span(first, length)
            row = first % week.slots_per_day - rows.start + 1
            code = (codes or {}).get(item.uid, item.code)
            days[day].cards.append(Card(item, code, first, length, row, start, end))
    for column in days:
        column.cards.sort(key=lambda card: card.first)
    times = [Time(n, *clock.times[n], n in week.breaks and n > rows.start) for n in rows]
    return Grid(title, by, key, days, times, sum(item.hours for item in classes))


def grade_grid(clock: Clock, grade: Grade, classes: Iterable[ScheduledClass]) -> Grid:
    taken = (item for item in classes if item.uid in grade.classes)
    return lay_out(clock, taken, str(grade), "student", codes=grade.classes)


class Group(NamedTuple):
    key: str
    title: str
    classes: list[ScheduledClass]
    course: str = ""


def groups(classes: Sequence[ScheduledClass], by: str) -> list[Group]:
    """The classes of each cohort, course or professor, in the order that people expect."""
    found: dict[tuple[Any, ...], list[ScheduledClass]] = defaultdict(list)
    for item in classes:
        places: set[tuple[Any, ...]]
        if by == By.PROFESSOR:
            places = {(fold(item.professor_name), item.professor_code, item.professor_label, "")}
        elif by == By.COURSE:
            places = {
                (c["course"], c["course"], c["course_name"], c["course"]) for c in item.cohorts
            }
        else:
            places = {
                ((c["course"], c["period"]), c["name"], c["name"], c["course"])
                for c in item.cohorts
            }
        for place in places:
            found[place].append(item)
    return [
        Group(key, title, found[order, key, title, course], course)
        for order, key, title, course in sorted(found)
    ]


def grids_for(
    clock: Clock,
    classes: Sequence[ScheduledClass],
    by: str,
    key: str | None = None,
    also: Callable[[Group], int] = lambda group: 0,
) -> list[Grid]:
    """One grid for each cohort or professor; a course is the grids of its cohorts."""
    if by == By.COURSE:
        chosen = [g for g in groups(classes, By.COHORT) if key in (None, g.course)]
        by = By.COHORT
    else:
        chosen = [g for g in groups(classes, by) if key in (None, g.key)]
    return [
        lay_out(clock, group.classes, group.title, by, group.key, also=also(group))
        for group in chosen
    ]
