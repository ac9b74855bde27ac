"""The words with which a timetable says that a class meets in half of the weeks."""

import re
from typing import NamedTuple

from courses.importing.values import words
from solver.model import FORTNIGHTLY, HALF_TERM, Regime


class Half(NamedTuple):
    regime: Regime
    number: int | None
    """None where the file does not say which."""


_WEEKS = r"(?:quinzenal )?(?:semanas?|sem|quinzenal)"
_HALF_TERM = r"(?:bim|bimestre|half term)"
_SPELLINGS = {
    Half(FORTNIGHTLY, 1): rf"{_WEEKS} impar(?:es)?|odd weeks",
    Half(FORTNIGHTLY, 2): rf"{_WEEKS} par(?:es)?|even weeks",
    Half(FORTNIGHTLY, None): r"quinzenal(?:mente)?|fortnightly|every other week",
    Half(HALF_TERM, 1): rf"(?:1 ?(?:o|st)?|primeiro) {_HALF_TERM}",
    Half(HALF_TERM, 2): rf"(?:2 ?(?:o|nd)?|segundo) {_HALF_TERM}",
    Half(HALF_TERM, None): r"bimestral",
}


def half_named(text: str) -> Half | None:
    """For a text that says nothing else, such as "semanas ímpares" or "1º bim."."""
    bare = words(text)
    return next((half for half, one in _SPELLINGS.items() if re.fullmatch(one, bare)), None)
