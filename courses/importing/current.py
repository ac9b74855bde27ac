"""The database as the workbook's rows. An export writes these, and an import is compared to
them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import QuerySet

from courses import models
from courses.curriculum.prerequisites import alternatives_by_discipline
from courses.db import bulk
from courses.display.wording import COMFORT_LABELS
from courses.importing.columns import Row
from courses.importing.notations import in_order
from courses.importing.schema import TABLES
from courses.importing.values import tidy
from courses.models.plain_fields import plain_names, plain_values
from courses.models.times_and_breaks import Clock
from courses.records.terms_and_weeks import weights_under
from courses.rollover.expected_entrants import derived_students, entrants_of
from solver.text import plain_name

CALENDAR_FIELDS = ("starts", "ends", "second_half_starts", "teaching_weeks")
TERM_FIELDS = (*CALENDAR_FIELDS, "availability_deadline", *plain_names(models.Term))
COHORT_FIELDS = ("expected_entrants", "period_label")
ENROLMENT_FIELDS = (*plain_names(models.Enrolment), "closed_slots", "is_entrant")
CONTRACT_SLOTS = ("closed_slots", "preferred_slots", "disliked_slots")
DISCIPLINE_LINKS = ("prerequisites", "corequisites", "equivalents", "replaces")

_BY_CODES = ("student__code", "discipline__code")
_CONTRACT_COLUMNS = (*plain_names(models.Contract), *CONTRACT_SLOTS)
_ENROLMENT_COLUMNS = ("period", "group", *ENROLMENT_FIELDS)
NO_CONTRACT = {name: TABLES["professors"].blanks[name] for name in _CONTRACT_COLUMNS}
"""What the row of a professor who does not teach this term has in the contract's columns."""
NO_ENROLMENT = {name: TABLES["students"].blanks[name] for name in _ENROLMENT_COLUMNS}
"""What the row of a student who is not enrolled this term has in the enrolment's columns."""


def cohort_label(course: str, period: int, group: str) -> str:
    """How a cell names a cohort, as "ADM 3 A"."""
    return f"{course} {period} {group.removesuffix(f'-{course}')}"


class NamedClass(NamedTuple):
    """An offering, as the columns of a locked choice name it."""

    cohort: str
    discipline: str
    subgroup: str
    repeat: int | None


def class_of_choice(row: Row) -> NamedClass:
    return NamedClass._make(row[name] for name in NamedClass._fields)


def class_of_offering(row: Row) -> NamedClass:
    cohort = cohort_label(row["course"], row["period"], row["group"])
    return class_of_choice(row | {"cohort": cohort})


def _by_pk(records: QuerySet[Any], *names: str, **lookups: str) -> Iterator[tuple[int, Row]]:
    """Each record's row number and columns: `names` are fields, and `lookups` follow relations."""
    columns = [*names, *lookups]
    for pk, *values in records.values_list("pk", *names, *lookups.values()):
        yield pk, dict(zip(columns, values, strict=True))


