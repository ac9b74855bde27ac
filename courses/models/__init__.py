"""The tables of the database."""

from courses.models.accounts import Change, Role, Token, User
from courses.models.checklist import SettledStep
from courses.models.cohorts import Cohort, Enrolment
from courses.models.curriculum import (
    AlternativePrerequisite,
    Course,
    Curriculum,
    Discipline,
    Period,
)
from courses.models.diary import LessonChange
from courses.models.electives import ElectiveGroup
from courses.models.grades import GradeChoice, Response
from courses.models.imports import LastImport, RememberedChoices
from courses.models.people import EarlierOutcome, HistoryEntry, Professor, Student
from courses.models.plans import Acceptance, AffectedStudent, Decision, Plan, PlanPoint
from courses.models.rooms import Room, RoomUse
from courses.models.runs import Attempt, Delivery, Letter, Mailing, Run, State, Upload
from courses.models.teaching import Contract, Offering
from courses.models.term import Holiday, Shift, Term, Week, WeekCorrection
from courses.models.timetable import Edit, Grade, ScheduledClass, SeatMemory, Version

__all__ = [
    "Acceptance",
    "AffectedStudent",
    "AlternativePrerequisite",
    "Attempt",
    "Change",
    "Cohort",
    "Contract",
    "Course",
    "Curriculum",
    "Decision",
    "Delivery",
    "Discipline",
    "EarlierOutcome",
    "Edit",
    "ElectiveGroup",
    "Enrolment",
    "Grade",
    "GradeChoice",
    "HistoryEntry",
    "Holiday",
    "LastImport",
    "LessonChange",
    "Letter",
    "Mailing",
    "Offering",
    "Period",
    "Plan",
    "PlanPoint",
    "Professor",
    "RememberedChoices",
    "Response",
    "Role",
    "Room",
    "RoomUse",
    "Run",
    "ScheduledClass",
    "SeatMemory",
    "SettledStep",
    "Shift",
    "State",
    "Student",
    "Term",
    "Token",
    "Upload",
    "User",
    "Version",
    "Week",
    "WeekCorrection",
]
