"""The offering that each class is, and the records that a class with no offering needs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from django.utils.translation import gettext as _

from courses.curriculum.lesson_checks import lessons_text
from courses.importing import values, week_values
from courses.importing.changes import Changes, Key
from courses.importing.columns import Row
from courses.importing.timetables.classes import Attendance
from courses.importing.timetables.cohorts import CohortKey
from courses.importing.timetables.disciplines import Subject
from courses.importing.timetables.layouts.cohort_names import CohortName
from courses.importing.timetables.layouts.halves import Half
from courses.importing.timetables.new_records import NewRecords, free_code
from courses.importing.timetables.shifts import Shift, shift_for
from solver.model import Week, slots_filled

_MOST_NAMED = 5
_REGULAR_CLASSES = 3
T = TypeVar("T")


class Class(NamedTuple):
    """The cohorts that attend one offering together. The first is its host."""

    key: Key
    members: list[Attendance]


def listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return "; ".join(distinct[:_MOST_NAMED]) + ("; …" if len(distinct) > _MOST_NAMED else "")


def _codes(codes: Iterable[str]) -> str:
    return "".join(f"{code};" for code in sorted(codes))


def _most_common(items: Iterable[T]) -> T:
    return Counter(items).most_common(1)[0][0]


class StoredOfferings:
    def __init__(self, changes: Changes, subjects: dict[str, Subject]) -> None:
        self.rows, self.subjects = changes.after("offerings"), subjects
        self._attended: dict[str, list[Key]] = defaultdict(list)
        for key, row in self.rows.items():
            for label in (str(CohortKey(*key[:3])), *row["joint_cohorts"]):
                self._attended[label].append(key)

    def _stands_for(self, code: str, subject: Subject) -> bool:
        """A joint class is of its host's discipline, to which a guest's is equivalent."""
        other = self.subjects[code]
        if other.part_of and subject.part_of:
            is_same_part = code.removeprefix(other.part_of) == subject.code.removeprefix(
                subject.part_of
            )
            return is_same_part and self._stands_for(other.part_of, self.subjects[subject.part_of])
        return bool(subject.stored and code in subject.stored["equivalents"])

    def find(self, one: Attendance, is_alone: bool) -> Key | None:
        """`is_alone` says that the file has no other subgroup. It may raise `BadValueError`."""
        attended = self._attended[str(one.cohort)]
        keys = [key for key in attended if key[3] == one.subject.code]
        keys = keys or [key for key in attended if self._stands_for(key[3], one.subject)]
        keys.sort(key=lambda key: key[:3] != one.cohort)
        same = [key for key in keys if values.words(key[4] or "") == values.words(one.subgroup)]
        if same or (is_alone and len(keys) == 1):
            return (same or keys)[0]
        if keys and not one.subgroup:
            text = _("Say in the column “Subgroup” which of these it is: %(names)s.")
            raise values.BadValueError(text % {"names": ", ".join(sorted(k[4] for k in keys))})
        return None


def shape_of(week: Week, slots: int) -> tuple[int, ...]:
    """The lengths of a class's lessons. None stand for pairs, which also serve where no shape can
    describe it."""
    runs = week.runs(slots)
    lengths = tuple(sorted((run.length for run in runs), reverse=True))
    are_lessons = len(runs) == len(week.by_day(slots)) and all(
        week.starts_in(run.slots, run.length) for run in runs
    )
    are_pairs = max(lengths, default=0) <= 2 and lengths.count(1) <= 1
    return lengths if are_lessons and not are_pairs else ()


class Proposal:
    """Adds to `records` the cohorts, shifts, disciplines and offerings that do not exist. Those
    that do keep their loads, shapes, shifts and rooms."""

    def __init__(
        self,
        changes: Changes,
        records: NewRecords,
        classes: list[Class],
        names: dict[CohortKey, list[CohortName]],
    ) -> None:
        self.changes, self.records, self.classes, self.names = changes, records, classes, names
        self.week = changes.clock.week
        self._of_cohort: dict[CohortKey, list[Attendance]] = defaultdict(list)
        self._of_subject: dict[str, list[Attendance]] = defaultdict(list)
        for member in (member for one in classes for member in one.members):
            self._of_cohort[member.cohort].append(member)
            self._of_subject[member.subject.code].append(member)
        self._shifts: dict[CohortKey, Shift] = {}
        self._shift_slots = {name: row["slots"] for (name,), row in changes.after("shifts").items()}
        self._home_rooms = {key: row["room"] for key, row in changes.after("cohorts").items()}
        self._shapes: dict[str, tuple[int, ...]] = {}
        self._slot_counts: dict[str, int] = {}

    def add_all(self) -> None:
        curricula = self._curricula()
        for cohort in sorted(self._of_cohort.keys() - self._home_rooms.keys()):
            self._cohort(cohort, curricula)
        equivalents = self._equivalents()
        for code, attendances in self._of_subject.items():
            self._discipline(attendances, equivalents[code])
        stored = self.changes.after("offerings")
        for one in self.classes:
            if one.key in stored:
                self._add_to_offering(one, stored[one.key])
            else:
                self._offering(one)
        self._note_what_does_not_fit()

    def _curricula(self) -> set[tuple[str, str]]:
        """Only a new course gets them, since a timetable shows just a part of each."""
        old, found = self.changes.after("courses"), set()
        for cohort, attendances in self._of_cohort.items():
            for one in attendances:
                name = one.origin.cohorts[0].curriculum
                if name and (cohort.course,) not in old and not one.subject.part_of:
                    row = {
                        "course": cohort.course,
                        "curriculum": name,
                        "discipline": one.subject.code,
                    }
                    self.records.add("curricula", one.origin, **row, period=one.subject.period)
                    found.add((cohort.course, name))
        return found

    def _cohort(self, cohort: CohortKey, curricula: set[tuple[str, str]]) -> None:
        attendances, names = self._of_cohort[cohort], self.names[cohort]
        rooms = [one.room for one in attendances if one.teams and not one.subgroup] or [""]
        room = _most_common(rooms)
        is_usual = len(rooms) > 1 and 2 * rooms.count(room) > len(rooms)
        self._home_rooms[cohort] = names[0].room or (room if is_usual else "")
        curriculum = _most_common(name.curriculum for name in names)
        self.records.add(
            "cohorts",
            attendances[0].origin,
            **cohort._asdict(),
            curriculum=curriculum if (cohort.course, curriculum) in curricula else "",
            shift=self._shift_name(cohort),
            room=self._home_rooms[cohort],
        )

    def _shift_name(self, cohort: CohortKey) -> str:
        attendances, clock = self._of_cohort[cohort], self.changes.clock
        if not any(one.slots for one in attendances):
            return ""
        shift = self._shifts[cohort] = shift_for(clock, [one.slots for one in attendances])
        name = next((name for name, slots in self._shift_slots.items() if slots == shift.slots), "")
        if not name and shift.slots:
            taken = self._shift_slots
            name = (
                shift.name if shift.name not in taken else free_code(f"{shift.name} {{}}", taken, 2)
            )
            taken[name] = shift.slots
            slots = week_values.slots_text(shift.slots, clock)
            self.records.add("shifts", attendances[0].origin, name=name, slots=slots)
        return name

    def _equivalents(self) -> dict[str, set[str]]:
        """A guest's students can take a joint class only if it counts for their own discipline."""
        found: dict[str, set[str]] = defaultdict(set)
        for one in self.classes:
            codes = {member.subject.code for member in one.members if not member.subject.part_of}
            for code in codes:
                found[code] |= codes - {code}
        return found

    def _discipline(self, attendances: list[Attendance], equivalents: set[str]) -> None:
        subject, origin = attendances[0].subject, attendances[0].origin
        known = subject.stored["equivalents"] if subject.stored else frozenset()
        links = {"code": subject.code, "equivalents": _codes(known | equivalents)}
        if subject.stored and not subject.is_new:
            self._slot_counts[subject.code] = subject.slot_count
            self._shapes[subject.code] = subject.stored["lessons"]
            if not equivalents <= known:
                self.records.add("disciplines", origin, **links)
            return
        # In a tie, a regular cohort counts before a special one, and the smaller load wins: the
        # larger might not fit in the other cohort's week.
        ranked = sorted(
            attendances,
            key=lambda one: (len(self._of_cohort[one.cohort]) < _REGULAR_CLASSES, one.grid_hours),
        )
        count = self._slot_counts[subject.code] = _most_common(one.grid_hours for one in ranked)
        weekly = [one for one in ranked if one.grid_hours == count and not one.half]
        shapes = [shape_of(self.week, one.slots) for one in weekly] or [()]
        shape = self._shapes[subject.code] = _most_common(shapes)
        unscheduled = max(one.unscheduled_hours for one in attendances)
        self.records.add(
            "disciplines",
            origin,
            **links,
            name=subject.name,
            course=subject.course,
            period=subject.period,
            load=count + unscheduled,
            unscheduled_hours=unscheduled,
            lessons=lessons_text(shape),
            part_of=subject.part_of,
        )

    def _key_cells(self, key: Key) -> Row:
        return dict(zip(("course", "period", "group", "discipline", "subgroup"), key, strict=True))

    def _add_to_offering(self, one: Class, row: Row) -> None:
        host = one.members[0]
        if row["regime"] and not host.half:
            host.half = Half(row["regime"], row["pinned_half"])
        guests = {str(member.cohort) for member in one.members} - {str(CohortKey(*one.key[:3]))}
        cells = {"capacity": host.origin.seats} if host.origin.seats else {}
        if host.half and host.half.regime != row["regime"] and row["lessons"] is None:
            cells["regime"] = host.half.regime
        if not guests <= row["joint_cohorts"]:
            cells["joint_cohorts"] = _codes(guests | row["joint_cohorts"])
        stated = row["room"] or self._home_rooms.get(one.key[:3]) or ""
        has_a_type = row["room_type"] or (host.subject.stored or {}).get("room_type")
        if host.room and not has_a_type and values.words(host.room) != values.words(stated):
            text = _(
                "Offerings that exist keep their rooms, so the file's, such as “%(name)s”, are not "
                "used for them."
            )
            self.changes.note(text % {"name": host.room})
        if cells:
            self.records.add("offerings", host.origin, **self._key_cells(one.key), **cells)

    def _offering(self, one: Class) -> None:
        host, *guests = one.members
        clock, code = self.changes.clock, host.subject.code
        shape = shape_of(self.week, host.slots)
        regime = host.half.regime if host.half else ""
        fills_its_load = len(host.teams) == slots_filled(self._slot_counts[code], regime)
        has_own_shape = fills_its_load and (shape != self._shapes[code] or bool(regime))
        shift = self._shifts.get(host.cohort)
        has_a_type = host.subject.stored and host.subject.stored["room_type"]
        is_elsewhere = host.room != self._home_rooms[host.cohort] and not has_a_type
        self.records.add(
            "offerings",
            host.origin,
            **self._key_cells(one.key),
            capacity=host.origin.seats,
            professor_count=len(host.professors) or 1,
            lessons=(lessons_text(shape) or "pairs") if has_own_shape else "",
            regime=regime,
            room=host.room if is_elsewhere else "",
            joint_cohorts=_codes(str(guest.cohort) for guest in guests),
            closed_slots=week_values.slots_text(shift.closed_to(clock, host.slots), clock)
            if shift
            else "",
        )

    def _note_what_does_not_fit(self) -> None:
        hosts = [one.members[0] for one in self.classes]
        notes = (
            (
                _(
                    "Where only some of a discipline's lessons are shared, or have another "
                    "professor, those that differ became a part of it: %(names)s."
                ),
                [
                    one
                    for one in hosts
                    if one.subject.is_new and one.subject.part_of and not one.origin.part_of
                ],
            ),
            (
                _(
                    "These classes have more or fewer lessons than their discipline's load. "
                    "They are kept, and the grid marks them: %(names)s."
                ),
                [one for one in hosts if one.grid_hours != self._slot_counts[one.subject.code]],
            ),
            (
                _(
                    "Different professors teach different lessons of these classes, and each "
                    "was given all of them: %(names)s."
                ),
                [
                    one
                    for one in hosts
                    if len(set(map(frozenset, one.teams.values())) - {frozenset()}) > 1
                ],
            ),
            (
                _(
                    "A class has one room, so these were given that of most of their "
                    "lessons: %(names)s."
                ),
                [one for one in hosts if len({one.rooms.get(s) for s in one.teams} - {None}) > 1],
            ),
        )
        for text, found in notes:
            if found:
                names = listed(f"{one.subject.name} · {one.cohort}" for one in found)
                self.changes.note(text % {"names": names})
