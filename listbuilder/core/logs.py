"""Keeps credentials and rankings out of what Django and the web servers log."""

import logging
import re
import traceback

from django.db import InterfaceError, OperationalError
from django.urls import Resolver404, resolve

# Their messages end with the path, which may hold spaces.
_PATH = re.compile(r"(?<=\s)/.*", re.DOTALL)
# Django quotes the Referer of a form that it refuses.
_PATH_IN_URL = re.compile(r"(https?://[^/\s]*)/\S+")
# gunicorn quotes the part of a request that it cannot read.
_UNREADABLE = "Invalid request"

# Whoever runs the server needs the words of these, and they quote no request.
_SYSTEM_ERRORS = (InterfaceError, OperationalError, OSError)


class HideRequests(logging.Filter):
    """Logs a request's route in place of its path, because a personal link is a credential."""

    def filter(self, record: logging.LogRecord) -> bool:
        if not record.name.startswith(("django.", "waitress", "gunicorn")):
            return True
        message = record.getMessage()
        if message.startswith(_UNREADABLE):
            message = _UNREADABLE
        record.msg, record.args = _PATH.sub(_route, _PATH_IN_URL.sub(r"\1", message)), None
        error = record.exc_info and record.exc_info[1]
        if getattr(record, "status_code", 500) < 500:  # A refusal is no fault to be traced.
            record.exc_info = record.exc_text = None
        elif error and not _is_plain_page(record):
            record.exc_info, record.exc_text = None, _without_values(error)
        return True


def _route(path: re.Match[str]) -> str:
    try:
        return "/" + resolve(path[0].partition("?")[0]).route
    except Resolver404:  # It may be a personal link with one letter wrong.
        return "(an unknown address)"


def _is_plain_page(record: logging.LogRecord) -> bool:
    """Whether the request is known to have carried no form, and only ids in its path."""
    request = getattr(record, "request", None)
    match = getattr(request, "resolver_match", None)
    if match is None or getattr(request, "method", "") != "GET":
        return False
    return not any(isinstance(part, str) for part in match.kwargs.values())


def _without_values(error: BaseException) -> str:
    """Its traceback and its kind. Its words may quote what it stumbled on, such as a ranking."""
    words = f": {error}" if isinstance(error, _SYSTEM_ERRORS) else " (its words are withheld)"
    frames = "".join(traceback.format_tb(error.__traceback__))
    return f"Traceback (most recent call last):\n{frames}{type(error).__name__}{words}"
