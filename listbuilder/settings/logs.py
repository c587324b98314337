"""Logs go to standard error. Nothing is mailed, since Django's error mail quotes the request."""

import os

from django.core.exceptions import ImproperlyConfigured

_level = os.getenv("LOG_LEVEL", "").upper() or "WARNING"
if _level not in ("INFO", "WARNING", "ERROR"):
    raise ImproperlyConfigured("LOG_LEVEL must be INFO, WARNING or ERROR.")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"discreet": {"()": "listbuilder.core.logs.HideRequests"}},
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["discreet"]}
    },
    "root": {"handlers": ["stderr"], "level": _level},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.server": {"handlers": [], "propagate": True},
        # This takes it from gunicorn's own handler, which lacks the filter.
        "gunicorn.error": {"handlers": [], "propagate": True},
        # It warns of every HEAD request, and mail scanners send those.
        "gunicorn.http.wsgi": {"level": "ERROR"},
        # It warns whenever a request waits for a thread, which is normal.
        "waitress.queue": {"level": "ERROR"},
    },
}
