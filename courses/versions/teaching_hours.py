"""What each professor teaches in a version, beside today's contract and availability."""

from dataclasses import dataclass, field
from functools import cached_property
from math import ceil

from django.utils.translation import gettext as _

from courses.models import Contract, ScheduledClass, Version
from courses.models.times_and_breaks import Clock
from courses.models.timetable import Teacher
from solver.model import KINDS_OF_WEEK, slots_in_week, times_of, union
from solver.text import fold


@dataclass
class Workload:
    """One professor's week. A joint class is one class, so its hours count once."""

    teacher: Teacher
    clock: Clock
    contract: Contract | None = None
    """The professor's contract, or None if they no longer teach in the term."""
    open_slots: int = 0
    """When the professor can come, in the version's week."""
    classes: list[ScheduledClass] = field(default_factory=list)

    @property
    def name_order(self) -> tuple[str, str]:
        return fold(self.teacher.name), self.teacher.code

    @property
    def class_count(self) -> int:
        return len(self.classes)

    @property
    def is_placeholder(self) -> bool:
        return self.contract is not None and self.contract.professor.placeholder

    @cached_property
    def times(self) -> int:
        return union(item.times for item in self.classes)

    @cached_property
    def hours(self) -> int:
        """The sum of the classes' whole loads, which is what counts against the contract."""
        return sum(item.hours for item in self.classes)

    @property
    def unscheduled_hours(self) -> int:
        return sum(item.unscheduled_hours for item in self.classes)

    @property
    def scheduled_hours(self) -> int:
        return self.hours - self.unscheduled_hours

    @property
    def contract_hours(self) -> int | None:
        return self.contract.hours if self.contract else None

    @property
    def hours_under_contract(self) -> int:
        return 0 if self.is_placeholder else max((self.contract_hours or 0) - self.hours, 0)

    @property
    def share_of_contract(self) -> float:
        return 0 if self.contract_hours is None else self.hours / max(self.contract_hours, 1)

    @property
    def share_of_availability(self) -> float:
        return self.scheduled_hours / max(self.available_hours or 0, 1)

    @property
    def available_hours(self) -> int | None:
        return self.open_slots.bit_count() if self.contract else None

    @property
    def days(self) -> int:
        """On how many days the professor teaches, in the week that has the most."""
        weeks = (slots_in_week(self.times, kind) for kind in KINDS_OF_WEEK)
        return max(len(self.clock.week.by_day(slots)) for slots in weeks)

    @cached_property
    def faults(self) -> list[str]:
        """What someone should look into before these hours are paid."""
        faults = []
        if self.contract_hours is not None and (hours := self.hours - self.contract_hours) > 0:
            faults.append(_("%(hours)s h over the contract") % {"hours": hours})
        slots = union(item.slots for item in self.classes)
        if self.contract and (hours := (slots & ~self.open_slots).bit_count()):
            faults.append(_("%(hours)s h outside the availability") % {"hours": hours})
        booked = sum(item.times.bit_count() for item in self.classes)  # an import may hold clashes
        if hours := ceil((booked - self.times.bit_count()) / len(KINDS_OF_WEEK)):
            faults.append(_("%(hours)s h in two classes at once") % {"hours": hours})
        return faults if self.contract else [_("No contract this term"), *faults]

    @property
    def remarks(self) -> list[str]:
        return [_("To be hired"), *self.faults] if self.is_placeholder else self.faults

    def hours_on(self, day: int) -> float:
        """The hours taught on one day of an average week."""
        that_day = times_of(self.clock.week.day_mask(day))
        booked = sum((item.times & that_day).bit_count() for item in self.classes)
        return booked / len(KINDS_OF_WEEK)


def workloads(version: Version) -> list[Workload]:
    """Each professor's workload, by name, if they have a class or a contract in the term."""
    clock, today = version.clock, version.term.clock
    found: dict[int | str, Workload] = {}
    for item in version.classes.all():
        for teacher in item.professors:
            workload = found.setdefault(teacher.pk or teacher.code, Workload(teacher, clock))
            workload.classes.append(item)
    for contract in version.term.contracts.select_related("professor"):
        professor = contract.professor
        teacher = Teacher(professor.pk, professor.code, professor.name, has_namesake=False)
        if professor.pk in found or not professor.placeholder:
            workload = found.setdefault(professor.pk, Workload(teacher, clock))
            workload.contract = contract
            closed = clock.carry_closed(contract.closed_slots, today)
            workload.open_slots = clock.open_slots & ~closed
    return sorted(found.values(), key=lambda one: one.name_order)
