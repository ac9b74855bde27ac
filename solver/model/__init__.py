"""One term's timetabling problem, as frozen data."""

from solver.model.class_sizes import expected_sizes
from solver.model.comfort import DEFAULT_WEIGHTS, MAX_WEIGHT, Comfort
from solver.model.eligibility import eligible
from solver.model.placement import Grades, Placement, Timetable
from solver.model.problem import Problem, once_per_problem
from solver.model.records import (
    MAX_PROFESSORS,
    Cohort,
    Discipline,
    Electives,
    Ids,
    Offering,
    Professor,
    Room,
    Student,
    period_number,
)
from solver.model.requisites import EquivalenceClasses, prerequisite_cycle
from solver.model.resources import Demand, Resource, ResourceKind
from solver.model.week import (
    LONGEST_LESSON,
    MAX_DAYS,
    MAX_SLOTS,
    MINUTES_A_DAY,
    SATURDAY,
    Lesson,
    SlotTime,
    Week,
    clock_time,
    has_slot,
    lesson_mask,
    mask_of,
    minute_of,
    slots_of,
    union,
)

__all__ = [
    "DEFAULT_WEIGHTS",
    "LONGEST_LESSON",
    "MAX_DAYS",
    "MAX_PROFESSORS",
    "MAX_SLOTS",
    "MAX_WEIGHT",
    "MINUTES_A_DAY",
    "SATURDAY",
    "Cohort",
    "Comfort",
    "Demand",
    "Discipline",
    "Electives",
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
    "Room",
    "SlotTime",
    "Student",
    "Timetable",
    "Week",
    "clock_time",
    "eligible",
    "expected_sizes",
    "has_slot",
    "lesson_mask",
    "mask_of",
    "minute_of",
    "once_per_problem",
    "period_number",
    "prerequisite_cycle",
    "slots_of",
    "union",
]
