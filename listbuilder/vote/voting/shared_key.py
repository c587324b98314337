"""Which key seals an election: its own, or the one that a selection's lists share."""

from collections.abc import Sequence

from django.urls import reverse

from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.models import Box, SharedKey

State = Election.State
Key = Box | SharedKey

# A shared key is as far on as the first of these states that any of its lists is in.
LEADING_STATES = [
    State.OPEN,
    State.PAUSED,
    State.CLOSED,
    State.FROZEN,
    State.SETUP,
    State.ABANDONED,
]


def shares_key(election: Election) -> bool:
    return election.is_joint and not election.is_verifiable


def key_of(election: Election) -> Key | None:
    if shares_key(election):
        return SharedKey.objects.filter(selection=election.selection_id).first()
    return Box.objects.filter(election=election).first()


def leading_list(lists: Sequence[Election]) -> Election:
    """The list that stands for them all on the pages of their key."""
    return min(lists, key=lambda each: LEADING_STATES.index(State(each.state)))


def has_sealed(lists: Sequence[Election]) -> bool:
    """Whether ballots of these lists depend on their key, or did until they were counted."""
    return any(each.state not in (State.SETUP, State.ABANDONED) for each in lists)


def is_spent(lists: Sequence[Election]) -> bool:
    """Whether their key has no box left to open, and none left to seal."""
    return leading_list(lists).state in Election.OVER if lists else True


def key_url(election: Election, page: str) -> str:
    """A shared key's pages are the selection's, under the same names."""
    if shares_key(election):
        return reverse(f"selections:{page}", args=[election.selection_id])
    return reverse(f"voting:{page}", args=[election.pk])
