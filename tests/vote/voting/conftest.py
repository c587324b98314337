import pytest

from listbuilder.vote.voting import shares
from listbuilder.vote.voting.models import Envelope
from listbuilder.vote.voting.sealing import Opener
from listbuilder.vote.voting.status import box_of, shares_at_hand


@pytest.fixture
def election(sealed_vote):
    return sealed_vote


def in_the_box(election):
    """Each voter's ranking by member number, read with the key that the server holds."""
    box = box_of(election)
    words = list(shares_at_hand(box).values())
    key = shares.combine(words, threshold=1, public_key=bytes(box.public_key))
    opener = Opener(key, candidates=box.candidates)
    return {
        e.entry.number: list(opener.open(bytes(e.sealed), owner=str(e.pk)).ranking)
        for e in Envelope.objects.filter(entry__election=election).select_related("entry")
    }
