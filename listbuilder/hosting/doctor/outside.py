"""The checks of what lies between the installation and its people."""

import smtplib
import ssl
from collections.abc import Iterator
from email.utils import parseaddr
from urllib.parse import urlsplit

import httpx
import requests
from django.conf import settings
from django.core.mail.backends.smtp import EmailBackend

from listbuilder.core.errors import Refusal
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.replies import SIGN_IN_OR_TLS_REQUIRED, Reply
from listbuilder.core.mail.services import can_send_mail, server_status
from listbuilder.hosting.doctor.findings import SECONDS_TO_ANSWER, Finding
from listbuilder.settings.environment import LOOPBACK

_PAUSED = (
    "Wait for the account's limit to pass, or have the provider raise it or allow EMAIL_FROM. "
    "Mail is tried again at least every five minutes."
)
_PROXY = "Check the proxy's configuration against docs/hosts/server/nginx.conf."
_REMEDIES = {
    301: "The proxy must set X-Forwarded-Proto to https, and pass on the Host header.",
    400: "The web server must have the same PUBLIC_URL, and the proxy pass on the Host header.",
    500: "Mend the faults above, and read the log: journalctl -u listbuilder-web",
    502: "The proxy cannot reach the web server: systemctl status listbuilder-web",
}


def mail() -> Iterator[Finding]:
    """It signs in to the mail server and begins a mail to the sender, but sends nothing."""
    if not can_send_mail():
        text = "No server is set, so members get no invitations by mail."
        yield Finding("Mail", "note", text, "Set EMAIL_URL; see docs/hosts/settings.md.")
        return
    server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    sender = parseaddr(settings.DEFAULT_FROM_EMAIL)[1]
    try:
        with EmailBackend(timeout=SECONDS_TO_ANSWER) as backend:
            assert backend.connection
            backend.connection.ehlo_or_helo_if_needed()
            code, words = backend.connection.mail(sender)
            if code != 250:
                raise smtplib.SMTPSenderRefused(code, words, sender)
            # Postfix keeps its refusal of a sender until it hears a recipient.
            code, words = backend.connection.rcpt(sender)
            if code >= 400 and Reply.of(smtplib.SMTPResponseException(code, words)).concerns_sender:
                raise smtplib.SMTPSenderRefused(code, words, sender)
    except OSError as error:  # smtplib's and ssl's errors are of this kind too
        text = f"{server} cannot be used: {Reply.of(error).text}"
        yield Finding("Mail", "FAULT", text, _mail_remedy(error))
        return
    if problem := server_status().problem:
        text = f"{server} answers, but mail is paused, because it last said: {problem}"
        yield Finding("Mail", "FAULT", text, _PAUSED)
    elif settings.EMAIL_USE_TLS or settings.EMAIL_USE_SSL or settings.EMAIL_HOST in LOOPBACK:
        yield Finding("Mail", "ok", f"{server} answers. Send a test mail from an election, too.")
    else:
        text = f"{server} answers, but the network sees the password and every personal link."
        yield Finding("Mail", "note", text, "Start EMAIL_URL with smtp+tls:// or smtp+ssl://.")


def _mail_remedy(error: OSError) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "Check the user and the password in EMAIL_URL. In them, write % as %25."
    if Reply.of(error).code == SIGN_IN_OR_TLS_REQUIRED:
        return "Write EMAIL_URL as smtp+tls://user:password@host."
    if isinstance(error, smtplib.SMTPSenderRefused):
        return "Set EMAIL_FROM to an address from which this account may send."
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            "In EMAIL_URL, use the host name that the certificate is for. If the party made the "
            "certificate itself, have this machine trust it; see docs/hosts/settings.md."
        )
    return (
        "Check EMAIL_URL: port 587 takes smtp+tls://, and port 465 smtp+ssl://. "
        "Some hosting firms block these ports until you ask."
    )


def public_address() -> Iterator[Finding]:
    subject, url = "Public address", settings.PUBLIC_URL
    try:
        # Unlike the health route, this page is served only if the proxy passes everything on.
        page = httpx.get(public_url("voting:code"), timeout=SECONDS_TO_ANSWER)
    except httpx.HTTPError as error:
        remedy = "Check PUBLIC_URL, its DNS record, and that the proxy or `listbuilder serve` runs."
        if "CERTIFICATE" in str(error):
            remedy = "Get or renew the certificate for this name; see docs/hosts/server.md."
        elif isinstance(error, httpx.ReadTimeout):  # The page waits for a database that is down.
            remedy = _REMEDIES[500]
        yield Finding(subject, "FAULT", f"{url} cannot be reached: {error}", remedy)
        return
    if page.status_code != 200 or settings.CSRF_COOKIE_NAME not in page.cookies:
        text = f"{url} does not show listbuilder's page (status {page.status_code})."
        remedy = _REMEDIES.get(page.status_code, _PROXY)
        if url.startswith("http:") and page.headers.get("Location", "").startswith("https:"):
            remedy = "Start PUBLIC_URL with https://."
        yield Finding(subject, "FAULT", text, remedy)
    elif url.startswith("https:"):
        yield Finding(subject, "ok", f"{url} answers, with a valid certificate.")
    elif urlsplit(url).hostname in LOOPBACK:
        text = f"{url} answers, but links to it work only on this machine."
        yield Finding(subject, "note", text, "Before you invite members, see docs/hosts/server.md.")
    else:
        text = f"{url} is not encrypted, so the network sees every code and ballot."
        yield Finding(subject, "FAULT", text, "Put a TLS proxy in front; see docs/hosts/server.md.")


def provider() -> Iterator[Finding]:
    if not settings.OIDC_ISSUER:
        return
    from listbuilder.party.accounts.provider import connected

    try:
        with connected():
            text = f"{settings.OIDC_ISSUER} answers."
    except Refusal as refusal:
        text = f"{settings.OIDC_ISSUER} does not describe itself as that issuer."
        remedy = "Check OIDC_ISSUER: /.well-known/openid-configuration must open below it."
        if isinstance(refusal.__cause__, (requests.ConnectionError, requests.Timeout)):
            text = f"{settings.OIDC_ISSUER} cannot be reached."
            remedy = "Check OIDC_ISSUER, that the provider runs, and that its certificate is valid."
        elif refusal.__cause__ is None:
            text, remedy = str(refusal), "At the provider, choose a signing key for this client."
        yield Finding("OpenID Connect", "FAULT", text, remedy)
    else:
        yield Finding("OpenID Connect", "ok", text)
