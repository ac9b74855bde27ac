"""The format of the log, which keeps personal data out of it."""

import logging
import traceback
from typing import Any


class ImpersonalFormatter(logging.Formatter):
    """An error is logged as its type and its stack. Its text is left out, since a database's
    errors quote the row; and a request is named by its route, since a path can hold a secret."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        record = logging.makeLogRecord(vars(record) | {"exc_text": None})
        if request := getattr(record, "request", None):
            match = getattr(request, "resolver_match", None)
            status = getattr(record, "status_code", "")
            record.msg, record.args = "%s /%s", (status, match.route if match else "?")
        return super().format(record)

    def formatException(self, info: tuple[Any, Any, Any]) -> str:
        kind, _, stack = info
        return "".join(traceback.format_tb(stack)) + (kind.__name__ if kind else "")
