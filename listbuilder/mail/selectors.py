from uuid import UUID

from django.conf import settings

from listbuilder.mail.models import Mail


def can_send_mail() -> bool:
    """Whether mail has anywhere to go. If not, it waits in the queue until it has."""
    return bool(settings.DEMO or settings.EMAIL_BACKEND != settings.NO_MAIL_SERVER)


def test_mail_sent(election_id: UUID) -> bool:
    """Whether the mail server has accepted a test mail of this election."""
    return Mail.objects.filter(election_id=election_id, kind="test", state=Mail.State.SENT).exists()
