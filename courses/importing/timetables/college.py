"""From a file's lessons to the records that they need, and to the classes of a draft."""

from collections import Counter, defaultdict

from django.utils.translation import gettext as _

from courses.importing.change_set import ChangeSet
from courses.importing.changes import Changes, Key, Source
from courses.importing.timetables import classes as grouping
from courses.importing.timetables.classes import Attendance
from courses.importing.timetables.cohorts import CohortFinder, CohortKey
from courses.importing.timetables.disciplines import DisciplineFinder, titles
from courses.importing.timetables.draft import Placed
from courses.importing.timetables.layouts.cards import Known
from courses.importing.timetables.layouts.cohort_names import CohortName
from courses.importing.timetables.layouts.finding import TimetableSheets
from courses.importing.timetables.layouts.written import Written
from courses.importing.timetables.new_records import NewRecords
from courses.importing.timetables.offerings import Class, Proposal, StoredOfferings, listed
from courses.importing.timetables.professors import ProfessorFinder
from courses.importing.timetables.repeats import one_reading
from courses.importing.timetables.week import WeekReader
from courses.importing.values import BadValueError, words
from solver.model import slots_of


def take_timetable(plan: ChangeSet, sheets: TimetableSheets, tables: list[Source]) -> list[Placed]:
    """Have the plan take the file's `tables` of records, and then what its timetable implies. The
    week comes first, since every set of slots is read against it."""
    lessons = one_reading(plan, sheets.lessons(plan, _known(plan))) if sheets else []
    if not lessons:
        plan.take(tables)
        return []
    week, of_the_week = WeekReader(plan, lessons), NewRecords()
    if not any(source.table.name == "times" and source.rows for source in tables):
        week.propose(of_the_week)
    has_a_term = any(source.table.name == "term" for source in tables)
    implied = [one for one in of_the_week.sources() if one.table.name != "term" or not has_a_term]
    plan.take([*tables, *implied])
    records = NewRecords()
    placed = _College(plan, lessons, week, records).classes()
    weeks, plan.weeks = plan.weeks, 1  # these loads were counted in slots, however large they are
    plan.take(records.sources())
    plan.weeks = weeks
    return placed


def _known(plan: ChangeSet) -> Known:
    """It is read apart from the plan, whose rows must wait for the new week."""
    stored = Changes(plan.term, plan.access)
    disciplines, professors = stored.before("disciplines"), stored.before("professors").values()
    return Known(
        frozenset(title for row in disciplines.values() for title in titles(row, disciplines)),
        frozenset(words(row[name]) for row in professors for name in ("name", "code")) - {""},
        frozenset(words(name) for (name,) in stored.before("rooms")),
        frozenset(words(key[4]) for key in stored.before("offerings") if key[4]),
    )


class _College:
    def __init__(
        self, changes: Changes, lessons: list[Written], week: WeekReader, records: NewRecords
    ) -> None:
        self.changes, self.week, self.records = changes, week, records
        self.lessons = self._with_a_time(lessons)
        self.cohorts = CohortFinder(changes, self.lessons, records)
        self.disciplines = DisciplineFinder(changes, self.lessons)
        self.professors = ProfessorFinder(changes, self.lessons, records)
        self.shifts = {name: row["slots"] for (name,), row in changes.after("shifts").items()}
        self.names: dict[CohortKey, list[CohortName]] = defaultdict(list)

    def _with_a_time(self, lessons: list[Written]) -> list[Written]:
        """A row with no time is of a class that takes no slot, if its discipline has such hours."""
        rows = self.changes.after("disciplines")
        online = {t for row in rows.values() if row["unscheduled_hours"] for t in titles(row, rows)}
        kept: list[Written] = []
        left_out: list[Written] = []
        for one in lessons:
            is_online = one.unscheduled_hours or online & set(map(words, one.discipline))
            (kept if one.meetings or is_online else left_out).append(one)
        if left_out:
            text = _("Rows with no day and time were left out (%(count)s): %(names)s.")
            names = listed(str(one.discipline) for one in left_out)
            self.changes.note(text % {"count": len(left_out), "names": names})
        return kept

    def _attendance(self, written: Written, name: CohortName) -> Attendance:
        cohort = self.cohorts.find(name, written)
        subject = self.disciplines.find(written.discipline, cohort)
        if subject.is_new and written.part_of:
            subject.part_of = written.part_of
        people = (self.professors.find(one, subject.code, written) for one in written.professors)
        team = tuple(dict.fromkeys(filter(None, people)))
        shift = self.shifts.get(self.cohorts.stored.get(cohort, {}).get("shift"), 0)
        slots = list(slots_of(self.week.slots(written, shift)))
        return Attendance(
            cohort,
            subject,
            written.subgroup,
            written,
            teams=dict.fromkeys(slots, team),
            rooms=dict.fromkeys(slots, written.room) if written.room else {},
            named_professors=() if slots else team,
            unscheduled_hours=written.unscheduled_hours,
            half=written.half,
        )

    def _attendances(self) -> list[Attendance]:
        found, names = [], []
        for written in self.lessons:
            try:
                found += [self._attendance(written, name) for name in written.cohorts]
                names += written.cohorts
            except BadValueError as error:
                self.changes.report(written.fault(str(error)))
        found = grouping.with_subgroups(found, set(self.cohorts.stored))
        for one, name in zip(found, names, strict=True):
            self.names[one.cohort].append(name)
        found = grouping.with_parts(grouping.gathered(found), self.disciplines.subjects)
        return grouping.with_whole_cohorts(found)

    def _offered(self, attendances: list[Attendance]) -> dict[Attendance, Key]:
        stored, found = StoredOfferings(self.changes, self.disciplines.subjects), {}
        subgroups = Counter((one.cohort, one.subject.code) for one in attendances)
        for one in attendances:
            try:
                if key := stored.find(one, is_alone=subgroups[one.cohort, one.subject.code] == 1):
                    found[one] = key
            except BadValueError as error:
                self.changes.report(one.origin.fault(str(error)))
        return found

    def classes(self) -> list[Placed]:
        attendances = self._attendances()
        offered = self._offered(attendances)
        by_key: dict[Key, list[Attendance]] = defaultdict(list)
        for members in grouping.joint_classes(self.changes, attendances, set(offered)):
            host = members[0]
            by_key[offered.get(host) or (*host.cohort, host.subject.code, host.subgroup)] += members
        classes = [_one_class(key, members) for key, members in sorted(by_key.items())]
        Proposal(self.changes, self.records, classes, self.names).add_all()
        return list(map(self._staffed, classes))

    def _staffed(self, one: Class) -> Placed:
        host, code = one.members[0], one.key[3]
        team = host.professors or (self.professors.stand_in(code, host.slots, host.origin),)
        is_new = one.key not in self.changes.before("offerings")
        for professor in team:
            for discipline in {code, *(member.subject.code for member in one.members if is_new)}:
                self.professors.qualify(professor, discipline, host.origin)
        return Placed(one.key, host.slots, team, host.room, host.half and host.half.number)


def _one_class(key: Key, members: list[Attendance]) -> Class:
    """The host gets whatever only a guest's rows say of it."""
    host, *guests = sorted(members, key=lambda member: member.cohort != key[:3])
    for guest in guests:
        host.take(guest)
    return Class(key, [host, *guests])
