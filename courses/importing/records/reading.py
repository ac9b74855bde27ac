"""From a file's sheets to the sources that a plan takes."""

from dataclasses import dataclass, field, replace
from pathlib import PurePath

from django.utils.translation import gettext as _

from courses.importing import values
from courses.importing.changes import Changes, Fault, Source
from courses.importing.columns import Table, bare_header
from courses.importing.matching import NOTES_SHEETS, Match
from courses.importing.records import whole_file
from courses.importing.records.availability import Availability, time_columns
from courses.importing.records.crossed import uncrossed
from courses.importing.records.curricula import read_curricula
from courses.importing.records.disciplines import name_disciplines, new_courses, read_disciplines
from courses.importing.records.evidence import SheetColumn, columns_of
from courses.importing.records.frame import Frame, text_of
from courses.importing.records.headers import ideas_of
from courses.importing.records.headings import Facts, facts_in, facts_in_name
from courses.importing.records.known import Known
from courses.importing.records.layout import BodyReader, Layout, find_layout, side_by_side
from courses.importing.records.mapping import Mapper, field_title
from courses.importing.records.offerings import read_offerings
from courses.importing.records.plain import plain_source, report_layout
from courses.importing.records.professors import read_professors
from courses.importing.records.recognition import SUBJECT_OF, settle_subjects, table_of
from courses.importing.records.results import read_results
from courses.importing.records.students import read_students
from courses.importing.schema import TABLES

_ALWAYS_PLAIN = (
    "term",
    "times",
    "holidays",
    "week_corrections",
    "comfort",
    "shifts",
    "own_electives",
    "choices",
)
_KEYS = ("code", "name", "student", "professor", "discipline")
_FIRST = {"professors": -2, "disciplines": -1}
"""The other tables name these records."""


@dataclass
class _Records:
    table: Table
    frame: Frame
    around: whole_file.Surroundings
    courses: list[Source] = field(default_factory=list)
    """Those that it names, and that are to be created."""


def sources_of(plan: Changes, file_name: str, matches: list[Match]) -> list[Source]:
    """Each match was made from headers alone. It is corrected here, by the sheet's values and the
    records that exist, to say how the sheet was read."""
    known, is_ours = Known(plan), any(found.sheet.name in NOTES_SHEETS for found in matches)
    sources: list[Source] = []
    sheets: list[_Records] = []
    for found in matches:
        if not _is_open_to_reading(found, is_ours):
            if found.table and found.table.name != "lessons":
                sources.append(plain_source(plan, found))
                _learn(known, sources[-1])
            continue
        for records in _tables_in(plan, known, found, PurePath(file_name).stem):
            sheets.append(records)
            if records.table.name == "courses":
                _learn(known, records.frame.sources("courses")[0])
            elif records.table.name == "disciplines":
                records.courses = new_courses(plan, known, records.frame)
                records.frame = name_disciplines(plan, known, records.frame, records.around)
    for found in matches:
        # Beside real tables, one column of prose is a read-me.
        is_a_read_me = sum(map(bool, found.headers)) <= 1 and any(m.table for m in matches)
        found.settled |= is_a_read_me
        if not found.settled:
            cause = _("Say above which table this sheet holds, or that it is to be ignored.")
            plan.report(Fault(found.sheet.name, None, "", cause))
    for records in sorted(sheets, key=lambda one: _FIRST.get(one.table.name, 0)):
        sources += _read(plan, known, records)
    return sources


def _tables_in(plan: Changes, known: Known, found: Match, file_name: str) -> list[_Records]:
    """A sheet's table, or each of those that it has side by side."""
    first, *others = side_by_side(find_layout(found.sheet, known))
    labels = found.headers
    matches = [found, *(replace(found, sheet=sheet) for sheet in others)]
    found.sheet = first
    tables = [_SheetReader(plan, known, one, file_name).read() for one in matches]
    for other in matches[1:]:
        found.columns, found.also_read = (
            found.columns | other.columns,
            found.also_read | other.also_read,
        )
        found.labels = labels
    return [records for records in tables if records]


def _is_open_to_reading(found: Match, is_ours: bool) -> bool:
    """A sheet of our own workbook means just what it says."""
    if not found.table:
        return not found.settled and any(found.headers)
    table = found.table
    if table.name == "lessons" or found.choice.get("table") in _ALWAYS_PLAIN:
        return False
    has_our_headers = len(found.columns) == sum(map(bool, found.headers))
    if table.name in _ALWAYS_PLAIN:
        return not has_our_headers and not found.is_complete
    return not (is_ours and has_our_headers and bare_header(found.sheet.name) in table.spellings)


def _learn(known: Known, source: Source) -> None:
    """Later sheets may name the courses, disciplines and professors of this one."""
    fields = list(source.headers)
    if source.table.name in ("courses", "disciplines", "professors") and {"code", "name"} <= {
        *fields
    }:
        register = known.register(source.table.name.removesuffix("s"))
        for _number, row in source.rows:
            register.add(text_of(row[fields.index("code")]), text_of(row[fields.index("name")]))


