"""The health check for load balancers and monitors. It tells nothing of the college's data."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from courses.operations.health import database_answers, disk_has_room, workers_alive


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Report on the database, the disk and the workers. The status is 503 without either of the
    first two, but not without a worker, since students can still read their grades."""
    database, disk = database_answers(), disk_has_room()
    report = {"database": database, "disk": disk, "workers": workers_alive()}
    return JsonResponse(report, status=200 if database and disk else 503)
