"""Why nothing fits, and where students' hours are lost."""

from solver.diagnosis.feasibility.blocking_causes import check_readiness
from solver.diagnosis.feasibility.optional_classes import least_teaching_hours
from solver.diagnosis.lost_hours.costly_clashes import costly_clashes
from solver.diagnosis.lost_hours.dropped_from_a_grade import displaced_by
from solver.diagnosis.lost_hours.left_to_graduate import Debts
from solver.diagnosis.lost_hours.missing_disciplines import Missing, Obstacle, missing_disciplines
from solver.diagnosis.lost_hours.prospects import (
    Prospect,
    Want,
    grades_to_keep,
    prospects_of,
    ways_to_graduate,
)
from solver.diagnosis.lost_hours.student_needs import needs_of, ready_for
from solver.model.findings import Finding, Subject, SubjectKind, class_name

__all__ = [
    "Debts",
    "Finding",
    "Missing",
    "Obstacle",
    "Prospect",
    "Subject",
    "SubjectKind",
    "Want",
    "check_readiness",
    "class_name",
    "costly_clashes",
    "displaced_by",
    "grades_to_keep",
    "least_teaching_hours",
    "missing_disciplines",
    "needs_of",
    "prospects_of",
    "ready_for",
    "ways_to_graduate",
]
