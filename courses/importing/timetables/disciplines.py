"""Match the disciplines that a timetable names, and give a code to those that do not exist."""

from collections import defaultdict
from dataclasses import dataclass

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.columns import Row
from courses.importing.doubts.near_names import near_names
from courses.importing.timetables.cohorts import CohortKey
from courses.importing.timetables.layouts.written import Named, Written
from courses.importing.timetables.likeness import ask_which
from courses.importing.timetables.new_records import free_code
from courses.importing.values import words


@dataclass
class Subject:
    """A discipline, stored or still to be made."""

    code: str
    name: str
    course: str
    period: int
    part_of: str = ""
    stored: Row | None = None

    @property
    def slot_count(self) -> int:
        assert self.stored
        return (self.stored["load"] or 0) - self.stored["unscheduled_hours"]

    @property
    def is_new(self) -> bool:
        """One of which only the code is known is described by the timetable."""
        return self.stored is None or self.stored["undescribed"]


def titles(row: Row, disciplines: dict[tuple[str], Row]) -> set[str]:
    """The `words` of what a grid may call it. Ours put a part after its whole."""
    names = [row["code"], row["name"]]
    if whole := disciplines.get((row["part_of"],)):
        names += [f"{whole['name']}: {row['name']}"]
        if words(whole["name"]) == words(row["name"]):
            names = [row["code"], f"{row['name']} (parte)", f"{row['name']} (part)"]
    return set(map(words, names)) - {""}


class DisciplineFinder:
    def __init__(self, changes: Changes, lessons: list[Written]) -> None:
        self.changes = changes
        rows = changes.after("disciplines")
        self.subjects = {
            code: Subject(code, r["name"], r["course"], r["period"], r["part_of"] or "", r)
            for (code,), r in rows.items()
        }
        self._titled: dict[str, list[str]] = defaultdict(list)
        for (code,), row in rows.items():
            for title in titles(row, rows):
                self._titled[title].append(code)
        self._attended: dict[str, set[str]] = defaultdict(set)
        for key, row in changes.after("offerings").items():
            for label in (str(CohortKey(*key[:3])), *row["joint_cohorts"]):
                self._attended[label].add(row["discipline"])
        self._in_the_file = {words(text) for written in lessons for text in written.discipline}
        self._found: dict[tuple[Named, CohortKey], str] = {}

    def find(self, given: Named, cohort: CohortKey) -> Subject:
        if (given, cohort) not in self._found:
            spelling = self.changes.directory("disciplines").spelling
            code, name = spelling(given.code), given.name
            if not code and spelling(name) in self.subjects:
                code, name = spelling(name), ""
            found = self._by_code(code, name, cohort) if code else self._by_name(name, cohort)
            self._found[given, cohort] = found
        return self.subjects[self._found[given, cohort]]

    def _new(self, code: str, name: str, cohort: CohortKey) -> str:
        stored = self.subjects[code].stored if code in self.subjects else None
        self.subjects[code] = Subject(code, name or code, cohort.course, cohort.period, "", stored)
        return code

    def _by_code(self, code: str, name: str, cohort: CohortKey) -> str:
        """Two curricula may have used one code for different disciplines."""
        first = self.subjects.get(code)
        if first is None:
            return self._similar(name or code, cohort, is_coded=True) or self._new(
                code, name, cohort
            )
        if first.stored and first.is_new and not first.course:
            return self._new(code, name, cohort)
        family = [first, *(one for key, one in self.subjects.items() if key.startswith(f"{code}/"))]
        same = [one for one in family if not name or words(one.name) == words(name)]
        same += [one for one in family if (one.course, one.period) == cohort[:2]]
        same += [one for one in family if near_names(name, {one.code: one.name}).candidates]
        if same or words(first.name) not in self._in_the_file:
            return (same or family)[0].code
        other = free_code(f"{code.replace('{', '{{').replace('}', '}}')}/{{}}", self.subjects, 2)
        text = _(
            "One code stands for two disciplines: %(code)s is “%(first)s”, so “%(name)s” is "
            "%(other)s."
        )
        self.changes.note(text % {"code": code, "first": first.name, "name": name, "other": other})
        return self._new(other, name, cohort)

    def _by_name(self, name: str, cohort: CohortKey) -> str:
        """The cohort's own come first, and then its course's."""
        titled = [self.subjects[code] for code in self._titled[words(name)]]
        of_the_course = [one for one in titled if one.course == cohort.course]
        same = (
            [one for one in titled if one.code in self._attended[str(cohort)]]
            or [one for one in of_the_course if one.period == cohort.period]
            or [one for one in of_the_course if one.stored]
        )
        if len(same) > 1:
            labels = {one.code: f"{one.name} ({one.code})" for one in same}
            code = ask_which(self.changes, f"discipline:{cohort}", name, labels, list(labels))
            same = [self.subjects[code]] if code else []
        if found := same[0].code if same else self._similar(name, cohort, is_coded=False):
            return found
        stem = f"{cohort.course}{cohort.period}".replace("{", "{{").replace("}", "}}")
        code = self._new(free_code(f"{stem}{{:02}}", self.subjects), name, cohort)
        self._titled[words(name)].append(code)
        return code

    def _similar(self, name: str, cohort: CohortKey, is_coded: bool) -> str | None:
        """A code that nobody knows is a new discipline, unless the cohort has one of that name."""
        attended = self._attended[str(cohort)]
        names = {
            one.code: one.name
            for one in self.subjects.values()
            if one.stored
            and not self._in_the_file & {words(one.code), words(one.name)} - {words(name)}
            if one.code in attended or (one.course == cohort.course and not is_coded)
        }
        near = near_names(name, names)
        likely = [code for code in near.candidates if code in attended] or near.likely
        labels = {code: f"{names[code]} ({code})" for code in near.candidates}
        return ask_which(self.changes, f"discipline:{cohort[:2]}", name, labels, likely)
