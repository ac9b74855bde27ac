"""Each class's hours in the whole term, against what its load requires."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.models import ScheduledClass, Version
from solver.text import fold


@dataclass
class Tally:
    """One class's hours in the whole term."""

    item: ScheduledClass
    version: Version
    required: int
    """Its weekly hours times the weeks that a load is meant for."""
    unscheduled: int
    """The required hours with no set time. They have no dates to lose, so they count as held."""
    holidays: int = 0
    cancelled: int = 0
    made_up: int = 0
    held: int = 0
    """The hours past and future, with the make-up lessons and the hours with no set time."""

    @property
    def shortfall(self) -> int:
        return max(self.required - self.held, 0)

    @cached_property
    def title_order(self) -> str:
        return fold(f"{self.item} {self.item.code} {self.item.professor_label}")

    def add(self, lesson: DatedLesson) -> None:
        if lesson.is_held:
            self.held += lesson.hours
            self.made_up += lesson.hours if lesson.make_up else 0
        elif lesson.make_up:
            return  # it was never due, so nothing is lost
        elif lesson.holiday is not None:
            self.holidays += lesson.hours
        else:
            self.cancelled += lesson.hours


def tally_of(timeline: Timeline, item: ScheduledClass, lessons: Iterable[DatedLesson]) -> Tally:
    weeks = timeline.calendar.teaching_weeks
    unscheduled = item.unscheduled_hours * weeks
    tally = Tally(item, timeline.latest, item.hours * weeks, unscheduled, held=unscheduled)
    for lesson in lessons:
        tally.add(lesson)
    return tally


def tallies(timeline: Timeline, is_wanted: Callable[[ScheduledClass], bool]) -> list[Tally]:
    """The tallies of the latest publication's classes, the greatest shortfall first."""
    classes = filter(is_wanted, timeline.periods[-1].classes.values())
    found = {item.uid: tally_of(timeline, item, ()) for item in classes}
    for lesson in timeline.where(lambda item: item.uid in found):
        found[lesson.item.uid].add(lesson)
    return sorted(found.values(), key=lambda tally: (-tally.shortfall, tally.title_order))
