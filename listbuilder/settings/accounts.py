import os

from django.core.exceptions import ImproperlyConfigured

from listbuilder.settings.addresses import LOOPBACK, split

AUTH_USER_MODEL = "members.User"
AUTHENTICATION_BACKENDS = ["listbuilder.members.accounts.gate.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "accounts:sign_in"
LOGOUT_REDIRECT_URL = "home"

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
    _issuer = split(OIDC_ISSUER)
    _is_local = _issuer.scheme == "http" and _issuer.hostname in LOOPBACK
    if not _issuer.hostname or not (_issuer.scheme == "https" or _is_local):
        raise ImproperlyConfigured("OIDC_ISSUER must look like https://id.example.org.")
    OIDC_NAME = os.getenv("OIDC_NAME", "") or _issuer.hostname
