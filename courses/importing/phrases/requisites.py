"""Lists of disciplines as people write them: "(MAT1 ou MAT2) e Ética, Direito e Sociedade".

A name may hold the very words and marks that join names, so the longest stretch of text that names
a known discipline is taken first, and only what is left over can be a joining word.
"""

import re
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.importing import values

Finder = Callable[[str], str | None]
"""The code of the discipline that a text names, if it names one."""
_Clauses = set[frozenset[str]]
"""Each must be met, by any one of its disciplines."""

_NONE = re.compile(
    r"|0|x+|n a|na|nt|nsa|nenhuma?|nada|livre|inexistente|isento|none|no|nil"
    r"|nao( (ha|tem|possui|existe|exige|requer|consta|se aplica))?( (pre|co) ?r?requisitos?)?"
    r"|(sem|s|nenhum|no)( (pre|co))? ?r?(requisit[oe]s?|req|equivalencias?)|sem"
)
_JOINT = re.compile(
    r"((?:(?<!\s)\s+)?[;\n,|+&/()\[\]]\s*|(?<![^\s)\]])(?:e/ou|e|ou|and|or)(?![^\s(\[]))", re.I
)
_AMOUNT = re.compile(
    r"(?:[a-z ]+ )?(\d[\d ]{0,8}?) ?(h|hs|horas?|hours?|ch|cr|cred|creditos?|credits?)\b[a-z ]*"
)
_LONGEST_NAME = 15
"""In pieces of text between joints."""
_MOST_CLAUSES = 200
_MOST_BRACKETS = 50


class Requisites(NamedTuple):
    all_of: tuple[str, ...] = ()
    one_of_each: tuple[tuple[str, ...], ...] = ()
    hours: int = 0
    """To be passed first, in hours of a whole term."""
    credits: int = 0


def requisites(written: str, find: Finder) -> Requisites:
    """The word "e" binds more tightly than "ou", and a semicolon less. An unknown name is left as
    it was written."""
    if not find(written) and _NONE.fullmatch(values.words(written)):
        return Requisites()
    tokens = _tokens(written, find)
    amounts = {t.text: found for t in tokens if (found := _amount(t))}
    if sum(token.kind == "(" for token in tokens) > _MOST_BRACKETS:
        raise _unreadable(written)
    clauses = _Parser(tokens, written).whole()
    if any(len(clause) > 1 and clause & amounts.keys() for clause in clauses):
        raise _unreadable(written)
    needed = [tuple(sorted(c)) for c in clauses if not any(other < c for other in clauses)]
    return Requisites(
        tuple(sorted(one[0] for one in needed if len(one) == 1 and one[0] not in amounts)),
        tuple(sorted(options for options in needed if len(options) > 1)),
        max((count for count, unit in amounts.values() if not unit.startswith("cr")), default=0),
        max((count for count, unit in amounts.values() if unit.startswith("cr")), default=0),
    )


def listed(written: str, find: Finder) -> tuple[str, ...]:
    """Every discipline that a text names, however they are joined."""
    if not find(written) and _NONE.fullmatch(values.words(written)):
        return ()
    named = (token.text for token in _tokens(written, find) if token.kind in ("code", "name"))
    return tuple(dict.fromkeys(named))


class _Token(NamedTuple):
    kind: str
    """One of code, name (which is not known), and, or, comma, stop, and the two brackets."""
    text: str = ""


_JOINTS = {
    **dict.fromkeys(("e", "and", "+", "&", "/"), "and"),
    **dict.fromkeys(("ou", "or", "e/ou"), "or"),
    **dict.fromkeys((";", "|", ""), "stop"),
    **{",": "comma", "(": "(", "[": "(", ")": ")", "]": ")"},
}


def _amount(token: _Token) -> tuple[int, str] | None:
    found = _AMOUNT.fullmatch(values.words(token.text)) if token.kind == "name" else None
    return (int(found[1].replace(" ", "")), found[2]) if found else None


def _tokens(written: str, find: Finder) -> list[_Token]:
    pieces = _JOINT.split(written)  # texts at the even places, and joints between them
    tokens: list[_Token] = []
    at = 0
    while at < len(pieces):
        if at % 2:
            tokens.append(_Token(_JOINTS[pieces[at].strip().lower()]))
        elif values.words(pieces[at]):
            at, found = _longest_name(pieces, at, find)
            tokens += found
        at += 1
    return tokens


def _longest_name(pieces: list[str], first: int, find: Finder) -> tuple[int, list[_Token]]:
    """What begins at a piece, and the place of its last piece."""
    for last in reversed(range(first, min(first + 2 * _LONGEST_NAME, len(pieces)), 2)):
        text = "".join(pieces[first : last + 1]).strip()
        has_loose_end = not values.words(pieces[last]) and not text.endswith(")")
        if text.count("(") == text.count(")") and not has_loose_end and (code := find(text)):
            return last, [_Token("code", code)]
    text = values.tidy(pieces[first]).strip(".")
    codes = [code for word in text.split() if (code := find(word))]
    if len(codes) == len(text.split()):
        return first, [_Token("code", code) for code in codes]
    return first, [_Token("name", text)]


def _unreadable(written: str) -> values.BadValueError:
    return values.bad_value(_("a list of disciplines, such as (MAT1 or MAT2) and FIS1"), written)


class _Parser:
    def __init__(self, tokens: list[_Token], written: str) -> None:
        self.tokens, self.written = _with_commas_settled(tokens)[::-1], written

    def whole(self) -> _Clauses:
        clauses = self._list()
        if self.tokens:
            raise _unreadable(self.written)
        return clauses

    def _takes(self, kind: str) -> bool:
        is_next = bool(self.tokens) and self.tokens[-1].kind == kind
        if is_next:
            self.tokens.pop()
        return is_next

    def _list(self) -> _Clauses:
        clauses = self._choice()
        while self._takes("stop"):
            clauses |= self._choice()
        return clauses

    def _choice(self) -> _Clauses:
        clauses = self._all()
        while self._takes("or"):
            other = self._all()
            if not clauses or not other or len(clauses) * len(other) > _MOST_CLAUSES:
                raise _unreadable(self.written)
            clauses = {left | right for left, right in product(clauses, other)}
        return clauses

    def _all(self) -> _Clauses:
        clauses: _Clauses = set()
        while self.tokens and self.tokens[-1].kind not in ("or", "stop", ")"):
            token = self.tokens.pop()
            if token.kind == "(":
                clauses |= self._list()
                if not self._takes(")"):
                    raise _unreadable(self.written)
            elif token.kind != "and":
                clauses.add(frozenset([token.text]))
        return clauses


def _with_commas_settled(tokens: list[_Token]) -> list[_Token]:
    """A comma means what the joint that ends its list means: "A, B ou C" is a choice of three."""
    settled, meaning = [], "and"
    for token in reversed(tokens):
        if token.kind not in ("comma", "code", "name"):
            meaning = "or" if token.kind == "or" else "and"
        settled.append(_Token(meaning) if token.kind == "comma" else token)
    return settled[::-1]
