import os
import re
from email.utils import parseaddr
from urllib.parse import unquote

from django.core.exceptions import ImproperlyConfigured

from listbuilder.settings.installation import public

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


_host = "localhost" if ":" in str(public.hostname) else public.hostname
DEFAULT_FROM_EMAIL = _address("EMAIL_FROM") or f"listbuilder@{_host}"
EMAIL_REPLY_TO = _address("EMAIL_REPLY_TO")

_rate = os.getenv("EMAIL_RATE", "") or "300"
if not _rate.isdecimal() or not int(_rate):
    raise ImproperlyConfigured("EMAIL_RATE must be a whole number of mails a minute, such as 300.")
EMAIL_RATE = int(_rate)
