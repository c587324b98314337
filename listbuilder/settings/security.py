import os

from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from counting.limits import MAX_FILE_BYTES
from listbuilder.core.folders import lasting_secret
from listbuilder.settings.installation import DATA_DIR, PUBLIC_URL, public

# Django's debug pages show what was posted, which may be a ballot.
DEBUG = False

SECRET_KEY = os.getenv("SECRET_KEY", "") or lasting_secret(DATA_DIR / "secret-key")

ALLOWED_HOSTS = [public.hostname, "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
CSRF_FAILURE_VIEW = "listbuilder.core.middleware.stale_form"

# A file, and the rest of its form.
MAX_REQUEST_BYTES = MAX_FILE_BYTES + 1024 * 1024
# A form may have several fields for each of 500 candidates.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

if public.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = public.netloc
    SECURE_REDIRECT_EXEMPT = ["^health/$"]  # A load balancer asks each server directly.
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    # An installation has its host name to itself, so these bind no other site of the party.
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True

_proxies = os.getenv("PROXIES", "") or ("1" if public.scheme == "https" else "0")
if not _proxies.isdecimal():
    raise ImproperlyConfigured("PROXIES must be the number of proxies in front, such as 1.")
PROXIES = int(_proxies)

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}
