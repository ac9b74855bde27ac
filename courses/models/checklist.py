"""What the college has said of its first steps. See `courses.records.first_steps`."""

from django.db import models


class SettledStep(models.Model):
    """A step that the data cannot tell is over: times that were right as they came, or students
    whom the college does not mean to register."""

    name = models.CharField(max_length=20, unique=True)

    def __str__(self) -> str:
        return self.name
