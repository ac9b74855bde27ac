"""The records that exist, and those that the file has listed so far, as evidence for reading it.

They are read apart from the plan's own rows, which must wait until the week is settled.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from courses import models
from courses.importing.changes import Changes
from courses.importing.small_words import SMALL_WORDS
from courses.importing.values import tidy, words
from courses.models.fields import MAX_CODE_LENGTH, MAX_NAME_LENGTH
from solver.text import fold

_CODE_AND_NAME = re.compile(r"(\S+?)\s*(?:\s[-–—]|[–—:]|-\s)\s*(.+)|(.+?)\s*\((\S+)\)")
_LONGEST_CODE_AND_NAME = MAX_CODE_LENGTH + MAX_NAME_LENGTH
_LONGEST_MADE_UP_CODE = 24
_MOST_GAPS_IN_A_CODE = 6
"""Spaces and dashes, in a code that stands beside a name."""


def code_and_name(raw: object) -> tuple[str, str] | None:
    """Of "ADM101 - Custos" or "Custos (ADM101)". A code has a digit."""
    text = tidy(raw)
    if len(text) <= _LONGEST_CODE_AND_NAME and (found := _CODE_AND_NAME.fullmatch(text)):
        code, name = found[1] or found[4], found[2] or found[3]
        if re.search(r"\d", code) and re.search(r"[^\W\d]{2}", name):
            return code, name
    return None


def _plain_code(raw: object) -> str:
    code = fold(tidy(raw))
    return code.lstrip("0") if code.isdecimal() and int(code[:20]) else code


class Register:
    """One table's codes and names."""

    def __init__(self, records: Iterable[tuple[str, str]]) -> None:
        self.names: dict[str, str] = {}
        self._codes: dict[str, list[str]] = defaultdict(list)
        self._named: dict[str, list[str]] = defaultdict(list)
        for code, name in records:
            self.add(code, name)

    def add(self, code: str, name: str) -> None:
        if code not in self.names:
            self.names[code] = name
            self._codes[_plain_code(code)].append(code)
        if words(name) and code not in self._named[words(name)]:
            self._named[words(name)].append(code)

    def coded(self, raw: object) -> str | None:
        if tidy(raw) in self.names:
            return tidy(raw)
        alike = self._codes.get(_plain_code(raw), ())
        return alike[0] if len(alike) == 1 else None

    def named(self, raw: object) -> list[str]:
        return self._named.get(words(raw), [])

    def find(self, raw: object) -> str | None:
        """By its code, by a name that only one has, or by both where they agree."""
        text = tidy(raw)
        if len(text) > _LONGEST_CODE_AND_NAME:
            return None
        if code := self.coded(raw):
            return code
        if len(named := self.named(raw)) == 1:
            return named[0]
        gaps = list(re.finditer(r"\s*[-–—:(]\s*|\s", text))
        del gaps[_MOST_GAPS_IN_A_CODE:-_MOST_GAPS_IN_A_CODE]
        for gap in gaps:
            ends = text[: gap.start()], text[gap.end() :].removesuffix(")")
            for one, other in (ends, ends[::-1]):
                if (code := self.coded(one)) and code in self.named(other):
                    return code
        return None

    def make_up(self, name: str) -> str:
        """Add a record that has no code. The code is made of its name, so that it can be read,
        and so that no real code that comes later is the same."""
        telling = [word for word in words(name).split() if word not in SMALL_WORDS]
        stem = "-".join(telling).upper()[:_LONGEST_MADE_UP_CODE].strip("-") or "X"
        code, count = stem, 1
        while _plain_code(code) in self._codes:
            count += 1
            code = f"{stem}-{count}"
        self.add(code, name)
        return code


class Known:
    """Each part is loaded when it is first needed."""

    def __init__(self, plan: Changes) -> None:
        self._plan = plan
        self.made_up: dict[str, str | None] = {}
        """The course of each discipline for which a code has been made up."""
        self.listed_professors: set[str] = set()
        """Those for whom the file has given a row so far."""

    def course_of(self, discipline: str) -> str | None:
        return (
            self.homes[discipline][0] if discipline in self.homes else self.made_up.get(discipline)
        )

    def register(self, subject: str) -> Register:
        register: Register = getattr(self, f"{subject}s")
        return register

    @cached_property
    def courses(self) -> Register:
        return Register(models.Course.objects.values_list("code", "name"))

    @cached_property
    def disciplines(self) -> Register:
        return Register(models.Discipline.objects.values_list("code", "name"))

    @cached_property
    def professors(self) -> Register:
        return Register(self.stored_professors.items())

    @cached_property
    def stored_professors(self) -> dict[str, str]:
        return dict(models.Professor.objects.values_list("code", "name"))

    @cached_property
    def with_an_email(self) -> set[str]:
        """The stored professors who have one."""
        return set(models.Professor.objects.exclude(email="").values_list("code", flat=True))

    @cached_property
    def students(self) -> Register:
        """Only those whom the user may see."""
        students = models.Student.objects.filter(course__in=self._plan.access.courses)
        return Register(students.values_list("code", "name"))

    @cached_property
    def professors_by_email(self) -> dict[str, str]:
        rows = models.Professor.objects.exclude(email="").values_list("email", "code")
        return {email.lower(): code for email, code in rows}

    @cached_property
    def homes(self) -> dict[str, tuple[str | None, int | None]]:
        """Each discipline's course and period."""
        rows = models.Discipline.objects.values_list("code", "course__code", "period")
        return {code: (course, period) for code, course, period in rows}

    @cached_property
    def wholes(self) -> dict[str, str]:
        """By the code of each part."""
        parts = models.Discipline.objects.exclude(part_of=None)
        return dict(parts.values_list("code", "part_of__code"))

    @cached_property
    def curricula(self) -> dict[str | None, list[str]]:
        """Each course's, in the order of their names."""
        found: dict[str | None, list[str]] = defaultdict(list)
        rows = models.Curriculum.objects.order_by("name").values_list("course__code", "name")
        for course, name in rows:
            found[course].append(name)
        return found

    @cached_property
    def cohorts(self) -> dict[tuple[str | None, int | None], dict[str, str | None]]:
        """By course and period: this term's groups, each with its curriculum."""
        found: dict[tuple[str | None, int | None], dict[str, str | None]] = defaultdict(dict)
        rows = self._plan.term.cohorts.values_list(
            "course__code", "period", "group", "curriculum__name"
        )
        for course, period, group, curriculum in rows:
            found[course, period][group] = curriculum
        return found
