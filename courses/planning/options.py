"""What a coordinator says before a plan is made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from courses import models

MAX_SECONDS = 600


class Mark(StrEnum):
    """On a candidate. An unmarked one is left to the search."""

    MUST = "must"
    """The class opens, the merge is made, or the closing is made."""
    NEVER = "never"
    """It is not."""


class ClassSizes(NamedTuple):
    """The sizes on which the list of candidates depends."""

    smallest: int = 6
    """A new class needs this many students, and one that has fewer is proposed for closing."""
    largest: int = 60
    """A merge gathers no more students than this, nor than its room has seats."""


@dataclass(frozen=True, kw_only=True)
class PlanOptions:
    budget: int | None = None
    """Teaching hours of the plan's courses. None is today's."""
    sizes: ClassSizes = field(default_factory=ClassSizes)
    may_withdraw: bool = False
    """Whether a class may close although students have its discipline due."""
    may_hire: bool = True
    """Whether a class for which no hired professor is qualified may open with one to be hired."""
    marks: Mapping[str, Mark] = field(default_factory=dict)
    """By candidate's key."""
    professors: Mapping[str, int] = field(default_factory=dict)
    """By candidate's key: the row number of the professor who is to teach a new class."""
    seconds: float = 15
    """For each budget."""


def options_of(plan: models.Plan) -> PlanOptions:
    stored = plan.options
    marks = {key: Mark(mark) for key, mark in stored["marks"].items()}
    return PlanOptions(**stored | {"sizes": ClassSizes(*stored["sizes"]), "marks": marks})
