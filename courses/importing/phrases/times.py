"""When someone can or cannot teach, as in "seg e qua à noite" or "todos os dias, exceto sexta"."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.importing import values, week_values
from courses.importing.small_words import ORDINAL_STEMS
from courses.importing.values import BadValueError
from courses.models.times_and_breaks import Clock
from solver.model import MINUTES_A_DAY, mask_of
from solver.text import fold

_LONGEST_HEADER = 500
"""A header's times are read again for every row under it."""
_SLACK = 10
"""Minutes by which a slot may stick out of a stretch of time, or into it, and not count."""
_MORNING, _AFTERNOON, _EVENING = (
    (0, 12 * 60 + 30),
    (12 * 60 + 30, 18 * 60),
    (18 * 60, MINUTES_A_DAY),
)
_SHIFTS = {
    **dict.fromkeys(("m", "manha", "manhas", "matutino", "morning", "mornings"), _MORNING),
    **dict.fromkeys(("t", "tarde", "tardes", "vespertino", "afternoon", "afternoons"), _AFTERNOON),
    **dict.fromkeys(("n", "noite", "noites", "noturno", "evening", "evenings", "night"), _EVENING),
}
_ORDINALS = {stem: str(number) for number, stem in enumerate(ORDINAL_STEMS[:3], 1)}
"""Only three, since "quarta aula" may well be Wednesday's."""
_TIME = r"\d{1,2}(?:[:h.]\d\d(?::00)?(?:h|hs|min)?| ?(?:horas|hs|h)\b)"
_TO = r" ?(?:[-–—]|\b(?:a|as|ate|to)\b) ?"
_DAY = (
    r"(?:(?:segunda|terca|quarta|quinta|sexta|sabado|domingo)s?|seg|ter|qua|qui|sex|sab|dom"
    r"|(?:mon|tues|wednes|thurs|fri|satur|sun)days?|mon|tue|wed|thu|fri|sat|sun|[2-6] ?[ao](?! \d))"
    r"(?:[- ]?feiras?|[- ]?f)?\b\.?"
)
_TOKEN = re.compile(
    "|".join(
        [
            r"\b(?P<code>(?P<code_days>[2-7]{1,9})(?P<shift>[mtn])(?P<lessons>[1-9]{1,9}))\b",
            r"\b(?P<numbered>(?:\d[oa]?(?: e |, ?| a )){0,9}\d[oa]? (?:aula|horario|tempo)s?)\b",
            rf"\b(?P<days>(?P<first>{_DAY})(?:{_TO}(?P<last>{_DAY}))?)",
            rf"\b(?P<span>(?P<start>{_TIME}|\d\d?){_TO}(?P<end>{_TIME}|\d\d?\b))",
            rf"\b(?P<after>(?:a partir d|depois d|apos|after|from)\w* (?:as )?(?P<since>{_TIME}))",
            rf"\b(?P<before>(?:antes d|ate|before|until)\w* (?:as )?(?P<until>{_TIME}))",
            rf"\b(?P<time>{_TIME})",
            r"(?P<stop>[;\n|])",
            r"(?P<word>\w+)",
        ]
    )
)
_EVERYTHING = re.compile(
    r"tod[oa]s?|qualquer|integral|inteir[oa]|total|sempre|ambos|livre|all|any|every|both|always"
)
_NOTHING = re.compile(
    r"nenhuma?( dia| horario| restricao)?|nao( ha| tem| tenho| possui)?|sem restric\w+|n a|none|no"
)
_FILLER = re.compile(
    r"[aeo]s?|d[aeo]s?|n[ao]s?|pel[ao]|em|ou|dias?|horarios?|turnos?|periodos?|semana|feiras?|so"
    r"|somente|apenas|entre|aos?|and|or|at|on|in|the|only|days?|times?"
)
_EXCEPT = re.compile(r"\b(?:exceto|menos|salvo|except)\b")


class _TimeRange(NamedTuple):
    """A part of a day, in minutes. With `lessons`, only those of its slots, counted from 1."""

    start: int
    end: int | None
    lessons: tuple[int, ...] = ()


class _Group(NamedTuple):
    """Days and times that go together. No days is every day, and no times is the whole day."""

    days: list[int]
    times: list[_TimeRange]


@dataclass(frozen=True)
class Times:
    """A cell for a set of slots. It is read late, since the same file may change the week."""

    entries: tuple[tuple[str, ...], ...]
    """Each holds the slots that all its phrases share: a column's day and a cell's hours."""
    all_but: tuple[tuple[str, ...], ...] | None = None
    """With these, every slot outside them is in the set too: who can only come on Monday is closed
    on the other days."""

    def slots(self, clock: Clock) -> int:
        slots = _named(self.entries, clock, only_whole=False)
        if self.all_but is not None:
            slots |= clock.week.all_slots & ~_named(self.all_but, clock, only_whole=True)
        return slots

    def __str__(self) -> str:
        return "; ".join(" ".join(phrases) for phrases in self.all_but or self.entries)


def _named(entries: tuple[tuple[str, ...], ...], clock: Clock, only_whole: bool) -> int:
    named = 0
    for phrases in entries:
        shared = clock.week.all_slots
        for phrase in phrases:
            shared &= _slots(phrase, clock, only_whole)
        named |= shared
    return named


def is_a_time(raw: object) -> bool:
    """Whether a cell names days or times, and nothing else."""
    try:
        return any(
            days or times for part in _parts(values.tidy(raw)) for days, times in _groups(part)
        )
    except BadValueError:
        return False


