"""Whether the database and the disk are in working order."""

from pathlib import Path
from tempfile import TemporaryFile

from django.conf import settings
from django.db import DatabaseError, connection

from courses import models

_PROBE_BYTES = 256 * 1024


def database_answers() -> bool:
    try:
        models.Term.objects.exists()
    except DatabaseError:
        return False
    return True


def disk_has_room() -> bool:
    """It writes a file to find out, since free space says nothing of a quota or of a disk that has
    become read-only. A write to the database itself would wait for any import."""
    database = connection.settings_dict["NAME"]
    folder = Path(database).parent if connection.vendor == "sqlite" else settings.DATA_DIR
    try:
        with TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError:
        return False
    return True
