"""Rooms, and what each term says of them."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.fields import SlotsField, code_field, optional_count_field
from courses.models.term import Term


class Room(models.Model):
    """A classroom, laboratory or court. It outlives terms."""

    name = code_field(_("name"), unique=True)
    type = code_field(
        _("type"),
        blank=True,
        help_text=_(
            "Such as laboratory. A class that asks for this type may be given this room. With no "
            "type, it holds only the classes and cohorts that name it."
        ),
    )
    capacity = optional_count_field(_("seats"))

    class Meta:
        ordering = ["name"]
        verbose_name = _("room")
        verbose_name_plural = _("rooms")

    def __str__(self) -> str:
        return self.name


class RoomUse(models.Model):
    """A room's availability in one term. With none, the room is open and can be chosen."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="room_uses")
    room = models.ForeignKey(Room, models.CASCADE, related_name="uses")
    closed_slots = SlotsField(_("closed slots"))
    withdrawn = models.BooleanField(
        _("not to be chosen this term"),
        default=False,
        help_text=_("It then holds only the classes and cohorts that name it."),
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["term", "room"], name="one_room_use")]

    def __str__(self) -> str:
        return f"{self.room} · {self.term}"
