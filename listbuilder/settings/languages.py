import os
from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured

LANGUAGE_CODE = "en-gb"
LANGUAGES = [
    ("en-gb", "English"),
    ("de", "Deutsch"),
    ("es", "Español"),
    ("fr", "Français"),
    ("nl", "Nederlands"),
]
LANGUAGE_COOKIE_NAME = "language"
USE_I18N = True

# The pages that people see without an account. All others are English.
TRANSLATED_ROUTES = [
    "home",
    "demo_vote",
    "voting:link",
    "voting:code",
    "voting:ballot",
    "voting:cast",
    "voting:leave",
    "voting:tracker",
    "voting:preview",
    "rolls:fresh_link*",
    "results:how",
    "results:index",
    "results:public",
    "results:published:list",
    "results:published:declaration",
    "results:published:certificate",
    "results:published:place",
    "results:published:contest",
    "results:published:rounds",
    "results:published:row",
    "results:published:ties",
    "results:published:search",
    "nominations:ask*",
    "nominations:link",
    "nominations:mine",
    "nominations:leave",
    "nominations:stand",
    "nominations:second",
    "nominations:withdraw",
    "nominations:accept",
    "nominations:lower",
    "hall:screen",
]

TIME_ZONE = os.getenv("TIME_ZONE", "") or "UTC"
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, ValueError, OSError):
    raise ImproperlyConfigured("TIME_ZONE must be a zone's name, such as Europe/Berlin.") from None
USE_TZ = True
