"""The text of a lesson: which of its words are the discipline, the professors and the room."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from courses.importing.timetables.layouts.cohort_names import CohortName, cohort_name, cohort_names
from courses.importing.timetables.layouts.halves import Half, half_named
from courses.importing.timetables.layouts.times import plain
from courses.importing.timetables.layouts.written import Named
from courses.importing.values import words

_CODE = r"[A-Z]{1,6}[-.]?\d\d[\w.-]*|[A-Z]{2,4} \d{3,4}|\d{3}[\w.-]*"
_CODE_FIRST = re.compile(rf"[(\[]?({_CODE})[)\]]?(?:\s*[-–—:]\s+|\s+|$)(.*)", re.DOTALL)
_CODE_LAST = re.compile(rf"(.+?)(?<!\s)\s*(?:[(\[]({_CODE})[)\]]|\s[-–—]\s({_CODE}))")
_TITLE = re.compile(
    r"(?:(?:prof(?:essor)?(?:a|ª|º|°|s|es|\(a\)|\.[ªa])?|docentes?|dra?|msc?|m[ea](?=\.)|esp)"
    r"(?:\.?:|\.|\s)\s*)+(?=[^\W\d])",
    re.IGNORECASE,
)
_ROOM = re.compile(
    r"(?:sala|sl|room|bloco|bl|auditorio|anfiteatro|quadra|ginasio|piscina|local)\b"
    r"(?! de aula invertida)|lab(?:oratorio)?\b[^\d]{0,25}\d+$|lab\b(?!\.? de ).{0,12}$"
    r"|[a-z]{0,2}[-.]?\d{1,3}[a-z]?$"
)
_SUBGROUP = re.compile(
    r"(?:sub-?turma|subgrupo|subgroup|grupo|turma|group):? ?(\w{1,3})|([GTP]\d|[A-D])",
    re.IGNORECASE,
)
_COHORT = re.compile(r"\d ?[ºª°]|^[A-Z]{2,5}[ -]?\d\d?[ -]?[A-Z]$")
_NOBODY = re.compile(
    r"\b(?:a (?:definir|contratar|designar|confirmar)|indefinid[oa]|nao (?:definid|informad)[oa]"
    r"|sem (?:professor|docente)|to be hired|tb[ad])\b|^(?:vago|pendente|contratar)$"
)
_LIKE_A_SUBJECT = re.compile(
    r"\w{3}(?:cao|coes|ica|ico|icas|icos|gia|mia|fia|ura|ento|entos|dade|ismo|ais|ria)\b"
    r"|\b(?:i+|iv|vi*|e|em|a|ao|para|\d+|direito|gestao|calculo|sistemas|projeto|geral)\b"
)
_PEOPLES_NAMES = re.compile(
    r"\b(?:nascimento|sarmento|conceicao|assuncao|vitoria|gloria|valeria|monica|veronica|erica"
    r"|jessica|angelica|frederico|ventura|trindade|morais|thais)\b"
)
"""They end as the names of subjects do."""
_LABEL = re.compile(r"^(?:disciplina|mat[eé]ria|local|turma(?=: .{4})): ?", re.IGNORECASE)
_HOURS = re.compile(r"(?<!\s)\s*\(\d+ ?h(?:/a|s)?\)", re.IGNORECASE)
_INLINE = re.compile(r"\s[-–—]\s|\s?/\s?(?!a\))|[,;]\s|\s*[(\[]|(?=\s(?i:prof)\w{0,6}[.:ª ])")
_MOST_WORDS_IN_A_NAME = 15
_MOST_CUTS = 20
"""A line with more places to cut at is prose, and no list of a lesson's parts."""


class Known(NamedTuple):
    """The `words` of the names and codes that the college already has."""

    disciplines: frozenset[str]
    professors: frozenset[str]
    rooms: frozenset[str]
    subgroups: frozenset[str]


