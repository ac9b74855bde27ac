"""The parameters of one stage of the search: its score, its limits, its heat and its moves."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from solver.jit import Array, record_type

MOST_PENALTY = 200
_NO_LIMIT = 2**60


@dataclass(kw_only=True, slots=True)
class SearchParameters:
    """The settings of one stage. It may change them between turns, as it does the temperature. By
    default nothing is scored, so the search ends at the first legal timetable."""

    # The score to raise is per_tick * ticks + per_own * own - per_cost * cost.
    per_tick: float = 0.0
    """The worth of one tick of student-hours."""
    per_own: float = 0.0
    """The worth of one class taken with a student's own cohort."""
    per_cost: float = 0.0
    """The price of one unit of the model's costs."""
    target: float = 0.0
    """The search ends when a legal timetable has this score."""
    graded: bool = False
    """Whether to follow the students' grades at all."""
    costed: bool = False
    """Whether to follow the model's costs at all."""

    # No move may cross these.
    least_ticks: int = -_NO_LIMIT
    least_own: int = -_NO_LIMIT
    most_cost: int = _NO_LIMIT
    most_teaching_hours: int = _NO_LIMIT
    strict: bool = False
    """Whether a move that breaks any rule is refused, instead of paying a penalty."""

    temperature: float = 0.0
    """A move that loses this much of the score is accepted about one time in three."""
    least_penalty: float = 1
    most_penalty: float = MOST_PENALTY
    penalty_growth: float = 1.05
    """Every few hundred moves, the penalty of a resource with violations is multiplied by this."""
    penalty_decay: float = 0.992
    """The penalty of any other resource is multiplied by this."""

    # How often a move has each trait.
    focus_share: float = 0.3
    """It starts from a lesson that is in a violation or that costs students hours."""
    focus_on_costs: bool = False
    """Whether the lessons of an offering that has a cost are in that focus too."""
    relocate_share: float = 0.0
    """It moves one lesson and swaps nothing back."""
    reassign_share: float = 0.12
    """It gives a class another resource, such as another professor."""
    whole_offering_share: float = 0.25
    """It swaps two lessons of an offering."""
    follow_share: float = 0.25
    """Its swaps also send back what the chosen resources had at the target."""
    whole_course_share: float = 0.09
    """All the cohorts of the course make the same swap."""
    some_cohorts_share: float = 0.25
    """Some neighbouring cohorts make the same swap."""

    # For a move that starts from a class which meets in half of the weeks.
    half_share: float = 0.25
    """It changes the class's half, and not its slots."""
    crossing_share: float = 0.5
    """Its swaps change the halves of the classes that they move."""
    sharers_share: float = 0.4
    """Its swaps take along the classes that share slots with those that they move."""

    # For a search that chooses which classes to open.
    choice_share: float = 0.0
    """How often a move that starts from an optional class closes it."""
    opening_share: float = 0.0
    """How often one that starts from a closed class opens it. Otherwise it does nothing."""
    teaching_price: float = 0.0
    """What a teaching hour costs the walk, though not the score. It clears away useless classes."""

    # For a search that knows who sits where.
    seat_moves: int = 3
    """How many changes of seat are tried after each move of the timetable."""
    seat_temperature: float = 0.0
    """The temperature for changes of seat."""
    own_pull: float = 0.0
    """What a class with the own cohort is worth to the walk, though not to the score. A cohort's
    own classes never clash, so this keeps seats from drifting into a tangle."""

    def allow_choice(self, closing: float, opening: float = 0.3) -> Self:
        """Let moves close and open classes, so often. Until then, none does."""
        self.choice_share, self.opening_share = closing, opening
        return self

    def as_record(self) -> Array:
        """These parameters as the kernels read them. It has one more field: `halt`, which the first
        thread to end its turn sets, so that none waits for another."""
        values = [getattr(self, name) for name in _FIELDS]
        return np.array([(*values, False)], _RECORD)


_FIELDS = {field.name: field.type for field in fields(SearchParameters)}
_RECORD = record_type(**_FIELDS, halt=bool)


def geometric(first: float, last: float, fraction: float) -> float:
    """A value on the way from `first` to `last` that changes by the same factor in equal steps,
    as temperatures and penalties should. A fraction outside 0 to 1 gives the nearer end."""
    return first * (last / first) ** min(max(fraction, 0), 1)
