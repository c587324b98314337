"""How far the vote, its key and its box have come. Nothing here changes anything."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal
from uuid import UUID

from django.db.models import Count, Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from listbuilder.core.activity.models import Entry
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.rolls.least_turnout import LeastTurnout
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.setup.rolls.unsealing import opened_together
from listbuilder.vote.paper.models import Pile
from listbuilder.vote.voting.events import VoteAbandoned, VoterStruck
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box, Opening, SharedKey
from listbuilder.vote.voting.shared_key import Key, has_sealed, key_of, shares_key
from listbuilder.vote.voting.shares import MOST_SHARES


@dataclass(frozen=True)
class Turnout:
    voted: int
    roll: int

    @property
    def percent(self) -> float:
        return 100 * self.voted / self.roll if self.roll else 0


def turnout(election: Election) -> Turnout:
    """A member who voted both online and by post counts once. A hall counts those present."""
    if election.purged_at and (opening := reconciliation(election)):
        return Turnout(voted=opening.voted, roll=opening.roll)
    if election.state == Election.State.ABANDONED:
        logged = Entry.objects.get(log=election.pk, event=VoteAbandoned.kind).data
        return Turnout(voted=logged["voted"], roll=logged["roll"])
    entries = RollEntry.objects.entitled(election)
    return Turnout(
        **entries.aggregate(voted=Count("pk", filter=RollEntry.TOOK_PART), roll=Count("pk"))
    )


def turnouts(elections: Sequence[Election]) -> dict[UUID, Turnout]:
    """The `turnout` of each, with the same queries for any number of them."""
    found = {election.pk: Turnout(0, 0) for election in elections}
    entries = RollEntry.objects.filter(
        Q(election__in_hall=False) | Q(checked_in_at__isnull=False),
        roll__in=Roll.objects.filter(election__in=elections, published=True),
        struck_at=None,
    )
    counts = entries.values_list("election").annotate(
        voted=Count("pk", filter=RollEntry.TOOK_PART), entitled=Count("pk")
    )
    found |= {pk: Turnout(voted, entitled) for pk, voted, entitled in counts}
    for logged in Entry.objects.filter(log__in=list(found), event=VoteAbandoned.kind):
        found[logged.log_id] = Turnout(logged.data["voted"], logged.data["roll"])
    purged = Opening.objects.filter(election__in=elections, election__purged_at__isnull=False)
    return found | {each.pk: Turnout(each.voted, each.roll) for each in purged.defer("trackers")}


@dataclass(frozen=True)
class Strikes:
    """Those who were entitled to vote until they were struck, and how many of them had voted."""

    voters: int
    ballots: int

    @property
    def without_ballot(self) -> int:
        return self.voters - self.ballots


def strikes(election: Election) -> Strikes:
    """From the log, which outlasts the roll."""
    logged = Entry.objects.filter(log=election.pk, event=VoterStruck.kind)
    return strikes_among(logged)


def strikes_among(log: Iterable[Entry]) -> Strikes:
    logged = [entry.data for entry in log if entry.event == VoterStruck.kind]
    struck = [data for data in logged if data["was_entitled"]]
    return Strikes(len(struck), sum(data["had_voted"] for data in struck))


def least_turnout_of(election: Election) -> LeastTurnout | None:
    """The figures to show, at any time from the opening on, and after a purge too."""
    if not election.least_turnout or election.opened_at is None:
        return None
    return against_least(election.least_turnout, turnout(election), strikes(election))


def against_least(least: int, now: Turnout, struck: Strikes) -> LeastTurnout:
    return LeastTurnout(now.voted + struck.ballots, now.roll + struck.voters, least)


def box_of(election: Election) -> Box | None:
    return Box.objects.filter(election=election).first()


def trustees_of(election: Election) -> list[User]:
    trustees = User.objects.filter(roles__election=election, roles__kind=Role.Kind.TRUSTEE)
    return list(trustees.order_by("name", "email"))


def is_keyholder(election: Election, user: User) -> bool:
    if election.is_verifiable:  # Voting opens only if every trustee holds a part of the key.
        return user in trustees_of(election)
    key = key_of(election)
    return key is not None and key.shares.filter(trustee=user).exists()


def share_handed_in(election: Election) -> bool:
    """Whether the opening has begun, so that voting cannot reopen. Ask under the lock.

    It begins with the first share, or with the opening of the postal envelopes, of any
    list whose box opens with this one.
    """
    lists = opened_together(election)
    if election.uses_paper and Pile.objects.filter(election__in=lists).exists():
        return True
    return Box.objects.filter(election__in=lists, unlocked=True).exists()


def shares_at_hand(key: Key) -> dict[str, str]:
    """The shares that lie in the key folder, by their digests."""
    folder = KeyFolder(key.pk)
    found = {share.digest: folder.get(share.digest) for share in key.shares.all()}
    return {digest: words for digest, words in found.items() if words}


def lacks_key(election: Election) -> bool:
    """Whether the server should hold the key and does not, as after a restore."""
    key = key_of(election)
    return key is not None and key.held_by_server and not shares_at_hand(key)


def reconciliation(election: Election) -> Opening | None:
    """The numbers `roll`, `voted`, `set_aside` and `ballots`, once the box is open."""
    return Opening.objects.filter(election=election).defer("trackers").first()


def trackers(election: Election) -> list[str] | None:
    """The sorted trackers, once the box is open."""
    opening = Opening.objects.filter(election=election).first()
    return opening.trackers.split() if opening else None


def tracker_was_counted(election: Election, tracker: str) -> bool:
    # The database searches, so that a look-up does not fetch the whole list.
    return Opening.objects.filter(election=election, trackers__contains=tracker).exists()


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


def why_new_key(election: Election, key: Key) -> str:
    """Why the key that was made will no longer do, if so."""
    shares = list(key.shares.all())
    if election.key_holder == Election.KeyHolder.SERVER:
        fits = key.held_by_server
    else:
        holders = {share.trustee_id for share in shares}
        trustees = {trustee.pk for trustee in trustees_of(election)}
        fits = key.threshold == election.threshold and holders == trustees
    if not fits:
        return _("Make the key again, since the trustees or the rules for the key have changed.")
    at_hand = shares_at_hand(key)
    wiped = isinstance(key, SharedKey) and key.wiped
    if wiped or any(not share.proved and share.digest not in at_hand for share in shares):
        return _("Make the key again, since the server’s key folder no longer holds it.")
    return ""


def _why_not_with_the_others(election: Election, key: Key | None) -> str:
    """Why a list cannot open under the key that other lists have opened with, if so."""
    if key and not share_handed_in(election):
        if lacks_key(election):
            return _("Give the server its key back first, under “Ballot box”.")
        if not why_new_key(election, key):
            return ""
    return _(
        "The key of the other lists can no longer seal this one. A national officer must leave "
        "it out of the joint vote, under “Ballot boxes”."
    )


def key_status(election: Election) -> tuple[Literal["to_do", "waiting", "done"], str]:
    """Whether the key is ready for the opening of the vote, and a sentence that says why."""
    key = key_of(election)
    if shares_key(election) and has_sealed(opened_together(election)):
        if obstacle := _why_not_with_the_others(election, key):
            return "to_do", obstacle
    elif obstacle := why_no_key(election):
        return "to_do", obstacle
    if key is None:
        return "to_do", _("Make the key with which the ballots are sealed.")
    if fault := why_new_key(election, key):
        return "to_do", fault
    if key.held_by_server:
        if key.shares.filter(collected=False).exists():
            return "to_do", _("Download a copy of the key.")
        return "done", _("The server holds the key, and an officer has a copy.")
    if waiting := key.shares.filter(proved=False).count():
        return "waiting", ngettext(
            "%(count)d trustee has yet to collect their share and prove that they kept it.",
            "%(count)d trustees have yet to collect their shares and prove that they kept them.",
            waiting,
        ) % {"count": waiting}
    return "done", _("Every trustee has proved that they kept their share.")
