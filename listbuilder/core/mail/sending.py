"""The worker's side: sends one small batch over one connection.

SMTP cannot promise "exactly once". A mail is marked before it is handed over, so after a crash
or a timeout we know which one is in doubt. That one is sent again, and says that it may be a copy.
"""

import logging
import re
import smtplib
import time
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone, translation

from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.core.mail.letters import kinds
from listbuilder.core.mail.models import Mail, Server
from listbuilder.core.mail.rendering import render

logger = logging.getLogger(__name__)

BATCH_SIZE = 50
BATCH_SECONDS = 10

# For a longer wait than this the job ends, and the clock starts another.
LONGEST_SLEEP = timedelta(seconds=3)

RETRY_MINUTES = (1, 5, 15, 30, 60, 120, 240)
PAUSE_SECONDS = (5, 15, 30, 60, 120, 300)

CLOSING_CONNECTION = 421
# Many servers say this only when they hear the recipient.
SIGN_IN_OR_TLS_REQUIRED = 530


class ServerTrouble(Exception):
    """No mail can be sent just now, through no fault of any one mail."""


def due_mails() -> QuerySet[Mail]:
    # Naming both values of `bulk` lets SQLite use the index for `due_at` too.
    return Mail.objects.filter(
        state=Mail.State.WAITING, bulk__in=[False, True], due_at__lte=timezone.now()
    )


def has_work() -> bool:
    return due_mails().exists() and Server.current().next_at <= timezone.now() + LONGEST_SLEEP


def send_batch(run: Run) -> None:
    recover_cut_off()
    if not has_work():
        return
    reverse("home")  # The first call imports every view, which must not happen under a lock.
    connection = get_connection("listbuilder.core.mail.demo.Mailbox" if settings.DEMO else None)
    try:
        _connect(connection)
        deadline = time.monotonic() + BATCH_SECONDS
        for _ in range(BATCH_SIZE):
            if not _send_next(run, connection) or time.monotonic() > deadline:
                break
    except ServerTrouble as trouble:
        _pause(str(trouble))
    finally:
        with suppress(OSError):
            connection.close()


def recover_cut_off() -> None:
    """Put back the mails whose worker died, or lost the database, while sending them."""
    running = Job.objects.filter(
        pk=OuterRef("job_id"), attempt=OuterRef("job_attempt"), state=Job.State.RUNNING
    )
    for mail in Mail.objects.filter(~Exists(running), state=Mail.State.SENDING):
        _retry(mail, Mail.Problem.CUT_OFF, at_once=True)


def _connect(connection: BaseEmailBackend) -> None:
    try:
        connection.open()
    except OSError as error:  # smtplib's and ssl's errors are of this kind too
        raise ServerTrouble(answer_in(error)[1]) from error


def _send_next(run: Run, connection: BaseEmailBackend) -> bool:
    """Deal with one mail, and say whether to go on."""
    server = Server.current()
    wait = server.next_at - timezone.now()
    if wait > LONGEST_SLEEP:
        return False
    time.sleep(max(wait.total_seconds(), 0))
    with run.holding():
        mail = _next_mail()
        if mail is None:
            return False
        if wait > timedelta(0) and Server.current().next_at > timezone.now():
            return True  # Another worker took this turn while we slept.
        with transaction.atomic():
            message = _write(mail)
            if message is not None and not _take_turn():
                transaction.set_rollback(True)  # It took the turn meanwhile: keep no unsent code.
                return True
        if message is None:
            mail.save()
            return True
        mail.state, mail.attempts = Mail.State.SENDING, mail.attempts + 1
        mail.job_id, mail.job_attempt = run.job.pk, run.job.attempt
        mail.save(update_fields=["to", "state", "attempts", "job_id", "job_attempt"])
    if _hand_over(mail, message, connection) and server.failures:
        Server.objects.update(failures=0, problem="")
    return True


def _next_mail() -> Mail | None:
    """The first of `due_mails` that no other worker holds."""
    return due_mails().select_for_update(skip_locked=True).order_by("bulk", "due_at", "pk").first()


def _take_turn() -> bool:
    now = timezone.now()
    gap = timedelta(0) if settings.DEMO else timedelta(minutes=1) / settings.EMAIL_RATE
    return bool(Server.objects.filter(next_at__lte=now).update(next_at=now + gap))


