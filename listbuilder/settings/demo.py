"""The settings of `listbuilder demo`. No environment variable opens a real installation so."""

from listbuilder.settings import *

DEMO = True

EMAIL_BACKEND = "listbuilder.mail.demo.Mailbox"

# Browsers share cookies between ports, and a real installation may run beside the demo.
SESSION_COOKIE_NAME = "demo_sessionid"