def _read(plan: Changes, known: Known, records: _Records) -> list[Source]:
    frame, around = records.frame, records.around
    match records.table.name:
        case "disciplines":
            return records.courses + read_disciplines(plan, known, frame, around)
        case "curricula":
            return read_curricula(plan, known, frame)
        case "offerings":
            return read_offerings(plan, known, frame)
        case "professors":
            return read_professors(plan, known, frame)
        case "students":
            return read_students(plan, known, frame, around)
        case "history":
            return read_results(plan, known, frame)
        case "cohorts":
            whole_file.settle_course(plan, known, frame, around, [True] * len(frame))
    return frame.sources(records.table.name)


class _SheetReader:
    def __init__(self, plan: Changes, known: Known, found: Match, file_name: str) -> None:
        self.plan, self.known, self.found = plan, known, found
        self.layout = find_layout(found.sheet, known)
        if found.table and found.table.name not in SUBJECT_OF and found.is_complete:
            self.layout = Layout(found.sheet, found.header, found.headers, found.header)
        self.columns = columns_of(self.layout, known)
        self.titles: Facts = {}
        for row in self.layout.titles:
            self.titles |= facts_in(row, known)
        self.names = facts_in_name(file_name, known) | facts_in_name(found.sheet.name, known)
        written = [values.tidy(cell) for row in self.layout.titles for cell in row if cell != ""]
        self.text = " ".join([*written, found.sheet.name, file_name])

    def read(self) -> _Records | None:
        found, table = self.found, self._table()
        found.table, found.settled, found.columns, found.also_read = table, bool(table), {}, {}
        found.header, found.labels = self.layout.header, self.layout.labels
        if table is None:
            return None
        chosen = found.choice.get("columns", {})
        mapper = Mapper(self.plan, self.known, table, self.columns)
        mapper.settle(chosen)
        times = time_columns(self.plan, mapper.free) if table.name == "professors" else []
        crossed = [column for column in mapper.free if column.role == "of_a_discipline"]
        crossed = crossed if table.name in ("history", "professors") else []
        self._record_the_mapping(table, mapper, times, crossed)
        report_layout(self.plan, found)
        if not mapper.fields:
            return None
        fields = dict(sorted(mapper.fields.items(), key=lambda item: item[1].index))
        keys = [column.index for name, column in fields.items() if name in _KEYS]
        used = [column.index for column in (*fields.values(), *times, *crossed)]
        body = BodyReader(self.plan, self.known, self.layout, keys, used).read()
        frame = Frame(found.sheet.name, body.numbers)
        for name, column in fields.items():
            frame.cells[name] = [row[column.index] for row in body.rows]
            frame.titles[name], frame.roles[name] = column.title, column.role
        for name, further in mapper.further.items():
            lists = [fields[name], *further]
            if further:
                frame[name] = [
                    "\n".join(filter(None, (text_of(row[c.index]) for c in lists)))
                    for row in body.rows
                ]
        if times:
            Availability(self.plan, times, self.text).read_into(frame, body.rows)
        around = whole_file.Surroundings(self.titles, self.names, body.headings, self.text)
        if crossed:
            frame = uncrossed(frame, body.rows, crossed, table)
        if "group" in frame:
            whole_file.split_cohorts(frame, self.known)
        whole_file.spread(self.plan, frame, table, around)
        whole_file.spell_periods(frame)
        return _Records(table, frame, around)

    def _table(self) -> Table | None:
        """What the user says, or else the roles of the columns, or else the headers alone."""
        found = self.found
        chosen, first_guess = TABLES.get(found.choice.get("table", "")), found.table
        is_named = first_guess is not None and found.is_named and found.is_complete
        said = chosen or (first_guess if is_named else None)
        subject = SUBJECT_OF.get(said.name) if said else None
        if "student" in self.titles:
            subject = "discipline"
        hinted = [s for s in ("student", "professor", "discipline") if s in ideas_of(self.text)]
        guessed = SUBJECT_OF.get(first_guess.name) if first_guess else None
        hint = hinted[0] if len(hinted) == 1 else guessed
        settle_subjects(self.columns, self.known, subject, hint)
        if chosen:
            return chosen
        if first_guess and first_guess.name not in SUBJECT_OF and found.is_complete:
            has_no_other = len(found.columns) == len(self.columns)
            lists_disciplines = any(
                c.role in ("discipline", "discipline_name") for c in self.columns
            )
            if has_no_other or (is_named and (not lists_disciplines or first_guess.name == "owed")):
                return first_guess
        if name := table_of(self.columns, self.titles.keys() | self.names.keys(), self.known):
            is_as_named = (
                is_named and len(found.columns) == len(self.columns) and name != "professors"
            )
            is_a_preference = "preferred" in found.columns.values()
            return first_guess if is_as_named or is_a_preference else TABLES[name]
        roles = {column.role for column in self.columns}
        names_both = roles & {"student", "student_name"} and roles & {
            "discipline",
            "discipline_name",
        }
        return None if names_both and first_guess is TABLES["students"] else first_guess

    def _record_the_mapping(
        self, table: Table, mapper: Mapper, times: list[SheetColumn], crossed: list[SheetColumn]
    ) -> None:
        for name, column in mapper.fields.items():
            if name in table.blanks and name not in mapper.asked:
                self.found.columns[column.index] = name
            else:
                self.found.also_read[column.index] = field_title(table, name)
        for name, further in mapper.further.items():
            self.found.also_read |= {column.index: field_title(table, name) for column in further}
        self.found.also_read |= {column.index: _("Availability") for column in times}
        self.found.also_read |= {column.index: _("Discipline") for column in crossed}
