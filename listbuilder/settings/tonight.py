"""The settings of `listbuilder tonight`. No other installation has its secret link."""

from listbuilder import settings as real
from listbuilder.settings import *

ROOT_URLCONF = "listbuilder.hosting.tonight.urls"
TRANSLATED_ROUTES = [*real.TRANSLATED_ROUTES, "tonight:screen"]

# Its one officer comes in by the link.
REQUIRE_SECOND_FACTOR = False
OIDC_ISSUER = OIDC_NAME = ""

# Even in a real installation's folder, it would not open that database.
DATABASES = {"default": real.DATABASES["default"] | {"NAME": real.DATA_DIR / "tonight.sqlite3"}}

# Browsers share cookies between ports, and a real installation may run beside this one.
SESSION_COOKIE_NAME = "tonight_sessionid"