@dataclass
class Card:
    """One class in a cell."""

    discipline: Named = field(default_factory=Named)
    professors: list[Named] = field(default_factory=list)
    cohorts: list[CohortName] = field(default_factory=list)
    subgroup: str = ""
    room: str = ""
    half: Half | None = None


def named(text: str) -> Named:
    """A code may come before the name, or after it in brackets."""
    text = _HOURS.sub("", " ".join(text.split()))
    if found := _CODE_FIRST.fullmatch(text):
        return Named(found[1].rstrip("-."), found[2])
    if found := _CODE_LAST.fullmatch(text):
        return Named(found[2] or found[3], found[1])
    return Named(name=text)


def is_nobody(text: str) -> bool:
    """Whether it stands in for a professor who is still to be chosen."""
    return bool(_NOBODY.search(words(text)))


def without_title(name: str) -> str:
    found = _TITLE.match(name)
    return name[found.end() :] if found and not is_nobody(name) else name


def professors_in(text: str) -> list[Named]:
    """A comma or "e" separates people only between whole names, or between first names."""
    people = []
    for piece in re.split(r"[;\n|+&]|/(?!a\))", _HOURS.sub("", text)):
        members = [member.strip() for member in re.split(r",| [eE] ", piece)]
        sizes = [len(without_title(member).split()) for member in members]
        is_a_list = min(sizes) > 1 or (max(sizes) == 1 and ("," not in piece or len(sizes) > 2))
        people += members if is_a_list else [piece.strip()]
    return [named(person) for person in people if person]


def subgroup_named(text: str) -> str:
    found = _SUBGROUP.fullmatch(text)
    return (found[1] or found[2]) if found else ""


def subject_likeness(text: str) -> int:
    """Higher for "Introdução à Economia II" than for "Ana Souza"."""
    return len(_LIKE_A_SUBJECT.findall(_PEOPLES_NAMES.sub("", words(text))))


