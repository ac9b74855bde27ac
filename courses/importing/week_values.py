"""Days of the week, times of day and sets of slots, as people write them in a cell.

As in `values.py`, a cell that does not hold the value raises `BadValueError`.
"""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from itertools import chain, pairwise

from django.utils.translation import gettext as _

from courses.importing.values import BadValueError, bad_value, items, tidy, words
from courses.models.times_and_breaks import Clock, short_day_name
from solver.model import MAX_SLOTS, MINUTES_A_DAY, mask_of
from solver.text import plain_name

_DAYS = [
    "seg segunda 2a mon monday",
    "ter terca 3a tue tuesday",
    "qua quarta 4a wed wednesday",
    "qui quinta 5a thu thursday",
    "sex sexta 6a fri friday",
    "sab sabado sat saturday",
    "dom domingo sun sunday",
]
_DAY_WORDS = {word: day for day, words in enumerate(_DAYS) for word in words.split()}
_TIME = r"(\d{1,2})(?:\s*[:h.]\s*(\d{2})?(?::00)?\s*(?:h|hs|min)?|\s*hs|\s*horas)?\s*(am|pm)?"
_TO = r"\s*(?:[-–—]|\s(?:a|as|ate|to)\s)\s*"
_DAYS_AND_TIMES = re.compile(r"(.*?)(?:\s+(\d{1,2}(?:[:h.\s-].*)?))?")


def day(raw: object) -> int:
    """A bare number is refused: 2 is Monday in Brazil and Tuesday elsewhere."""
    word = re.sub(r" ?(feira|f)$", "", words(raw)).replace(" ", "")
    word = re.sub(r"(?<=\d)o$", "a", word)
    if word not in _DAY_WORDS:
        raise bad_value(_("a day of the week, such as Monday or Mon"), raw)
    return _DAY_WORDS[word]


def clock_time(raw: object) -> str:
    """A time of day as HH:MM, to the nearest minute."""
    if isinstance(raw, datetime):
        raw = raw.time()
    minutes: int | None
    if isinstance(raw, time):
        minutes = round(raw.hour * 60 + raw.minute + raw.second / 60)
    elif isinstance(raw, timedelta):
        minutes = round(raw.total_seconds() / 60)
    elif isinstance(raw, float) and 0 < raw < 1:  # an Excel time that lost its format
        minutes = round(raw * MINUTES_A_DAY)
    else:
        minutes = _written_minutes(plain_name(tidy(raw)))
    if minutes is None or not 0 <= minutes < MINUTES_A_DAY:
        raise bad_value(_("a time, such as 19:00 or 19h"), raw)
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _written_minutes(written: str) -> int | None:
    """The minutes since midnight of a text such as "19h30" or "7:30 pm", if it is one."""
    found = re.fullmatch(_TIME, written)
    if not found:
        return None
    hour, minute, half_of_day = int(found[1]), int(found[2] or 0), found[3]
    if half_of_day:
        hour = hour % 12 + (12 if half_of_day == "pm" else 0)
    return hour * 60 + minute if minute < 60 else None


def time_span(raw: object) -> tuple[str, str | None]:
    """A start, or a start and an end."""
    if not isinstance(raw, str):
        return clock_time(raw), None
    start, end = _ends_of(plain_name(tidy(raw)))
    return clock_time(start), None if end is None else clock_time(end)


def _ends_of(written: str) -> tuple[str, str | None]:
    """The two ends of a range such as "seg a sex", or a single value and None."""
    first, *rest = re.split(_TO, written, maxsplit=1)
    return first, rest[0] if rest else None