def times_within(header: str) -> str:
    """The days and times that a header names among other words: "Pode lecionar? [Terça]"."""
    found = []
    for token in _TOKEN.finditer(_plain(header[:_LONGEST_HEADER].replace("_", " "))):
        is_a_shift = len(token[0]) > 1 and token[0] in _SHIFTS
        if is_a_shift or token.lastgroup in ("days", "span", "time", "numbered"):
            found.append(token[0])
    return " ".join(found)


def _plain(phrase: str) -> str:
    text = "\n".join(fold(values.tidy(line.replace("°", "o"))) for line in phrase.splitlines())
    return re.sub(
        rf"\b({'|'.join(_ORDINALS)})[oa](?= (horario|aula|tempo))", lambda m: _ORDINALS[m[1]], text
    )


def _parts(phrase: str) -> list[str]:
    return _EXCEPT.split(_plain(phrase), maxsplit=1)


def _slots(phrase: str, clock: Clock, only_whole: bool) -> int:
    """A slot that is only partly free is of no use, so `only_whole` holds for when someone can."""
    if _NOTHING.fullmatch(values.words(phrase)):
        return clock.week.all_slots if only_whole and "restric" in values.words(phrase) else 0
    named, *excepted = _parts(phrase)
    slots = _mask(_groups(named), clock, only_whole) if named.strip() else clock.week.all_slots
    for part in excepted:
        slots &= ~_mask(_groups(part), clock, not only_whole)
    return slots


def _mask(groups: list[_Group], clock: Clock, only_whole: bool) -> int:
    return mask_of(
        clock.week.slot(day, n)
        for days, times in groups
        for day in days or range(clock.days)
        for stretch in times or [_TimeRange(0, MINUTES_A_DAY)]
        for n in _lessons_in(stretch, clock, only_whole)
        if day < clock.days
    )


def _lessons_in(stretch: _TimeRange, clock: Clock, only_whole: bool) -> list[int]:
    found = []
    for n, times in enumerate(clock.times):
        start, end = map(_minutes, times)
        if stretch.end is None:
            is_in = start - _SLACK <= stretch.start < end - _SLACK
        elif stretch[:2] in _SHIFTS.values():
            is_in = stretch.start <= start < stretch.end
        elif only_whole:
            is_in = stretch.start - _SLACK <= start and end <= stretch.end + _SLACK
        else:
            is_in = start + _SLACK < stretch.end and stretch.start < end - _SLACK
        if is_in:
            found.append(n)
    if stretch.lessons:
        return [n for place, n in enumerate(found, 1) if place in stretch.lessons]
    return found


def _minutes(written: str) -> int:
    hour, minute = week_values.clock_time(written).split(":")
    return int(hour) * 60 + int(minute)


def _groups(phrase: str) -> list[_Group]:
    """Times belong to the days before them, or else to those after them: "noite: seg, ter"."""
    groups = [_Group([], [])]
    says_everything = times_lead = False
    for token in _TOKEN.finditer(phrase):
        days, times = _days_of(token), _times_of(token)
        last = groups[-1]
        is_full = last.days and last.times and bool(times if times_lead else days)
        if token["stop"] or is_full or (days and times):
            groups.append(last := _Group([], []))
        if not (last.days or last.times):
            times_lead = bool(times) and not days
        last.days.extend(days)
        last.times.extend(times)
        if (word := token["word"]) and not days and not times:
            says_everything |= bool(_EVERYTHING.fullmatch(word))
            if not _EVERYTHING.fullmatch(word) and not _FILLER.fullmatch(word):
                raise values.bad_value(_("days or times, such as Mon; Wed 19:00-20:40"), phrase)
    found = [group for group in groups if group.days or group.times]
    if not found and not says_everything:
        raise values.bad_value(_("days or times, such as Mon; Wed 19:00-20:40"), phrase)
    return found or [_Group([], [])]


def _days_of(token: re.Match[str]) -> list[int]:
    if token["code"]:
        return [int(digit) - 2 for digit in token["code_days"]]
    if not token["days"]:
        return list(range(5)) if token["word"] in ("uteis", "weekdays") else []
    first, last = (
        week_values.day(re.sub(r"s\b", "", name))
        for name in (token["first"], token["last"] or token["first"])
    )
    if last < first:
        raise values.bad_value(_("a range of days, such as Mon-Fri"), token[0])
    return list(range(first, last + 1))


def _times_of(token: re.Match[str]) -> list[_TimeRange]:
    if token["code"]:
        return [_TimeRange(*_SHIFTS[token["shift"]], tuple(map(int, token["lessons"])))]
    if token["numbered"]:
        numbers = [int(digit) for digit in re.findall(r"\d", token[0])]
        lessons = range(numbers[0], numbers[-1] + 1) if " a " in token[0] else numbers
        return [_TimeRange(0, MINUTES_A_DAY, tuple(lessons))]
    if token["span"]:
        start, end = _minutes(token["start"]), _minutes(token["end"])
        if not token["end"].isdecimal() or start >= 6 * 60:  # "2-4" may be days or lessons
            return [_TimeRange(start, end)]
        raise values.bad_value(_("days or times, such as Mon; Wed 19:00-20:40"), token[0])
    if token["after"]:
        return [_TimeRange(_minutes(token["since"]), MINUTES_A_DAY)]
    if token["before"]:
        return [_TimeRange(0, _minutes(token["until"]))]
    if token["time"]:
        return [_TimeRange(_minutes(token["time"]), None)]
    return [_TimeRange(*_SHIFTS[token["word"]])] if token["word"] in _SHIFTS else []
