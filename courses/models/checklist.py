"""The user's answers to the checklist of first steps. See `first_steps_checklist.py`."""

from django.db import models


class SettledStep(models.Model):
    """A step that the user has declared over, since the data cannot show it. For instance, the
    default times were right, or the college does not mean to register its students."""

    name = models.CharField(max_length=20, unique=True)

    def __str__(self) -> str:
        return self.name
