"""The checks of a discipline that is a part of another, which forms and imports share."""

from collections.abc import Iterable

from django.utils.translation import gettext as _


def named_part_text(part: object, whole: object) -> str:
    """The error for a history, a curriculum or a requisite that names a part."""
    text = _("%(part)s is a part of %(whole)s. Name only the whole, and its parts come with it.")
    return text % {"part": part, "whole": whole}


def whole_obstacle(
    *, is_itself: bool, whole_is_a_part: bool, own_parts: Iterable[object], is_owned: bool
) -> str | None:
    """Why a discipline cannot be a part of the whole that was chosen."""
    if is_itself:
        return _("A discipline cannot be a part of itself.")
    if whole_is_a_part:
        return _("That is itself a part. Choose the whole discipline.")
    if names := ", ".join(map(str, own_parts)):
        return _("This discipline has parts of its own: %(names)s.") % {"names": names}
    if not is_owned:
        return _("This belongs to a course that you do not coordinate.")
    return None


def requisites_of_a_part_text() -> str:
    return _("A part has the requisites of its whole. State them there.")
