"""The arrays that say who holds which seat.

A *wish* is one student's wish for one equivalence class. It holds a seat in one of that class's
offerings, its *sections*, or none. A student may hold seats that clash. The ones that count are
*live*, and they always make a legal grade.
"""

from typing import NamedTuple

import numpy as np

from solver.grades.arrays import StudentDemand
from solver.jit import Array, record_type

STUDENT = record_type(
    profile=np.int32,
    weight=np.int32,
    first_wish=np.int32,
    wish_end=np.int32,
    most_hours=np.int32,
    ceiling=np.int32,
    closed_lo=np.int64,
    closed_hi=np.int64,
    # The rest follows from the seats held.
    held_hours=np.int32,
    value=np.int32,  # of the live seats
    held_lo=np.int64,  # the slots of all the seats, and those closed to the student
    held_hi=np.int64,
    clash_lo=np.int64,  # those among them in which two meet at once
    clash_hi=np.int64,
    mark=np.int64,
    is_proved=np.bool_,  # whether no free seats would make a better grade
)
WISH = record_type(
    student=np.int32,
    first_option=np.int32,
    option_end=np.int32,
    stake=np.int32,  # the hours that go with it: its own, and those of the wishes that need it
    option=np.int32,  # the one held, or -1; the next five are copied from it, to be near at hand
    offering=np.int32,
    load=np.int32,
    value=np.int32,
    met_bits=np.int64,
    need_bits=np.int64,
    place=np.int32,  # where it is in `rosters`
    is_live=np.bool_,
)
SECTION = record_type(
    first_place=np.int32,  # its part of `rosters`, and of `takers`
    place_end=np.int32,
    holders=np.int32,
    seats=np.int64,  # follows its class's, which change with the room
    free=np.int64,
    mark=np.int64,
)
TAKER = record_type(wish=np.int32, option=np.int32)


class Seats(NamedTuple):
    """Who holds which seat. Threads share the last two fields, and copy the others."""

    students: Array  # in the order in which they choose
    wishes: Array
    sections: Array  # by offering
    rosters: Array  # the wishes that hold each section
    takers: Array  # and those that could
    demand: StudentDemand

    def copy(self) -> "Seats":
        return self._replace(
            students=self.students.copy(),
            wishes=self.wishes.copy(),
            sections=self.sections.copy(),
            rosters=self.rosters.copy(),
        )
