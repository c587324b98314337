"""The settings of `listbuilder demo`. No environment variable opens a real installation so."""

from copy import deepcopy

from listbuilder import settings as real
from listbuilder.settings import *

ROOT_URLCONF = "listbuilder.hosting.demo.urls"
MIDDLEWARE = [*real.MIDDLEWARE, "listbuilder.hosting.demo.middleware.Visitors"]
TRANSLATED_ROUTES = [*real.TRANSLATED_ROUTES, "demo_vote"]

# These templates extend or replace the real ones of the same name.
_templates = real.ASSETS_DIR / "templates"
TEMPLATES = deepcopy(real.TEMPLATES)
TEMPLATES[0]["DIRS"] = [_templates / "hosting/demo/instead", _templates]
TEMPLATES[0]["OPTIONS"]["libraries"] = {"demo": "listbuilder.hosting.demo.tags"}  # type: ignore[index]

# Its one officer is entered with a button.
REQUIRE_SECOND_FACTOR = False
OIDC_ISSUER = OIDC_NAME = ""

# Even in a real installation's folder, the demo would not open its database.
DATABASES = {"default": real.DATABASES["default"] | {"NAME": real.DATA_DIR / "demo.sqlite3"}}

EMAIL_BACKEND = "listbuilder.hosting.demo.mailbox.Mailbox"
EMAIL_RATE = 1_000_000

# Browsers share cookies between ports, and a real installation may run beside the demo.
SESSION_COOKIE_NAME = "demo_sessionid"
