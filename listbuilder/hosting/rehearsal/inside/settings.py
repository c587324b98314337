import os

from listbuilder.settings import *
from listbuilder.settings import CELERY_BROKER_TRANSPORT_OPTIONS, INSTALLED_APPS, MIDDLEWARE

INSTALLED_APPS = [*INSTALLED_APPS, "listbuilder.hosting.rehearsal.inside"]
ROOT_URLCONF = "listbuilder.hosting.rehearsal.inside.urls"

# The usual prefix is the database's name, which a real installation may have too.
if _prefix := os.getenv("REHEARSAL_REDIS_PREFIX", ""):
    CELERY_BROKER_TRANSPORT_OPTIONS["global_keyprefix"] = _prefix

if "REHEARSAL_BREAKPOINTS" in os.environ:
    MIDDLEWARE = [*MIDDLEWARE, "listbuilder.hosting.rehearsal.inside.breakpoints.watch_casts"]
