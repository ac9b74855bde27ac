"""One term's timetabling problem, as frozen data."""

from solver.model.comfort import DEFAULT_WEIGHTS, MAX_WEIGHT, Comfort
from solver.model.eligibility import eligible
from solver.model.placement import Grades, Placement, Timetable
from solver.model.problem import Problem, once_per_problem
from solver.model.records import (
    Cohort,
    Discipline,
    Ids,
    Offering,
    Professor,
    Student,
    period_number,
)
from solver.model.requisites import EquivalenceClasses, prerequisite_cycle
from solver.model.resources import Demand, Resource, ResourceKind
from solver.model.week import (
    MAX_DAYS,
    MAX_SLOTS_PER_DAY,
    SATURDAY,
    Lesson,
    Week,
    has_slot,
    lesson_mask,
    mask_of,
    slots_of,
    union,
)

__all__ = [
    "DEFAULT_WEIGHTS",
    "MAX_DAYS",
    "MAX_SLOTS_PER_DAY",
    "MAX_WEIGHT",
    "SATURDAY",
    "Cohort",
    "Comfort",
    "Demand",
    "Discipline",
    "EquivalenceClasses",
    "Grades",
    "Ids",
    "Lesson",
    "Offering",
    "Placement",
    "Problem",
    "Professor",
    "Resource",
    "ResourceKind",
    "Student",
    "Timetable",
    "Week",
    "eligible",
    "has_slot",
    "lesson_mask",
    "mask_of",
    "once_per_problem",
    "period_number",
    "prerequisite_cycle",
    "slots_of",
    "union",
]
