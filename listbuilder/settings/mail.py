import re
from email.utils import parseaddr
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

from listbuilder.settings.installation import env, public

NO_MAIL_SERVER = "django.core.mail.backends.dummy.EmailBackend"
EMAIL_BACKEND = NO_MAIL_SERVER
EMAIL_TIMEOUT = 30

# Only SMTP is offered: a console or file backend would keep the members' personal links.
_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}

if EMAIL_URL := env.str("EMAIL_URL", default=""):
    try:
        _server = urlsplit(EMAIL_URL)
        EMAIL_PORT = _server.port or _PORTS[_server.scheme]
        if (
            _server.scheme not in _PORTS
            or not _server.hostname
            or _server.path.strip("/")
            or _server.query
            or _server.fragment
        ):
            raise ValueError
    except (KeyError, ValueError):
        raise ImproperlyConfigured(
            "EMAIL_URL must look like smtp+tls://user:password@mail.example.org:587, and start "
            "with smtp+tls://, smtp+ssl:// or smtp://. In the password, write / as %2F, ? as %3F "
            "and # as %23."
        ) from None
    EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    EMAIL_HOST = _server.hostname
    EMAIL_HOST_USER = unquote(_server.username or "")
    EMAIL_HOST_PASSWORD = unquote(_server.password or "")
    EMAIL_USE_TLS = _server.scheme == "smtp+tls"
    EMAIL_USE_SSL = _server.scheme == "smtp+ssl"


def _address(name: str) -> str:
    value: str = env.str(name, default="")
    if value and not re.fullmatch(r"[\w.+-]+@[\w.-]+", parseaddr(value)[1], re.ASCII):
        raise ImproperlyConfigured(f"{name} must be an address such as vote@example.org.")
    return value


_host = "localhost" if ":" in str(public.hostname) else public.hostname
DEFAULT_FROM_EMAIL = _address("EMAIL_FROM") or f"listbuilder@{_host}"
EMAIL_REPLY_TO = _address("EMAIL_REPLY_TO")

_rate = env.str("EMAIL_RATE", default="") or "300"
if not _rate.isdecimal() or not int(_rate):
    raise ImproperlyConfigured("EMAIL_RATE must be a whole number of mails a minute, such as 300.")
EMAIL_RATE = int(_rate)
