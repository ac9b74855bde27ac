"""Which of a sheet's columns is read as what. Where there is doubt, the user is asked."""

import re
from collections.abc import Mapping
from math import inf
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from courses.importing.changes import Changes
from courses.importing.columns import Table, bare_header
from courses.importing.records.evidence import SheetColumn, agrees, reads
from courses.importing.records.headings import period_in
from courses.importing.records.known import Known
from courses.importing.values import words
from courses.importing.week_values import slots

_COHORT = {"course": "course course_name", "period": "period", "group": "group"}
_TEACHER = {"professor": "professor", "professor_name": "professor_name"}
_FIELDS = {
    "disciplines": {
        "code": "discipline",
        "name": "discipline_name",
        **_COHORT,
        "load": "weekly credits hours",
        "term_hours": "hours",
        "capacity": "seats",
        **_TEACHER,
        **{role: role for role in ("curriculum", "theory", "practice", "distance", "nature")},
        **{role: role for role in ("modality", "is_elective", "is_mandatory")},
        **{role: role for role in ("prerequisites", "corequisites", "equivalents")},
    },
    "curricula": {
        "course": "course course_name",
        "discipline": "discipline discipline_name",
        **{role: role for role in ("curriculum", "period", "nature", "is_elective")},
    },
    "offerings": {
        **_COHORT,
        "discipline": "discipline discipline_name",
        "capacity": "seats",
        **_TEACHER,
    },
    "cohorts": {**_COHORT, "curriculum": "curriculum", "shift": "shift"},
    "professors": {
        "code": "professor",
        "name": "professor_name",
        "email": "email",
        "hours": "contract weekly hours",
        "disciplines": "discipline teaches discipline_name",
        "stamp": "stamp",
    },
    "qualifications": {
        "professor": "professor professor_name",
        "discipline": "discipline discipline_name teaches",
    },
    "students": {
        "code": "student",
        "name": "student_name",
        "email": "email",
        **_COHORT,
        "curriculum": "curriculum",
        "status": "situation outcome",
    },
    "history": {
        "student": "student student_name",
        "discipline": "discipline discipline_name",
        "outcome": "outcome situation",
        "part": "part",
    },
}
"""For each table, the roles that can fill each field, the best first. A field is a column of the
table, or else something from which its columns, or other tables, are worked out."""

_EXTRAS = {
    "curriculum": gettext_lazy("Curriculum"),
    "group": gettext_lazy("Cohort"),
    "capacity": gettext_lazy("Seats"),
    "term_hours": gettext_lazy("Hours in the term"),
    "theory": gettext_lazy("Hours of theory"),
    "practice": gettext_lazy("Hours of practice"),
    "distance": gettext_lazy("Hours at a distance"),
    "modality": gettext_lazy("In person or at a distance"),
    **dict.fromkeys(
        ("nature", "is_elective", "is_mandatory"), gettext_lazy("Mandatory or elective")
    ),
    **dict.fromkeys(_TEACHER, gettext_lazy("Professor")),
    "disciplines": gettext_lazy("Disciplines"),
    "stamp": gettext_lazy("Time of the answer"),
    "part": gettext_lazy("Part"),
}
_LISTS = ("disciplines", "prerequisites", "corequisites", "equivalents")
_HALF = re.compile(r"per|sem")
_IGNORED = "-"


def field_title(table: Table, name: str) -> str:
    return table[name].title if name in table.blanks else str(_EXTRAS[name])


