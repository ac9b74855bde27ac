"""The hard rules and the comfort terms."""

from solver.rules.checking import (
    Rule,
    Violation,
    broken_locks,
    check_grades,
    check_timetable,
    own_cohort_count,
    require_legal,
    total_hours,
)
from solver.rules.comfort import count_comfort

__all__ = [
    "Rule",
    "Violation",
    "broken_locks",
    "check_grades",
    "check_timetable",
    "count_comfort",
    "own_cohort_count",
    "require_legal",
    "total_hours",
]
