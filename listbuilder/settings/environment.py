"""What a host chooses through the environment. docs/hosts/settings.md describes each variable."""

import os
import re
import ssl
from contextlib import suppress
from email.utils import parseaddr
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit
from zoneinfo import ZoneInfo

import environ
from django.core.exceptions import ImproperlyConfigured

from listbuilder.core.folders import data_folder, lasting_secret

LOOPBACK = ("localhost", "127.0.0.1", "::1")


def _split(url: str) -> SplitResult:
    """All parts are empty if the host or the port is bad. Python's error may quote a password."""
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.hostname and " " not in parts.hostname and parts.port != 0:
            return parts
    return urlsplit("")


# The installation

DATA_DIR = data_folder()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

KEY_DIR = Path(os.getenv("KEY_DIR", "") or DATA_DIR / "keys").expanduser().resolve()

# Links in mail start with this, never with a request's Host header.
PUBLIC_URL = (os.getenv("PUBLIC_URL", "") or "http://127.0.0.1:8000").rstrip("/")
_public = _split(PUBLIC_URL)
if _public.scheme not in ("http", "https") or PUBLIC_URL.partition("://")[2] != _public.netloc:
    raise ImproperlyConfigured("PUBLIC_URL must look like https://vote.example.org, with no path.")

SECRET_KEY = os.getenv("SECRET_KEY", "") or lasting_secret(DATA_DIR / "secret-key")

ALLOWED_HOSTS = [_public.hostname, "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

if _public.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = _public.netloc
    SECURE_REDIRECT_EXEMPT = ["^health/$"]  # A load balancer asks each server directly.
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    # An installation has its host name to itself, so these bind no other site of the party.
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True

_proxies = os.getenv("PROXIES", "") or ("1" if _public.scheme == "https" else "0")
if not _proxies.isdecimal():
    raise ImproperlyConfigured("PROXIES must be the number of proxies in front, such as 1.")
PROXIES = int(_proxies)

TIME_ZONE = os.getenv("TIME_ZONE", "") or "UTC"
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, ValueError, OSError):
    raise ImproperlyConfigured("TIME_ZONE must be a zone's name, such as Europe/Berlin.") from None

LOG_LEVEL = os.getenv("LOG_LEVEL", "").upper() or "WARNING"
if LOG_LEVEL not in ("INFO", "WARNING", "ERROR"):
    raise ImproperlyConfigured("LOG_LEVEL must be INFO, WARNING or ERROR.")


# The database and the broker

_database: dict[str, Any]
if _url := os.getenv("DATABASE_URL", ""):
    try:
        if not _url.startswith(("postgres://", "postgresql://")):
            raise ValueError
        _database = environ.Env.db_url_config(_url)
    except ValueError:  # Its message may quote the password.
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://user:password@localhost/listbuilder. "
            "In the password, write / as %2F, ? as %3F and # as %23."
        ) from None
    _database["ENGINE"] = "listbuilder.core.postgresql"
    _database["CONN_HEALTH_CHECKS"] = True
    _database["OPTIONS"] = {
        # A server that is cut off answers nothing, so only these limits end the wait for it.
        "connect_timeout": 3,
        "tcp_user_timeout": 5000,
        **_database.get("OPTIONS", {}),
    }
else:
    _database = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "listbuilder.sqlite3",
        "OPTIONS": {
            # A transaction that took the write lock later could fail instead of waiting for it.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": (
                "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON;"
                # Without this, macOS calls a commit done while it is still in the drive's cache.
                "PRAGMA fullfsync=ON;"
                # The clock makes the checkpoints (see `checkpoint` in core/jobs/tasks.py). This
                # limit of about 400 MB is for commands that write while no clock runs.
                "PRAGMA wal_autocheckpoint=100000"
            ),
        },
    }

# Each thread keeps its connection. A pool would make requests wait for a server that is down.
DATABASES = {"default": {**_database, "CONN_MAX_AGE": None}}

CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if _url := os.getenv("REDIS_URL", ""):
    _redis = _split(_url)
    if _redis.scheme not in ("redis", "rediss") or not re.fullmatch(r"/?\d*", _redis.path):
        raise ImproperlyConfigured(
            "REDIS_URL must look like redis://localhost:6379/0 or rediss://:password@host/0. "
            "In the password, write / as %2F, ? as %3F and # as %23."
        )
    CELERY_BROKER_URL = _url
    if _redis.scheme == "rediss":  # Unless it is told to, Celery checks no certificate.
        CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        # Installations that share a Redis must not take each other's messages.
        "global_keyprefix": f"listbuilder:{DATABASES['default']['NAME']}:",
        "socket_connect_timeout": 2,
        "socket_timeout": 5,
    }
