"""Queueing mail, and asking whether it leaves."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.services import enqueue
from listbuilder.core.mail.letters import kinds
from listbuilder.core.mail.models import Mail, Server

SENDER = "mail.send"


def send_mail(
    *,
    kind: str,
    to: str,
    arguments: Mapping[str, object] | None = None,
    election_id: UUID | None = None,
    entry_id: int | None = None,
    language: str = "",
) -> Mail:
    """Have the worker send a mail if the caller's transaction commits. English is the default.

    `arguments` go to the kind's function. They are stored, so they never hold a secret. If the
    mail fails, the officers of `election_id` see it and can send it again.
    """
    plain = {k: str(v) if isinstance(v, UUID) else v for k, v in (arguments or {}).items()}
    mail = Mail(kind=kind, to=to, arguments=plain, election_id=election_id, entry_id=entry_id)
    mail.language = language
    queue_mails(mails=[mail])
    return mail


@transaction.atomic
def queue_mails(*, mails: Iterable[Mail]) -> None:
    mails = list(mails)
    for mail in mails:
        if mail.kind not in kinds():
            raise LookupError(f"No mails.py listed in hosting/apps.py declares {mail.kind}.")
        mail.language = mail.language or settings.LANGUAGE_CODE
    Mail.objects.bulk_create(mails)
    wake_sender()


@transaction.atomic
def send_again(*, mails: QuerySet[Mail]) -> int:
    """Give those of these mails that did not get through a new start, and count them."""
    now = timezone.now()
    count = mails.filter(Mail.TROUBLED).update(
        state=Mail.State.WAITING, attempts=0, problem="", reply="", due_at=now
    )
    try_server_now()
    return count


def try_server_now() -> None:
    """Cut short the pause that follows a failure of the mail server."""
    Server.objects.filter(failures__gt=0).update(next_at=timezone.now())
    wake_sender()


def wake_sender() -> None:
    """Two senders at once do no harm, so this takes no lock that a request could wait for."""
    if can_send_mail() and not Job.objects.filter(handler=SENDER, state=Job.State.QUEUED).exists():
        enqueue(SENDER, queue=Queue.MAIL, cancellable=False)


def can_send_mail() -> bool:
    """Whether mail has anywhere to go. If not, it waits in the queue until it has."""
    return bool(settings.EMAIL_BACKEND != settings.NO_MAIL_SERVER)


def test_mail_sent(election_id: UUID) -> bool:
    """Whether the mail server has accepted a test mail of this election."""
    return Mail.objects.filter(election_id=election_id, kind="test", state=Mail.State.SENT).exists()


@dataclass(frozen=True)
class ServerStatus:
    """Why mail may not be leaving, for templates/core/mail/status.html."""

    is_set: bool
    problem: str
    lacks_worker: bool


def server_status() -> ServerStatus:
    oldest = Job.objects.filter(queue=Queue.MAIL, state__in=Job.ACTIVE).order_by("due_at").first()
    problem = Server.objects.values_list("problem", flat=True).first()
    return ServerStatus(
        is_set=can_send_mail(),
        problem=problem if problem and Mail.objects.filter(state__in=Mail.PENDING).exists() else "",
        lacks_worker=oldest is not None and oldest.obstacle() == "no worker",
    )


def is_sending() -> bool:
    return Job.objects.filter(queue=Queue.MAIL, state__in=Job.ACTIVE).exists()
