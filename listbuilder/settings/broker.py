from typing import Any

from django.core.exceptions import ImproperlyConfigured

from listbuilder.settings.database import DATABASES
from listbuilder.settings.installation import DATA_DIR, env

CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if _url := env.str("REDIS_URL", default=""):
    if not _url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured("REDIS_URL must start with redis:// or rediss://.")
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
