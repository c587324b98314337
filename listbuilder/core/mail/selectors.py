from dataclasses import dataclass
from uuid import UUID

from django.conf import settings

from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.mail.models import Mail, Server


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
