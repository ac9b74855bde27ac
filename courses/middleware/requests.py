"""Settle a request's language, address and size before anything else reads them."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

Handler = Callable[[HttpRequest], HttpResponse]

MAX_REQUEST_BYTES = 250 * 2**20


def language_and_address(get_response: Handler) -> Handler:
    """Ignore the browser's language, and find the visitor's address behind a proxy.

    Many Brazilian machines ask for English, so only the user's own click changes the language. The
    address is the last one forwarded, since the visitor could have written the others.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        request.META.pop("HTTP_ACCEPT_LANGUAGE", None)
        if settings.BEHIND_PROXY and (forwarded := request.META.get("HTTP_X_FORWARDED_FOR")):
            request.META["REMOTE_ADDR"] = forwarded.rpartition(",")[2].strip()
        return get_response(request)

    return middleware


def size_limit(get_response: Handler) -> Handler:
    """Refuse a huge request, which Django would write to disk before asking who sent it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH", "")
        if length.isdecimal() and int(length) > MAX_REQUEST_BYTES:
            return render(request, "413.html", {"limit": MAX_REQUEST_BYTES // 2**20}, status=413)
        return get_response(request)

    return middleware
