"""Plain records, called *rows*, in which rules state their limits and costs for the search.

The search's kernels know no rule by name. Each kind of row here feeds one general kernel, so a
new rule that can be said in these rows needs no new kernel, and no new compilation.
"""

from typing import NamedTuple

from solver.model import Resource

Who = Resource | str
"""A resource, or an offering by its id."""


class Lessons(NamedTuple):
    """An offering meets in lessons of these lengths."""

    offering: str
    lengths: tuple[int, ...]
    on_different_days: bool


class Halves(NamedTuple):
    """An offering meets in one of these halves of its regime."""

    offering: str
    halves: tuple[int, ...]


class Closed(NamedTuple):
    """An offering or a resource cannot be used in these slots."""

    who: Who
    slots: int


class RequiredSlots(NamedTuple):
    """An offering must hold these slots."""

    offering: str
    slots: int


class RequiredResource(NamedTuple):
    """This resource must be among those that meet an offering's demand of its kind."""

    offering: str
    resource: Resource


class Exclusive(NamedTuple):
    """A resource is in one class at a time, in each kind of week."""

    resource: Resource


class HoursLimit(NamedTuple):
    """The loads of a resource's classes add up to at most so many hours."""

    resource: Resource
    hours: int


class DayLimit(NamedTuple):
    """A resource has more than `slots` slots on at most `days` days of the week."""

    resource: Resource
    slots: int
    days: int


class Pause(NamedTuple):
    """A resource that is busy in `slot` is free in `free_slots`, which are consecutive."""

    resource: Resource
    slot: int
    free_slots: int


class MayClose(NamedTuple):
    """An offering may be left out. Any other must be placed."""

    offering: str
    only_if_merged: bool
    """Whether it closes only while a class that merges it is open."""
    merges: tuple[str, ...]
    """The offerings that are closed while this one is open."""


class TeachingLimit(NamedTuple):
    """The open classes take at most so many teaching hours."""

    hours: int


Row = (
    Lessons
    | Halves
    | Closed
    | RequiredSlots
    | RequiredResource
    | Exclusive
    | HoursLimit
    | DayLimit
    | Pause
    | MayClose
    | TeachingLimit
)
"""What a hard rule is made of."""


class SlotCost(NamedTuple):
    """Each of these slots costs so much when an offering or a resource uses it."""

    who: Who
    slots: int
    cost: int


class LessonCost(NamedTuple):
    """Each of an offering's lessons that touches these slots costs so much."""

    offering: str
    slots: int
    cost: int


class ChoiceCost(NamedTuple):
    """The cost of giving an offering this resource."""

    offering: str
    resource: Resource
    cost: int


class HalfCost(NamedTuple):
    """The cost of putting an offering in this half. An offering can have one such row."""

    offering: str
    half: int
    cost: int


class OpenCost(NamedTuple):
    """The cost of having an offering open."""

    offering: str
    cost: int


class LongDayCost(NamedTuple):
    """Each day on which an offering has `slots` slots or more costs so much. An offering can have
    one such row."""

    offering: str
    slots: int
    cost: int


class HoleCost(NamedTuple):
    """Each idle slot between a resource's first and last class of a day costs so much."""

    resource: Resource
    cost: int


class ExtraDayCost(NamedTuple):
    """Each day that a resource uses, beyond the fewest that would hold its hours, costs so much."""

    resource: Resource
    slots_a_day: int
    cost: int


class LongWaitCost(NamedTuple):
    """Each long wait between two of a resource's classes costs so much: see `Week.is_long_wait`."""

    resource: Resource
    cost: int


class RoomChangeCost(NamedTuple):
    """Each class that is not in the room of a resource's class before it that day costs so much."""

    resource: Resource
    cost: int


CostRow = (
    SlotCost
    | LessonCost
    | ChoiceCost
    | HalfCost
    | OpenCost
    | LongDayCost
    | HoleCost
    | ExtraDayCost
    | LongWaitCost
    | RoomChangeCost
)
"""What a comfort term is made of."""
