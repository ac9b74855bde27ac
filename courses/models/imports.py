"""What imports leave for later: how files were read, and how to undo the last one."""

from django.db import models

from courses.models.accounts import User
from courses.models.fields import name_field
from courses.models.runs import Upload


class RememberedChoices(models.Model):
    """One user's answers about the files of one shape, which the next such import starts from. A
    file's own words are here only as digests, so it holds no student's data."""

    author = models.ForeignKey(User, models.CASCADE, related_name="+")
    shape = models.CharField(max_length=24)
    """A digest of the headers of a sheet, for its mapping, or of a file, for its answers."""
    choices = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["shape", "author"], name="one_memory")]

    def __str__(self) -> str:
        return self.shape


class LastImport(models.Model):
    """The installation's latest import, of which there is at most one. See `importing.undoing`."""

    name = name_field()
    author = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    upload = models.ForeignKey(Upload, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    state = models.JSONField()
    """Digests of the data as the import left it."""
    journal = models.BinaryField()
    """The rows that it changed, as they were: compressed JSON, which may hold personal data."""

    def __str__(self) -> str:
        return self.name
