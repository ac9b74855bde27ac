"""One term's timetabling problem, as frozen data."""

from solver.model.comfort import COMFORT_TERMS, DEFAULT_WEIGHTS, MAX_WEIGHT, Comfort
from solver.model.eligibility import eligible
from solver.model.placement import Grades, Placement, Timetable
from solver.model.problem import Problem
from solver.model.records import (
    Cohort,
    Discipline,
    Ids,
    Offering,
    Professor,
    Student,
    period_number,
)
from solver.model.week import (
    MAX_DAYS,
    MAX_SLOTS_PER_DAY,
    SATURDAY,
    Week,
    lesson_mask,
    mask_of,
    slots_of,
)

__all__ = [
    "COMFORT_TERMS",
    "DEFAULT_WEIGHTS",
    "MAX_DAYS",
    "MAX_SLOTS_PER_DAY",
    "MAX_WEIGHT",
    "SATURDAY",
    "Cohort",
    "Comfort",
    "Discipline",
    "Grades",
    "Ids",
    "Offering",
    "Placement",
    "Problem",
    "Professor",
    "Student",
    "Timetable",
    "Week",
    "eligible",
    "lesson_mask",
    "mask_of",
    "period_number",
    "slots_of",
]
