"""From lessons to classes: who attends together, in subgroups, or in only a part of the week."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import ceil

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.timetables.cohorts import CohortKey
from courses.importing.timetables.disciplines import Subject
from courses.importing.timetables.layouts.halves import Half
from courses.importing.timetables.layouts.written import Written
from courses.importing.timetables.likeness import are_one_subject
from courses.importing.values import words
from solver.model import mask_of

Team = tuple[str, ...]


@dataclass(eq=False)
class Attendance:
    """All that one cohort, or one subgroup, has of one discipline."""

    cohort: CohortKey
    subject: Subject
    subgroup: str
    origin: Written
    teams: dict[int, Team] = field(default_factory=dict)
    """Who teaches it, by slot."""
    rooms: dict[int, str] = field(default_factory=dict)
    """By slot."""
    named_professors: Team = ()
    """Of the rows that take no slot."""
    unscheduled_hours: int = 0
    half: Half | None = None

    @property
    def grid_hours(self) -> int:
        """The slots that it fills in an average week."""
        return ceil(len(self.teams) / 2) if self.half else len(self.teams)

    @property
    def slots(self) -> int:
        return mask_of(self.teams)

    @property
    def professors(self) -> Team:
        everyone = [code for team in self.teams.values() for code in team]
        return tuple(dict.fromkeys([*everyone, *self.named_professors]))

    @property
    def room(self) -> str:
        """A class has one: that of most of its lessons."""
        rooms = Counter(room for slot, room in self.rooms.items() if slot in self.teams)
        return rooms.most_common(1)[0][0] if rooms else ""

    def take(self, other: "Attendance") -> None:
        for slot, team in other.teams.items():
            self.teams[slot] = tuple(dict.fromkeys([*self.teams.get(slot, ()), *team]))
        self.rooms = other.rooms | self.rooms
        self.half = self.half or other.half
        self.named_professors += other.named_professors
        self.unscheduled_hours = max(self.unscheduled_hours, other.unscheduled_hours)


def gathered(attendances: Iterable[Attendance]) -> list[Attendance]:
    """One for each cohort, discipline and subgroup."""
    found: dict[tuple[CohortKey, str, str], Attendance] = {}
    for one in attendances:
        key = one.cohort, one.subject.code, words(one.subgroup)
        found.setdefault(key, replace(one, teams={}, named_professors=())).take(one)
    return list(found.values())


def with_subgroups(attendances: list[Attendance], stored: set[CohortKey]) -> list[Attendance]:
    """Groups A1 and A2 that have some lessons together are halves of a cohort A."""
    halves: dict[CohortKey, dict[str, set[object]]] = defaultdict(lambda: defaultdict(set))
    for one in attendances:
        if re.fullmatch(r"[A-SU-Z][1-9]", one.cohort.group) and one.cohort not in stored:
            whole = one.cohort._replace(group=one.cohort.group[0])
            halves[whole][one.cohort.group] |= {(one.subject.code, *x) for x in one.teams.items()}
    for whole, lessons in halves.items():
        if whole in stored or (len(lessons) > 1 and set.intersection(*lessons.values())):
            for one in attendances:
                if one.cohort[:2] == whole[:2] and one.cohort.group in lessons and not one.subgroup:
                    one.cohort, one.subgroup = whole, one.cohort.group
    return attendances


def _by_subject(attendances: list[Attendance]) -> dict[str, list[Attendance]]:
    found = defaultdict(list)
    for one in attendances:
        found[one.subject.code].append(one)
    return found


def _spread_over_subgroups(attendances: list[Attendance]) -> list[Attendance]:
    """Of one discipline. A cohort's subgroups each attend the lessons of the whole cohort."""
    spread = []
    for one in attendances:
        subgroups = [o.subgroup for o in attendances if o.cohort == one.cohort and o.subgroup]
        is_shared = subgroups and not one.subgroup
        spread += [replace(one, subgroup=name) for name in subgroups] if is_shared else [one]
    return gathered(spread)


def _pieces(one: Attendance, taught: dict[tuple[int, Team], list[Attendance]]) -> list[list[int]]:
    """Its slots, by who teaches them and who else attends. The most widely shared come first."""
    pieces = defaultdict(list)
    for slot, team in sorted(one.teams.items()):
        company = frozenset(
            (other.cohort, other.subgroup)
            for other in taught.get((slot, team), ())
            if are_one_subject(one.subject.name, other.subject.name)
        )
        pieces[frozenset(team), company].append(slot)
    order = sorted(pieces, key=lambda key: (-len(key[1]), -len(pieces[key])))
    return [pieces[key] for key in order]


