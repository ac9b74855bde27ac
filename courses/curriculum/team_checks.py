"""The check of the professors who are pinned to an offering."""

from django.utils.translation import gettext as _


def team_obstacle(pinned: int, needed: int) -> str | None:
    if pinned <= needed:
        return None
    text = _("%(pinned)s professors are pinned, and “Professors at once” is %(needed)s.")
    return text % {"pinned": pinned, "needed": needed}
