"""Excel's number formats that make a number look like a code, such as 00000 or 0000"-"0."""

import re
from dataclasses import dataclass
from functools import lru_cache

from courses.importing.sheets import Formatted

_DECORATION = re.compile(r"\[[^\[\]]*\]|[_*].")
"""Colours, locales and padding."""
_PART = re.compile(r"""(?P<digit>[0#])|"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|(?P<plain>[-/ ()])""")


@dataclass(frozen=True)
class Mask:
    """A number format, as the places for digits and the fixed text between them."""

    parts: tuple[tuple[bool, str], ...]
    """Whether each is a digit's place, and its text."""

    def apply(self, value: object) -> object:
        """Digits fill the places from the right, and the first place takes all that are left."""
        if type(value) not in (int, float) or not re.fullmatch(r"\d{1,15}(\.0)?", str(value)):
            return value
        number = float(str(value))
        digits, places = list(str(int(number))), sum(is_place for is_place, _ in self.parts)
        shown = []
        for is_place, text in reversed(self.parts):
            if not is_place:
                shown.append(text)
                continue
            places -= 1
            if not digits:
                shown.append("0" if text == "0" else "")
            else:
                shown.append(digits.pop() if places else "".join(digits))
        return Formatted(number, "".join(reversed(shown)).strip())


@lru_cache(maxsize=256)
def mask_of(number_format: str) -> Mask | None:
    """None for a format that shows a plain number, a quantity or a date."""
    pattern = _DECORATION.sub("", number_format.partition(";")[0]).strip()
    found = list(_PART.finditer(pattern))
    if "".join(part[0] for part in found) != pattern or not any(part["digit"] for part in found):
        return None
    parts = tuple((bool(part["digit"]), part[part.lastgroup or 0]) for part in found)
    return Mask(parts) if len(parts) > 1 else None
