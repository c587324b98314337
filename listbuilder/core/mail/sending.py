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
from django.db.models import Exists, F, Max, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone, translation

from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.core.mail.letters import kinds, render, with_ascii_domain
from listbuilder.core.mail.models import Mail, Server
from listbuilder.core.mail.replies import CLOSING_CONNECTION, Reply, concerns_recipient

logger = logging.getLogger(__name__)

BATCH_SIZE = 50
BATCH_SECONDS = 10

# For a longer wait than this the job ends, and the clock starts another.
LONGEST_SLEEP = timedelta(seconds=3)

RETRY_MINUTES = (1, 5, 15, 30, 60, 120, 240)
PAUSE_SECONDS = (5, 15, 30, 60, 120, 240)

# So many refusals in a row that name no fault of the recipient are taken to concern the sender.
SUSPICIOUS_REFUSALS = 3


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
    connection = get_connection()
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
    except OSError as error:
        raise ServerTrouble(Reply.of(error).text) from error


def _send_next(run: Run, connection: BaseEmailBackend) -> bool:
    """Deal with one mail, and say whether to go on."""
    server = Server.current()
    wait = server.next_at - timezone.now()
    if wait > LONGEST_SLEEP:
        return False
    time.sleep(max(wait.total_seconds(), 0))
    with run.holding():
        # During a pause all take turns, or one urgent mail that is refused would block the rest.
        order = ("due_at", "pk") if server.problem else ("bulk", "due_at", "pk")
        mail = due_mails().select_for_update(skip_locked=True).order_by(*order).first()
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
    _hand_over(mail, message, connection, server)
    return True


def _take_turn() -> bool:
    now = timezone.now()
    gap = timedelta(minutes=1) / settings.EMAIL_RATE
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
            return render(
                letter, to=mail.to, repeated=mail.maybe_doubled, election_id=mail.election_id
            )
    except (InterfaceError, OperationalError):
        raise
    except Exception:
        logger.exception("Mail %s could not be written.", mail)
        mail.state, mail.problem = Mail.State.FAILED, Mail.Problem.BUG
        return None


def _hand_over(
    mail: Mail, message: EmailMessage, connection: BaseEmailBackend, server: Server
) -> None:
    try:
        message.to = [with_ascii_domain(mail.to)]
        connection.send_messages([message])
    except ValueError:  # This address cannot be put into a header.
        _fail(mail, "Invalid address")
    except smtplib.SMTPSenderRefused as error:
        _this_attempt(mail).update(state=Mail.State.WAITING, attempts=F("attempts") - 1)
        raise ServerTrouble(Reply.of(error).text) from None
    except OSError as error:
        reply = Reply.of(error)
        _refused(mail, Reply(reply.code, _without_secrets(reply.text, message)), server)
    else:
        now = timezone.now()
        _this_attempt(mail).update(state=Mail.State.SENT, sent_at=now, problem="", reply="")
        if server.failures:
            Server.objects.update(failures=0, problem="")


def _refused(mail: Mail, reply: Reply, server: Server) -> None:
    """Pause all mail if the reply concerns the sender. Otherwise only this mail is affected."""
    trouble = ServerTrouble(reply.text.replace(mail.to, "…"))  # Every election's officers see it.
    # The server has accepted other mail since it last refused this one.
    singled_out = bool(mail.reply) and not server.problem
    if reply.concerns_sender:
        _put_back(_this_attempt(mail), reply, for_long=singled_out)
        raise trouble
    if reply.code < 500:
        _retry(mail, Mail.Problem.DEFERRED if reply.code else Mail.Problem.CUT_OFF, reply.text)
        if reply.code in (0, CLOSING_CONNECTION):
            raise trouble
        return
    if not singled_out and not concerns_recipient(reply.text):
        earlier = _unexplained_refusals()
        if server.problem or len(earlier) + 1 >= SUSPICIOUS_REFUSALS:
            _put_back(_this_attempt(mail) | Mail.objects.filter(pk__in=earlier), reply)
            raise trouble
    _fail(mail, reply.text)


def _unexplained_refusals() -> list[int]:
    """The mails refused since the server last accepted one, for no fault of the recipient."""
    refused = Mail.objects.filter(state=Mail.State.FAILED, problem=Mail.Problem.REFUSED)
    if last_sent := Mail.objects.aggregate(last=Max("sent_at"))["last"]:
        refused = refused.filter(due_at__gt=last_sent)
    return [pk for pk, text in refused.values_list("pk", "reply") if not concerns_recipient(text)]


def _put_back(mails: QuerySet[Mail], reply: Reply, *, for_long: bool = False) -> None:
    """It costs no attempt. The reply may yet be meant for these mails alone, so others go first."""
    delay = timedelta(seconds=PAUSE_SECONDS[-1 if for_long else 0])
    mails.update(
        state=Mail.State.WAITING,
        attempts=F("attempts") - 1,
        due_at=timezone.now() + delay,
        problem="",
        reply=reply.text,
    )


def _fail(mail: Mail, reply: str) -> None:
    _this_attempt(mail).update(
        state=Mail.State.FAILED, problem=Mail.Problem.REFUSED, reply=reply, due_at=timezone.now()
    )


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


def _without_secrets(reply: str, message: EmailMessage) -> str:
    """A spam filter may quote the link that it dislikes, and replies are stored."""
    body = str(message.body).lower()
    reply = re.sub(r"[\w-]{12,}", lambda word: "…" if word[0].lower() in body else word[0], reply)
    return reply[:500]
