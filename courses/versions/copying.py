"""Copying a version into a new draft."""

from django.db import transaction

from courses import models
from courses.db import bulk
from courses.versions import storing


@transaction.atomic
def copy_version(source: models.Version, author: models.User) -> models.Version:
    """Copy a version into a new draft. This is also how an old version is restored."""
    number = storing.next_number(source.term_id)
    copy = models.Version.objects.get(pk=source.pk)
    copy.pk = None
    copy.number, copy.name, copy.edition = number, "", 0
    copy.origin, copy.parent, copy.author = models.Version.Origin.COPIED, source, author
    copy.first_day = None
    copy.save()
    bulk.copy_rows(source.classes.all(), "version", copy.pk)
    bulk.copy_rows(source.grades.all(), "version", copy.pk)
    return copy
