"""Writing some of a point's decisions into the term."""

from collections.abc import Collection

from courses import models
from courses.accounts.access import Access


def accept_obstacle(plan: models.Plan) -> str | None:
    """Why none of the plan's points can be accepted now, in the user's language."""
    raise NotImplementedError


def accept(
    point: models.PlanPoint, access: Access, decisions: Collection[int] | None = None
) -> models.Acceptance:
    """Accept the decisions with these row numbers, or all, or raise `RefusedError`. The draft is
    the answer's `version`. A plan that is still running is stopped."""
    raise NotImplementedError
