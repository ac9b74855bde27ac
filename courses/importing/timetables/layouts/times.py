"""Days and times as timetables write them: by the clock, by a lesson's number, or in codes."""

import re
from typing import NamedTuple

from solver.text import fold

MORNING, AFTERNOON, EVENING = "M", "T", "N"
_MOST_LESSONS = 16
"""A bare number above this is an hour, and not a lesson's number."""

_DAY_NAMES = (
    "seg(?:unda)?|mon(?:day)?",
    "ter(?:ca)?|tue(?:s|sday)?",
    "qua(?:rta)?|wed(?:nesday)?",
    "qui(?:nta)?|thu(?:rs|rsday)?",
    "sex(?:ta)?|fri(?:day)?",
    "sab(?:ado)?|sat(?:urday)?",
    "dom(?:ingo)?|sun(?:day)?",
)
_NAMED_DAY = re.compile(rf"(?<![a-z])(?:{'|'.join(_DAY_NAMES)})s?(?:[ -]*feiras?|-f)?(?![a-z])\.?")
_ORDINAL_DAY = re.compile(r"(?<![\d:h])([2-6]) ?\.?[ao](?:[ .-]*f(?:eiras?)?)?(?![a-z]| ?aula)")
_DATE = re.compile(r"(?<![\d:h])\d{1,2}/\d{1,2}(?:/\d{2,4})?(?![\d:h])|\d{4}-\d\d-\d\d")
_CLOCK = re.compile(
    r"(?<!\d)(\d{1,2})(?: ?[:h.] ?([0-5]\d)(?::\d\d)?(?!\d)(?: ?min| ?hs?\b)?"
    r"| ?h(?:s|rs?|oras)?(?![a-z])|(?= ?[ap]m\b))(?: ?([ap])m\b)?"
)
_FOUR_DIGITS = r"(?:0?[6-9]|1\d|2[0-3])[0-5][05]"
_BARE_START = re.compile(r"(?<![\d:h.])(\d{1,2})(?= ?(?:-|as|a) ?\d{1,2} ?h)")
_CODE = re.compile(r"(?<![a-z\d])([1-7]{1,7})((?:[mtvn][1-9]{1,9}){1,4})(?![a-z\d])")
_NUMBERING_WORDS = re.compile(r"\b(?:aulas?|horarios?|tempos?|periodos?|lessons?|slots?)\b")
_PARTS = {
    MORNING: r"manha|matutin[oa]|morning",
    AFTERNOON: r"tarde|vespertin[oa]|afternoon",
    EVENING: r"noite|noturn[oa]|evening|night",
}
_LETTERS = {"m": MORNING, "t": AFTERNOON, "v": AFTERNOON, "n": EVENING}
_NO_LESSON = re.compile(
    r"(?:intervalo|recreio|almoco|jantar?|pausa|break|lunch)(?:das|as|de|min|minutos|paraalmoco)*"
    r"|(?:horario|aula)?(?:livre|vag[oa])|janela|semaulas?|folga|free|indisponivel|unavailable|x+"
)


class Span(NamedTuple):
    """In minutes since midnight."""

    start: int
    end: int | None


class Numbered(NamedTuple):
    """The nth lesson, from 1, of a part of the day. With no part, it is of the cohort's shift."""

    part: str
    number: int


class DayNumber(NamedTuple):
    """Which day it is depends on where the file starts counting."""

    number: int


Time = Span | Numbered


class Meeting(NamedTuple):
    day: int | DayNumber
    time: Time


def plain(text: str) -> str:
    """Without case and accents, with one kind of dash, and with "3º" as "3o"."""
    return re.sub("[–—]", "-", fold(text.replace("°", "o")))


def part_of_day(minute: int) -> str:
    if minute < 12 * 60 + 30:
        return MORNING
    return AFTERNOON if minute < 18 * 60 else EVENING


def part_named(text: str) -> str:
    """The part of the day that a shift's name or letter stands for, if any."""
    written = plain(text).strip()
    named = (part for part, words in _PARTS.items() if re.search(rf"\b(?:{words})\b", written))
    return next(named, _LETTERS.get(written, ""))


def _weekday(word: str) -> int:
    return next(day for day, names in enumerate(_DAY_NAMES) if re.match(names, word))


def day_heading(text: str) -> int | None:
    """The day that a cell names, if it holds only that, or that and a date or a remark."""
    if len(text) > 40:
        return None
    written = re.sub(r"(?<=\w) ?\(.*\)$", "", _DATE.sub("", plain(text))).strip(" \n(),:-")
    if _NAMED_DAY.fullmatch(written):
        return _weekday(written)
    found = _ORDINAL_DAY.fullmatch(written)
    is_a_day = found and not written.endswith("o")
    return int(found[1]) - 2 if found and is_a_day else None


def _named_days(written: str) -> list[int]:
    """Such as "seg e qua", or the range "seg a sex"."""
    days: list[int] = []
    end = 0
    for found in _NAMED_DAY.finditer(written):
        day = _weekday(found[0])
        is_range = days and written[end : found.start()].strip() in ("a", "ate", "to")
        days += range(days[-1] + 1, day + 1) if is_range else [day]
        end = found.end()
    return days


