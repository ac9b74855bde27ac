"""For load balancers and monitors. It tells nothing of the college's data."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from courses.operations.health import database_answers, disk_has_room, workers_alive


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """The status is 503 without the database or the disk. A missing worker is only reported,
    since students can still read their grades."""
    database, disk = database_answers(), disk_has_room()
    workers = workers_alive()
    return JsonResponse(
        {"database": database, "disk": disk, "workers": workers},
        status=200 if database and disk else 503,
    )
