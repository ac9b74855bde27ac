"""How the rows of each table of the workbook are stored in the models."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from courses import models
from courses.curriculum.prerequisites import set_alternatives
from courses.db import bulk
from courses.db.revisions_and_locks import calendar_changed
from courses.importing.accounts import correct_accounts
from courses.importing.columns import Row
from courses.importing.current import (
    CALENDAR_FIELDS,
    COHORT_FIELDS,
    CONTRACT_SLOTS,
    DISCIPLINE_LINKS,
    ENROLMENT_FIELDS,
    TERM_FIELDS,
    Current,
    class_of_choice,
    class_of_offering,
    cohort_label,
)
from courses.importing.schema import TABLES
from courses.importing.subgroups import OLD_SUBGROUP
from courses.models.plain_fields import plain_names
from courses.records.rooms import room_named, save_use


class Write(NamedTuple):
    """A whole row, and which of its columns changed. In a new row, all of them did."""

    row: Row
    columns: frozenset[str]


def pks_by_code(model: Any) -> dict[str, int]:
    """Every record's code -> its row number."""
    return dict(model.objects.values_list("code", "pk"))


def _only(row: Row, *names: str) -> Row:
    return {name: row[name] for name in names}


def _curriculum_pks() -> dict[tuple[str, str], int]:
    return {
        (course, name): pk
        for course, name, pk in models.Curriculum.objects.values_list("course__code", "name", "pk")
    }


def _changing(writes: Iterable[Write], column: str) -> list[Row]:
    return [row for row, columns in writes if column in columns]


def _same(*columns: str) -> dict[str, str]:
    """Columns whose model field has the same name."""
    return {column: column for column in columns}


def _upsert(
    writes: Iterable[Write],
    build: Callable[[Row], Any],
    key: tuple[str, ...],
    fields: Mapping[str, str],
) -> None:
    """Insert the records that `build` makes. Where one with that `key` exists, update it instead,
    in the `fields` (column -> model field) whose columns changed."""
    by_fields = defaultdict(list)
    for row, columns in writes:
        changed = frozenset(fields[column] for column in columns if column in fields)
        if changed:
            by_fields[changed].append(build(row))
    for changed, records in by_fields.items():
        type(records[0]).objects.bulk_create(
            records, bulk.BATCH, update_conflicts=True, unique_fields=key, update_fields=changed
        )


def _follow_in_accounts(model: Any, writes: list[Write]) -> None:
    for column in ("name", "email"):
        correct_accounts(model, [row["code"] for row in _changing(writes, column)], column)


