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

TIME_ZONE = os.getenv("TIME_ZONE", "") or "UTC"
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, ValueError, OSError):
    raise ImproperlyConfigured("TIME_ZONE must be a zone's name, such as Europe/Berlin.") from None
USE_TZ = True
