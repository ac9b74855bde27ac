"""Whether the database, the disk and the workers are in working order."""

from pathlib import Path
from tempfile import TemporaryFile

from django.conf import settings
from django.db import DatabaseError, connection

from courses import models
from courses.jobs import queues

_PROBE_BYTES = 256 * 1024


def database_answers() -> bool:
    try:
        models.Term.objects.exists()
    except DatabaseError:
        return False
    return True


def workers_alive() -> dict[str, bool]:
    """Whether each queue has a worker. Where no mail is set up, its queue needs none."""
    needed = ["solve", "files", "mail"] if settings.SENDS_MAIL else ["solve", "files"]
    return {name: queues.obstacle(name) is None for name in needed}


def disk_has_room() -> bool:
    """Whether a file can be written beside the data. Free space says nothing of a quota or of a
    disk that has become read-only, and a write to the database would wait for any import."""
    database = connection.settings_dict["NAME"]
    folder = Path(database).parent if connection.vendor == "sqlite" else settings.DATA_DIR
    try:
        with TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError:
        return False
    return True
