"""The key and the preview in the officers' task list."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.steps import Status, Step
from listbuilder.vote.voting.models import Box
from listbuilder.vote.voting.shares import MOST_SHARES
from listbuilder.vote.voting.status import box_of, shares_at_hand, trustees_of


def steps(election: Election) -> Iterator[Step]:
    yield key_step(election)
    yield Step(
        80,
        _("Try the ballot"),
        reverse("voting:preview", args=[election.pk]),
        Status.OPTIONAL,
        _("See it as members will. Nothing is stored."),
    )


def key_step(election: Election) -> Step:
    status, hint = _key_status(election)
    url = reverse("voting:key", args=[election.pk])
    blockers = () if status == Status.DONE else (hint,)
    return Step(60, _("Key to the ballot box"), url, status, hint, blockers)


def why_no_key(election: Election) -> str:
    """What must change before a key can be made, if anything."""
    if election.key_holder == Election.KeyHolder.SERVER:
        return ""
    trustees = len(trustees_of(election))
    if election.threshold < 2:
        return _("Change the rules so that at least two trustees are needed to open the box.")
    if trustees > MOST_SHARES:
        return _("The key can be split among %(most)d trustees at most.") % {"most": MOST_SHARES}
    if trustees <= election.threshold:
        return _(
            "Appoint at least %(least)d trustees: one more than it takes to open the box, "
            "so that a lost share loses nothing."
        ) % {"least": election.threshold + 1}
    return ""


def why_new_key(election: Election, box: Box) -> str:
    """Why the key that was made will no longer do, if so."""
    shares = list(box.shares.all())
    if election.key_holder == Election.KeyHolder.SERVER:
        fits = box.held_by_server
    else:
        holders = {share.trustee_id for share in shares}
        trustees = {trustee.pk for trustee in trustees_of(election)}
        fits = box.threshold == election.threshold and holders == trustees
    if not fits:
        return _("Make the key again, since the trustees or the rules for the key have changed.")
    at_hand = shares_at_hand(box)
    if any(not share.proved and share.digest not in at_hand for share in shares):
        return _("Make the key again, since the server’s key folder no longer holds it.")
    return ""


def _key_status(election: Election) -> tuple[Status, str]:
    if obstacle := why_no_key(election):
        return Status.TO_DO, obstacle
    box = box_of(election)
    if box is None:
        return Status.TO_DO, _("Make the key with which the ballots are sealed.")
    if fault := why_new_key(election, box):
        return Status.TO_DO, fault
    if box.held_by_server:
        if box.shares.filter(collected=False).exists():
            return Status.TO_DO, _("Download a copy of the key.")
        return Status.DONE, _("The server holds the key, and an officer has a copy.")
    if waiting := box.shares.filter(proved=False).count():
        return Status.WAITING, ngettext(
            "%(count)d trustee has yet to collect their share and prove that they kept it.",
            "%(count)d trustees have yet to collect their shares and prove that they kept them.",
            waiting,
        ) % {"count": waiting}
    return Status.DONE, _("Every trustee has proved that they kept their share.")
