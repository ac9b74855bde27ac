"""What a coordinator says before a plan is made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from math import ceil
from typing import NamedTuple

from courses import models
from solver import Settings
from solver.model import Problem

MAX_SECONDS = 600
_STUDENTS_A_SECOND = 6_000


class Mark(StrEnum):
    """The coordinator's ruling on a candidate. An unmarked one is left to the search."""

    MUST = "must"
    """The class opens, or the merge or the closing is made."""
    NEVER = "never"


class ClassSizes(NamedTuple):
    """The sizes on which the list of candidates depends."""

    smallest: int = 6
    """A new class needs this many students, and one that has fewer is proposed for closing."""
    largest: int = 60
    """A merge gathers no more students than this, nor than its room has seats."""


@dataclass(frozen=True, kw_only=True)
class PlanOptions:
    budget: int | None = None
    """The teaching hours that the plan's courses may take. None means as many as today."""
    sizes: ClassSizes = field(default_factory=ClassSizes)
    may_withdraw: bool = False
    """Whether a class may close although students have its discipline due."""
    may_hire: bool = True
    """Whether a class for which no hired professor is qualified may open with one to be hired."""
    marks: Mapping[str, Mark] = field(default_factory=dict)
    """The coordinator's marks, by candidate's key."""
    professors: Mapping[str, int] = field(default_factory=dict)
    """By candidate's key: the row number of the professor who is to teach a new class."""
    seconds: float = 15
    """How long each budget is searched for."""
    steps_a_second: int | None = None
    """If set, the searches count steps in place of seconds, so that a plan replays exactly however
    busy the machine is. The pages and the API go by the clock."""

    def settings_for(self, problem: Problem, seconds: float) -> Settings:
        """The settings of one search that is to take so long.

        Its clock runs while it sorts the students into profiles. It gets that time besides, or in a
        large college a short search would end before it began.
        """
        if self.steps_a_second:
            steps = ceil(seconds * self.steps_a_second)
            return Settings(seconds=MAX_SECONDS, steps=steps, threads=1)
        return Settings(seconds=seconds + len(problem.students) / _STUDENTS_A_SECOND)


def options_of(plan: models.Plan) -> PlanOptions:
    stored = plan.options
    marks = {key: Mark(mark) for key, mark in stored["marks"].items()}
    return PlanOptions(**stored | {"sizes": ClassSizes(*stored["sizes"]), "marks": marks})