def slots_on(clock: Clock, weekday: int, start: str, end: str | None) -> int:
    """The slots of one day from a start to an end. With no end, it is one slot."""
    starts, ends = clock.week.times, [end for _start, end in clock.times]
    if weekday >= clock.days:
        raise BadValueError(
            _("This term's week has no %(day)s.") % {"day": short_day_name(weekday)}
        )
    for value, known in ((start, starts), (end, [None, *ends])):
        if value not in known or (end and end <= start):
            times = ", ".join("-".join(pair) for pair in clock.times)
            raise BadValueError(
                _("%(time)s does not match the week's slots: %(times)s.")
                % {"time": value, "times": times}
            )
    first = starts.index(start)
    last = ends.index(end) if end else first
    return mask_of(clock.week.slot(weekday, n) for n in range(first, last + 1))


def slots(raw: object, clock: Clock) -> int:
    """Days, or ranges of days, each with an optional time or range: "seg; qua a sex
    19:00-20:40"."""
    mask = 0
    for item in items(raw):
        found = _DAYS_AND_TIMES.fullmatch(plain_name(item))
        assert found, "the pattern matches any one line"
        days, times = found.groups()
        weekdays = _day_range(days)
        start, end = time_span(times) if times else (clock.times[0][0], clock.times[-1][1])
        for weekday in weekdays:
            mask |= slots_on(clock, weekday, start, end)
    return mask


def _day_range(written: str) -> range:
    first_name, last_name = _ends_of(re.sub(r"-\s*feira", "", written))
    first = day(first_name)
    last = first if last_name is None else day(last_name)
    if last < first:
        raise bad_value(_("a range of days, such as Mon-Fri"), written)
    return range(first, last + 1)


def slots_text(mask: int, clock: Clock) -> str:
    """A set of slots as `slots` reads it: each run of a day, or the day alone if it is whole."""
    cells, parts = clock.week.cells(mask), []
    for weekday, first in cells:
        if (weekday, first - 1) in cells:
            continue  # it is inside a run that began earlier
        last = first
        while (weekday, last + 1) in cells:
            last += 1
        if last - first + 1 == len(clock.times):
            parts.append(short_day_name(weekday))
        else:
            start, end = clock.times[first][0], clock.times[last][1]
            parts.append(f"{short_day_name(weekday)} {start}-{end}")
    return "; ".join(parts)


def weekdays(raw: object) -> frozenset[int]:
    """Days, or ranges of days: "seg a qua, sáb"."""
    if words(raw) in ("nenhum", "none"):
        return frozenset()
    ranges = (re.split(r" (?:e|and) ", plain_name(item)) for item in items(raw))
    return frozenset(day for written in chain(*ranges) for day in _day_range(written))


def weekdays_text(days: frozenset[int] | None) -> str:
    """As `weekdays` reads them. None, which stands for every day, is left empty."""
    if days is None:
        return ""
    if len(days) > 2 and max(days) - min(days) + 1 == len(days):
        return f"{short_day_name(min(days))}-{short_day_name(max(days))}"
    return ", ".join(map(short_day_name, sorted(days))) or _("none")


def check_weekdays(given: frozenset[int] | None, days: int) -> None:
    """Refuse a time that is given only to days beyond the week's last."""
    if given and min(given) >= days:
        raise BadValueError(
            _("This term's week has no %(day)s.") % {"day": short_day_name(min(given))}
        )


def check_times(times: Sequence[tuple[str, str]], days: int) -> None:
    """Refuse sorted starts and ends that cannot be the slots of each of these many days."""
    if not 1 <= len(times) <= MAX_SLOTS // days:
        text = _(
            "A week holds %(size)s slots in all, so each of %(days)s days has from 1 to %(most)s. "
            "These are %(count)s."
        )
        figures = {"size": MAX_SLOTS, "days": days, "most": MAX_SLOTS // days, "count": len(times)}
        raise BadValueError(text % figures)
    for start, end in times:
        if end <= start:
            raise BadValueError(
                _("The slot at %(time)s must end after it starts.") % {"time": start}
            )
    for (start, end), (following, _end) in pairwise(times):
        if following < end:
            raise BadValueError(
                _("The slots at %(first)s and %(second)s overlap.")
                % {"first": start, "second": following}
            )
