"""What the next term will hold, for the page that asks to confirm it. It is plain values, since
the rows that a preview made are gone when it is shown."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from courses.display.full_tiny_empty import is_overfull
from courses.problem.finding_links import pack_finding
from courses.problem.term_data import TermData
from courses.rollover.classes_to_open import ClassesToOpen, Unopened
from courses.rollover.cohort_promotion import Promotion
from courses.rollover.professors_to_hire import professors_lacking
from solver.diagnosis import check_readiness


class ExpectedClass(NamedTuple):
    name: str
    cohort: str
    size: int | None
    """How many students it will have. None in a course that keeps no students."""
    seats: int | None
    lacks_professor: bool

    @property
    def is_overfull(self) -> bool:
        return is_overfull(self.size or 0, self.seats)


class ExpectedCohort(NamedTuple):
    name: str
    course: str
    origins: list[str]
    takes_entrants: bool
    entrants: int
    size: int | None
    without_a_class: int
    room: str
    classes: list[ExpectedClass]
    attends_any: bool
    """Whether it has a class, of its own or as a guest."""


@dataclass(frozen=True)
class Forecast:
    cohorts: list[ExpectedCohort]
    unopened: list[Unopened]
    obstacles: list[dict[str, Any]]
    """Packed findings, which would stop the timetable from being generated."""
    finished: int
    finished_early: list[tuple[str, int]]
    never_named: int
    ended: list[str]
    extra_groups: list[str]
    new_curricula: list[str]

    @property
    def classes(self) -> list[ExpectedClass]:
        return [one for cohort in self.cohorts for one in cohort.classes]

    @property
    def students(self) -> int:
        return sum(cohort.size or 0 for cohort in self.cohorts)

    @property
    def entrants(self) -> int:
        return sum(cohort.entrants for cohort in self.cohorts)

    @property
    def lacking_professors(self) -> list[ExpectedClass]:
        return [one for one in self.classes if one.lacks_professor]

    @property
    def overfull(self) -> list[ExpectedClass]:
        return [one for one in self.classes if one.is_overfull]

    @property
    def with_idle_students(self) -> list[ExpectedCohort]:
        return [cohort for cohort in self.cohorts if cohort.without_a_class]

    @property
    def without_a_class(self) -> int:
        return sum(cohort.without_a_class for cohort in self.cohorts)

    @property
    def finished_early_total(self) -> int:
        return sum(count for _cohort, count in self.finished_early)

    @property
    def courses_without_students(self) -> list[str]:
        return sorted({cohort.course for cohort in self.cohorts if cohort.size is None})

    @property
    def with_unknown_disciplines(self) -> list[ExpectedCohort]:
        """The cohorts with no students on record, for whose period nothing is known."""
        return [one for one in self.cohorts if one.size is None and not one.attends_any]


def forecast(
    outline: TermData, promotion: Promotion, opening: ClassesToOpen, sizes: dict[int, int]
) -> Forecast:
    """Describe the new term from its `outline`. `sizes` goes by the offering's row number."""
    problem, idle = outline.problem, opening.without_a_class()
    unsized = {one.row.pk for one in promotion.cohorts if one.size is None}
    rows = {cohort.pk: cohort for cohort in outline.cohorts.values()}
    classes = defaultdict(list)
    for key, row in outline.offerings.items():
        name = row.discipline.name + (f" · {row.subgroup}" if row.subgroup else "")
        classes[row.cohort_id].append(
            ExpectedClass(
                name=name,
                cohort=str(rows[row.cohort_id]),
                size=None if row.cohort_id in unsized else sizes[row.pk],
                seats=problem.most_seats(key),
                lacks_professor=professors_lacking(problem, key) > 0,
            )
        )
    cohorts = [
        ExpectedCohort(
            name=str(one.row),
            course=str(one.row.course),
            origins=[str(origin) for origin in one.origins],
            takes_entrants=one.takes_entrants,
            entrants=one.row.expected_entrants or 0,
            size=one.size,
            without_a_class=idle[one.row.pk],
            room=rows[one.row.pk].room,
            classes=sorted(classes[one.row.pk], key=lambda expected: expected.name),
            attends_any=one.row.key in problem.offerings_by_cohort,
        )
        for one in promotion.cohorts
    ]
    return Forecast(
        cohorts=cohorts,
        unopened=sorted(opening.unopened, key=lambda one: (one.cohort, one.name)),
        obstacles=[
            pack_finding(outline, replace(finding, subjects=()))
            for finding in check_readiness(problem)
            if finding.blocking
        ],
        finished=promotion.finished,
        finished_early=sorted(promotion.finished_early.items()),
        never_named=promotion.never_named,
        ended=list(map(str, promotion.ended)),
        extra_groups=list(map(str, promotion.extra_groups)),
        new_curricula=sorted(map(str, promotion.new_curricula)),
    )