class Current:
    """Reads each table's rows from the database, with one method for each table. They come in an
    order that an import keeps, so that an export of what was imported is the same workbook.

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
        carry, stored = self.clock.carry_field, self._stored_clock
        return {name: carry(name, getattr(record, name), stored) for name in names}

    def _of_students(self, rows: QuerySet[Any], student: str = "student__") -> QuerySet[Any]:
        """The rows of the visible students, who are reached by the lookup `student`. Placeholders
        are left out, since they are worked out again from the cohorts' expected entrants."""
        real = rows.exclude(**{f"{student}pk__in": derived_students(self.term)})
        return self.visible(real, f"{student}course")

    def _codes_of(self, disciplines: Iterable[int]) -> frozenset[str]:
        return frozenset(self._codes[pk] for pk in disciplines)

    @cached_property
    def _codes(self) -> dict[int, str]:
        return dict(models.Discipline.objects.values_list("pk", "code"))

    def _term(self) -> Iterator[Row]:
        yield {
            "last_day": self.term.week.days - 1,
            **{name: getattr(self.term, name) for name in TERM_FIELDS},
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

    def _week_corrections(self) -> Iterator[Row]:
        return (row for _pk, row in _by_pk(self.term.week_corrections.all(), "monday", "is_even"))

    def _comfort(self) -> Iterator[Row]:
        weights = weights_under(self.term, self.clock)
        return ({"name": name, "weight": weights.get(name)} for name in COMFORT_LABELS)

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

        def place(row: models.Discipline) -> tuple[Any, ...]:
            course = row.course.code if row.course else ""
            return not row.described, course, row.period, plain_name(row.name), row.code

        for row in sorted(models.Discipline.objects.select_related("course"), key=place):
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
        """A course's oldest comes first, since entrants follow the one that was made last. One
        that is still empty has a row with no discipline."""
        placed: dict[int, list[tuple[Any, Any]]] = defaultdict(list)
        links = models.Period.disciplines.through.objects
        for curriculum, period, pk in links.values_list(
            "period__curriculum", "period__number", "discipline"
        ):
            placed[curriculum].append((period, self._codes[pk]))
        curricula = models.Curriculum.objects.order_by("course__code", "pk")
        for pk, row in _by_pk(curricula, course="course__code", curriculum="name"):
            for period, code in sorted(placed[pk]) or [(None, None)]:
                yield row | {"discipline": code, "period": period}

    def _electives(self) -> Iterator[Row]:
        groups = models.ElectiveGroup.objects.filter(student=None)
        return self._groups(
            groups, course="curriculum__course__code", curriculum="curriculum__name"
        )

    def _own_electives(self) -> Iterator[Row]:
        groups = self._of_students(models.ElectiveGroup.objects.filter(curriculum=None))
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
        for _pk, row in _by_pk(
            self.term.cohorts.all(), "period", "group", *COHORT_FIELDS, **related
        ):
            yield row | {"room": row["room"] or ""}

    def _professors(self) -> Iterator[Row]:
        contracts = {row.professor_id: row for row in self.term.contracts.all()}
        professors = models.Professor.objects.all()
        for row in sorted(professors, key=lambda row: (plain_name(row.name), row.code)):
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
        for pk, code in models.Professor.objects.order_by("code").values_list("pk", "code"):
            for discipline in sorted(qualified.get(pk, ()), key=self._codes.__getitem__):
                yield {
                    "professor": code,
                    "discipline": self._codes[discipline],
                    "preferred": discipline in liked.get(pk, ()),
                }

    @cached_property
    def offering_keys(self) -> dict[int, Row]:
        """By row number, the columns that tell each of the term's offerings from the others."""
        cohort = {
            "course": "cohort__course__code",
            "period": "cohort__period",
            "group": "cohort__group",
        }
        keys = dict(
            _by_pk(self.term.offerings.all(), "subgroup", discipline="discipline__code", **cohort)
        )
        seen: Counter[tuple[Any, ...]] = Counter()
        for row in keys.values():
            key = tuple(row.values())
            seen[key] += 1
            row["repeat"] = seen[key] if seen[key] > 1 else None
        return keys

    def _offerings(self) -> Iterator[Row]:
        cohorts = dict(_by_pk(self.term.cohorts.all(), "period", "group", course="course__code"))
        guests = bulk.links_of(models.Offering.joint_cohorts, term=self.term)
        teams = bulk.links_of(models.Offering.pinned_team, term=self.term)
        professors = dict(models.Professor.objects.values_list("pk", "code"))
        for row in self.term.offerings.select_related("room", "pinned_professor").order_by(
            "cohort", "pk"
        ):
            yield {
                **self.offering_keys[row.pk],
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
                "file_id": "" if row.file_id == self._codes[row.discipline_id] else row.file_id,
            }

    def _students(self) -> Iterator[Row]:
        enrolments = self._enrolments()
        students = self._of_students(models.Student.objects.all(), student="")
        own = "code", "name", "email", "status", *plain_names(models.Student)
        rows = _by_pk(students, *own, course="course__code", curriculum="curriculum__name")
        for pk, row in sorted(rows, key=lambda one: (plain_name(one[1]["name"]), one[1]["code"])):
            row["name"] = tidy(row["name"])
            yield row | enrolments.get(pk, NO_ENROLMENT)

    def _enrolments(self) -> dict[int, Row]:
        """By the student's row number. Where entrants are expected, each says whether it takes
        the place of one, since the earlier terms that tell so are not in the workbook."""
        expecting = self.term.cohorts.filter(expected_entrants__gt=0)
        places = set(expecting.values_list("course", "period"))
        entrants = set(entrants_of(self.term).values_list("pk", flat=True)) if places else ()
        cohort = {"course": "cohort__course", "period": "cohort__period", "group": "cohort__group"}
        found = {}
        for pk, row in _by_pk(self.term.enrolments.all(), "student", *ENROLMENT_FIELDS, **cohort):
            if (row.pop("course"), row["period"]) in places:
                row["is_entrant"] = pk in entrants
            row["closed_slots"] = self.clock.carry_closed(row["closed_slots"], self._stored_clock)
            student = row.pop("student")
            found[student] = row
        return found

    def _history(self) -> Iterator[Row]:
        entries = self._of_students(models.HistoryEntry.objects.order_by(*_BY_CODES))
        for student, pk, outcome in entries.values_list("student__code", "discipline", "outcome"):
            yield {"student": student, "discipline": self._codes[pk], "outcome": outcome}

    def _owed(self) -> Iterator[Row]:
        links = models.Student.also_owed.through.objects.order_by(*_BY_CODES)
        for student, pk in self._of_students(links).values_list("student__code", "discipline"):
            yield {"student": student, "discipline": self._codes[pk]}

    def _choices(self) -> Iterator[Row]:
        choices = self._of_students(self.term.choices.order_by(*_BY_CODES, "kind"))
        codes = {"student": "student__code", "discipline": "discipline__code"}
        for _pk, row in _by_pk(choices, "kind", "offering", "reason", **codes):
            if offering := self.offering_keys.get(row.pop("offering")):
                row |= class_of_offering(offering)._asdict()
            yield TABLES["choices"].blanks | row | {"reason": tidy(row["reason"])}

    def _lessons(self) -> Iterator[Row]:
        return iter(())
