"""What a title, a heading between rows, or the name of a sheet says of the rows under it."""

import re
from collections.abc import Sequence
from typing import Any

from courses.importing import values
from courses.importing.records.headers import read_header
from courses.importing.records.known import Known, code_and_name
from courses.importing.small_words import ORDINAL_STEMS
from courses.importing.values import ROMAN_NUMERALS, BadValueError, tidy, words
from solver.text import fold

Facts = dict[str, str]
"""By role: course, curriculum, period, group, student, discipline, professor, nature or term."""

ELECTIVE = re.compile(r"\b(opt|op|optativ\w+|eletiv\w+|electives?|optional)\b")
TERM = re.compile(r"(19|20)\d\d ?(0?[12]o?|s[12])( sem\w*)?|0?[12]o?( sem\w*)?( de)? (19|20)\d\d")
_PERIOD_WORD = (
    r"(?:periodo|period|per|semestre|semester|sem|fase|serie|etapa|modulo|termo|nivel|ciclo)"
)
_ORDINALS = [fold(stem) for stem in ORDINAL_STEMS]
_NUMBER = rf"(\d\d?) ?(?:o|a|st|nd|rd|th)?|({'|'.join(_ORDINALS)})[oa]|({'|'.join(ROMAN_NUMERALS)})"
_PERIOD = re.compile(
    rf"\b(?:(?:{_NUMBER}) ?{_PERIOD_WORD}|{_PERIOD_WORD} ?(?:{_NUMBER}))\b"
    r"(?! (letivo )?(de )?\d{4})"
)
_CURRICULUM = re.compile(
    r"\b(?:matriz|curr[ií]culo|curriculum|grade|estrutura|ppc)(?:[ _-]+curricular)?"
    r"(?:[ _-]+(?:de[ _]+)?[^\W\d_]+){0,6}?[ _:–—-]*((?:19|20)\d\d(?:[./][12])?)(?!\d)",
    re.IGNORECASE,
)
_COHORT = re.compile(
    r"(?:(.*?)(?<![ _-])[ _-]*)??(\d\d?) ?[ºª°o]?"
    r"(?: ?(?:per[ií]odo|semestre|p\b))?[ _-]*([A-Za-z])?"
)
_LABELLED = {
    **dict.fromkeys(("course", "course_name"), "course"),
    **dict.fromkeys(("student", "student_either", "registration"), "student"),
    **dict.fromkeys(("discipline", "discipline_either", "discipline_name"), "discipline"),
    **dict.fromkeys(("professor", "professor_either", "professor_name"), "professor"),
    **{role: role for role in ("curriculum", "period", "group", "term")},
}


def period_in(raw: object) -> int | None:
    """Of a cell such as 3, "3º", "III" or "Terceiro semestre"."""
    text = words(raw)
    if TERM.fullmatch(text):
        return None
    try:
        return values.period(raw)
    except BadValueError:
        found = _PERIOD.fullmatch(text) or re.fullmatch(_NUMBER, text)
        return _number(found) if found else None


def _number(found: re.Match[str]) -> int:
    written = next(filter(None, found.groups()))
    if written.isdecimal():
        return int(written)
    return (_ORDINALS if written in _ORDINALS else ROMAN_NUMERALS).index(written) + 1


def cohort_in(raw: object, known: Known) -> Facts:
    """Of a cell such as "ADM 3 A", "ADM-3A" or "3º B". A bare number is the name of a group."""
    found = _COHORT.fullmatch(tidy(raw))
    course = found and found[1] and known.courses.find(found[1])
    if not found or (found[1] and not course) or not (course or found[3]):
        return {}
    facts = {"course": course, "period": str(int(found[2])), "group": (found[3] or "").upper()}
    return {role: value for role, value in facts.items() if value}


def facts_in(cells: Sequence[Any], known: Known) -> Facts:
    """Of one row. A label's value follows it, in the same cell or in the next."""
    texts = [tidy(cell)[:300] for cell in cells if tidy(cell)]
    if len(texts) == 2 and ":" not in texts[0] and read_header(texts[0]).role in _LABELLED:
        texts[0] += ":"
    line = re.sub(r":\s*\|", ":", " | ".join(texts))
    facts: Facts = {}
    loose = []
    for part in re.split(r"\||(?<=\s)[-–—/·]\s(?=[^:|–—-]+:)|(?<!\bd[aeo])\s(?=[^\W\d]+:)", line):
        label, colon, value = part.partition(":")
        header = read_header(label.strip())
        if colon and header.is_sure and header.role in _LABELLED and value.strip():
            facts = _labelled(_LABELLED[header.role], value.strip(" -–—,;"), known) | facts
        elif not colon or header.role not in ("unused", "name", "student_name"):
            loose.append(part)
    return facts_in_name(" | ".join(loose), known) | facts


def _labelled(role: str, value: str, known: Known) -> Facts:
    if role == "course":
        return facts_in_name(value, known) | {"course": course_in(value, known) or value}
    if role == "period":
        period = period_in(value)
        return {"term": value} if period is None else {"period": str(period)}
    if role == "group":
        return cohort_in(value, known) or {"group": value}
    if role == "student" and (both := code_and_name(value)):
        return {"student": both[0]}
    return {role: value}


def facts_in_name(name: str, known: Known) -> Facts:
    """Of a text with no labels, such as "Matriz 2026 - Logística - 1º período"."""
    if cohort := cohort_in(re.sub(r"(?i)^.*\bturma\s+", "", name.strip()), known):
        return cohort
    facts, text = {}, words(name)
    if course := course_in(name, known):
        facts["course"] = course
    if found := _CURRICULUM.search(name):
        facts["curriculum"] = found[1]
    if TERM.fullmatch(re.sub(rf"^(ano )?{_PERIOD_WORD}( letivo)? ", "", text)):
        facts["term"] = name
    elif found := _PERIOD.search(text):
        facts["period"] = str(_number(found))
    if found := re.search(r"\bturma ([a-z])\b", text):
        facts["group"] = found[1].upper()
    if ELECTIVE.search(text) and "obrigatori" not in text:
        facts["nature"] = "elective"
    elif re.fullmatch(r"((disciplinas|componentes)( curriculares)? )?obrigatori[ao]s", text):
        facts["nature"] = "mandatory"
    return facts


def course_in(text: str, known: Known) -> str | None:
    """The one course that a text names. "Engenharia Civil" is not also "Engenharia", and the
    college's own name, as in "Faculdade de Direito", counts for no course."""
    if code := known.courses.find(text):
        return code
    plain = re.sub(r"(?i)\b(faculdades?|escola|instituto|centro)\b[^|–—-]*", "", text)
    spaced = f" {words(plain)} "
    named = {
        code: spelling
        for code, name in known.courses.names.items()
        for spelling in (words(code), words(name))
        if len(spelling) > 1 and not spelling.isdecimal() and f" {spelling} " in spaced
    }
    longest = [
        code
        for code, spelling in named.items()
        if not any(spelling != other and spelling in other for other in named.values())
    ]
    return longest[0] if len(longest) == 1 else None
