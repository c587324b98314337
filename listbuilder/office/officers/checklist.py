from collections import Counter
from collections.abc import Iterator

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.setup.elections.access import AUDITOR, OFFICER, TRUSTEE
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import date_sentences
from listbuilder.setup.elections.steps import Status, Step


def steps(election: Election) -> Iterator[Step]:
    yield _rules(election)
    yield _dates(election)
    yield _people(election)


def _rules(election: Election) -> Step:
    return Step(
        order=10,
        title=_("Title and rules"),
        url=reverse("office:rules", args=[election.pk]),
        status=Status.DONE if election.rules_checked else Status.OPTIONAL,
        hint=_("You can change them until voting opens.")
        if election.rules_checked
        else _("The usual rules are set. Check them against your party’s statutes."),
    )


def _dates(election: Election) -> Step:
    status = Status.DONE if election.opens_at or election.closes_at else Status.OPTIONAL
    hint, blockers = " ".join(date_sentences(election)), []
    if election.opening_missed:
        hint = _("The planned opening has passed. Open by hand, or set a new time.")
    if election.closes_at and election.closes_at <= timezone.now():
        status, blockers = Status.TO_DO, [_("The closing time has passed. Set a later one.")]
    url = reverse("office:dates", args=[election.pk])
    return Step(20, _("Dates"), url, status, hint, tuple(blockers))


def lacks_second_officer(election: Election) -> bool:
    return not election.one_officer_certifies and election.roles.filter(kind=OFFICER).count() < 2


def _people(election: Election) -> Step:
    held = Counter(election.roles.values_list("kind", flat=True))
    invited = election.role_invitations.filter(expires_at__gt=timezone.now()).count()
    trustees = election.key_holder == Election.KeyHolder.TRUSTEES
    if invited:
        status = Status.WAITING
        hint = _("Invitations that are not yet accepted: %(count)d.") % {"count": invited}
    elif trustees and held[TRUSTEE] <= election.threshold:
        status = Status.TO_DO
        hint = _("Invite the trustees who will share the key.")
    elif lacks_second_officer(election):
        status = Status.OPTIONAL
        hint = _("A second officer must certify the list with you. Invite one now or later.")
    else:
        status = Status.DONE
        hint = _("Officers: %(officers)d. Auditors: %(auditors)d.") % {
            "officers": held[OFFICER],
            "auditors": held[AUDITOR],
        }
    title = _("Officers, trustees and auditors") if trustees else _("Officers and auditors")
    return Step(50, title, reverse("office:people", args=[election.pk]), status, hint)
