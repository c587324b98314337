from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from listbuilder.settings.installation import env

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
_required = env.str("REQUIRE_SECOND_FACTOR", default="").lower() or "no"
if _required not in ("yes", "true", "1", "no", "false", "0"):
    raise ImproperlyConfigured("REQUIRE_SECOND_FACTOR must be yes or no.")
REQUIRE_SECOND_FACTOR = _required in ("yes", "true", "1")

OIDC_ISSUER: str = env.str("OIDC_ISSUER", default="")
OIDC_CLIENT_ID: str = env.str("OIDC_CLIENT_ID", default="")
OIDC_CLIENT_SECRET: str = env.str("OIDC_CLIENT_SECRET", default="")
OIDC_NAME = ""
if OIDC_ISSUER or OIDC_CLIENT_ID or OIDC_CLIENT_SECRET:
    if not (OIDC_ISSUER and OIDC_CLIENT_ID and OIDC_CLIENT_SECRET):
        raise ImproperlyConfigured(
            "Set all of OIDC_ISSUER, OIDC_CLIENT_ID and OIDC_CLIENT_SECRET, or none."
        )
    _issuer = urlsplit(OIDC_ISSUER)
    _is_local = _issuer.scheme == "http" and _issuer.hostname in ("localhost", "127.0.0.1", "::1")
    if not _issuer.hostname or not (_issuer.scheme == "https" or _is_local):
        raise ImproperlyConfigured("OIDC_ISSUER must look like https://id.example.org.")
    OIDC_NAME = env.str("OIDC_NAME", default="") or _issuer.hostname
