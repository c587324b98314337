from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from listbuilder.office.nominations.models import Call, Nomination
from listbuilder.office.nominations.selectors import promises
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.steps import Status, Step
from listbuilder.setup.rolls.models import Roll


def steps(election: Election) -> Iterator[Step]:
    yield _nominations(election)
    promised = {tag for tag, _name in promises(election)}
    for tag in election.tags.filter(public=True, name__in=promised):
        hint = _("Candidates declared the tag “%(tag)s” as a private one. Make it private again.")
        hint %= {"tag": tag}
        url = reverse("balance:tag", args=[election.pk, tag.pk])
        yield Step(26, _("Keep a tag private"), url, Status.TO_DO, hint, (hint,))


def _nominations(election: Election) -> Step:
    title, url = _("Nominations"), reverse("nominations:list", args=[election.pk])
    call = Call.of(election)
    if call is None or not call.has_dates:
        hint = _("Let members stand and second online, instead of typing the candidates in.")
        return Step(25, title, url, Status.OPTIONAL, hint)
    waiting = Nomination.objects.filter(
        participant__election=election, state=Nomination.State.WAITING
    ).count()
    blockers = []
    if waiting:
        undecided = ngettext(
            "%(count)d nomination awaits a decision.",
            "%(count)d nominations await a decision.",
            waiting,
        )
        blockers.append(undecided % {"count": waiting})
    if call.has_closed:
        status, hint = Status.TO_DO if blockers else Status.DONE, _("Nominations have closed.")
    else:
        hint = _("Voting cannot open until nominations close on %(time)s.")
        hint %= {"time": election.local_time(call.closes_at)}
        status, blockers = Status.WAITING, [hint, *blockers]
        if Roll.of(election) is None:
            status = Status.TO_DO
            blockers.append(_("Choose the roll, since only its members can stand."))
    return Step(25, title, url, status, hint, tuple(blockers))
