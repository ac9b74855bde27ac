"""Cell values as people and spreadsheets write them."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from itertools import groupby, pairwise

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from courses.models.clock import Clock, short_day_name
from courses.models.fields import MAX_CODE_LENGTH, MAX_COUNT, MAX_NAME_LENGTH
from solver.model import MAX_SLOTS_PER_DAY, mask_of
from solver.text import UNSTORABLE, fold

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
_YES = ["sim", "s", "x", "1", "true", "verdadeiro", "v", "yes", "y", "ok"]
_NO = ["nao", "n", "0", "false", "falso", "f", "no"]
_TIME = r"(\d{1,2})(?:\s*[:h.]\s*(\d{2})?(?::00)?\s*(?:h|hs|min)?|\s*hs|\s*horas)?\s*(am|pm)?"
_TO = r"\s*(?:[-–—]|\s(?:a|as|ate|to)\s)\s*"


class BadValueError(ValueError):
    """The text says what is wrong with a value, in the user's language."""


def bad_value(expected: str, raw: object) -> BadValueError:
    shown = UNSTORABLE.sub("?", str(raw))[:60]
    return BadValueError(
        _("“%(value)s” is not %(expected)s.") % {"value": shown, "expected": expected}
    )


def tidy(raw: object) -> str:
    if isinstance(raw, float) and raw.is_integer():
        raw = int(raw)
    text = unicodedata.normalize("NFC", str(raw)).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(text.split())


def words(raw: object) -> str:
    """What is left of a header or a keyword without case, accents and punctuation."""
    return " ".join(re.findall(r"[a-z0-9]+", fold(tidy(raw).replace("°", "o").replace("'", ""))))


def text(raw: object, longest: int = MAX_NAME_LENGTH) -> str:
    value = tidy(raw)
    if UNSTORABLE.search(value) or "\ufffd" in value or re.search("Ã[\xa0-\xbf‡ƒ‰“•š]", value):
        raise BadValueError(
            _("The text holds damaged or control characters. Save the file again as UTF-8.")
        )
    if len(value) > longest:
        raise BadValueError(_("The text is longer than %(limit)s characters.") % {"limit": longest})
    return value


def code(raw: object) -> str:
    value = text(raw, MAX_CODE_LENGTH)
    if quoted := re.fullmatch(
        r"""="(.*)"|'(\d+)""", value
    ):  # ways to make Excel keep leading zeros
        return quoted[1] or quoted[2] or ""
    mangled = isinstance(raw, date | time | timedelta) or (
        isinstance(raw, float) and not (raw.is_integer() and raw < 1e15)
    )
    if mangled or re.fullmatch(r"\d[.,]\d+E\+\d+", value, re.IGNORECASE):
        raise BadValueError(
            _(
                "The spreadsheet turned this code into “%(value)s”. Format the column as text and "
                "type it again."
            )
            % {"value": value}
        )
    return value


def email(raw: object) -> str:
    try:
        validate_email(value := text(raw, 254))
    except ValidationError:
        raise bad_value(_("an e-mail address"), raw) from None
    return value


def _without_exponent(raw: object) -> object:
    found = re.fullmatch(r"\d(?:[.,]\d+)?E[+-]?\d\d?", tidy(raw), re.IGNORECASE)
    return float(found[0].replace(",", ".")) if found else raw


def number(raw: object, least: int = 0, most: int = MAX_COUNT) -> int:
    """A number such as 1.000 is refused: it is a thousand in Brazil and one elsewhere."""
    raw = _without_exponent(raw)
    found = re.fullmatch(
        r"(\d{1,9})(?:[.,]00?)?\s*(?:h|h/a|horas?|hours?|aulas?)?", fold(tidy(raw))
    )
    if not found or not least <= int(found[1]) <= most:
        raise bad_value(
            _("a whole number from %(least)s to %(most)s") % {"least": least, "most": most}, raw
        )
    return int(found[1])


def period(raw: object) -> int:
    raw = _without_exponent(raw)
    pattern = r"(?:p|periodo|period)? ?(\d{1,2})(?: 00?)? ?(?:o|a|st|nd|rd|th)?(?: [a-z][a-z0-9]*)?"
    if not (found := re.fullmatch(pattern, words(raw))) or tidy(raw).startswith("-"):
        raise bad_value(_("a period, such as 3 or 3º"), raw)
    return int(found[1])


def flag(raw: object) -> bool:
    if words(raw) not in _YES + _NO:
        raise bad_value(_("yes or no"), raw)
    return words(raw) in _YES