else:
    CELERY_BROKER_URL = f"sqla+sqlite:///{DATA_DIR / 'broker.sqlite3'}"
    CELERY_BROKER_TRANSPORT_OPTIONS = {}


# Mail

NO_MAIL_SERVER = "django.core.mail.backends.dummy.EmailBackend"
EMAIL_BACKEND = NO_MAIL_SERVER
EMAIL_TIMEOUT = 30

# Only SMTP is offered: a console or file backend would keep the members' personal links.
_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}

# The sign-in ends at the last @, so a password can be pasted with whatever signs it has.
_URL = re.compile(
    r"(?P<scheme>[a-z+]+)://((?P<user>[^:]+):(?P<password>.+)@)?"
    r"(?P<host>[\w.-]+|\[[\da-fA-F:]+\])(:(?P<port>\d{1,5}))?/?",
    re.ASCII,
)

if EMAIL_URL := os.getenv("EMAIL_URL", ""):
    _server = _URL.fullmatch(EMAIL_URL)
    if not _server or _server["scheme"] not in _PORTS or int(_server["port"] or 0) > 65535:
        raise ImproperlyConfigured(
            "EMAIL_URL must look like smtp+tls://user:password@mail.example.org:587, and start "
            "with smtp+tls://, smtp+ssl:// or smtp://."
        )
    EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    EMAIL_HOST = _server["host"].strip("[]").lower()
    EMAIL_PORT = int(_server["port"] or _PORTS[_server["scheme"]])
    EMAIL_HOST_USER = unquote(_server["user"] or "")
    EMAIL_HOST_PASSWORD = unquote(_server["password"] or "")
    EMAIL_USE_TLS = _server["scheme"] == "smtp+tls"
    EMAIL_USE_SSL = _server["scheme"] == "smtp+ssl"
    if not (EMAIL_HOST_USER + EMAIL_HOST_PASSWORD).isascii():  # smtplib cannot send others.
        raise ImproperlyConfigured(
            "The user and password in EMAIL_URL must be ASCII, with no letter such as ä. "
            "Write % as %25."
        )


def _address(name: str) -> str:
    value = os.getenv(name, "")
    if value and not re.fullmatch(r"[\w.+-]+@[\w.-]+", parseaddr(value)[1], re.ASCII):
        raise ImproperlyConfigured(f"{name} must be an address such as vote@example.org.")
    return value


_host = "localhost" if ":" in str(_public.hostname) else _public.hostname
DEFAULT_FROM_EMAIL = _address("EMAIL_FROM") or f"listbuilder@{_host}"
EMAIL_REPLY_TO = _address("EMAIL_REPLY_TO")

_rate = os.getenv("EMAIL_RATE", "") or "300"
if not _rate.isdecimal() or not int(_rate):
    raise ImproperlyConfigured("EMAIL_RATE must be a whole number of mails a minute, such as 300.")
EMAIL_RATE = int(_rate)


# Signing in

# A slip of the keyboard must not quietly mean no.
_required = os.getenv("REQUIRE_SECOND_FACTOR", "").lower() or "no"
if _required not in ("yes", "true", "1", "no", "false", "0"):
    raise ImproperlyConfigured("REQUIRE_SECOND_FACTOR must be yes or no.")
REQUIRE_SECOND_FACTOR = _required in ("yes", "true", "1")

OIDC_ISSUER = os.getenv("OIDC_ISSUER", "")
OIDC_CLIENT_ID = os.getenv("OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = os.getenv("OIDC_CLIENT_SECRET", "")
OIDC_NAME = ""
if OIDC_ISSUER or OIDC_CLIENT_ID or OIDC_CLIENT_SECRET:
    if not (OIDC_ISSUER and OIDC_CLIENT_ID and OIDC_CLIENT_SECRET):
        raise ImproperlyConfigured(
            "Set all of OIDC_ISSUER, OIDC_CLIENT_ID and OIDC_CLIENT_SECRET, or none."
        )
    _issuer = _split(OIDC_ISSUER)
    _is_local = _issuer.scheme == "http" and _issuer.hostname in LOOPBACK
    if not _issuer.hostname or not (_issuer.scheme == "https" or _is_local):
        raise ImproperlyConfigured("OIDC_ISSUER must look like https://id.example.org.")
    OIDC_NAME = os.getenv("OIDC_NAME", "") or _issuer.hostname
