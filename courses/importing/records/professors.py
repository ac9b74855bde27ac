"""A table of professors: who each row is, what they teach, and when they can."""

import re
from collections import defaultdict
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from courses.importing import cells
from courses.importing.changes import Changes, Source
from courses.importing.phrases.requisites import listed
from courses.importing.records.availability import FIELD_OF_SENSE, slots_of
from courses.importing.records.frame import AS_IT_IS, Frame, is_text, text_of
from courses.importing.records.known import Known, code_and_name
from courses.importing.values import BadValueError, words

_NOBODY = re.compile(
    r"a (definir|contratar|designar)( docente)?|sem (professor|docente)|nao informado"
)
_STAMP = re.compile(
    r"(\d{1,4})[/.-](\d\d?)[/.-](\d{1,4})(?:\D+(\d\d?):(\d\d?)(?::(\d\d?))?\s*([ap]m)?)?", re.I
)


class _People:
    """Finds a professor by code, e-mail or name, and makes up a code for a new one."""

    def __init__(self, plan: Changes, known: Known) -> None:
        self.plan, self.known = plan, known
        self.directory = cells.Directory("professors", plan.note, plan.questions)
        for code, name in known.stored_professors.items():
            self.directory.add(code, name)

    def code_of(self, code: str, name: str, email: str) -> str:
        register, by_email = self.known.professors, self.known.professors_by_email
        if code:
            code = register.coded(code) or code
            register.add(code, name)
        elif name or email:
            code = by_email.get(email.lower()) or self._by_name(name or email, email)
        if email and code:
            by_email.setdefault(email.lower(), code)
        return code

    def _by_name(self, name: str, email: str) -> str:
        """Where a question has no answer yet, any code will do, since the import waits for one."""
        register = self.known.professors
        if code := register.find(name):
            return code
        if namesakes := register.named(name):
            text = _("Several professors are named “%(name)s”. Which is it?")
            choices = {code: f"{register.names[code]} ({code})" for code in namesakes}
            key = f"namesake:{words(name)}:{email}"
            return (
                self.plan.questions.ask(key, text % {"name": name}, choices, None) or namesakes[0]
            )
        if both := code_and_name(name):
            register.add(*both)
            return both[0]
        try:
            near = self.directory.near(name)
        except BadValueError:
            near = None  # the question has no answer yet, and the import waits for one
        if near:
            return near
        code = register.make_up(name)
        text = _("Professors with no code were given one from their names, such as %(code)s.")
        self.plan.note(text % {"code": code})
        return code


def read_professors(plan: Changes, known: Known, frame: Frame) -> list[Source]:
    people = _People(plan, known)
    _fill_names_down(frame)
    given = frame.texts("code")
    codes = list(map(people.code_of, given, frame.texts("name"), frame.texts("email")))
    for row, code in enumerate(codes):
        if not given[row]:
            _name_by_code(known, frame, row, code)
    if "stamp" in frame or _answers_again(plan, frame, codes):
        latest = _latest_answers(plan, frame, codes)
        frame, codes = (
            frame.only(latest),
            [c for c, is_it in zip(codes, latest, strict=True) if is_it],
        )
    qualifications = _qualifications(known, frame, codes)
    _join_times(plan, frame, codes)
    known.listed_professors.update(codes)
    return _first_rows(frame, codes).sources("professors") + qualifications


def _fill_names_down(frame: Frame) -> None:
    """A row that names nobody goes on with the professor above, as under a merged cell."""
    who = [name for name in ("code", "name", "email") if name in frame]
    if "stamp" in frame or not any(name in frame for name in ("disciplines", *FIELD_OF_SENSE)):
        return
    for row in range(1, len(frame)):
        if not any(text_of(frame[name][row]) for name in who):
            for name in who:
                frame[name][row] = frame[name][row - 1]


def _name_by_code(known: Known, frame: Frame, row: int, code: str) -> None:
    """A row with no code does not rename the professor that it was taken for. Nor does it change
    an address, which may be that of an account: forms are often answered from another."""
    frame.put("code", row, code)
    if code in known.stored_professors:
        frame.put("name", row, AS_IT_IS)
        if "email" in frame and (code in known.with_an_email or not text_of(frame["email"][row])):
            frame.put("email", row, AS_IT_IS)
    elif code:
        frame.put("name", row, known.professors.names[code])


def _answers_again(plan: Changes, frame: Frame, codes: list[str]) -> bool:
    """Whether a professor's second row corrects the first, in a form that shows no times."""
    if not frame.is_a_form or "disciplines" in frame or len(set(codes)) == len(codes):
        return False
    answer = plan.questions.ask(
        f"again:{frame.name}",
        _("Some professors have more than one row. What counts?"),
        {"last": _("Only the last one"), "all": _("All of them together")},
        "last",
        is_remembered=False,
    )
    return answer == "last"


def _latest_answers(plan: Changes, frame: Frame, codes: list[str]) -> list[bool]:
    stamps = _moments(frame["stamp"])
    latest = {codes[row]: row for row in sorted(range(len(codes)), key=stamps.__getitem__)}
    if len(latest) < len(codes):
        text = _("Some people answered more than once. Earlier answers left out: %(count)s.")
        plan.note(text % {"count": len(codes) - len(latest)})
    return [latest[code] == row for row, code in enumerate(codes)]


