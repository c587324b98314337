from datetime import timedelta

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run, handler
from listbuilder.core.mail.sending import has_work, recover_cut_off, send_batch
from listbuilder.core.mail.services import SENDER, wake_sender


@handler(SENDER)
def send(run: Run) -> None:
    send_batch(run)
    with run.finishing():
        if has_work():
            wake_sender()


@periodic(every=timedelta(seconds=2))
def send_what_is_due() -> None:
    """Starts sending after a pause, for a retry, and once a mail server has been set."""
    recover_cut_off()
    if has_work() and not Job.objects.filter(handler=SENDER, state__in=Job.ACTIVE).exists():
        wake_sender()