class Mapper:
    """Settles `fields`. Those that came by a question are also in `asked`."""

    def __init__(
        self, plan: Changes, known: Known, table: Table, columns: list[SheetColumn]
    ) -> None:
        self.plan, self.known, self.table, self.columns = plan, known, table, columns
        self.roles = {name: roles.split() for name, roles in _FIELDS.get(table.name, {}).items()}
        self.fields: dict[str, SheetColumn] = {}
        self.further: dict[str, list[SheetColumn]] = {}
        """More columns of a list, as "Pré-requisito 2" is."""
        self.asked: set[str] = set()
        self.free = list(columns)

    def settle(self, chosen: Mapping[str, Any]) -> None:
        """`chosen` is what the user has said of columns, by index. It overrules all else."""
        for column in self.columns:
            said = chosen.get(str(column.index))
            if said in self.table.blanks:
                self._take(said, column)
            elif said == _IGNORED:
                self.free.remove(column)
        self._take_the_workbooks_own()
        for name, roles in self.roles.items():
            if name not in self.fields:
                self._take_by_role(name, roles)
        for name, roles in self.roles.items():
            self._ask_about_guesses(name, roles)

    def _take(self, name: str, column: SheetColumn) -> None:
        self.fields[name] = column
        self.free.remove(column)

    def _take_the_workbooks_own(self) -> None:
        """The columns that have no role, and are known only by the workbook's headers."""
        for own in self.table.columns:
            spelt = (c for s in own.spellings for c in self.free if bare_header(c.label) == s)
            for column in spelt:
                has_a_role = own.name in self.roles and column.is_sure and column.role
                if own.name not in self.fields and not has_a_role and not self._is_loose(column):
                    self._take(own.name, column)
                    break

    def _is_loose(self, column: SheetColumn) -> bool:
        """Whether a professor's times are to be read as people write them, and not as the workbook
        does, or together with other columns."""
        if self.table.name != "professors" or column.role != "times":
            return False
        is_strict = reads(lambda cell: slots(cell, self.plan.clock))
        has_words = any(":" not in cell and not is_strict(cell) for cell in column.sample)
        return has_words or any(c.role == "times" and c.header.sense == "can" for c in self.columns)

    def _take_by_role(self, name: str, roles: list[str]) -> None:
        found = [c for c in self.free if c.role in roles and c.is_sure]
        if not found:
            return
        found.sort(
            key=lambda c: (
                not c.sample,
                not agrees(c, c.role or "", self.known),
                roles.index(c.role or ""),
                -len(set(c.sample)) if name == "period" and "ideal" not in c.header.ideas else -inf,
                c.header.rank,
            )
        )
        best = found[0]
        rivals = [c for c in found[1:] if c.role == best.role and c.sample not in ([], best.sample)]
        halves = [c for c in found if name == "period" and self._may_be_half_of_the_year(c)]
        if halves and "period" not in self.asked:
            self._ask_about_half_of_the_year(halves[-1])
        elif name in _LISTS:
            self._take(name, best)
            self.further[name] = [
                c for c in found[1:] if c.header.ideas == best.header.ideas or c.role == "teaches"
            ]
        elif rivals and name in self.table.blanks:
            self._ask_which(name, [best, *rivals])
        else:
            self._take(name, best)

    def _ask_which(self, name: str, columns: list[SheetColumn]) -> None:
        text = _("More than one column could be “%(field)s”. Which is it?")
        choices = {f"{c.index}:{words(c.label)}": c for c in columns}
        answer = self.plan.questions.ask(
            f"which:{self.table.name}:{name}:{'|'.join(choices)}",
            text % {"field": field_title(self.table, name)},
            {key: f"{c.title}: {c.examples}" for key, c in choices.items()},
            next(iter(choices)),
        )
        self._take(name, choices[answer or ""])
        self.asked.add(name)

    def _may_be_half_of_the_year(self, column: SheetColumn) -> bool:
        """It holds only 1 and 2, and the year is beside it or its header says "letivo"."""
        has_a_year = any(other.role == "year" for other in self.columns)
        says_whose = column.header.ideas & {
            "ideal",
            "curriculum",
            "course",
            "discipline",
            "student",
        }
        return (
            (has_a_year or "term" in column.header.ideas)
            and not says_whose
            and bool(_HALF.search(words(column.label)))
            and {period_in(cell) for cell in column.sample} in ({1}, {2}, {1, 2})
        )

    def _ask_about_half_of_the_year(self, column: SheetColumn) -> None:
        has_other = any(c.role == "period" and c is not column for c in self.free)
        is_constant = len({period_in(cell) for cell in column.sample}) == 1
        is_half = has_other or is_constant or self.table.name == "offerings"
        text = _("Column %(column)s holds %(examples)s. What is it?")
        answer = self.plan.questions.ask(
            f"half:{self.table.name}:{words(column.label)}",
            text % {"column": column.title, "examples": column.examples},
            {"half": _("The half of the year"), "period": _("The period of the course")},
            "half" if is_half else "period",
        )
        self.asked.add("period")
        if answer == "period":
            self._take("period", column)
        else:
            column.role = "term"
            self._take_by_role("period", ["period"])

    def _ask_about_guesses(self, name: str, roles: list[str]) -> None:
        """A column that looks like a field which nothing else fills is never passed over."""
        guesses = [c for c in self.free if c.role in roles and not c.is_sure and c.sample]
        guesses.sort(
            key=lambda c: (not agrees(c, c.role or "", self.known), roles.index(c.role or ""))
        )
        if name == "load" and name in self.fields and self.fields[name].role == "hours":
            guesses = [column for column in guesses if column.role != "hours"]
        elif name in self.fields or name in ("stamp", "part", "term_hours"):
            return
        if not guesses:
            return
        column = guesses[0]
        text = _("Column %(column)s holds %(examples)s. What is it?")
        answer = self.plan.questions.ask(
            f"column:{self.table.name}:{words(column.label) or column.index}",
            text % {"column": column.title, "examples": column.examples},
            {name: field_title(self.table, name), _IGNORED: _("Nothing to import")},
            name if agrees(column, column.role or "", self.known) else _IGNORED,
        )
        if answer == name:
            if name in self.fields:
                self.fields["term_hours"] = self.fields[name]
            self._take(name, column)
            self.asked.add(name)
