"""The application, as a WSGI server calls it."""

import os
from tempfile import SpooledTemporaryFile
from typing import Any

from django.core.wsgi import get_wsgi_application

from courses.middleware.requests import MAX_REQUEST_BYTES

_MEGABYTE = 2**20

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fagoc_timetable.settings")
_django = get_wsgi_application()


def application(environ: dict[str, Any], start_response: Any) -> Any:
    """Hand a request to Django, with the length of its body. Many API clients send a body in chunks
    with no length, and Django would read it as empty."""
    if "HTTP_TRANSFER_ENCODING" not in environ:
        return _django(environ, start_response)
    with SpooledTemporaryFile(_MEGABYTE) as body:
        while body.tell() <= MAX_REQUEST_BYTES:  # a longer body is refused by its length
            part = environ["wsgi.input"].read(_MEGABYTE)
            if not part:
                break
            body.write(part)
        environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
        body.seek(0)
        return _django(environ, start_response)