class TableWriter:
    """One method for each table. Rows are written in bulk, and have been checked before."""

    def __init__(self, term: models.Term, author: models.User) -> None:
        self.term, self.author = term, author

    def write(self, table: str, writes: list[Write]) -> None:
        getattr(self, f"_{table}")(writes)

    def _cohort_pks(self) -> dict[str, int]:
        return {
            cohort_label(c.course.code, c.period, c.group): c.pk
            for c in self.term.cohorts.select_related("course")
        }

    def _offering_keys(self) -> dict[int, Row]:
        return Current(self.term, self.term.clock).offering_keys

    def _term(self, writes: list[Write]) -> None:
        ((row, columns),) = writes
        if changed := columns.intersection(TERM_FIELDS):
            models.Term.objects.filter(pk=self.term.pk).update(**_only(row, *changed))
        if changed := columns & {"disliked_slots", "rest_hours"}:
            models.Week.objects.filter(term=self.term).update(**_only(row, *changed))
        if columns.intersection(CALENDAR_FIELDS):
            calendar_changed(self.term.pk)

    def _holidays(self, writes: list[Write]) -> None:
        _upsert(
            writes,
            lambda row: models.Holiday(term=self.term, **row),
            ("term", "day"),
            _same("name"),
        )
        calendar_changed(self.term.pk)

    def _week_corrections(self, writes: list[Write]) -> None:
        _upsert(
            writes,
            lambda row: models.WeekCorrection(term=self.term, **row),
            ("term", "monday"),
            _same("is_even"),
        )
        calendar_changed(self.term.pk)

    def _comfort(self, writes: list[Write]) -> None:
        weights = self.term.comfort_weights | {row["name"]: row["weight"] for row, _ in writes}
        stated = {name: weight for name, weight in weights.items() if weight is not None}
        models.Term.objects.filter(pk=self.term.pk).update(comfort_weights=stated)

    def _shifts(self, writes: list[Write]) -> None:
        _upsert(
            writes,
            lambda row: models.Shift(term=self.term, **row),
            ("term", "name"),
            _same("slots"),
        )

    def _rooms(self, writes: list[Write]) -> None:
        plain = plain_names(models.Room)
        _upsert(
            writes, lambda row: models.Room(**_only(row, "name", *plain)), ("name",), _same(*plain)
        )
        pks = dict(models.Room.objects.values_list("name", "pk"))
        uses = {use.room_id: use for use in self.term.room_uses.all()}
        for row, columns in writes:
            if columns & {"closed_slots", "withdrawn"}:
                pk = pks[row["name"]]
                use = uses.get(pk) or models.RoomUse(term=self.term, room_id=pk)
                use.closed_slots, use.withdrawn = row["closed_slots"], row["withdrawn"]
                save_use(use)

    def _courses(self, writes: list[Write]) -> None:
        _upsert(writes, lambda row: models.Course(**row), ("code",), _same("name"))
        if not self.author.is_administrator:
            pks = pks_by_code(models.Course)
            self.author.courses.add(*(pks[row["code"]] for row, _ in writes))

    def _disciplines(self, writes: list[Write]) -> None:
        courses, plain = pks_by_code(models.Course), plain_names(models.Discipline)

        def discipline(row: Row) -> models.Discipline:
            return models.Discipline(
                course_id=courses.get(row["course"]),
                described=not row["undescribed"],
                period=row["period"] or 0,
                load=row["load"] or 0,
                **_only(row, "code", "name", "lessons", "room_type", *plain),
            )

        fields = _same("name", "course", "period", "load", "lessons", "room_type", *plain)
        _upsert(writes, discipline, ("code",), fields | {"undescribed": "described"})
        pks = pks_by_code(models.Discipline)
        for name in DISCIPLINE_LINKS:
            links = {}
            for row in _changing(writes, name):
                links[pks[row["code"]]] = [pks[code] for code in row[name]]
            bulk.set_links(getattr(models.Discipline, name), links)
        alternatives = {
            pks[row["code"]]: [
                map(pks.__getitem__, one) for one in row["alternative_prerequisites"]
            ]
            for row in _changing(writes, "alternative_prerequisites")
        }
        set_alternatives(alternatives)
        parts = defaultdict(list)
        for row in _changing(writes, "part_of"):
            parts[pks.get(row["part_of"])].append(pks[row["code"]])
        for whole, its_parts in parts.items():
            for batch in bulk.batches(its_parts):
                models.Discipline.objects.filter(pk__in=batch).update(part_of=whole)
                if whole:  # a part goes wherever its whole does
                    models.Period.disciplines.through.objects.filter(discipline__in=batch).delete()

    def _curricula(self, writes: list[Write]) -> None:
        courses, disciplines = pks_by_code(models.Course), pks_by_code(models.Discipline)
        curricula = {
            (course, name): models.Curriculum.objects.get_or_create(
                course_id=courses[course], name=name
            )[0]
            for course, name in dict.fromkeys(
                (row["course"], row["curriculum"]) for row, _ in writes
            )
        }
        periods = defaultdict(list)
        for row, _ in writes:
            if row["discipline"]:
                curriculum = curricula[row["course"], row["curriculum"]]
                periods[curriculum, max(row["period"], 1)].append(disciplines[row["discipline"]])
        for (curriculum, number), pks in periods.items():
            models.Period.disciplines.through.objects.filter(
                period__curriculum=curriculum, discipline__in=pks
            ).delete()
            curriculum.periods.get_or_create(number=number)[0].disciplines.add(*pks)

    def _electives(self, writes: list[Write]) -> None:
        curricula = _curriculum_pks()
        self._groups(writes, "curriculum", lambda row: curricula[row["course"], row["curriculum"]])

    def _own_electives(self, writes: list[Write]) -> None:
        students = pks_by_code(models.Student)
        self._groups(writes, "student", lambda row: students[row["student"]])

    def _groups(self, writes: list[Write], owner: str, owner_of: Callable[[Row], int]) -> None:
        def group(row: Row) -> models.ElectiveGroup:
            return models.ElectiveGroup(
                **{f"{owner}_id": owner_of(row)}, **_only(row, "name", "required")
            )

        _upsert(writes, group, (owner, "name"), _same("required"))
        stored = models.ElectiveGroup.objects.values_list(owner, "name", "pk")
        pks = {(its_owner, name): pk for its_owner, name, pk in stored}
        disciplines = pks_by_code(models.Discipline)
        links = {
            pks[owner_of(row), row["name"]]: [disciplines[code] for code in row["disciplines"]]
            for row in _changing(writes, "disciplines")
        }
        bulk.set_links(models.ElectiveGroup.disciplines, links)

    def _cohorts(self, writes: list[Write]) -> None:
        courses, curricula, known = (
            pks_by_code(models.Course),
            _curriculum_pks(),
            self._cohort_pks(),
        )
        shifts = dict(self.term.shifts.values_list("name", "pk"))
        for row, columns in writes:
            values = {
                "curriculum": curricula.get((row["course"], row["curriculum"])),
                "shift": shifts.get(row["shift"]),
                "home_room": room_named(row["room"]),
                **_only(row, *COHORT_FIELDS),
            }
            pk = known.get(cohort_label(row["course"], row["period"], row["group"]))
            if pk is None:
                key = _only(row, "period", "group")
                pk = self.term.cohorts.create(course_id=courses[row["course"]], **key).pk
            changed = {"home_room" if name == "room" else name for name in columns}
            self.term.cohorts.filter(pk=pk).update(**_only(values, *changed & values.keys()))

    def _professors(self, writes: list[Write]) -> None:
        own = "name", "email", *plain_names(models.Professor)
        _upsert(
            writes, lambda row: models.Professor(**_only(row, "code", *own)), ("code",), _same(*own)
        )
        _follow_in_accounts(models.Professor, writes)
        pks = pks_by_code(models.Professor)
        of_the_term = *plain_names(models.Contract), *CONTRACT_SLOTS

        def contract(row: Row) -> models.Contract:
            return models.Contract(
                term=self.term, professor_id=pks[row["code"]], **_only(row, *of_the_term)
            )

        teaching = (write for write in writes if write.row["teaches"])
        # One who starts to teach needs a contract even if none of its own columns changed.
        fields = _same(*of_the_term) | {"teaches": "hours"}
        _upsert(teaching, contract, ("term", "professor"), fields)
        leaving = [pks[row["code"]] for row in _changing(writes, "teaches") if not row["teaches"]]
        self.term.contracts.filter(professor__in=leaving).delete()

    def _qualifications(self, writes: list[Write]) -> None:
        professors, disciplines = pks_by_code(models.Professor), pks_by_code(models.Discipline)
        preferred = {
            (professors[row["professor"]], disciplines[row["discipline"]]): row["preferred"]
            for row, _ in writes
        }
        bulk.add_links(models.Professor.qualifications, preferred)
        liked = models.Professor.preferred_disciplines
        bulk.add_links(liked, [pair for pair, is_preferred in preferred.items() if is_preferred])
        for row, columns in writes:
            if columns == {"preferred"} and not row["preferred"]:
                liked.through.objects.filter(
                    professor=professors[row["professor"]],
                    discipline=disciplines[row["discipline"]],
                ).delete()

    def _offerings(self, writes: list[Write]) -> None:
        cohorts, disciplines = self._cohort_pks(), pks_by_code(models.Discipline)
        professors = pks_by_code(models.Professor)
        table = TABLES["offerings"]
        known = {table.key(row): pk for pk, row in self._offering_keys().items()}
        own = ["closed_slots", "pinned_slots", "lessons", "room_type", "file_id"]
        own += plain_names(models.Offering)
        guests, teams = {}, {}
        for row, columns in writes:
            cohort = cohorts[cohort_label(row["course"], row["period"], row["group"])]
            discipline = disciplines[row["discipline"]]
            subgroup = row[OLD_SUBGROUP if OLD_SUBGROUP in row else "subgroup"]
            pk = known.get(table.key(row | {"subgroup": subgroup}))
            if pk is None:
                pk = self.term.offerings.create(cohort_id=cohort, discipline_id=discipline).pk
            values = _only(row, *own) | {
                "room": row["room"] and models.Room.objects.get_or_create(name=row["room"])[0],
                "pinned_professor": professors.get(row["pinned_professor"]),
            }
            self.term.offerings.filter(pk=pk).update(**_only(values, *columns & values.keys()))
            if "joint_cohorts" in columns:
                guests[pk] = [cohorts[label] for label in row["joint_cohorts"]]
            if "pinned_team" in columns:
                teams[pk] = [professors[code] for code in row["pinned_team"]]
        bulk.set_links(models.Offering.joint_cohorts, guests)
        bulk.set_links(models.Offering.pinned_team, teams)

    def _students(self, writes: list[Write]) -> None:
        courses, curricula, cohorts = (
            pks_by_code(models.Course),
            _curriculum_pks(),
            self._cohort_pks(),
        )
        own = "name", "email", "status", *plain_names(models.Student)

        def student(row: Row) -> models.Student:
            return models.Student(
                course_id=courses[row["course"]],
                curriculum_id=curricula.get((row["course"], row["curriculum"])),
                **_only(row, "code", *own),
            )

        def enrolment(row: Row) -> models.Enrolment:
            return models.Enrolment(
                term=self.term,
                student_id=pks[row["code"]],
                cohort_id=cohorts[cohort_label(row["course"], row["period"], row["group"])],
                **_only(row, *ENROLMENT_FIELDS),
            )

        # Two courses' curricula may have one name, so a new course means a new curriculum too.
        writes = [
            Write(row, columns | {"curriculum"} if "course" in columns else columns)
            for row, columns in writes
        ]
        _upsert(writes, student, ("code",), _same("course", "curriculum", *own))
        _follow_in_accounts(models.Student, writes)
        pks = pks_by_code(models.Student)
        enrolled = (write for write in writes if write.row["period"] is not None)
        fields = _same(*ENROLMENT_FIELDS) | dict.fromkeys(("course", "period", "group"), "cohort")
        _upsert(enrolled, enrolment, ("term", "student"), fields)
        leaving = (row for row in _changing(writes, "period") if row["period"] is None)
        for batch in bulk.batches(pks[row["code"]] for row in leaving):
            self.term.enrolments.filter(student__in=batch).delete()

    def _history(self, writes: list[Write]) -> None:
        students, disciplines = pks_by_code(models.Student), pks_by_code(models.Discipline)
        values = (
            (students[row["student"]], disciplines[row["discipline"]], row["outcome"])
            for row, _ in writes
        )
        replace = (
            " ON CONFLICT (student_id, discipline_id) DO UPDATE SET outcome = excluded.outcome"
        )
        bulk.insert_rows(
            models.HistoryEntry, ("student_id", "discipline_id", "outcome"), values, replace
        )

    def _owed(self, writes: list[Write]) -> None:
        students, disciplines = pks_by_code(models.Student), pks_by_code(models.Discipline)
        pairs = ((students[row["student"]], disciplines[row["discipline"]]) for row, _ in writes)
        bulk.add_links(models.Student.also_owed, pairs)

    def _choices(self, writes: list[Write]) -> None:
        students, disciplines = pks_by_code(models.Student), pks_by_code(models.Discipline)
        offerings = {class_of_offering(row): pk for pk, row in self._offering_keys().items()}
        stored = self.term.choices.values_list("student__code", "kind", "discipline__code", "pk")
        written = {TABLES["choices"].key(row) for row, _ in writes}
        replaced = [pk for *key, pk in stored if tuple(key) in written]
        for batch in bulk.batches(replaced):
            self.term.choices.filter(pk__in=batch).delete()
        choices = (
            models.GradeChoice(
                term=self.term,
                student_id=students[row["student"]],
                discipline_id=disciplines[row["discipline"]],
                offering_id=offerings.get(class_of_choice(row)),
                author=str(self.author),
                **_only(row, "kind", "reason"),
            )
            for row, _ in writes
        )
        models.GradeChoice.objects.bulk_create(choices, bulk.BATCH)
