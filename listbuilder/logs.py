import logging
import re

from django.urls import Resolver404, resolve

# Django and waitress end their messages with the path, which may hold spaces.
_PATH = re.compile(r"(?<=\s)/.*", re.DOTALL)


class HidePaths(logging.Filter):
    """Logs a request's route in place of its path, because a personal link is a credential."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.startswith(("django.", "waitress")):
            record.msg = _PATH.sub(_route, record.getMessage())
            record.args = None
        return True


def _route(path: re.Match[str]) -> str:
    try:
        return "/" + resolve(path[0]).route
    except Resolver404:  # It may be a personal link with one letter wrong.
        return "(an unknown address)"
