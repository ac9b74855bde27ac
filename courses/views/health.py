"""For load balancers and monitors. It tells nothing of the college's data."""

from pathlib import Path
from tempfile import TemporaryFile

from django.conf import settings
from django.db import DatabaseError, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from courses import models
from courses.jobs import queues

_PROBE_BYTES = 256 * 1024


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """503 without the database or the disk. Students can read their grades with no worker."""
    database, disk = _database_answers(), _disk_has_room()
    workers = {name: queues.obstacle(name) is None for name in ("solve", "files")}
    return JsonResponse(
        {"database": database, "disk": disk, "workers": workers},
        status=200 if database and disk else 503,
    )


def _database_answers() -> bool:
    try:
        models.Term.objects.exists()
    except DatabaseError:
        return False
    return True


def _disk_has_room() -> bool:
    """By writing: free space says nothing of a quota, or of a disk that has become read-only. A
    write to the database itself would wait for any import."""
    database = connection.settings_dict["NAME"]
    folder = Path(database).parent if connection.vendor == "sqlite" else settings.DATA_DIR
    try:
        with TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError:
        return False
    return True
