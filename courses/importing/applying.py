"""Write what a plan found, table by table. Of a row that changed, only the columns that changed
are written, so nothing is written that the preview did not show."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from django.db import transaction

from courses import models
from courses.accounts import people
from courses.curriculum.terms import set_clock
from courses.db import bulk
from courses.db.revisions import calendar_changed, data_changed
from courses.importing import cells
from courses.importing.current import TERM_FIELDS, cohort_label
from courses.importing.plan import Plan
from courses.importing.schema import TABLES, Row

_LOGGED = {
    "courses": models.Course,
    "disciplines": models.Discipline,
    "professors": models.Professor,
    "students": models.Student,
}


class Write(NamedTuple):
    row: Row
    columns: frozenset[str]
    """All of them, for a new row."""


@transaction.atomic
def apply(plan: Plan, on_rows: Callable[[int], None] = lambda count: None) -> None:
    assert not plan.fault_count
    set_clock(plan.term, plan.clock)
    writer = _Writer(plan)
    for name in TABLES:
        if name != "times" and name in plan.outcomes and (entries := plan.outcomes[name].entries):
            size = 50_000 if name in ("history", "owed") else len(entries)
            for batch in bulk.batches(_writes(plan, name), size):
                getattr(writer, name)(batch)
                on_rows(len(batch))
            if name in _LOGGED:
                _log(plan, name)
            data_changed()


def _writes(plan: Plan, name: str) -> Iterator[Write]:
    outcome, every_column = plan.outcomes[name], frozenset(TABLES[name].blanks)
    yield from (Write(entry.row, every_column) for entry in outcome.added.values())
    for key, entry in outcome.changed.items():
        old = plan.before(name)[key]
        yield Write(entry.row, frozenset(c for c in every_column if old[c] != entry.row[c]))


def differences(plan: Plan, name: str, key: tuple[Any, ...]) -> list[list[str]]:
    """[column, before, after] for a changed row."""
    old, new, found = plan.before(name)[key], plan.outcomes[name].changed[key].row, []
    for column in TABLES[name].columns:
        if old[column.name] != new[column.name]:
            texts = map(cells.writer(column, plan.clock), (old[column.name], new[column.name]))
            found.append([column.title, *("" if text is None else str(text) for text in texts)])
    return found


def _log(plan: Plan, name: str) -> None:
    pks, outcome = _pks(_LOGGED[name]), plan.outcomes[name]
    same = {"model": _LOGGED[name]._meta.model_name, "author": str(plan.access.user)}
    changes = [models.Change(record=pks[key[0]], created=True, **same) for key in outcome.added]
    changes += [
        models.Change(record=pks[key[0]], fields=differences(plan, name, key), **same)
        for key in outcome.changed
    ]
    models.Change.objects.bulk_create(changes, bulk.BATCH)


def _pks(model: Any) -> dict[str, int]:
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


def _put(
    writes: Iterable[Write],
    build: Callable[[Row], Any],
    key: tuple[str, ...],
    fields: Mapping[str, str],
) -> None:
    """Insert the records that `build` makes. Where one with that `key` exists, update it instead,
    in the `fields` (column -> model field) whose columns changed."""
    by_fields = defaultdict(list)
    for row, columns in writes:
        if changed := frozenset(fields[column] for column in columns & fields.keys()):
            by_fields[changed].append(build(row))
    for changed, records in by_fields.items():
        type(records[0]).objects.bulk_create(
            records, bulk.BATCH, update_conflicts=True, unique_fields=key, update_fields=changed
        )


def _correct_accounts(model: Any, writes: list[Write]) -> None:
    for column in ("name", "email"):
        for codes in bulk.batches(row["code"] for row in _changing(writes, column)):
            people.correct_accounts(model.objects.filter(code__in=codes), column)


class _Writer:
    """One method for each table, named as it is."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.of = plan, plan.term

    def _cohort_pks(self) -> dict[str, int]:
        return {
            cohort_label(c.course.code, c.period, c.group): c.pk
            for c in self.of.cohorts.select_related("course")
        }

    def term(self, writes: list[Write]) -> None:
        ((row, columns),) = writes
        if fields := _only(row, *columns.intersection(TERM_FIELDS)):
            models.Term.objects.filter(pk=self.of.pk).update(**fields)
        if "disliked_slots" in columns:
            models.Week.objects.filter(term=self.of).update(**_only(row, "disliked_slots"))
        if columns & {"starts", "ends"}:
            calendar_changed(self.of.pk)

    def holidays(self, writes: list[Write]) -> None:
        _put(
            writes, lambda row: models.Holiday(term=self.of, **row), ("term", "day"), _same("name")
        )
        calendar_changed(self.of.pk)

    def shifts(self, writes: list[Write]) -> None:
        _put(
            writes, lambda row: models.Shift(term=self.of, **row), ("term", "name"), _same("slots")
        )

    def courses(self, writes: list[Write]) -> None:
        _put(writes, lambda row: models.Course(**row), ("code",), _same("name"))
        pks, user = _pks(models.Course), self.plan.access.user
        if not user.is_administrator:
            user.courses.add(*(pks[row["code"]] for row, _ in writes))

    def disciplines(self, writes: list[Write]) -> None:
        courses = _pks(models.Course)

        def discipline(row: Row) -> models.Discipline:
            return models.Discipline(
                course_id=courses.get(row["course"]),
                described=not row["undescribed"],
                period=row["period"] or 0,
                load=row["load"] or 0,
                **_only(row, "code", "name", "min_period"),
            )

        fields = _same("name", "course", "period", "load", "min_period")
        _put(writes, discipline, ("code",), fields | {"undescribed": "described"})
        pks = _pks(models.Discipline)
        for name in ("prerequisites", "corequisites", "equivalents"):
            bulk.set_links(
                getattr(models.Discipline, name),
                {
                    pks[row["code"]]: [pks[code] for code in row[name]]
                    for row in _changing(writes, name)
                },
            )

    def curricula(self, writes: list[Write]) -> None:
        courses, disciplines = _pks(models.Course), _pks(models.Discipline)
        periods = defaultdict(list)
        for row, _ in writes:
            periods[row["course"], row["curriculum"], max(row["period"], 1)].append(
                disciplines[row["discipline"]]
            )
        for (course, name, number), pks in periods.items():
            curriculum, _created = models.Curriculum.objects.get_or_create(
                course_id=courses[course], name=name
            )
            models.Period.disciplines.through.objects.filter(
                period__curriculum=curriculum, discipline__in=pks
            ).delete()
            curriculum.periods.get_or_create(number=number)[0].disciplines.add(*pks)

    def cohorts(self, writes: list[Write]) -> None:
        courses, curricula, known = _pks(models.Course), _curriculum_pks(), self._cohort_pks()
        shifts = dict(self.of.shifts.values_list("name", "pk"))
        for row, columns in writes:
            values = {
                "curriculum": curricula.get((row["course"], row["curriculum"])),
                "shift": shifts.get(row["shift"]),
                "room": row["room"],
            }
            pk = known.get(cohort_label(row["course"], row["period"], row["group"]))
            if pk is None:
                key = _only(row, "period", "group")
                pk = self.of.cohorts.create(course_id=courses[row["course"]], **key).pk
            self.of.cohorts.filter(pk=pk).update(**_only(values, *columns & values.keys()))

    def professors(self, writes: list[Write]) -> None:
        own = "name", "email", "placeholder"
        _put(
            writes, lambda row: models.Professor(**_only(row, "code", *own)), ("code",), _same(*own)
        )
        _correct_accounts(models.Professor, writes)
        pks = _pks(models.Professor)
        terms = "hours", "closed_slots", "preferred_slots", "disliked_slots"

        def contract(row: Row) -> models.Contract:
            return models.Contract(
                term=self.of, professor_id=pks[row["code"]], **_only(row, *terms)
            )

        teaching = (write for write in writes if write.row["teaches"])
        _put(teaching, contract, ("term", "professor"), _same(*terms) | {"teaches": "hours"})
        leaving = [pks[row["code"]] for row in _changing(writes, "teaches") if not row["teaches"]]
        self.of.contracts.filter(professor__in=leaving).delete()

    def qualifications(self, writes: list[Write]) -> None:
        professors, disciplines = _pks(models.Professor), _pks(models.Discipline)
        preferred = {
            (professors[row["professor"]], disciplines[row["discipline"]]): row["preferred"]
            for row, _ in writes
        }
        bulk.add_links(models.Professor.qualifications, preferred)
        liked = models.Professor.preferred_disciplines
        bulk.add_links(liked, filter(preferred.get, preferred))
        for row, columns in writes:
            if columns == {"preferred"} and not row["preferred"]:
                liked.through.objects.filter(
                    professor=professors[row["professor"]],
                    discipline=disciplines[row["discipline"]],
                ).delete()

    def offerings(self, writes: list[Write]) -> None:
        cohorts, disciplines = self._cohort_pks(), _pks(models.Discipline)
        professors = _pks(models.Professor)
        known = {
            (cohort, discipline): pk
            for pk, cohort, discipline in self.of.offerings.values_list(
                "pk", "cohort", "discipline"
            )
        }
        guests = {}
        for row, columns in writes:
            cohort = cohorts[cohort_label(row["course"], row["period"], row["group"])]
            discipline = disciplines[row["discipline"]]
            pk = known.get((cohort, discipline))
            if pk is None:
                pk = self.of.offerings.create(cohort_id=cohort, discipline_id=discipline).pk
            values = _only(row, "capacity", "closed_slots", "pinned_slots") | {
                "room": row["room"] and models.Room.objects.get_or_create(name=row["room"])[0],
                "pinned_professor": professors.get(row["pinned_professor"]),
            }
            self.of.offerings.filter(pk=pk).update(**_only(values, *columns & values.keys()))
            if "joint_cohorts" in columns:
                guests[pk] = [cohorts[label] for label in row["joint_cohorts"]]
        bulk.set_links(models.Offering.joint_cohorts, guests)

    def students(self, writes: list[Write]) -> None:
        courses, curricula, cohorts = _pks(models.Course), _curriculum_pks(), self._cohort_pks()
        own, of_the_term = ("name", "email", "status", "weight"), ("limit", "closed_slots")

        def student(row: Row) -> models.Student:
            return models.Student(
                course_id=courses[row["course"]],
                curriculum_id=curricula.get((row["course"], row["curriculum"])),
                **_only(row, "code", *own),
            )

        def enrolment(row: Row) -> models.Enrolment:
            return models.Enrolment(
                term=self.of,
                student_id=pks[row["code"]],
                cohort_id=cohorts[cohort_label(row["course"], row["period"], row["group"])],
                **_only(row, *of_the_term),
            )

        # Two courses' curricula may have one name, so a new course means a new curriculum too.
        writes = [
            Write(row, columns | {"curriculum"} if "course" in columns else columns)
            for row, columns in writes
        ]
        _put(writes, student, ("code",), _same("course", "curriculum", *own))
        _correct_accounts(models.Student, writes)
        pks = _pks(models.Student)
        enrolled = (write for write in writes if write.row["period"] is not None)
        fields = _same(*of_the_term) | dict.fromkeys(("course", "period", "group"), "cohort")
        _put(enrolled, enrolment, ("term", "student"), fields)
        leaving = (row for row in _changing(writes, "period") if row["period"] is None)
        for batch in bulk.batches(pks[row["code"]] for row in leaving):
            self.of.enrolments.filter(student__in=batch).delete()

    def history(self, writes: list[Write]) -> None:
        students, disciplines = _pks(models.Student), _pks(models.Discipline)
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

    def owed(self, writes: list[Write]) -> None:
        students, disciplines = _pks(models.Student), _pks(models.Discipline)
        pairs = ((students[row["student"]], disciplines[row["discipline"]]) for row, _ in writes)
        bulk.add_links(models.Student.also_owed, pairs)
