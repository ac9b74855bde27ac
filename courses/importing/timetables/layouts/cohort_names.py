"""Cohorts as titles and cells name them: "ADM3A", or "Direito - 2º período - Turma B (noturno)"."""

import re
from functools import lru_cache
from typing import NamedTuple

from courses.importing.small_words import ORDINAL_STEMS
from courses.importing.timetables.layouts.times import part_named, plain

_ORDINALS = [stem.replace("é", "[eé]") for stem in ORDINAL_STEMS]
_UNIT = (
    r"(?:per[ií]odo|per\b\.?|semestre|sem\b\.?|s[eé]rie|fase|etapa|m[oó]dulo|ano|termo|ciclo"
    r"|period|semester|year)"
)
_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_YEAR = r"(?:19|20)\d\d"
_TERM = re.compile(
    rf"(?:\b[12] ?[ºo°]? ?sem(?:estre|\.)?(?: letivo)? ?(?:de |/ ?)?{_YEAR}\b"
    rf"|(?:\b(?:{_UNIT}(?: letivo)?|matriz|grade|curr[ií]culo):? )?\b({_YEAR}(?:[-/.]0?[12])?)\b)",
    re.IGNORECASE,
)
_PERIODS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?<![\w/])(\d\d?) ?\.?(?:[ºª°oa]|st|nd|rd|th)? ?{_UNIT}(?![^\W\d])",
        rf"\b{_UNIT}:? ?(\d\d?)(?!\d)[ºª°]?",
        r"(?<!\d)(\d\d?) ?\.?[ºª°](?:P\b(?= ?\w))?",
        r"(?<![\d/])(?:\bP)?(\d\d?)(?![\d/])(?:[oa]\b(?= \w))?",
    )
]
_GROUP = re.compile(
    r"\b(?:turma|group):? ?[\"“']?([A-Z]\d{0,2}|\d\d?(?! ?[ºª°])|[uú]nica)\b[\"”']?", re.IGNORECASE
)
_SHIFT = re.compile(
    r"(?:\b(?:turno|per[ií]odo):? (?:da )?)?"
    r"\b(manh[aã]|matutin[oa]|tarde|vespertin[oa]|noite|noturn[oa]|integral|diurno)\b",
    re.IGNORECASE,
)
_ROOM = re.compile(r"\bsala:? ?([\w.-]*\d[\w.-]*)", re.IGNORECASE)
_HEADING = re.compile(
    r"\b(?:(?:quadro|grade) (?:de |d[oa]s? )?)?hor[aá]ri[oa]s?"
    r"(?: (?:de |das? )?aulas?| semanal| acad[eê]mico| escolar| provis[oó]rio| oficial)*"
    r"(?: d[oa]s?\b| de\b)?|\btimetable\b|\bturmas?\b:?"
    r"|\b(?:(?:rela[cç][aã]o|lista|oferta) d[ea]s?|disciplinas|ofer(?:ta|eci)das|geral$|letivo)\b",
    re.IGNORECASE,
)
_COURSE_LABEL = re.compile(r"^.*\b(?:curso|course)\b(?: ?:| superior de| de)? ?", re.IGNORECASE)
_NOT_A_COURSE = re.compile(
    r"(?:faculdade|universidade|centro universitario|instituto|campus|coordena|departamento"
    r"|vigencia|atualizad|versao|emitido|gerado|pagina|relatorio|obs\b|valido|legenda|bloco\b)"
    r"|(?:plan(?:ilha)?|sheet|folha|table|tabela|aulas|grade|quadro|classes|lessons) ?\d*$"
)
_SEPARATOR = re.compile(r"\s[-–—/]+\s|[|·;\n\0]|::")
_EDGES = " -–—_/:,.()[]"


class CohortName(NamedTuple):
    """Whatever is said of a cohort. Anything may be missing."""

    course: str = ""
    period: int | None = None
    group: str = ""
    shift: str = ""
    """A part of the day."""
    curriculum: str = ""
    room: str = ""

    def over(self, other: "CohortName") -> "CohortName":
        """This, with what it lacks taken from the other."""
        stated = {name: value for name, value in self._asdict().items() if value not in ("", None)}
        return other._replace(**stated)

    @property
    def is_telling(self) -> bool:
        """Any words might be a course, so it takes a period or a group to name a cohort."""
        return self.period is not None or bool(self.group)


