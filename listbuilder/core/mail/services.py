from collections.abc import Iterable, Mapping
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.services import enqueue
from listbuilder.core.mail.letters import kinds
from listbuilder.core.mail.models import Mail, Server
from listbuilder.core.mail.selectors import can_send_mail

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
            raise LookupError(f"No mails.py declares the kind {mail.kind}.")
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
