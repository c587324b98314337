from datetime import timedelta

from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from listbuilder.errors import Refusal
from listbuilder.jobs.models import Queue
from listbuilder.jobs.running import Run, handler
from listbuilder.jobs.services import enqueue
from listbuilder.members.accounts.services import MAIL_HANDLER, password_link
from listbuilder.members.models import Party, User

MINUTES_BEFORE_RETRY = (1, 5, 30)


@handler(MAIL_HANDLER)
def mail_password_link(run: Run, *, user_id: str, failures: int = 0) -> None:
    user = User.objects.get(pk=user_id)
    party = Party.current().name
    body = render_to_string(
        "accounts/password_link.txt", {"account": user, "party": party, "link": password_link(user)}
    )
    subject = _("%(party)s: choose your password") % {"party": " ".join(party.split())}
    try:
        send_mail(subject, body, None, [user.email])
    except OSError as error:  # smtplib's errors are of this kind too.
        if failures == len(MINUTES_BEFORE_RETRY):
            raise Refusal(str(error)) from error
        with run.finishing():
            enqueue(
                MAIL_HANDLER,
                queue=Queue.MAIL,
                arguments={"user_id": user_id, "failures": failures + 1},
                delay=timedelta(minutes=MINUTES_BEFORE_RETRY[failures]),
            )
