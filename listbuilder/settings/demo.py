"""The settings of `listbuilder demo`. No environment variable opens a real installation so."""

from listbuilder.settings import *
from listbuilder.settings import DATA_DIR, DATABASES

DEMO = True

# Its one officer is entered with a button.
REQUIRE_SECOND_FACTOR = False
OIDC_ISSUER = OIDC_NAME = ""

# Even in a real installation's folder, the demo would not open its database.
DATABASES["default"]["NAME"] = DATA_DIR / "demo.sqlite3"

EMAIL_BACKEND = "listbuilder.core.mail.demo.Mailbox"

# Browsers share cookies between ports, and a real installation may run beside the demo.
SESSION_COOKIE_NAME = "demo_sessionid"
