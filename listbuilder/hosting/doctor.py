"""`listbuilder doctor`: looks at each part of an installation, and mends nothing itself."""

import os
import shutil
import smtplib
import sqlite3
import ssl
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from email.utils import parseaddr
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

import requests
from django.conf import settings
from django.core import checks
from django.core.mail.backends.smtp import EmailBackend
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from redis import Redis, RedisError

from listbuilder.core import libsodium
from listbuilder.core.errors import Refusal
from listbuilder.core.folders import require_writable
from listbuilder.core.jobs.models import Queue, Worker, stuck_queues
from listbuilder.core.jobs.queues import CLOCK, SUPERVISOR
from listbuilder.core.jobs.tasks import embedded_broker
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.replies import SIGN_IN_OR_TLS_REQUIRED, Reply
from listbuilder.core.mail.services import can_send_mail, server_status
from listbuilder.settings.environment import LOOPBACK
from listbuilder.setup.elections.models import Election

SECONDS_TO_ANSWER = 5

# Several of the largest uploads, and their copies in the database's log.
LEAST_FREE_BYTES = 1024**3

WEAK_SECRET_KEY = "security.W009"

_PROXY = "Check the proxy's configuration against docs/hosts/server/nginx.conf."
_REMEDIES = {
    301: "The proxy must set X-Forwarded-Proto to https, and pass on the Host header.",
    400: "The web server must have the same PUBLIC_URL, and the proxy pass on the Host header.",
    500: "Mend the faults above, and read the log: journalctl -u listbuilder-web",
    502: "The proxy cannot reach the web server: systemctl status listbuilder-web",
}


@dataclass(frozen=True)
class Finding:
    subject: str
    verdict: Literal["ok", "note", "FAULT"]
    text: str
    remedy: str = ""


Check = Callable[[], Iterator[Finding]]


def examine(checks: Mapping[str, Check], *, seconds: float) -> Iterator[Finding]:
    """Run them side by side, and leave behind any that hangs. The keys name their subjects."""
    found: dict[str, list[Finding]] = {subject: [] for subject in checks}

    def run(subject: str) -> None:
        try:
            for finding in checks[subject]():
                found[subject].append(finding)
        except Exception as error:
            # The repr of an error may quote a password.
            text = f"It could not be checked: {type(error).__name__}: {error}"
            found[subject].append(Finding(subject, "FAULT", text))
        finally:
            connection.close()

    threads = {name: threading.Thread(target=run, args=[name], daemon=True) for name in checks}
    for thread in threads.values():
        thread.start()
    deadline = time.monotonic() + seconds
    for subject, thread in threads.items():
        thread.join(max(deadline - time.monotonic(), 0))
        hangs = thread.is_alive()
        yield from list(found[subject])
        if hangs:
            remedy = "See whether it is overloaded, or whether a firewall drops the connection."
            yield Finding(subject, "FAULT", f"No answer within {seconds:g} seconds.", remedy)


def database() -> Iterator[Finding]:
    """And the workers and the clock, whose heartbeats are in it."""
    finding = _schema()
    yield finding
    if finding.verdict == "ok":
        yield from _workers_and_clock()
    else:
        yield Finding("Workers, clock", "note", "Not checked, as that needs the database.")


def _schema() -> Finding:
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite" and not Path(name).exists():
        remedy = "Give --data and DATABASE_URL as the server has them, or run: listbuilder migrate"
        return Finding("Database", "FAULT", f"There is none at {name}.", remedy)
    try:
        executor = MigrationExecutor(connection)
    except Error as error:
        remedy = "Check DATABASE_URL, and that the server runs. On Debian: pg_lsclusters"
        if connection.vendor == "sqlite":
            remedy = f"Check who owns {name}. If it is damaged, restore a backup."
        return Finding("Database", "FAULT", f"It cannot be used: {error}", remedy)
    if plan := executor.migration_plan(executor.loader.graph.leaf_nodes()):
        text = f"It is not up to date. Migrations to apply: {len(plan)}."
        return Finding("Database", "FAULT", text, "Run: listbuilder migrate")
    return Finding("Database", "ok", f"{connection.display_name}, {name}, up to date.")


def _workers_and_clock() -> Iterator[Finding]:
    alive = Counter(Worker.objects.alive().values_list("queue", flat=True))
    stuck = stuck_queues()
    for queue in Queue:
        subject = f"Worker: {queue}"
        if alive[queue] and queue in stuck:
            remedy = "Check the broker and the clock, and that all parts have the same REDIS_URL."
            yield Finding(subject, "FAULT", "It is idle, though a job waits.", remedy)
        elif alive[queue]:
            yield Finding(subject, "ok", f"{alive[queue]} running.")
        elif alive[SUPERVISOR] and queue not in stuck:
            yield Finding(subject, "ok", "`serve` starts it when it has work.")
        else:
            remedy = _how_to_start(f"listbuilder-worker@{queue}")
            yield Finding(subject, "FAULT", "None has been heard from for 30 seconds.", remedy)
    if alive[CLOCK]:
        yield Finding("Clock", "ok", "Running.")
    else:
        text = "It has been silent for 30 seconds, so nothing that is due at a set time is done."
        yield Finding("Clock", "FAULT", text, _how_to_start("listbuilder-clock"))


