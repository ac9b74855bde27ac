"""The database as the workbook's rows. An export writes these, and an import is compared to
them."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from courses import models
from courses.curriculum.requisites import alternatives_by_discipline
from courses.db import bulk
from courses.importing.columns import Row
from courses.importing.notations import in_order
from courses.importing.schema import TABLES
from courses.importing.values import tidy
from courses.models.clock import Clock
from courses.models.plain_fields import plain_names, plain_values

TERM_DATES = ("starts", "ends", "availability_deadline")
CONTRACT_SLOTS = ("closed_slots", "preferred_slots", "disliked_slots")
DISCIPLINE_LINKS = ("prerequisites", "corequisites", "equivalents", "replaces")

_CONTRACT_COLUMNS = (*plain_names(models.Contract), *CONTRACT_SLOTS)
_ENROLMENT_COLUMNS = ("period", "group", *plain_names(models.Enrolment), "closed_slots")
NO_CONTRACT = {name: TABLES["professors"].blanks[name] for name in _CONTRACT_COLUMNS}
"""What the row of a professor who does not teach this term has in the contract's columns."""
NO_ENROLMENT = {name: TABLES["students"].blanks[name] for name in _ENROLMENT_COLUMNS}
"""What the row of a student who is not enrolled this term has in the enrolment's columns."""


def cohort_label(course: str, period: int, group: str) -> str:
    """How a cell names a cohort, as "ADM 3 A"."""
    return f"{course} {period} {group.removesuffix(f'-{course}')}"


def _by_pk(records: QuerySet[Any], *names: str, **lookups: str) -> Iterator[tuple[int, Row]]:
    """Each record's row number and columns: `names` are fields, and `lookups` follow relations."""
    columns = [*names, *lookups]
    for pk, *values in records.values_list("pk", *names, *lookups.values()):
        yield pk, dict(zip(columns, values, strict=True))


