"""The database as the workbook's rows. An export writes these, and an import is compared to
them."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from courses import models
from courses.db import bulk
from courses.importing.schema import Row
from courses.importing.values import tidy
from courses.models.clock import Clock

TERM_FIELDS = ("starts", "ends", "availability_deadline", "periods_ahead", "earlier_periods_passed")
_ENROLMENT = {"period": None, "group": "A", "limit": None, "closed_slots": 0}


def cohort_label(course: str, period: int, group: str) -> str:
    return f"{course} {period} {group.removesuffix(f'-{course}')}"


class Current:
    """`clock` is the week that sets of slots are given in; `visible` narrows down the students."""

    def __init__(
        self,
        term: models.Term,
        clock: Clock,
        visible: Callable[..., QuerySet[Any]] = lambda rows, course: rows,
    ) -> None:
        self.of, self.clock, self.visible = term, clock, visible
        self._stored_clock = term.clock

    def rows(self, table: str) -> Iterator[Row]:
        return getattr(self, f"_{table}")()

    def _slots_of(self, record: object, *names: str) -> Row:
        return {name: self.clock.carry(getattr(record, name), self._stored_clock) for name in names}

    @cached_property
    def _codes(self) -> dict[int, str]:
        return dict(models.Discipline.objects.values_list("pk", "code"))

    def _term(self) -> Iterator[Row]:
        yield {
            "last_day": self.of.week.days - 1,
            **{name: getattr(self.of, name) for name in TERM_FIELDS},
            **self._slots_of(self.of.week, "disliked_slots"),
        }

    def _times(self) -> Iterator[Row]:
        """Only a slot that a gap follows says whether that is a break."""
        breaks = {gap.start: is_break for gap, is_break in self._stored_clock.gaps.items()}
        for start, end in self._stored_clock.times:
            yield {"start": start, "end": end, "break_after": breaks.get(end)}

    def _holidays(self) -> Iterator[Row]:
        return ({"day": row.day, "name": tidy(row.name)} for row in self.of.holidays.all())

    def _shifts(self) -> Iterator[Row]:
        return ({"name": row.name, **self._slots_of(row, "slots")} for row in self.of.shifts.all())

    def _courses(self) -> Iterator[Row]:
        return ({"code": row.code, "name": tidy(row.name)} for row in models.Course.objects.all())

    def _disciplines(self) -> Iterator[Row]:
        links = {
            name: bulk.links_of(getattr(models.Discipline, name))
            for name in ("prerequisites", "corequisites", "equivalents")
        }
        for row in models.Discipline.objects.select_related("course").order_by(
            "-described", "course__code", "period", "name"
        ):
            yield {
                "code": row.code,
                "name": tidy(row.name),
                "course": row.course and row.course.code,
                "period": row.period,
                "load": row.load,
                "min_period": row.min_period,
                **{
                    name: frozenset(self._codes[pk] for pk in found.get(row.pk, ()))
                    for name, found in links.items()
                },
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

    def _cohorts(self) -> Iterator[Row]:
        names = {
            "course": "course__code",
            "period": "period",
            "group": "group",
            "curriculum": "curriculum__name",
            "shift": "shift__name",
            "room": "room",
        }
        return (
            dict(zip(names, row, strict=True))
            for row in self.of.cohorts.values_list(*names.values())
        )

    def _professors(self) -> Iterator[Row]:
        contracts = {row.professor_id: row for row in self.of.contracts.all()}
        for row in models.Professor.objects.all():
            contract = contracts.get(row.pk) or models.Contract()
            yield {
                "code": row.code,
                "name": tidy(row.name),
                "email": row.email,
                "hours": contract.hours,
                **self._slots_of(contract, "closed_slots", "preferred_slots", "disliked_slots"),
                "teaches": row.pk in contracts,
                "placeholder": row.placeholder,
            }

    def _qualifications(self) -> Iterator[Row]:
        qualified, liked = map(
            bulk.links_of, (models.Professor.qualifications, models.Professor.preferred_disciplines)
        )
        for pk, code in models.Professor.objects.values_list("pk", "code"):
            for discipline in qualified.get(pk, ()):
                yield {
                    "professor": code,
                    "discipline": self._codes[discipline],
                    "preferred": discipline in liked.get(pk, ()),
                }

    def _offerings(self) -> Iterator[Row]:
        cohorts: dict[int, Any] = {
            pk: key
            for pk, *key in self.of.cohorts.values_list("pk", "course__code", "period", "group")
        }
        guests = bulk.links_of(models.Offering.joint_cohorts, term=self.of)
        for row in self.of.offerings.select_related("room", "pinned_professor").order_by(
            "cohort", "pk"
        ):
            yield {
                **dict(zip(("course", "period", "group"), cohorts[row.cohort_id], strict=True)),
                "discipline": self._codes[row.discipline_id],
                "capacity": row.capacity,
                "room": row.room and row.room.name,
                "joint_cohorts": frozenset(
                    cohort_label(*cohorts[pk]) for pk in guests.get(row.pk, ())
                ),
                **self._slots_of(row, "closed_slots", "pinned_slots"),
                "pinned_professor": row.pinned_professor and row.pinned_professor.code,
            }

    def _students(self) -> Iterator[Row]:
        enrolments = {
            pk: dict(
                zip(_ENROLMENT, (*rest, self.clock.carry(closed, self._stored_clock)), strict=True)
            )
            for pk, *rest, closed in self.of.enrolments.values_list(
                "student", "cohort__period", "cohort__group", "limit", "closed_slots"
            )
        }
        students = self.visible(models.Student.objects.all(), "course")
        names = {
            "code": "code",
            "email": "email",
            "course": "course__code",
            "curriculum": "curriculum__name",
            "status": "status",
            "weight": "weight",
        }
        for pk, name, *rest in students.values_list("pk", "name", *names.values()):
            yield {
                "name": tidy(name),
                **dict(zip(names, rest, strict=True)),
                **enrolments.get(pk, _ENROLMENT),
            }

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