def _how_to_start(service: str) -> str:
    return f"Run: systemctl restart {service} (without systemd: listbuilder serve)"


def broker() -> Iterator[Finding]:
    file = embedded_broker()
    try:
        if file is None:
            with Redis.from_url(
                settings.CELERY_BROKER_URL,
                socket_connect_timeout=SECONDS_TO_ANSWER,
                socket_timeout=SECONDS_TO_ANSWER,
                retry=None,
            ) as redis:
                redis.set("listbuilder:doctor", 1, ex=1)  # With a full disk it only answers reads.
        elif file.exists():
            with closing(sqlite3.connect(file, timeout=SECONDS_TO_ANSWER)) as messages:
                messages.execute("BEGIN IMMEDIATE")
    except (RedisError, ValueError) as error:
        remedy = "Check REDIS_URL, and that the server runs: systemctl status redis-server"
        yield Finding("Broker", "FAULT", f"Redis cannot be used: {error}", remedy)
    except sqlite3.Error as error:
        remedy = f"Stop listbuilder, delete {file} and start again. No job is lost."
        yield Finding("Broker", "FAULT", f"Its file cannot be used: {error}", remedy)
    else:
        yield Finding("Broker", "ok", f"Embedded, {file}." if file else "Redis answers.")


def key_folder() -> Iterator[Finding]:
    folder = Path(settings.KEY_DIR)
    try:
        require_writable(folder)
        shut = [path for path in folder.glob("*") if not os.access(path, os.R_OK | os.W_OK)]
        if shut:
            raise PermissionError(0, f"{shut[0].name} belongs to somebody else")
    except OSError as error:
        remedy = "Check KEY_DIR, and give the folder to the user who runs listbuilder (chown -R)."
        yield Finding("Key folder", "FAULT", f"{folder} cannot be used: {error.strerror}.", remedy)
        return
    if os.name == "posix" and folder.exists() and folder.stat().st_mode & 0o077:
        text = f"{folder} is open to other users."
        yield Finding("Key folder", "FAULT", text, f"Run: chmod 700 {folder}")
    else:
        yield Finding("Key folder", "ok", f"{folder} is private and can be written.")


def disk() -> Iterator[Finding]:
    free = shutil.disk_usage(settings.DATA_DIR).free
    text = f"{free / 1024**3:,.1f} GB are free for {settings.DATA_DIR}."
    if free < LEAST_FREE_BYTES:
        yield Finding("Disk", "FAULT", text, "Make room. A full disk stops the vote.")
    else:
        yield Finding("Disk", "ok", text)


def browser_library() -> Iterator[Finding]:
    """No backup holds it, so a new server or environment lacks it in the middle of a vote."""
    subject = "Verifiable votes"
    if libsodium.is_there():
        yield Finding(subject, "ok", f"libsodium.js {libsodium.VERSION} is there.")
        return
    remedy = f"{libsodium.HOW_TO_FETCH} (and then restart)"
    votes = Election.objects.filter(key_holder=Election.KeyHolder.VERIFIABLE)
    if _schema().verdict == "ok" and votes.exclude(state__in=Election.OVER).exists():
        yield Finding(subject, "FAULT", "One cannot go on, as libsodium.js is missing.", remedy)
    else:
        yield Finding(subject, "note", "They are not offered without libsodium.js.", remedy)


def security() -> Iterator[Finding]:
    if not settings.PUBLIC_URL.startswith("https:"):
        return  # The check of the public address tells of that.
    warnings = checks.run_checks(tags=[checks.Tags.security], include_deployment_checks=True)
    for warning in warnings:
        if warning.id == WEAK_SECRET_KEY:
            remedy = "Set SECRET_KEY to what this prints: openssl rand -hex 32"
            yield Finding("Security", "FAULT", "The secret key could be guessed.", remedy)
        else:
            yield Finding("Security", "FAULT", warning.msg)
    if not warnings:
        yield Finding("Security", "ok", "Django's deployment checks pass.")


_PAUSED = (
    "Wait for the account's limit to pass, or have the provider raise it or allow EMAIL_FROM. "
    "Mail is tried again at least every five minutes."
)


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
    if _schema().verdict == "ok" and (problem := server_status().problem):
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
        page = requests.get(
            public_url("voting:code"), timeout=SECONDS_TO_ANSWER, allow_redirects=False
        )
    except requests.RequestException as error:
        remedy = "Check PUBLIC_URL, its DNS record, and that the proxy or `listbuilder serve` runs."
        if "CERTIFICATE" in str(error):
            remedy = "Get or renew the certificate for this name; see docs/hosts/server.md."
        elif isinstance(error, requests.ReadTimeout):  # The page waits for a database that hangs.
            remedy = _REMEDIES[500]
        yield Finding(subject, "FAULT", f"{url} cannot be reached: {_first_cause(error)}", remedy)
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


def _first_cause(error: BaseException) -> BaseException:
    """requests wraps it in three errors, whose words say little."""
    return _first_cause(error.__context__) if error.__context__ else error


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


CHECKS = {
    "Database": database,
    "Broker": broker,
    "Key folder": key_folder,
    "Disk": disk,
    "Mail": mail,
    "Public address": public_address,
    "OpenID Connect": provider,
    "Verifiable votes": browser_library,
    "Security": security,
}
