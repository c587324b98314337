"""The party's OpenID Connect provider. Authlib is slow to load, so import this only to use it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from joserfc.errors import JoseError
from requests import RequestException

from listbuilder.core.errors import Refusal

logger = logging.getLogger(__name__)

SECONDS_TO_ANSWER = 5


@dataclass(frozen=True)
class Identity:
    email: str
    name: str


def send_to_provider(request: HttpRequest, *, return_to: str) -> HttpResponse:
    with connected() as client:
        response: HttpResponse = client.authorize_redirect(request, return_to)
    return response


def identify(request: HttpRequest) -> Identity:
    """Who has come back. Authlib checks the state, the signature, the nonce and the claims."""
    with connected() as client:
        token = client.authorize_access_token(
            request,
            claims_options={
                "iss": {"values": [client.server_metadata["issuer"]]},
                "aud": {"values": [settings.OIDC_CLIENT_ID]},
            },
        )
        if "id_token" not in token:
            raise AuthlibBaseError("no_id_token")
        claims = token["userinfo"]
        if "email" not in claims or _verified(claims) is None:  # Okta tells only when asked.
            claims = client.userinfo(token=token)
            if claims.get("sub") != token["userinfo"]["sub"]:
                raise AuthlibBaseError("wrong_subject")
    email = claims.get("email")
    # Lower case turns some other letters into Latin ones, which would be another's address.
    plain = isinstance(email, str) and (email.isascii() or email == email.lower())
    if not plain or _verified(claims) not in (True, "true", "1"):
        raise Refusal(_("The provider has not verified your e-mail address."))
    return Identity(email=email.lower(), name=str(claims.get("name") or "")[:200])


def _verified(claims: dict[str, object]) -> object:
    """Microsoft Entra says instead that the owner of the address's domain is verified."""
    return claims.get("email_verified", claims.get("xms_edov"))


@contextmanager
def connected() -> Iterator[Any]:
    """A client that has just read the provider's description, and so knows its current keys."""
    issuer = settings.OIDC_ISSUER.rstrip("/")
    client: Any = OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        server_metadata_url=f"{issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "default_timeout": SECONDS_TO_ANSWER,
        },
    )
    try:
        if str(client.load_server_metadata().get("issuer")).rstrip("/") != issuer:
            raise AuthlibBaseError("wrong_issuer")
        if not client.fetch_jwk_set().get("keys"):
            raise Refusal(_("The provider publishes no signing key, so it can sign nobody in."))
        yield client
    except RequestException as error:
        logger.warning("The OpenID Connect provider failed: %s", type(error).__name__)
        raise Refusal(_("The provider cannot be reached. Try again, or use a password.")) from error
    except (AuthlibBaseError, JoseError) as error:
        logger.warning("A sign-in through OpenID Connect failed: %.60r", error.error)
        raise Refusal(_("The provider did not sign you in. Please try again.")) from error
    # Authlib reports an answer of the wrong shape with any of these.
    except (AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
        logger.warning("The OpenID Connect provider's answer is faulty: %s", type(error).__name__)
        raise Refusal(_("The provider’s answer cannot be read. Use a password.")) from error
