"""The comfort terms: what each one counts in a timetable. Lower is better, and 0 is ideal."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from solver.model import Cohort, Comfort, Problem, Timetable, Week

FULL_EVENING = 4
"""This many slots of one discipline on one day fill an evening."""


def count_comfort(problem: Problem, timetable: Timetable) -> Comfort:
    week = problem.week
    counts: Counter[str] = Counter()
    cohorts: dict[Cohort, int] = defaultdict(int)
    professors: dict[str, int] = defaultdict(int)
    for key, (teacher, slots) in timetable.items():
        offering, professor = problem.offerings[key], problem.professors[teacher]
        counts["disliked_slots"] += (slots & problem.disliked_slots).bit_count()
        counts["full_evenings"] += sum(d.bit_count() >= FULL_EVENING for d in _days(week, slots))
        counts["professor_disliked"] += (slots & professor.disliked_slots).bit_count()
        if professor.preferred_slots:
            counts["professor_unpreferred"] += (slots & ~professor.preferred_slots).bit_count()
        if liked := professor.preferred_disciplines:
            counts["unpreferred_disciplines"] += offering.discipline not in liked
        if professor.placeholder:
            counts["placeholders"] += 1
        else:
            professors[teacher] |= slots
        for cohort in offering.cohorts:
            cohorts[cohort] |= slots
    return Comfort(
        **counts,
        cohort_holes=_holes(week, cohorts.values()),
        cohort_days=_extra_days(week, cohorts.values()),
        professor_holes=_holes(week, professors.values()),
        professor_days=_extra_days(week, professors.values()),
    )


def _days(week: Week, slots: int) -> list[int]:
    return [used for day in range(week.days) if (used := slots & week.day_mask(day))]


def _holes(week: Week, agendas: Iterable[int]) -> int:
    """Idle slots between the first and the last class of a day."""
    return sum(
        day.bit_length() - (day & -day).bit_length() + 1 - day.bit_count()
        for slots in agendas
        for day in _days(week, slots)
    )


def _extra_days(week: Week, agendas: Iterable[int]) -> int:
    """Days on campus beyond the fewest that would hold the same hours."""
    return sum(
        len(_days(week, slots)) - -(-slots.bit_count() // week.slots_per_day) for slots in agendas
    )