def _moments(stamps: list[Any]) -> list[tuple[int, ...]]:
    """In an order of time. If any cannot be read, it is the order of the rows, as forms keep it."""
    found = [
        _STAMP.match(str(s.replace(microsecond=0) if isinstance(s, datetime) else s))
        for s in stamps
    ]
    parts = [[int(number or 0) for number in match.groups()[:6]] for match in found if match]
    if len(parts) < len(stamps):
        return [(row,) for row in range(len(stamps))]
    is_month_first = any(one[0] <= 12 < one[1] for one in parts)
    moments = []
    for (first, second, third, hour, *rest), match in zip(parts, filter(None, found), strict=True):
        day = (first, second, third) if first > 31 else (third, second, first)
        day = (third, first, second) if is_month_first else day
        if match[7]:
            hour = hour % 12 + 12 * (match[7].lower() == "pm")
        moments.append((*day, hour, *rest))
    return moments


def _qualifications(known: Known, frame: Frame, codes: list[str]) -> list[Source]:
    pairs = [
        (number, code, discipline)
        for number, code, cell in zip(frame.numbers, codes, frame["disciplines"], strict=True)
        if code and str(cell).strip()
        for discipline in _taught(known, cell)
    ]
    taught = Frame(frame.name, [number for number, _code, _discipline in pairs])
    taught["professor"] = [code for _number, code, _discipline in pairs]
    taught["discipline"] = [discipline for _number, _code, discipline in pairs]
    if "disciplines" in frame.titles:
        taught.titles["discipline"] = frame.titles["disciplines"]
    return taught.sources("qualifications") if pairs else []


def _taught(known: Known, cell: Any) -> list[Any]:
    """Who teaches "Cálculo I" can teach it in each course that has one."""
    if not is_text(cell):
        return [cell] if text_of(cell) else []
    register = known.disciplines

    def find(text: str) -> str | None:
        return register.find(text) or (text if register.named(text) else None)

    names = listed(cell.strip() if isinstance(cell, str) else text_of(cell), find)
    return [
        code
        for name in names
        for code in ([name] if register.coded(name) else register.named(name) or [name])
    ]


def _join_times(plan: Changes, frame: Frame, codes: list[str]) -> None:
    """All the rows of one professor count together."""
    senses = [sense for sense in FIELD_OF_SENSE if sense in frame]
    entries: dict[str, dict[str, list[Any]]] = defaultdict(lambda: {sense: [] for sense in senses})
    for sense in senses:
        for code, found in zip(codes, frame[sense], strict=True):
            entries[code][sense] += found
    silent = [
        code for code, said in entries.items() if said.get("can") == [] and not said.get("cannot")
    ]
    if silent and _silence_is_never(plan, frame, len(silent)):
        for code in silent:
            entries[code]["can"] = [("nenhum",)]
    says_who_teaches = "teaches" in frame
    for row, code in enumerate(codes) if senses else ():
        for name, cell in slots_of(entries[code]).items():
            frame.put(name, row, cell)
        if not says_who_teaches and any(entries[code].values()):
            frame.put("teaches", row, True)  # times are kept only for those who teach this term


def _silence_is_never(plan: Changes, frame: Frame, count: int) -> bool:
    choices = {
        "same": _("Nothing changes for them: a new professor is free all week"),
        "never": _("They cannot teach at any time"),
    }
    answer = plan.questions.ask(
        f"silent:{frame.name}",
        _("Some professors have no day or time at which they can teach. What does that mean?"),
        choices,
        "same",
        rows=count,
        is_remembered=False,
    )
    return answer == "never"


def _first_rows(frame: Frame, codes: list[str]) -> Frame:
    """Further rows of a professor, for more disciplines or times, need not repeat the rest."""
    firsts: dict[str, int] = {}
    own = [name for name in frame.cells if name not in ("disciplines", "stamp", *FIELD_OF_SENSE)]
    wanted = []
    for row, code in enumerate(codes):
        first = firsts.setdefault(code, row)
        says_more = any(text_of(frame[n][row]) not in ("", text_of(frame[n][first])) for n in own)
        wanted.append(first == row or not code or says_more)
    return frame.only(wanted)


def teachers_in(plan: Changes, known: Known, frame: Frame, disciplines: list[str]) -> list[Source]:
    """The professors that a list of disciplines or offerings names, and what they can teach."""
    if "professor" not in frame and "professor_name" not in frame:
        return []
    people, pairs = _People(plan, known), []
    rows = zip(
        frame.numbers,
        frame.texts("professor"),
        frame.texts("professor_name"),
        disciplines,
        strict=True,
    )
    for number, code, names, discipline in rows:
        for name in [names] if code else _team(known, names):
            if discipline and (code or name) and not _NOBODY.fullmatch(words(name or code)):
                pairs.append((number, people.code_of(code, name, ""), discipline))
    if not pairs:
        return []
    plan.note(_("The professors beside the disciplines were taken as able to teach them."))
    taught = Frame(frame.name, [number for number, _code, _discipline in pairs])
    taught["code"] = codes = [code for _number, code, _discipline in pairs]
    taught["name"] = [known.professors.names[code] for code in codes]
    taught["discipline"] = [discipline for _number, _code, discipline in pairs]
    listed_before = known.listed_professors | known.stored_professors.keys()
    new = taught.only(
        [code not in listed_before and bool(known.professors.names[code]) for code in codes]
    )
    known.listed_professors.update(codes)
    qualified = taught.view(professor="code", discipline="discipline")
    return (new.sources("professors") if new.numbers else []) + qualified.sources("qualifications")


def _team(known: Known, names: str) -> list[str]:
    """ "Ana Lima (30h) e Rui Sá (30h)" is two people, and "Ana Costa e Silva" is one."""
    team = []
    for part in re.split(r"\s*[;/|]\s*", re.sub(r"\s*\(\d+ ?h\)", "", names)):
        several = re.split(r", | e ", part)
        is_several = not known.professors.find(part) and all(" " in name for name in several)
        team += several if is_several else [part]
    return team