class CardReader:
    """Lines that nothing identifies are taken in order: the discipline and then the professor,
    unless `professor_first`."""

    def __init__(self, known: Known, professor_first: bool = False) -> None:
        self.known, self.professor_first = known, professor_first

    def kind(self, piece: str) -> str:
        """The field of a card that a piece of text is known to be, or nothing."""
        known, bare = self.known, words(piece)
        if bare in known.disciplines:
            return "discipline"
        if half_named(piece):
            return "half"
        if _TITLE.match(piece) or is_nobody(piece):
            return "professors"
        if bare in known.rooms:
            return "room"
        if bare in known.professors:
            return "professors"
        if bare in known.subgroups or subgroup_named(piece):
            return "subgroup"
        if _ROOM.match(plain(piece)):
            return "room"
        if any(words(person.name) in known.professors for person in professors_in(piece)[:1]):
            return "professors"
        if _COHORT.search(piece) and cohort_name(piece).period is not None:
            return "cohorts"
        return "discipline" if named(piece).code else ""

    def pieces(self, text: str) -> list[str]:
        """A cell's lines, cut where one holds several things."""
        lines = [line.strip() for line in re.split(r"\n| · |\|", text) if re.search(r"\w", line)]
        lines = [_LABEL.sub("", line) or line for line in lines]
        pieces = [piece for line in lines for piece in self._peeled(line, is_alone=False)]
        open_pieces = [piece for piece in pieces if self.kind(piece) in ("", "discipline")]
        if len(open_pieces) == 1 and "professors" not in map(self.kind, pieces):
            return [piece for line in lines for piece in self._peeled(line, is_alone=True)]
        return pieces

    def _peeled(self, line: str, is_alone: bool) -> list[str]:
        """Names hold dashes and brackets too, so only an ending that is something else comes off.
        Where the cell has no other professor, an ending that reads like a person is one."""
        bare = line[1:-1].strip() if line[0] in "([" and line[-1] in ")]" else line
        cuts = [cut for cut in _INLINE.finditer(line) if cut.start()]
        if not cuts and not self.kind(bare):
            return self._before_a_professor(bare)
        if not cuts or len(cuts) > _MOST_CUTS or words(line) in self.known.disciplines:
            return [bare]
        head, tail = line[: cuts[-1].start()].strip(" -–—/"), line[cuts[-1].end() :].strip(" ()[]")
        if not head or not tail:
            return [head or tail]
        kind, has_a_name = self.kind(tail), bool(named(head).name)
        if kind == "room" and re.fullmatch(_CODE, tail) and tail[:2].isalpha():
            kind = "room" if named(head).code else "discipline"  # as in "Cálculo (MA101)"
        if kind in ("subgroup", "room", "half"):
            return [*self._peeled(head, is_alone), tail]
        is_a_person = not kind and is_alone and has_a_name and not subject_likeness(tail)
        is_a_person &= "," not in cuts[-1][0] and bool(
            re.search("[a-z]| ", tail) or " " in cuts[-1][0]
        )
        if kind == "professors" or is_a_person:
            return [*self._peeled(head, is_alone=False), tail]
        if kind == "cohorts" and self.kind(head) != "cohorts":
            return [*self._peeled(head, is_alone), tail]
        follows_a_discipline = not kind and has_a_name and words(head) in self.known.disciplines
        is_after_a_person = self.kind(head) == "professors" and not is_nobody(line)
        is_turned = is_after_a_person and kind == "discipline" and named(tail).name
        return (
            [head, tail] if (follows_a_discipline and not named(line).code) or is_turned else [line]
        )

    def _before_a_professor(self, line: str) -> list[str]:
        """A line break may have become a space."""
        parts = line.split()
        for n in range(max(1, len(parts) - _MOST_WORDS_IN_A_NAME), len(parts) - 1):
            if words(" ".join(parts[n:])) in self.known.professors and len(parts[n - 1]) > 1:
                return [" ".join(parts[:n]), " ".join(parts[n:])]
        return [line]

    def cards(self, text: str) -> list[Card]:
        """Usually one. Subgroups, or classes that take turns, may share a cell."""
        pieces = self.pieces(text)
        kinds = list(map(self.kind, pieces))
        cards = [Card()]
        for n, (piece, kind) in enumerate(zip(pieces, kinds, strict=True)):
            card = cards[-1]
            kind = kind or self._likely_kind(card, piece, kinds[n + 1 :])
            if kind == "discipline" and any(card.discipline):
                if self._continues(card, piece):
                    continue
                cards.append(card := Card())
            _put(card, kind, piece)
        return cards

    def _likely_kind(self, card: Card, piece: str, later: list[str]) -> str:
        if not any(card.discipline):
            is_named_later = "discipline" in later[:1]
            is_first = not card.professors and (is_named_later or (self.professor_first and later))
            return "professors" if is_first else "discipline"
        if not card.professors:
            has_a_name = card.discipline.name or not later
            return "professors" if has_a_name and later[:1] != ["professors"] else "discipline"
        if any(kind in ("", "professors") for kind in later):
            return "discipline"
        is_a_person = not re.search(r"\d", piece) and not subject_likeness(piece)
        return "professors" if is_a_person and len(piece.split()) > 1 else "room"

    def _continues(self, card: Card, piece: str) -> bool:
        """A code and a name may have a line each, and a long name may run on."""
        old, new = card.discipline, named(piece)
        if card.professors or card.subgroup or (old.code and new.code):
            return False
        if old.name and words(new.name) in self.known.disciplines:
            return False
        card.discipline = Named(old.code or new.code, f"{old.name} {new.name}".strip())
        return True


def _put(card: Card, kind: str, piece: str) -> None:
    if kind == "discipline":
        card.discipline = named(piece)
    elif kind == "professors":
        card.professors += professors_in(piece)
    elif kind == "cohorts":
        card.cohorts += cohort_names(piece)
    elif kind == "half":
        card.half = half_named(piece)
    elif kind == "subgroup":
        card.subgroup = subgroup_named(piece) or piece
    else:
        card.room = f"{card.room} {piece.replace(':', '')}".strip()
