"""What other apps may ask about a vote. Nothing here changes anything."""

from dataclasses import dataclass

from django.db.models import Count

from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper.status import pile_of
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box, Opening, Share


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
    entries = RollEntry.objects.entitled(election)
    return Turnout(
        **entries.aggregate(voted=Count("pk", filter=RollEntry.TOOK_PART), roll=Count("pk"))
    )


def box_of(election: Election) -> Box | None:
    return Box.objects.filter(election=election).first()


def trustees_of(election: Election) -> list[User]:
    trustees = User.objects.filter(roles__election=election, roles__kind=Role.Kind.TRUSTEE)
    return list(trustees.order_by("name", "email"))


def is_keyholder(election: Election, user: User) -> bool:
    return Share.objects.filter(box=election.pk, trustee=user).exists()


def share_handed_in(election: Election) -> bool:
    """Whether the opening has begun, so that voting cannot reopen. Ask under the lock.

    It begins with the first share, or with the opening of the postal envelopes.
    """
    if election.uses_paper and pile_of(election):
        return True
    return Box.objects.filter(election=election, unlocked=True).exists()


def shares_at_hand(box: Box) -> dict[str, str]:
    """The shares that lie in the key folder, by their digests."""
    folder = KeyFolder(box.pk)
    found = {share.digest: folder.get(share.digest) for share in box.shares.all()}
    return {digest: words for digest, words in found.items() if words}


def lacks_key(election: Election) -> bool:
    """Whether the server should hold the key and does not, as after a restore."""
    box = box_of(election)
    return box is not None and box.held_by_server and not shares_at_hand(box)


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