def with_parts(attendances: list[Attendance], subjects: dict[str, Subject]) -> list[Attendance]:
    """A class has the same professors and cohorts at all its lessons. So a discipline whose theory
    is shared and whose practice is not becomes a whole and a part, if all its cohorts agree."""
    parts = defaultdict(list)
    for subject in subjects.values():
        parts[subject.part_of].append(subject)
    spread = {code: _spread_over_subgroups(some) for code, some in _by_subject(attendances).items()}
    taught = defaultdict(list)
    for one in (one for some in spread.values() for one in some):
        for slot, team in one.teams.items():
            if team:
                taught[slot, team].append(one)
    result = []
    for code, original in _by_subject(attendances).items():
        whole, pieces = subjects[code], [_pieces(one, taught) for one in spread[code]]
        sizes = {tuple(map(len, its_pieces)) for its_pieces in pieces}
        family = [whole, *sorted(parts[code], key=lambda part: part.code)]
        if whole.is_new:
            is_split = len(sizes) == 1 and len(min(sizes)) > 1 and not whole.part_of
            is_split &= len(family) == 1
            family += [_part(whole, n, subjects) for n in range(2, len(min(sizes)) + 1) if is_split]
        else:
            is_split = len(family) > 1 and sizes == {
                tuple(one.slot_count for one in family if one.stored)
            }
        if not is_split:
            result += original
            continue
        for one, its_pieces in zip(spread[code], pieces, strict=True):
            for subject, slots in zip(family, its_pieces, strict=True):
                teams = {slot: one.teams[slot] for slot in slots}
                hours = one.unscheduled_hours * (subject is whole)
                result.append(replace(one, subject=subject, teams=teams, unscheduled_hours=hours))
    return result


def _part(whole: Subject, number: int, subjects: dict[str, Subject]) -> Subject:
    code = f"{whole.code}.{number}"
    while code in subjects:
        code += f".{number}"
    name = _("%(name)s (part %(number)s)") % {"name": whole.name, "number": number}
    subjects[code] = Subject(code, name, whole.course, whole.period, part_of=whole.code)
    return subjects[code]


def with_whole_cohorts(attendances: list[Attendance]) -> list[Attendance]:
    """A class that all of a cohort's subgroups attend together is the whole cohort's."""
    subgroups, together = defaultdict(set), defaultdict(list)
    for one in attendances:
        subgroups[one.cohort].add(one.subgroup)
        together[one.cohort, one.subject.code].append(one)
    result = []
    for (cohort, _code), some in together.items():
        is_everyone = len(some) > 1 and {one.subgroup for one in some} == subgroups[cohort] - {""}
        is_one_class = all(
            (one.teams, one.room, one.half) == (some[0].teams, some[0].room, some[0].half)
            for one in some
        )
        is_whole = is_everyone and is_one_class and some[0].teams
        result += [replace(some[0], subgroup="")] if is_whole else some
    return result


def joint_classes(
    changes: Changes, attendances: list[Attendance], offered: set[Attendance]
) -> list[list[Attendance]]:
    """Cohorts that have one subject with the same professors at the same times attend one class.
    One that is `offered` already comes first in its class, and never joins another."""
    at_once: dict[object, list[list[Attendance]]] = defaultdict(list)
    for one in sorted(attendances, key=lambda one: (one not in offered, one.cohort)):
        is_known = one.professors and one.teams
        whose = (
            frozenset(one.professors)
            if is_known
            else (one.origin.sheet, one.origin.row, *one.origin.cohorts)
        )
        classes = at_once[whose, one.slots, one.half, one.subgroup]
        hosts = (members for members in classes if _may_join(changes, one, members))
        if one not in offered and (members := next(hosts, None)):
            members.append(one)
        else:
            classes.append([one])
    return [members for classes in at_once.values() for members in classes]


def _may_join(changes: Changes, guest: Attendance, members: list[Attendance]) -> bool:
    mine, theirs = guest.subject, members[0].subject
    if any(guest.cohort == member.cohort for member in members):
        return False
    if not guest.professors or not guest.teams:
        return mine is theirs or words(mine.name) == words(theirs.name)
    if mine is theirs or words(mine.name) == words(theirs.name):
        return True
    wholes = sorted(subject.part_of or subject.code for subject in (mine, theirs))
    text = _(
        "One professor has “%(first)s” (%(host)s) and “%(second)s” (%(guest)s) at the same "
        "times. Are they one class?"
    )
    names = {"first": theirs.name, "second": mine.name}
    answer = changes.questions.ask(
        f"timetable:joint:{wholes[0]}:{wholes[1]}",
        text % {**names, "host": members[0].cohort, "guest": guest.cohort},
        {
            "yes": _("Yes: a joint class, and equivalent disciplines"),
            "no": _("No: two classes that clash"),
        },
        "yes" if are_one_subject(mine.name, theirs.name) else "no",
    )
    return answer == "yes"
