"""Times that a cohort, or a subgroup of one, goes to another room within a day.

A slot that two classes share has no one room, and is left out.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from solver.model import Problem, ResourceKind, mask_of, slots_of
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, RoomChangeCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class RoomChanges(ComfortTerm):
    name = "room_changes"
    label = gettext_noop("Cohorts' changes of room within a day")

    def count(self, schedule: Schedule) -> int:
        week, changes = schedule.problem.week, 0
        for offerings in schedule.classes_by(ResourceKind.COHORT).values():
            placements = [schedule.timetable[key] for key in offerings]
            rooms = {slot: one.room for one in placements for slot in slots_of(one.slots)}
            uses = Counter(slot for one in placements for slot in slots_of(one.slots))
            for day in week.by_day(mask_of(slot for slot in uses if uses[slot] == 1)).values():
                changes += sum(rooms[a] != rooms[b] for a, b in pairwise(slots_of(day)))
        return changes

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        leave_their_room = {
            cohort
            for key in problem.offerings
            if problem.rooms_for(key) != [None]
            for cohort in problem.attending[key]
        }
        for cohort in sorted(leave_their_room):
            yield RoomChangeCost(cohort, weight)


ROOM_CHANGES = RoomChanges()
