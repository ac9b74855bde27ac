from courses.models.accounts import Change, Role, Token, User
from courses.models.curriculum import Course, Curriculum, Discipline, Period
from courses.models.grades import GradeChoice, Response
from courses.models.people import HistoryEntry, Professor, Student
from courses.models.runs import Attempt, Delivery, Mailing, Run, State, Upload
from courses.models.term import (
    Cohort,
    Contract,
    Enrolment,
    Holiday,
    Offering,
    Room,
    Shift,
    Term,
    Week,
)
from courses.models.timetable import Edit, Grade, ScheduledClass, SeatMemory, Version

__all__ = [
    "Attempt",
    "Change",
    "Cohort",
    "Contract",
    "Course",
    "Curriculum",
    "Delivery",
    "Discipline",
    "Edit",
    "Enrolment",
    "Grade",
    "GradeChoice",
    "HistoryEntry",
    "Holiday",
    "Mailing",
    "Offering",
    "Period",
    "Professor",
    "Response",
    "Role",
    "Room",
    "Run",
    "ScheduledClass",
    "SeatMemory",
    "Shift",
    "State",
    "Student",
    "Term",
    "Token",
    "Upload",
    "User",
    "Version",
    "Week",
]
