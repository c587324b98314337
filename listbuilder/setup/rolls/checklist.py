from collections.abc import Iterator

from django.contrib.humanize.templatetags.humanize import intcomma
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from listbuilder.core.mail.selectors import can_send_mail, test_mail_sent
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.steps import Status, Step
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.drawing import latest_roll, roll_problem


def steps(election: Election) -> Iterator[Step]:
    yield _roll(election)
    if not election.in_hall:
        yield _test_mail(election)


def _roll(election: Election) -> Step:
    latest = latest_roll(election)
    title = _("Choose who may vote")
    url = reverse("rolls:roll" if latest else "rolls:choose", args=[election.pk])
    if problem := roll_problem(election):
        status = Status.WAITING if latest and latest.job and latest.job.is_active else Status.TO_DO
        return Step(40, title, url, status, problem, (problem,))
    size = RollEntry.objects.of(election).count()
    hint = ngettext("%(n)s member is on the roll.", "%(n)s members are on the roll.", size)
    return Step(40, title, url, Status.DONE, hint % {"n": intcomma(size)})


def _test_mail(election: Election) -> Step:
    title, url = _("Send a test mail"), reverse("rolls:mail", args=[election.pk])
    if not can_send_mail():
        hint = _("No mail server is set. Until one is, no member will get an invitation.")
        return Step(70, title, url, Status.TO_DO, hint)
    if test_mail_sent(election.pk):
        return Step(70, title, url, Status.DONE, _("The mail server accepted it."))
    return Step(
        70, title, url, Status.OPTIONAL, _("See that mail arrives before you invite anybody.")
    )