def _cut(pattern: re.Pattern[str], text: str) -> tuple[str, str]:
    """The pattern's group, and the text with a separator in place of the match."""
    found = pattern.search(text)
    if not found:
        return "", text
    return found[1] or "", f"{text[: found.start()]}\0{text[found.end() :]}"


def _with_digits(text: str) -> str:
    for number, stem in enumerate(_ORDINALS, 1):
        text = re.sub(rf"\b{stem}[oa](?= {_UNIT})", f"{number}º", text, flags=re.IGNORECASE)
    for number, numeral in enumerate(_NUMERALS, 1):
        text = re.sub(rf"\b{numeral}(?= (?i:{_UNIT}))", f"{number}º", text)
        text = re.sub(rf"((?i:{_UNIT})) {numeral}\b", rf"{number}º \1", text)
    return text


def _period_and_group(text: str) -> tuple[int | None, str, str]:
    """The period, a group that is written right after it or at the end, and the rest."""
    for pattern in _PERIODS:
        if found := pattern.search(text):
            before, after = text[: found.start()], text[found.end() :]
            group = re.match(r"[ \0./-]*([A-Za-z]{1,2}\d?|\d\d?)[ \0()]*$|[ -]*([A-Z])\b", after)
            group = group if before.strip() or not group or len(group[0].strip()) < 2 else None
            if group := group or re.search(r"(?<!\w)([A-HU]\d?)[ \0()]*$", after):
                after = after[: group.start()] + after[group.end() :]
            letter = group[group.lastindex or 1] if group else ""
            return int(found[1]), letter, f"{before}\0{after}"
    return None, "", text


@lru_cache(maxsize=4096)
def cohort_name(text: str) -> CohortName:
    """What is left once the period, group, shift, room and headings are gone is the course."""
    text = _with_digits(text.replace("_", " "))
    if re.fullmatch(r"[A-Za-z]\d{0,2}|\d+|[uúUÚ](?i:nica)", text):
        return CohortName(group=text)
    curriculum, text = _cut(_TERM, text)
    shift, text = _cut(_SHIFT, _TERM.sub("\0", text))
    room, text = _cut(_ROOM, text)
    text = "\0".join(filter(_may_name_a_cohort, _SEPARATOR.split(text)))
    group, text = _cut(_GROUP, text)
    period, letter, text = _period_and_group(text)
    pieces = (piece.strip(_EDGES) for piece in _SEPARATOR.split(_HEADING.sub("\0", text)))
    course = " - ".join(piece for piece in pieces if re.search(r"[^\W\d]{2}", piece))
    course = re.sub(
        r"^d[eoa] ", "", _COURSE_LABEL.sub("", course).strip(_EDGES), flags=re.IGNORECASE
    )
    course += ")" * (course.count("(") - course.count(")"))
    return CohortName(
        course, period, group or letter, part_named(shift), curriculum, room and f"Sala {room}"
    )


def _may_name_a_cohort(piece: str) -> bool:
    return not _NOT_A_COURSE.match(plain(piece).strip()) or bool(_PERIODS[0].search(piece))


def cohort_names(text: str) -> list[CohortName]:
    """The cohorts of a joint class, as in "ADM 1 A + CON 1 A" or "A e B"."""
    names = [cohort_name(piece.strip()) for piece in re.split(r"[+;,/]| e ", text)]
    are_alike = len({(name.period is None, not name.course) for name in names}) == 1
    if len(names) > 1 and are_alike and all(name.is_telling for name in names):
        return names
    return [cohort_name(text)]


def titled(texts: list[str]) -> CohortName:
    """The cohort that these titles name together. The first have the last word, but a line that
    says "Curso" is believed before one that merely has words."""
    name = CohortName()
    for text in texts:
        if _COURSE_LABEL.match(text.replace("\n", " ")):
            name = name.over(CohortName(cohort_name(text).course))
    for text in sorted(texts, key=lambda text: not cohort_name(text).is_telling):
        name = name.over(cohort_name(text))
    return name._replace(curriculum="")
