"""Match the courses and cohorts that a timetable names, and propose those that do not exist."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.current import cohort_label
from courses.importing.doubts.near_names import near_names
from courses.importing.timetables.layouts.cohort_names import CohortName
from courses.importing.timetables.layouts.written import Written
from courses.importing.timetables.likeness import ask_which, telling_words
from courses.importing.timetables.new_records import NewRecords, free_code
from courses.importing.values import words
from solver.model import cohort_name

_DEGREE = re.compile(
    r"^(?:(?:curso )?(?:superior )?(?:de )?(?:bacharelado|graduacao|tecnologia|tecnologo|cst) em )"
)
_BY_CODE = "code"
_PERIODS_OFFERED = range(1, 13)


class CohortKey(NamedTuple):
    course: str
    period: int
    group: str

    def __str__(self) -> str:
        return cohort_label(*self)


def code_prefix(code: str) -> str:
    found = re.match(r"[A-Z]{2,5}(?=[-. ]?\d)", code)
    return found[0] if found else ""


class CohortFinder:
    """What a lesson does not say of its cohort is taken from its discipline, if that is known."""

    def __init__(self, changes: Changes, lessons: list[Written], records: NewRecords) -> None:
        self.changes, self.lessons, self.records = changes, lessons, records
        self.stored = {CohortKey(*key): row for key, row in changes.after("cohorts").items()}
        self.courses = {key[0]: row["name"] for key, row in changes.after("courses").items()}
        self._old_courses = dict(self.courses)
        self._course_codes: dict[str, str] = {}
        self._by_label = {words(key): key for key in self.stored}
        self._homes = self._homes_of_disciplines()
        self._names: dict[tuple[str, int | None], set[CohortName]] = defaultdict(set)
        for written in lessons:
            for name in written.cohorts:
                self._names[name.course, name.period].add(name)

    def _homes_of_disciplines(self) -> dict[str, set[CohortKey]]:
        """By code and by name: the cohorts that have it, or else its own course and period."""
        offered = defaultdict(set)
        for course, period, group, code, *_rest in self.changes.after("offerings"):
            offered[code].add(CohortKey(course, period, group))
        homes: dict[str, set[CohortKey]] = defaultdict(set)
        for (code,), row in self.changes.after("disciplines").items():
            own = {CohortKey(row["course"], row["period"], "")} if row["course"] else set()
            for name in (code, row["name"]):
                homes[words(name)] |= offered.get(code, own)
        return homes

    def _homes_of(self, written: Written) -> set[CohortKey]:
        code, name = written.discipline
        return self._homes.get(words(code or name), set())

    def find(self, name: CohortName, written: Written) -> CohortKey:
        homes = self._homes_of(written)
        if name.period is not None:
            homes = {home for home in homes if home.period == name.period} or homes
        course = self._course(name.course, written, homes)
        periods = {home.period for home in homes if home.course == course}
        period = name.period
        if period is None and (label := self._by_label.get(words(f"{course} {name.group}"))):
            return label
        if period is None:
            period = min(periods) if periods else self._asked_period(written)
        groups = [home.group for home in homes if home[:2] == (course, period) and home.group]
        return CohortKey(course, period, self._group(name, course, period, groups))

    def _course(self, text: str, written: Written, homes: set[CohortKey]) -> str:
        if not text and len(courses := {home.course for home in homes}) == 1:
            return courses.pop()
        if not text and (prefix := code_prefix(written.discipline.code)) in self._old_courses:
            return prefix
        if text not in self._course_codes:
            lessons = [one for one in self.lessons if any(n.course == text for n in one.cohorts)]
            find = self._named_course if text else self._asked_course
            self._course_codes[text] = find(text, lessons)
        return self._course_codes[text]

    def _likely_courses(self, lessons: list[Written]) -> list[str]:
        """The courses that have most of these lessons' disciplines."""
        courses = Counter(c for one in lessons for c in {h.course for h in self._homes_of(one)})
        return [course for course, count in courses.most_common() if 2 * count > len(lessons)]

    def _named_course(self, text: str, lessons: list[Written]) -> str:
        coded = re.fullmatch(r"([A-Z\d]{1,6}) - (.+)", text)
        code, name = coded.groups() if coded else self._code_and_name(text)
        for spelling in map(words, (code, text, name, _DEGREE.sub("", words(name)))):
            for known, its_name in self.courses.items():
                if spelling and spelling in (words(known), _DEGREE.sub("", words(its_name))):
                    return known
        pieces = set(map(words, text.split(" - ")))
        near = near_names(name, self._old_courses)
        likely = (
            self._likely_courses(lessons)
            + [
                known
                for known, its in self._old_courses.items()
                if pieces & {words(known), words(its)}
            ]
            + near.likely
        )
        candidates = {known: self.courses[known] for known in likely + near.candidates}
        found = ask_which(self.changes, "course", text, candidates, likely)
        return found or self._new(code, name, lessons)

    def _code_and_name(self, text: str) -> tuple[str, str]:
        """One sheet may say "LOG" where another says "Logística"."""
        texts = {course for course, _period in self._names}
        codes = [one for one in texts if re.fullmatch(r"[A-Z]{2,5}", one)]
        for code in sorted(codes):
            names = {one: one for one in texts.difference(codes)}
            if (name := near_names(code, names).proposal) and text in (code, name):
                return code, name
        return "", text

    def _asked_course(self, _text: str, lessons: list[Written]) -> str:
        likely = self._likely_courses(self.lessons) or list(self.courses)
        answer = self.changes.questions.ask(
            "timetable:course",
            _("The file does not say the course of “%(name)s”. Which is it?")
            % {"name": lessons[0].discipline},
            {**self.courses, "-": _("A new course, which I will name later")},
            likely[0] if len(likely) == 1 else "-",
            rows=len(lessons),
            is_remembered=False,
        )
        return answer if answer and answer != "-" else self._new("", "", lessons)

    def _new(self, code: str, name: str, lessons: list[Written]) -> str:
        """With no code of its own, it takes the one that its disciplines' codes begin with."""
        prefixes = Counter(code_prefix(written.discipline.code) for written in lessons)
        telling = telling_words(_DEGREE.sub("", words(name))) or [words(_("Course"))]
        made_up = "".join(word[0] for word in telling) if len(telling) > 1 else telling[0][:3]
        is_a_code = re.fullmatch(r"[A-Z\d]{2,5}", name)
        options = [
            code,
            is_a_code and name,
            *(p for p, n in prefixes.items() if 2 * n > len(lessons)),
        ]
        options += [made_up.upper(), free_code(f"{made_up.upper()}{{}}", self.courses, first=2)]
        code = next(option for option in options if option and option not in self.courses)
        self.courses[code] = name or code
        self.records.add("courses", lessons[0], code=code, name=name or code)
        return code

    def _asked_period(self, written: Written) -> int:
        digit = re.fullmatch(r"[A-Za-z]+[-. ]?([1-9])\d{1,2}", written.discipline.code)
        choices = {str(n): f"{n}º" for n in _PERIODS_OFFERED}
        answer = self.changes.questions.ask(
            "timetable:period",
            _("The file does not say the period of “%(name)s”. Which is it?")
            % {"name": written.discipline},
            {_BY_CODE: _("The first digit of each discipline's code"), **choices},
            _BY_CODE if digit else "1",
            rows=1,
            is_remembered=False,
        )
        return int(digit[1] if digit else 1) if answer == _BY_CODE else int(answer or 1)

    def _group(self, name: CohortName, course: str, period: int, offered: list[str]) -> str:
        stored = sorted(key.group for key in self.stored if key[:2] == (course, period))
        siblings = self._names[name.course, name.period]
        shifts = {other.shift for other in siblings if other.group == name.group} - {""}
        given = "U" if words(name.group) == "unica" else name.group.upper()
        if len(shifts) > 1:  # a morning and an evening cohort, which only their shifts tell apart
            given = "-".join(filter(None, [given, name.shift]))
        if not given:
            return min(offered or stored or ["A"])
        for group in stored:
            if words(given).lstrip("0") == words(group.removesuffix(f"-{course}")).lstrip("0"):
                return group
        named = {other.group.upper() for other in siblings}
        unnamed = [group for group in stored if group not in named]
        number = re.fullmatch(r"T?0*(\d{1,4})", given)
        place = int(number[1]) if number else 1
        is_the_only_one = "U" in (given, *stored) and len(named) <= len(stored)
        are_lettered = all(map(str.isalpha, unnamed))
        if 0 < place <= len(unnamed) and ((number and are_lettered) or is_the_only_one):
            groups = [unnamed[place - 1], *unnamed]
            candidates = {group: cohort_name(course, period, group) for group in groups}
            label = cohort_name(course, period, given)
            return ask_which(self.changes, "cohort", label, candidates, groups) or given
        return given
