import os
import re
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from listbuilder.settings.addresses import split
from listbuilder.settings.database import DATABASES
from listbuilder.settings.installation import DATA_DIR

CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if _url := os.getenv("REDIS_URL", ""):
    _server = split(_url)
    if _server.scheme not in ("redis", "rediss") or not re.fullmatch(r"/?\d*", _server.path):
        raise ImproperlyConfigured(
            "REDIS_URL must look like redis://localhost:6379/0 or rediss://:password@host/0. "
            "In the password, write / as %2F, ? as %3F and # as %23."
        )
    CELERY_BROKER_URL = _url
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        # Installations that share a Redis must not take each other's messages.
        "global_keyprefix": f"listbuilder:{DATABASES['default']['NAME']}:",
        "socket_connect_timeout": 2,
        "socket_timeout": 5,
    }
else:
    CELERY_BROKER_URL = f"sqla+sqlite:///{DATA_DIR / 'broker.sqlite3'}"
    CELERY_BROKER_TRANSPORT_OPTIONS = {}

CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_POOL = "solo"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_REDIRECT_STDOUTS = False
