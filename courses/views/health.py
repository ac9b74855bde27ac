"""For load balancers and monitors. It tells nothing of the college's data."""

from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from courses import jobs, models


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """503 only without the database: students can read their grades with no worker."""
    try:
        models.Term.objects.exists()
        database = True
    except DatabaseError:
        database = False
    workers = {name: jobs.obstacle(name) is None for name in ("solve", "files")}
    return JsonResponse({"database": database, "workers": workers}, status=200 if database else 503)
