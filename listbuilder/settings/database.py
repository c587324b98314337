from typing import Any

from django.core.exceptions import ImproperlyConfigured

from listbuilder.settings.installation import DATA_DIR, env

_database: dict[str, Any]
if _url := env.str("DATABASE_URL", default=""):
    try:
        if not _url.startswith(("postgres://", "postgresql://")):
            raise ValueError
        _database = env.db_url_config(_url)
    except ValueError:  # Its message may quote the password.
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://user:password@localhost/listbuilder. "
            "In the password, write / as %2F, ? as %3F and # as %23."
        ) from None
    _database["ENGINE"] = "listbuilder.core.postgresql"
    _database["OPTIONS"] = {
        "connect_timeout": 10,
        # The pool doubles its pause between tries, so a long outage would last minutes longer.
        # Once it has given up, the next request makes it start afresh.
        "pool": {"min_size": 1, "max_size": 10, "timeout": 10, "reconnect_timeout": 5},
        **_database.get("OPTIONS", {}),
    }
else:
    _database = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "listbuilder.sqlite3",
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            # A transaction that took the write lock later could fail instead of waiting for it.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": (
                "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON"
            ),
        },
    }

DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