def day(raw: object) -> int:
    """A bare number is refused: 2 is Monday in Brazil and Tuesday elsewhere."""
    word = re.sub(r" ?(feira|f)$", "", words(raw)).replace(" ", "")
    word = re.sub(r"(?<=\d)o$", "a", word)
    if word not in _DAY_WORDS:
        raise bad_value(_("a day of the week, such as Monday or Mon"), raw)
    return _DAY_WORDS[word]


def clock_time(raw: object) -> str:
    if isinstance(raw, datetime):
        raw = raw.time()
    if isinstance(raw, time):
        minutes = round(raw.hour * 60 + raw.minute + raw.second / 60)
    elif isinstance(raw, timedelta):
        minutes = round(raw.total_seconds() / 60)
    elif isinstance(raw, float) and 0 < raw < 1:  # an Excel time that lost its format
        minutes = round(raw * 1440)
    elif (found := re.fullmatch(_TIME, fold(tidy(raw)))) and int(found[2] or 0) < 60:
        hour = int(found[1]) % 12 + 12 * (found[3] == "pm") if found[3] else int(found[1])
        minutes = hour * 60 + int(found[2] or 0)
    else:
        minutes = -1
    if not 0 <= minutes < 1440:
        raise bad_value(_("a time, such as 19:00 or 19h"), raw)
    return f"{minutes // 60:02}:{minutes % 60:02}"


def time_span(raw: object) -> tuple[str, str | None]:
    """A start, or a start and an end."""
    parts: list[object] = (
        [*re.split(_TO, fold(tidy(raw)), maxsplit=1)] if isinstance(raw, str) else [raw]
    )
    return clock_time(parts[0]), clock_time(parts[1]) if len(parts) > 1 else None


def calendar_day(raw: object) -> date:
    """Text is read day first, as in Brazil, or as ISO."""
    if isinstance(raw, date):
        return raw.date() if isinstance(raw, datetime) else raw
    value = re.sub(r"[ T]00:00(:00)?$", "", tidy(raw))
    try:
        if found := re.fullmatch(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})", value):
            return date(*map(int, reversed(found.groups())))
        return date.fromisoformat(value.replace("/", "-"))
    except ValueError:
        raise bad_value(_("a date, such as 18/12/2026"), raw) from None


def items(raw: object) -> list[str]:
    """Commas separate only where there is no semicolon, since names can hold them."""
    value = raw if isinstance(raw, str) else tidy(raw)
    return [
        tidy(item)
        for item in re.split("[;\n]" if re.search("[;\n]", value) else ",", value)
        if item.strip()
    ]


def slots_on(clock: Clock, weekday: int, start: str, end: str | None) -> int:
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
    return mask_of(
        clock.week.slot(weekday, n) for n in range(first, (ends.index(end) if end else first) + 1)
    )


def slots(raw: object, clock: Clock) -> int:
    """Days, or ranges of days, each with an optional time or range: "seg; qua a sex
    19:00-20:40"."""
    mask = 0
    for item in items(raw):
        days, times = re.fullmatch(r"(.*?)(?:\s+(\d{1,2}(?:[:h.\s-].*)?))?", fold(item)).groups()  # type: ignore[union-attr]
        first, *last = map(day, re.split(_TO, re.sub(r"-\s*feira", "", days), maxsplit=1))
        if last and last[0] < first:
            raise bad_value(_("a range of days, such as Mon-Fri"), days)
        span = time_span(times) if times else (clock.times[0][0], clock.times[-1][1])
        for weekday in range(first, (last or [first])[0] + 1):
            mask |= slots_on(clock, weekday, *span)
    return mask


def slots_text(mask: int, clock: Clock) -> str:
    parts = []
    for weekday, cells in groupby(clock.week.cells(mask), lambda cell: cell[0]):
        for _offset, run in groupby(
            enumerate(n for _day, n in cells), lambda pair: pair[1] - pair[0]
        ):
            places = [n for _index, n in run]
            span = f" {clock.times[places[0]][0]}-{clock.times[places[-1]][1]}"
            parts.append(
                short_day_name(weekday) + ("" if len(places) == len(clock.times) else span)
            )
    return "; ".join(parts)


def check_times(times: list[tuple[str, str]]) -> None:
    if not 1 <= len(times) <= MAX_SLOTS_PER_DAY:
        raise BadValueError(_("A day has from 1 to %(most)s slots.") % {"most": MAX_SLOTS_PER_DAY})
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
