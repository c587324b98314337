from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from listbuilder.elections.models import Election
from listbuilder.elections.steps import Status, Step
from listbuilder.nominations.models import Call, Nomination
from listbuilder.nominations.selectors import promises
from listbuilder.rolls.models import Roll


def steps(election: Election) -> Iterator[Step]:
    title, url = _("Nominations"), reverse("nominations:list", args=[election.pk])
    call, blockers = Call.of(election), _broken_promises(election)
    if call is None:
        hint = _("Let members stand and second online, instead of typing the candidates in.")
        yield Step(
            25, title, url, Status.TO_DO if blockers else Status.OPTIONAL, hint, tuple(blockers)
        )
        return
    waiting = Nomination.objects.filter(
        participant__election=election, state=Nomination.State.WAITING
    ).count()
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
    yield Step(25, title, url, status, hint, tuple(blockers))


def _broken_promises(election: Election) -> list[str]:
    exposed = election.tags.filter(public=True, name__in={tag for tag, _name in promises(election)})
    sentence = _("Candidates declared the tag “%(tag)s” as a private one. Make it private again.")
    return [sentence % {"tag": tag} for tag in exposed]
