"""Cell values as people and spreadsheets write them.

A function that is named after a kind of value takes a cell and returns that value. If the cell does
not hold one, or could be read in two ways, it raises `BadValueError`. Days of the week and
times of day are in `week_values.py`.
"""

import re
import unicodedata
from datetime import date, datetime, time, timedelta

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from courses.models.fields import (
    MAX_CODE_LENGTH,
    MAX_COUNT,
    MAX_EMAIL_LENGTH,
    MAX_NAME_LENGTH,
    plausible_day,
)
from solver.text import UNSTORABLE, fold

_YES = ["sim", "s", "x", "1", "true", "verdadeiro", "v", "yes", "y", "ok"]
_NO = ["nao", "n", "0", "false", "falso", "f", "no"]
_DAMAGED = re.compile("\ufffd|Ã[\xa0-\xbf‡ƒ‰“•š]")
"""What is left of an accent that was read in the wrong encoding."""
_ZERO_KEEPER = re.compile(r"""="(.*)"|'(\d+)""")
"""The ways to make Excel keep leading zeros: ="00123" and '00123."""
_FORMULA_ERROR = re.compile(r"#(DIV/0!|N/[AD]|REF!|NAME\?|NOME\?|VALUE!|VALOR!|N[UÚ]M!)")
"""What a CSV holds for a formula that failed."""
ROMAN_NUMERALS = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]


class BadValueError(ValueError):
    """The text says what is wrong with a value, in the user's language."""


def bad_value(expected: str, raw: object) -> BadValueError:
    """The error for a cell that is not what was `expected`, which is a phrase such as "a date"."""
    shown = UNSTORABLE.sub("?", str(raw))[:60]
    return BadValueError(
        _("“%(value)s” is not %(expected)s.") % {"value": shown, "expected": expected}
    )


def tidy(raw: object) -> str:
    """A cell as text, without stray spaces, invisible marks, or the ".0" of a whole number."""
    if isinstance(raw, float) and raw.is_integer():
        raw = int(raw)
    text = unicodedata.normalize("NFC", str(raw)).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(text.split())


def words(raw: object) -> str:
    """What is left of a header or a keyword without case, accents and punctuation."""
    return " ".join(re.findall(r"[a-z0-9]+", fold(tidy(raw).replace("°", "o").replace("'", ""))))


def text(raw: object, longest: int = MAX_NAME_LENGTH) -> str:
    value = tidy(raw)
    if UNSTORABLE.search(value) or _DAMAGED.search(value):
        raise BadValueError(
            _("The text holds damaged or control characters. Save the file again as UTF-8.")
        )
    if len(value) > longest:
        raise BadValueError(_("The text is longer than %(limit)s characters.") % {"limit": longest})
    return value


def code(raw: object) -> str:
    value = text(raw, MAX_CODE_LENGTH)
    if quoted := _ZERO_KEEPER.fullmatch(value):
        return quoted[1] or quoted[2] or ""
    mangled = isinstance(raw, date | time | timedelta) or (
        isinstance(raw, float) and not (raw.is_integer() and raw < 1e15)
    )
    if (
        mangled
        or _FORMULA_ERROR.fullmatch(value)
        or re.fullmatch(r"\d[.,]\d+E\+\d+", value, re.IGNORECASE)
    ):
        raise BadValueError(
            _(
                "The spreadsheet turned this code into “%(value)s”. Format the column as text and "
                "type it again."
            )
            % {"value": value}
        )
    return value


def email(raw: object) -> str:
    value = text(raw, MAX_EMAIL_LENGTH)
    try:
        validate_email(value)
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
    found = re.fullmatch(pattern, words(raw))
    if not found or tidy(raw).startswith("-"):
        raise bad_value(_("a period, such as 3 or 3º"), raw)
    return int(found[1])


def flag(raw: object) -> bool:
    if words(raw) not in _YES + _NO:
        raise bad_value(_("yes or no"), raw)
    return words(raw) in _YES


def calendar_day(raw: object) -> date:
    day = _any_day(raw)
    try:
        plausible_day(day)
    except ValidationError as error:
        raise BadValueError(" ".join(error.messages)) from None
    return day


def _any_day(raw: object) -> date:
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
    """Commas separate only where there is no semicolon, since names can hold them. The API sends
    a tuple."""
    if isinstance(raw, tuple):
        return list(map(tidy, raw))
    value = raw if isinstance(raw, str) else tidy(raw)
    separator = "[;\n]" if re.search("[;\n]", value) else ","
    return [tidy(item) for item in re.split(separator, value) if item.strip()]