def _write(mail: Mail) -> EmailMessage | None:
    """The message, or None with the reason noted in `mail`. One bad mail holds up no other."""
    try:
        with transaction.atomic(), translation.override(mail.language):
            letter = kinds()[mail.kind].write(**mail.arguments)
            if letter is None:
                mail.state = Mail.State.DROPPED
                return None
            mail.to = letter.to or mail.to
            return render(letter, to=mail.to, repeated=mail.maybe_doubled)
    except (InterfaceError, OperationalError):
        raise
    except Exception:
        logger.exception("Mail %s could not be written.", mail)
        mail.state, mail.problem = Mail.State.FAILED, Mail.Problem.BUG
        return None


def _hand_over(mail: Mail, message: EmailMessage, connection: BaseEmailBackend) -> bool:
    """Says whether the mail's fate is settled, which shows that the server works."""
    try:
        connection.send_messages([message])
    except ValueError:  # Django cannot put this address into a header.
        _settle(mail, state=Mail.State.FAILED, problem=Mail.Problem.REFUSED, reply="")
    except OSError as error:
        code, reply = answer_in(error)
        reply = _without_secrets(reply, message)
        if isinstance(error, smtplib.SMTPSenderRefused):
            _settle(mail, state=Mail.State.WAITING, attempts=mail.attempts - 1)
            raise ServerTrouble(reply) from None
        if code == SIGN_IN_OR_TLS_REQUIRED:
            # It may be meant for this recipient alone, so the others go first.
            due_at = timezone.now() + timedelta(seconds=2 * PAUSE_SECONDS[-1])
            _settle(mail, state=Mail.State.WAITING, attempts=mail.attempts - 1, due_at=due_at)
            raise ServerTrouble(reply) from None
        if code >= 500:
            _settle(mail, state=Mail.State.FAILED, problem=Mail.Problem.REFUSED, reply=reply)
        else:
            _retry(mail, Mail.Problem.DEFERRED if code else Mail.Problem.CUT_OFF, reply)
            if code in (0, CLOSING_CONNECTION):
                raise ServerTrouble(reply) from None
            return False
    else:
        _settle(mail, state=Mail.State.SENT, sent_at=timezone.now(), problem="", reply="")
    return True


def _retry(mail: Mail, problem: Mail.Problem, reply: str = "", *, at_once: bool = False) -> None:
    given_up = mail.attempts > len(RETRY_MINUTES)
    minutes = 0 if given_up or at_once else RETRY_MINUTES[mail.attempts - 1]
    _this_attempt(mail).update(
        state=Mail.State.FAILED if given_up else Mail.State.WAITING,
        due_at=timezone.now() + timedelta(minutes=minutes),
        problem=problem,
        reply=reply,
        maybe_doubled=mail.maybe_doubled or problem == Mail.Problem.CUT_OFF,
    )


def _settle(mail: Mail, **changes: object) -> None:
    _this_attempt(mail).update(**changes)


def _this_attempt(mail: Mail) -> QuerySet[Mail]:
    return Mail.objects.filter(
        pk=mail.pk, state=Mail.State.SENDING, job_id=mail.job_id, job_attempt=mail.job_attempt
    )


def _pause(problem: str) -> None:
    failures = Server.current().failures
    seconds = PAUSE_SECONDS[min(failures, len(PAUSE_SECONDS) - 1)]
    logger.warning("Mail waits for %d seconds: %s", seconds, problem)
    Server.objects.update(
        failures=failures + 1, problem=problem, next_at=timezone.now() + timedelta(seconds=seconds)
    )


def answer_in(error: OSError) -> tuple[int, str]:
    """The server's status code, or 0 if it gave none, and its words."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if not isinstance(error, smtplib.SMTPResponseException):
        return 0, str(error) or type(error).__name__
    words = error.smtp_error
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    return max(error.smtp_code, 0), " ".join(f"{error.smtp_code} {text}".replace("\0", "").split())


def _without_secrets(reply: str, message: EmailMessage) -> str:
    """A spam filter may quote the link that it dislikes, and replies are stored."""
    body = str(message.body).lower()
    return re.sub(r"[\w-]{12,}", lambda word: "…" if word[0].lower() in body else word[0], reply)[
        :500
    ]
