"""The settings of `listbuilder demo`. No environment variable opens a real installation so."""

from listbuilder.settings import *

DEMO = True

# Browsers share cookies between ports, and a real installation may run beside the demo.
SESSION_COOKIE_NAME = "demo_sessionid"
