"""Write what a plan found, table by table."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.db import transaction

from courses import bulk, models
from courses.importing import cells
from courses.importing.current import TERM_FIELDS, cohort_label
from courses.importing.plan import Plan
from courses.importing.schema import TABLES, Row
from courses.revisions import data_changed
from courses.scheduling.terms import set_clock

_LOGGED = {
    "courses": models.Course,
    "disciplines": models.Discipline,
    "professors": models.Professor,
    "students": models.Student,
}


@transaction.atomic
def apply(plan: Plan, on_rows: Callable[[int], None] = lambda count: None) -> None:
    assert not plan.fault_count
    set_clock(plan.term, plan.clock)
    writer = _Writer(plan)
    for name in TABLES:
        if name != "times" and name in plan.outcomes and (entries := plan.outcomes[name].entries):
            for batch in bulk.batches(
                entries, 50_000 if name in ("history", "owed") else len(entries)
            ):
                getattr(writer, name)([entry.row for entry in batch])
                on_rows(len(batch))
            if name in _LOGGED:
                _log(plan, name)
            data_changed()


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


class _Writer:
    """One method for each table, named as it is."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.of = plan, plan.term

    def _cohort_pks(self) -> dict[str, int]:
        return {
            cohort_label(c.course.code, c.period, c.group): c.pk
            for c in self.of.cohorts.select_related("course")
        }

    def _put(self, model: Any, rows: list[Any], owner: str, *fields: str) -> None:
        model.objects.bulk_create(
            rows,
            bulk.BATCH,
            update_conflicts=True,
            unique_fields=["term", owner],
            update_fields=fields,
        )

    def term(self, rows: list[Row]) -> None:
        models.Term.objects.filter(pk=self.of.pk).update(**_only(rows[0], *TERM_FIELDS))
        models.Week.objects.filter(term=self.of).update(**_only(rows[0], "disliked_slots"))

    def holidays(self, rows: list[Row]) -> None:
        self._put(
            models.Holiday, [models.Holiday(term=self.of, **row) for row in rows], "day", "name"
        )

    def shifts(self, rows: list[Row]) -> None:
        self._put(
            models.Shift, [models.Shift(term=self.of, **row) for row in rows], "name", "slots"
        )

    def courses(self, rows: list[Row]) -> None:
        pks, user = (
            bulk.upsert(models.Course, [models.Course(**row) for row in rows], ["name"]),
            self.plan.access.user,
        )
        if not user.is_administrator:
            user.courses.add(*(pks[row["code"]] for row in rows))

    def disciplines(self, rows: list[Row]) -> None:
        courses, own = _pks(models.Course), ("name", "min_period")
        records = [
            models.Discipline(
                course_id=courses.get(row["course"]),
                described=not row["undescribed"],
                period=row["period"] or 0,
                load=row["load"] or 0,
                **_only(row, "code", *own),
            )
            for row in rows
        ]
        pks = bulk.upsert(
            models.Discipline, records, ["course", "described", "period", "load", *own]
        )
        for name in ("prerequisites", "corequisites", "equivalents"):
            bulk.set_links(
                getattr(models.Discipline, name),
                {pks[row["code"]]: [pks[code] for code in row[name]] for row in rows},
            )

    def curricula(self, rows: list[Row]) -> None:
        courses, disciplines = _pks(models.Course), _pks(models.Discipline)
        periods = defaultdict(list)
        for row in rows:
            periods[row["course"], row["curriculum"], max(row["period"], 1)].append(
                disciplines[row["discipline"]]
            )
        for (course, name, number), pks in periods.items():
            curriculum, _ = models.Curriculum.objects.get_or_create(
                course_id=courses[course], name=name
            )
            models.Period.disciplines.through.objects.filter(
                period__curriculum=curriculum, discipline__in=pks
            ).delete()
            curriculum.periods.get_or_create(number=number)[0].disciplines.add(*pks)

    def cohorts(self, rows: list[Row]) -> None:
        courses, curricula, known = _pks(models.Course), _curriculum_pks(), self._cohort_pks()
        shifts = dict(self.of.shifts.values_list("name", "pk"))
        for row in rows:
            fields = {
                "curriculum_id": curricula.get((row["course"], row["curriculum"])),
                "shift_id": shifts.get(row["shift"]),
                "room": row["room"],
            }
            pk = known.get(cohort_label(row["course"], row["period"], row["group"]))
            if not self.of.cohorts.filter(pk=pk or 0).update(**fields):
                self.of.cohorts.create(
                    course_id=courses[row["course"]], **_only(row, "period", "group"), **fields
                )

    def professors(self, rows: list[Row]) -> None:
        own, terms = (
            ("name", "email", "placeholder"),
            ("hours", "closed_slots", "preferred_slots", "disliked_slots"),
        )
        pks = bulk.upsert(
            models.Professor, [models.Professor(**_only(row, "code", *own)) for row in rows], own
        )
        contracts = [
            models.Contract(term=self.of, professor_id=pks[row["code"]], **_only(row, *terms))
            for row in rows
            if row["teaches"]
        ]
        self._put(models.Contract, contracts, "professor", *terms)
        self.of.contracts.filter(
            professor__in=[pks[row["code"]] for row in rows if not row["teaches"]]
        ).delete()

    def qualifications(self, rows: list[Row]) -> None:
        professors, disciplines = _pks(models.Professor), _pks(models.Discipline)
        touched = {professors[row["professor"]] for row in rows}
        qualified: dict[int, list[int]] = {pk: [] for pk in touched}
        liked: dict[int, list[int]] = {pk: [] for pk in touched}
        for (professor, discipline), row in self.plan.after("qualifications").items():
            if professors[professor] in touched:
                for links in (qualified, liked) if row["preferred"] else (qualified,):
                    links[professors[professor]].append(disciplines[discipline])
        bulk.set_links(models.Professor.qualifications, qualified)
        bulk.set_links(models.Professor.preferred_disciplines, liked)

    def offerings(self, rows: list[Row]) -> None:
        cohorts, disciplines, professors = (
            self._cohort_pks(),
            _pks(models.Discipline),
            _pks(models.Professor),
        )
        known = {
            (offering.cohort_id, offering.discipline_id): offering
            for offering in self.of.offerings.all()
        }
        guests = {}
        for row in rows:
            key = (
                cohorts[cohort_label(row["course"], row["period"], row["group"])],
                disciplines[row["discipline"]],
            )
            offering = known.get(key) or models.Offering(
                term=self.of, cohort_id=key[0], discipline_id=key[1]
            )
            offering.capacity, offering.closed_slots, offering.pinned_slots = (
                row["capacity"],
                row["closed_slots"],
                row["pinned_slots"],
            )
            offering.room = row["room"] and models.Room.objects.get_or_create(name=row["room"])[0]
            offering.pinned_professor_id = professors.get(row["pinned_professor"])
            offering.save()
            guests[offering.pk] = [cohorts[label] for label in row["joint_cohorts"]]
        bulk.set_links(models.Offering.joint_cohorts, guests)

    def students(self, rows: list[Row]) -> None:
        courses, curricula, cohorts = _pks(models.Course), _curriculum_pks(), self._cohort_pks()
        own = ("name", "email", "status", "weight")
        records = [
            models.Student(
                course_id=courses[row["course"]],
                curriculum_id=curricula.get((row["course"], row["curriculum"])),
                **_only(row, "code", *own),
            )
            for row in rows
        ]
        pks = bulk.upsert(models.Student, records, ["course", "curriculum", *own])
        enrolments = [
            models.Enrolment(
                term=self.of,
                student_id=pks[row["code"]],
                cohort_id=cohorts[cohort_label(row["course"], row["period"], row["group"])],
                **_only(row, "limit", "closed_slots"),
            )
            for row in rows
            if row["period"] is not None
        ]
        self._put(models.Enrolment, enrolments, "student", "cohort", "limit", "closed_slots")
        for batch in bulk.batches(pks[row["code"]] for row in rows if row["period"] is None):
            self.of.enrolments.filter(student__in=batch).delete()

    def history(self, rows: list[Row]) -> None:
        students, disciplines = _pks(models.Student), _pks(models.Discipline)
        values = (
            (students[row["student"]], disciplines[row["discipline"]], row["outcome"])
            for row in rows
        )
        replace = (
            " ON CONFLICT (student_id, discipline_id) DO UPDATE SET outcome = excluded.outcome"
        )
        bulk.insert_rows(
            models.HistoryEntry, ("student_id", "discipline_id", "outcome"), values, replace
        )

    def owed(self, rows: list[Row]) -> None:
        students, disciplines = _pks(models.Student), _pks(models.Discipline)
        values = ((students[row["student"]], disciplines[row["discipline"]]) for row in rows)
        bulk.insert_rows(models.Student.also_owed.through, ("student_id", "discipline_id"), values)