def _with_day_names(written: str) -> str:
    """Brazil numbers its weekdays, from 2ª for Monday."""
    names = ("seg", "ter", "qua", "qui", "sex")
    return _ORDINAL_DAY.sub(lambda found: names[int(found[1]) - 2], written)


def days_in(text: str) -> list[int | DayNumber]:
    written = plain(text)
    if re.fullmatch(r"0?[0-7](?: ?[,;/e] ?0?[0-7])*", written):
        return [DayNumber(int(number)) for number in re.findall(r"\d+", written)]
    return list(dict.fromkeys(_named_days(_with_day_names(written))))


def _spans(written: str) -> list[Time]:
    spans: list[Span] = []
    written, end = _BARE_START.sub(r"\1h", written), 0
    for found in _CLOCK.finditer(written):
        hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
        minute = 60 * hour + int(found[2] or 0)
        is_listed = re.search(r"[,;]|\be\b", written[end : found.start()])
        if hour > 23:
            return []
        if spans and spans[-1].end is None and not is_listed:
            if minute <= spans[-1].start:
                return []
            spans[-1] = Span(spans[-1].start, minute)
        else:
            spans.append(Span(minute, None))
        end = found.end()
    return list(spans)


def _numbers(written: str) -> list[Time]:
    """Such as "1º", "3ª e 4ª aulas", "1-4", "N1" or "N12"."""
    part = part_named(written) if len(written) > 1 else ""
    written = re.sub("|".join(_PARTS.values()), " ", _NUMBERING_WORDS.sub(" ", written)).strip()
    if re.fullmatch(r"(?:[mtvn] ?[1-9]+[ ,;/e-]*)+", written):
        found = re.findall(r"([mtvn]) ?(\d+)", written)
        return [Numbered(_LETTERS[letter], int(n)) for letter, digits in found for n in digits]
    written = re.sub(r"(?<=\d)\.?(?:[oa]|st|nd|rd|th)\b", "", written).strip(" ()-:")
    if re.fullmatch(rf"{_FOUR_DIGITS}(?: ?(?:-|as|a|) ?{_FOUR_DIGITS})?", written):
        return _spans(re.sub(r"(\d{1,2})(\d\d)\b", r"\1:\2", written))
    if not re.fullmatch(r"\d\d?(?:(?:\s*(?:[,;/+-]|e|a|as|ao)\s*|\s+)\d\d?)*", written):
        return []
    numbers = list(map(int, re.findall(r"\d+", written)))
    if max(numbers) > _MOST_LESSONS:
        return _spans(re.sub(r"(\d+)", r"\1:00", written))
    if len(numbers) == 2 and re.search("[a-]", written):
        numbers = list(range(numbers[0], numbers[1] + 1))
    return [Numbered(part, number) for number in numbers if number]


def times_in(text: str) -> list[Time]:
    """Where a cell has both a lesson's number and its clock times, the clock counts."""
    written = plain(text)
    return _spans(written) or _numbers(written)


def is_only_times(text: str) -> bool:
    """Whether a cell is a label such as "1ª aula, 19h às 19h50", and not prose with a time."""
    if len(text) > 60 or not times_in(text):
        return False
    rest = _NUMBERING_WORDS.sub("", re.sub("|".join(_PARTS.values()), "", plain(text)))
    return not re.search(r"[a-z]{4}", rest.replace("horas", ""))


def coded_meetings(text: str) -> list[Meeting]:
    """SIGAA's codes: 24N12 is Monday (2) and Wednesday (4), in the evening's first two slots."""
    return [
        Meeting((int(day) - 2) % 7, time)
        for days, times in _CODE.findall(plain(text))
        for day in days
        for time in _numbers(times)
    ]


def meetings_in(text: str) -> list[Meeting]:
    """Days with their times, in codes or as "Seg e Qua 19:00-20:40; Sex 21h-22h40"."""
    written = _DATE.sub(" ", plain(text))
    if coded := coded_meetings(written):
        return list(dict.fromkeys(coded))
    if _CLOCK.search(written) or not _NAMED_DAY.search(written):
        written = _with_day_names(written)
    days = rf"(?:{_NAMED_DAY.pattern})"
    pieces = re.split(rf"({days}(?:\s*(?:(?:[,/+-]|e|a|ate|and|to)\s*)?{days})*)", written)
    times = [times_in(piece.strip(" \n,;:|/-")) for piece in pieces[::2]]
    times = times[:-1] if times[0] and not times[-1] else times[1:]
    if not all(times):
        return []
    return [
        Meeting(day, time)
        for named, its_times in zip(pieces[1::2], times, strict=True)
        for day in _named_days(named)
        for time in its_times
    ]


def is_a_break(text: str) -> bool:
    """Whether a cell says that there is no lesson. Some space the word out across the row."""
    letters = re.sub(r"[^a-z]", "", _CLOCK.sub("", plain(text)))
    return bool(_NO_LESSON.fullmatch(letters))