class Current:
    """Reads each table's rows from the database, with one method for each table.

    `clock` is the week that sets of slots are given in, which an import may be about to change.
    `visible` narrows the students down to those that the user may see.
    """

    def __init__(
        self,
        term: models.Term,
        clock: Clock,
        visible: Callable[..., QuerySet[Any]] = lambda rows, course: rows,
    ) -> None:
        self.term, self.clock, self.visible = term, clock, visible
        self._stored_clock = term.clock

    def rows(self, table: str) -> Iterator[Row]:
        return getattr(self, f"_{table}")()

    def _slots_of(self, record: object, *names: str) -> Row:
        row = {}
        for name in names:
            carry = self.clock.carry_closed if name == "closed_slots" else self.clock.carry
            row[name] = carry(getattr(record, name), self._stored_clock)
        return row

    def _codes_of(self, disciplines: Iterable[int]) -> frozenset[str]:
        return frozenset(self._codes[pk] for pk in disciplines)

    @cached_property
    def _codes(self) -> dict[int, str]:
        return dict(models.Discipline.objects.values_list("pk", "code"))

    def _term(self) -> Iterator[Row]:
        yield {
            "last_day": self.term.week.days - 1,
            **{name: getattr(self.term, name) for name in TERM_DATES},
            **plain_values(self.term),
            "rest_hours": self.term.week.rest_hours,
            **self._slots_of(self.term.week, "disliked_slots"),
        }

    def _times(self) -> Iterator[Row]:
        """Only a slot beside a gap says whether that is a break, or the start of a shift."""
        clock = self._stored_clock
        breaks = {gap.start: is_break for gap, is_break in clock.gaps.items()}
        shift_starts = {gap.end: is_one for gap, is_one in clock.shift_changes.items()}
        for n, (start, end) in enumerate(clock.times):
            yield {
                "start": start,
                "end": end,
                "break_after": breaks.get(end),
                "starts_shift": shift_starts.get(start),
                "days": clock.open_days(n),
            }

    def _holidays(self) -> Iterator[Row]:
        return ({"day": row.day, "name": tidy(row.name)} for row in self.term.holidays.all())

    def _shifts(self) -> Iterator[Row]:
        return (
            {"name": row.name, **self._slots_of(row, "slots")} for row in self.term.shifts.all()
        )

    def _rooms(self) -> Iterator[Row]:
        uses = {use.room_id: use for use in self.term.room_uses.all()}
        for row in models.Room.objects.all():
            use = uses.get(row.pk) or models.RoomUse()
            yield {
                "name": row.name,
                **plain_values(row),
                **self._slots_of(use, "closed_slots"),
                "withdrawn": use.withdrawn,
            }

    def _courses(self) -> Iterator[Row]:
        return ({"code": row.code, "name": tidy(row.name)} for row in models.Course.objects.all())

    def _disciplines(self) -> Iterator[Row]:
        links = {name: bulk.links_of(getattr(models.Discipline, name)) for name in DISCIPLINE_LINKS}
        alternatives = alternatives_by_discipline()
        for row in models.Discipline.objects.select_related("course").order_by(
            "-described", "course__code", "period", "name"
        ):
            yield {
                "code": row.code,
                "name": tidy(row.name),
                "course": row.course and row.course.code,
                "period": row.period,
                "load": row.load,
                **plain_values(row),
                "lessons": tuple(row.lessons),
                "room_type": row.room_type,
                "part_of": self._codes.get(row.part_of_id or 0),
                **{name: self._codes_of(found.get(row.pk, ())) for name, found in links.items()},
                "alternative_prerequisites": in_order(
                    map(self._codes_of, alternatives.get(row.pk, ()))
                ),
                "undescribed": not row.described,
            }

    def _curricula(self) -> Iterator[Row]:
        periods = models.Period.objects.exclude(disciplines=None).order_by("curriculum", "number")
        for course, name, period, pk in periods.values_list(
            "curriculum__course__code", "curriculum__name", "number", "disciplines"
        ):
            yield {
                "course": course,
                "curriculum": name,
                "discipline": self._codes[pk],
                "period": period,
            }

    def _electives(self) -> Iterator[Row]:
        groups = models.ElectiveGroup.objects.filter(student=None)
        return self._groups(
            groups, course="curriculum__course__code", curriculum="curriculum__name"
        )

    def _own_electives(self) -> Iterator[Row]:
        groups = self.visible(
            models.ElectiveGroup.objects.filter(curriculum=None), "student__course"
        )
        return self._groups(groups, student="student__code")

    def _groups(self, groups: QuerySet[models.ElectiveGroup], **owner: str) -> Iterator[Row]:
        members = bulk.links_of(models.ElectiveGroup.disciplines)
        for pk, row in _by_pk(groups, "name", "required", **owner):
            yield row | {"disciplines": self._codes_of(members.get(pk, ()))}

    def _cohorts(self) -> Iterator[Row]:
        related = {
            "course": "course__code",
            "curriculum": "curriculum__name",
            "shift": "shift__name",
            "room": "home_room__name",
        }
        for _pk, row in _by_pk(self.term.cohorts.all(), "period", "group", **related):
            yield row | {"room": row["room"] or ""}

    def _professors(self) -> Iterator[Row]:
        contracts = {row.professor_id: row for row in self.term.contracts.all()}
        for row in models.Professor.objects.all():
            contract = contracts.get(row.pk)
            yield {
                "code": row.code,
                "name": tidy(row.name),
                "email": row.email,
                "teaches": contract is not None,
                **plain_values(row),
                **(self._contract(contract) if contract else NO_CONTRACT),
            }

    def _contract(self, contract: models.Contract) -> Row:
        return plain_values(contract) | self._slots_of(contract, *CONTRACT_SLOTS)

    def _qualifications(self) -> Iterator[Row]:
        qualified = bulk.links_of(models.Professor.qualifications)
        liked = bulk.links_of(models.Professor.preferred_disciplines)
        for pk, code in models.Professor.objects.values_list("pk", "code"):
            for discipline in qualified.get(pk, ()):
                yield {
                    "professor": code,
                    "discipline": self._codes[discipline],
                    "preferred": discipline in liked.get(pk, ()),
                }

    def _offerings(self) -> Iterator[Row]:
        cohorts = dict(_by_pk(self.term.cohorts.all(), "period", "group", course="course__code"))
        guests = bulk.links_of(models.Offering.joint_cohorts, term=self.term)
        teams = bulk.links_of(models.Offering.pinned_team, term=self.term)
        professors = dict(models.Professor.objects.values_list("pk", "code"))
        for row in self.term.offerings.select_related("room", "pinned_professor").order_by(
            "cohort", "pk"
        ):
            yield {
                **cohorts[row.cohort_id],
                "discipline": self._codes[row.discipline_id],
                **plain_values(row),
                "lessons": None if row.lessons is None else tuple(row.lessons),
                "room_type": row.room_type,
                "room": row.room and row.room.name,
                "joint_cohorts": frozenset(
                    cohort_label(**cohorts[pk]) for pk in guests.get(row.pk, ())
                ),
                **self._slots_of(row, "closed_slots", "pinned_slots"),
                "pinned_professor": row.pinned_professor and row.pinned_professor.code,
                "pinned_team": frozenset(professors[pk] for pk in teams.get(row.pk, ())),
            }

    def _students(self) -> Iterator[Row]:
        enrolments = self._enrolments()
        students = self.visible(models.Student.objects.all(), "course")
        own = "code", "name", "email", "status", *plain_names(models.Student)
        for pk, row in _by_pk(students, *own, course="course__code", curriculum="curriculum__name"):
            row["name"] = tidy(row["name"])
            yield row | enrolments.get(pk, NO_ENROLMENT)

    def _enrolments(self) -> dict[int, Row]:
        """By the student's row number."""
        own = "student", "closed_slots", *plain_names(models.Enrolment)
        cohort = {"period": "cohort__period", "group": "cohort__group"}
        found = {}
        for _pk, row in _by_pk(self.term.enrolments.all(), *own, **cohort):
            row["closed_slots"] = self.clock.carry_closed(row["closed_slots"], self._stored_clock)
            student = row.pop("student")
            found[student] = row
        return found

    def _history(self) -> Iterator[Row]:
        entries = self.visible(
            models.HistoryEntry.objects.order_by("student", "discipline"), "student__course"
        )
        for student, pk, outcome in entries.values_list("student__code", "discipline", "outcome"):
            yield {"student": student, "discipline": self._codes[pk], "outcome": outcome}

    def _owed(self) -> Iterator[Row]:
        links = self.visible(
            models.Student.also_owed.through.objects.order_by("student"), "student__course"
        )
        for student, pk in links.values_list("student__code", "discipline"):
            yield {"student": student, "discipline": self._codes[pk]}

    def _lessons(self) -> Iterator[Row]:
        return iter(())
