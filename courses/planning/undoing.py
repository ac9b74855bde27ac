"""Taking an accepted plan back."""

from courses import models
from courses.accounts.access import Access


def undo_obstacle(acceptance: models.Acceptance) -> str | None:
    """Why it can no longer be undone, in the user's language."""
    raise NotImplementedError


def undo(plan: models.Plan, access: Access) -> None:
    """Put the offerings back as they were, or raise `RefusedError`."""
    raise NotImplementedError
