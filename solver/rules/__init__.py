"""The hard rules and the comfort terms. docs/architecture.md shows how to add one."""

from solver.rules.base import Violation
from solver.rules.catalogue import COMFORT_TERMS
from solver.rules.checking import (
    check,
    check_dated_lessons,
    check_timetable,
    count_comfort,
    require_legal,
)
from solver.rules.grade_rules import (
    SEATS,
    TOO_FEW,
    broken_locks,
    check_grades,
    is_legal_grade,
    missing_locks,
    own_cohort_count,
    seats_taken,
    too_small,
    total_hours,
)
from solver.rules.hard.availability import AVAILABILITY
from solver.rules.hard.clash import Clash
from solver.rules.hard.shift import SHIFT

__all__ = [
    "AVAILABILITY",
    "COMFORT_TERMS",
    "SEATS",
    "SHIFT",
    "TOO_FEW",
    "Clash",
    "Violation",
    "broken_locks",
    "check",
    "check_dated_lessons",
    "check_grades",
    "check_timetable",
    "count_comfort",
    "is_legal_grade",
    "missing_locks",
    "own_cohort_count",
    "require_legal",
    "seats_taken",
    "too_small",
    "total_hours",
]
