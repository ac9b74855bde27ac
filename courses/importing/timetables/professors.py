"""Match the professors that a timetable names, and propose those that do not exist."""

from collections import defaultdict

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.doubts.near_names import NearNames, near_names
from courses.importing.timetables.layouts.cards import is_nobody, without_title
from courses.importing.timetables.layouts.written import Named, Written
from courses.importing.timetables.likeness import ask_which
from courses.importing.timetables.new_records import NewRecords, free_code
from courses.importing.values import words


def _bare(name: str) -> str:
    return words(without_title(name))


def _is_short(name: str) -> bool:
    """Whether it has only one name in full, as "Alda" and "A. Quaresma" do."""
    return sum(len(word) > 1 or word.isdecimal() for word in words(name).split()) == 1


class ProfessorFinder:
    def __init__(self, changes: Changes, lessons: list[Written], records: NewRecords) -> None:
        self.changes, self.records = changes, records
        self.stored = {code: row for (code,), row in changes.after("professors").items()}
        self.names = {code: row["name"] for code, row in self.stored.items()}
        self.qualified = set(changes.after("qualifications"))
        self._named: dict[str, list[str]] = defaultdict(list)
        for code, name in self.names.items():
            self._named[_bare(name)].append(code)
        people = [person for written in lessons for person in written.professors]
        self._in_the_file = {_bare(person.name): person for person in people}
        self._given_codes = {person.code for person in people}
        self._found: dict[tuple[Named, str], str | None] = {}
        self._busy: dict[str, int] = defaultdict(int)

    def find(self, given: Named, discipline: str, origin: Written) -> str | None:
        """None for someone who is still to be chosen."""
        if (given, discipline) not in self._found:
            self._found[given, discipline] = self._find(given, discipline, origin)
        return self._found[given, discipline]

    def _find(self, given: Named, discipline: str, origin: Written) -> str | None:
        code = self.changes.directory("professors").spelling(given.code or given.name)
        if code in self.names:
            return code
        same = self._named[_bare(given.name)] if given.name else []
        if is_nobody(given.name):
            is_stored = len(same) == 1 and not self.stored.get(same[0], {}).get("placeholder", True)
            return same[0] if is_stored or self._is_one_of_several(given.name, same) else None
        if given.code:
            same = [one for one in same if one in self.stored and one not in self._given_codes]
        if len(same) == 1 and not given.code:
            return same[0]
        candidates, likely = (same, same) if same else self._similar(given, origin)
        qualified = [one for one in candidates if (one, discipline) in self.qualified]
        if len(same) > 1 and len(qualified) == 1:
            return qualified[0]
        labels = {one: f"{self.names[one]} ({one})" for one in [*qualified, *candidates]}
        kind = "professor" if len(labels) < 2 else f"professor:{discipline}"
        if found := ask_which(self.changes, kind, str(given), labels, qualified + likely):
            return found
        return self._new(given.code, given.name or given.code, origin)

    def _is_one_of_several(self, name: str, same: list[str]) -> bool:
        """A file that tells "To be hired 1" from "To be hired 2" means those very records."""
        others = [other for other in self._in_the_file if is_nobody(other) and other != _bare(name)]
        return len(same) == 1 and same[0] in self.stored and bool(others)

    def _similar(self, given: Named, origin: Written) -> NearNames:
        """Someone whom the file names in full is not also meant by a name like theirs. A first name
        alone may mean anyone."""
        name = without_title(given.name)
        is_short = _is_short(name) and not given.code
        if is_short:
            full = {b: one.name for b, one in self._in_the_file.items() if not _is_short(b)}
            for bare in near_names(name, full, of_people=True).candidates:
                self.find(self._in_the_file[bare], "", origin)
        names = {
            code: known
            for code, known in self.names.items()
            if code not in self._given_codes
            if is_short or (code in self.stored and _bare(known) not in self._in_the_file)
        }
        return near_names(name, names, of_people=True)

    def _new(self, code: str, name: str, origin: Written, is_placeholder: bool = False) -> str:
        code = code or free_code("P{:03}", self.names.keys() | self._given_codes)
        is_numbered = any(letter.isdecimal() for letter in name)
        self.names[code] = name if is_numbered else without_title(name)
        self._named[_bare(name)].append(code)
        flag = "yes" if is_placeholder else "no"
        self.records.add("professors", origin, code=code, name=self.names[code], placeholder=flag)
        return code

    def stand_in(self, discipline: str, slots: int, origin: Written) -> str:
        """For a class with no professor. If the file is silent, it is the only one qualified.
        Otherwise it is a placeholder, and there are as many as meet at once."""
        able = [
            code
            for code, row in self.stored.items()
            if row["teaches"] and (code, discipline) in self.qualified
        ]
        if len(able) == 1 and (not origin.professors or self.stored[able[0]]["placeholder"]):
            self._busy[able[0]] |= slots
            return able[0]
        name = (origin.professors and origin.professors[0].name) or _("To be hired")
        number, label = 1, name
        while (known := self._named[_bare(label)]) and self._busy[known[0]] & slots:
            number += 1
            label = f"{name} {number}"
        code = known[0] if known else self._new("", label, origin, is_placeholder=True)
        self._busy[code] |= slots
        text = _(
            "Classes with no professor were given to placeholders who are to be hired: as many as "
            "such classes meet at once."
        )
        self.changes.note(text)
        return code

    def qualify(self, code: str, discipline: str, origin: Written) -> None:
        """Whoever teaches a class has a contract this term, and can teach its discipline."""
        row = self.stored.get(code)
        if row and not row["teaches"]:
            self.records.add("professors", origin, code=code, teaches="yes")
        if (code, discipline) not in self.qualified:
            self.qualified.add((code, discipline))
            self.records.add("qualifications", origin, professor=code, discipline=discipline)
