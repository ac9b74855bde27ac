"""Whose codes and names a sheet's columns hold, and from that, which table it is."""

import re
from collections.abc import Collection
from itertools import product

from courses.importing.records.evidence import SUBJECTS, SheetColumn, agrees, is_like_a_code
from courses.importing.records.known import Known

SUBJECT_OF = {
    "students": "student",
    "history": "student",
    "professors": "professor",
    "qualifications": "professor",
    "disciplines": "discipline",
    "curricula": "discipline",
    "offerings": "discipline",
}
"""Whose a bare "Código" or "Nome" is, in each table that colleges keep in ways of their own."""

_LIST = re.compile(r"[,;/]| e ")
_LOADS = {"weekly", "credits", "hours", "theory", "practice"}
_OF_PROFESSORS = {"times", "contract", "teaches"}


def settle_subjects(
    columns: list[SheetColumn], known: Known, said: str | None, hinted: str | None
) -> None:
    """Turn "Disciplina", "Código", "Nome" and "Matrícula" into somebody's code or name. The
    subject that is `said` outweighs the columns, and one that is `hinted` does not."""
    for subject in SUBJECTS:
        for column in columns:
            if column.role == f"{subject}_either":
                column.role = _code_or_name(column, subject, _roles(columns), known)
    subject_of_sheet = said or _subject(columns, known) or hinted
    for column in columns:
        if column.role == "registration":
            column.role = "professor" if subject_of_sheet == "professor" else "student"
    for column in columns:
        if column.role in ("code", "name"):
            owner = _owner(column, columns, subject_of_sheet, known)
            if owner:
                column.role = owner if column.role == "code" else f"{owner}_name"


def _roles(columns: list[SheetColumn]) -> set[str | None]:
    return {column.role for column in columns if column.is_sure}


def _code_or_name(column: SheetColumn, subject: str, roles: set[str | None], known: Known) -> str:
    has_a_code = subject in roles or (subject == "student" and "registration" in roles)
    holds_codes = column.mostly(known.register(subject).coded) or (
        column.mostly(is_like_a_code) and not ("code" in roles and column.mostly(str.isalpha))
    )
    is_the_code = holds_codes or (
        f"{subject}_name" in roles
        and not has_a_code
        and not column.mostly(lambda cell: " " in cell or cell.istitle())
    )
    column.header = column.header._replace(rank=99)
    return subject if is_the_code and not (has_a_code and not holds_codes) else f"{subject}_name"


def _subject(columns: list[SheetColumn], known: Known) -> str | None:
    roles = _roles(columns)
    guessed = {column.role for column in columns}
    if roles & {"student", "student_name"} or "outcome" in guessed:
        return "student"
    has_disciplines = roles & {"discipline", "discipline_name"}
    if "registration" in roles and "professor_name" in roles and "name" not in roles:
        return "professor"
    if guessed & _OF_PROFESSORS and not roles & {"period", "group", "credits"}:
        return "professor"
    if "registration" in roles and roles & {"course", "course_name", "period", "situation"}:
        return "student"
    if roles & (_LOADS | {"prerequisites", "seats"}) and not roles & {"email", "registration"}:
        return "discipline"
    for column, subject in product(columns, SUBJECTS):
        if column.role == "name" and column.mostly(known.register(subject).named):
            return subject
        is_telling = "name" not in roles or not column.mostly(str.isdecimal)
        is_a_code = column.role in ("code", "registration") and is_telling
        if is_a_code and column.mostly(known.register(subject).coded):
            return subject
    if "name" in roles and "registration" not in roles:
        if "email" in roles and (
            has_disciplines or not roles & {"code", "course", "course_name", "period", "group"}
        ):
            return "professor"
        if "situation" in roles and roles & {"course", "period"}:
            return "student"
    return None


def _owner(
    column: SheetColumn, columns: list[SheetColumn], subject_of_sheet: str | None, known: Known
) -> str | None:
    """A bare code belongs to the nearest name that has none, and a bare name to such a code."""
    roles = {other.role for other in columns if other.is_sure}
    is_a_code = column.role == "code"

    def pair(subject: str) -> tuple[str, str]:
        """The role that this column would take, and that of its partner."""
        return (subject, f"{subject}_name") if is_a_code else (f"{subject}_name", subject)

    vacant = [subject for subject in SUBJECTS if pair(subject)[0] not in roles]
    beside = {other.index - column.index: other.role for other in columns}
    following = beside.get(1 if is_a_code else -1)
    if following == ("name" if is_a_code else "code") and subject_of_sheet in vacant:
        return subject_of_sheet
    for subject in vacant if is_a_code and not column.mostly(str.isdecimal) else ():
        if column.mostly(known.register(subject).coded):
            return subject
    if subject_of_sheet in vacant and not roles & set(pair(subject_of_sheet)):
        return subject_of_sheet
    for distance in sorted(beside, key=lambda d: (abs(d), -d if is_a_code else d)):
        for subject in vacant:
            if beside[distance] == pair(subject)[1]:
                return subject
    if subject_of_sheet in vacant:
        return subject_of_sheet
    return next((s for s in vacant if is_a_code and column.mostly(known.register(s).coded)), None)


def table_of(columns: list[SheetColumn], facts: Collection[str], known: Known) -> str | None:
    """`facts` are the roles that titles and headings give. A table that names students beside
    disciplines is never the students' own, whatever else it has."""
    roles = {column.role for column in columns if column.is_sure or not column.header.role}
    likely = roles | {
        c.role for c in columns if len(columns) > 1 and agrees(c, c.role or "", known)
    }
    student, professor, discipline = (bool(likely & {s, f"{s}_name"}) for s in SUBJECTS)
    has_results = bool(likely & {"outcome", "situation"})
    if student and "of_a_discipline" in roles:
        return "history"
    is_of_a_discipline = discipline or ("discipline" in facts and "outcome" in likely)
    if has_results and is_of_a_discipline and (student or "student" in facts):
        return "history"
    if student:
        return None if discipline else "students"
    if discipline and not roles & {"email", "teaches", "contract"}:
        is_new = not any(
            column.mostly(known.disciplines.find)
            for column in columns
            if column.role in ("discipline", "discipline_name")
        )
        if roles & {"seats", "group"} and not (is_new and likely & _LOADS):
            return "offerings"
        if likely & (_LOADS | {"prerequisites", "corequisites", "equivalents"}):
            return "disciplines"
        if "curriculum" in roles or "curriculum" in facts:
            return "curricula"
    if professor or (discipline and "professor" in facts):
        has_only_codes = likely <= {"professor", "discipline", "discipline_name", "unused", None}
        has_lists = any(c.share(_LIST.search) for c in columns if c.role == "discipline")
        is_plain = discipline and professor and has_only_codes and not has_lists
        is_plain = is_plain and "discipline" in likely and len(likely) == len(columns)
        return "qualifications" if is_plain or not professor else "professors"
    if "email" in likely and likely & _OF_PROFESSORS:
        return "professors"
    if roles == {"code", "name"} and any(c.mostly(known.courses.coded) for c in columns):
        return "courses"
    if {"period", "group"} <= roles and roles & {"course", "course_name"} and not discipline:
        return "cohorts"
    return None
