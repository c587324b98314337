"""All of a hall's set-up at once."""

from collections.abc import Sequence

from django.db import transaction

from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import create_election
from listbuilder.setup.rolls.models import Selection
from listbuilder.setup.rolls.services.drawing import choose_roll
from listbuilder.vote.voting.services.keys import make_key


@transaction.atomic
def create_hall_vote(
    *,
    creator: User,
    title: str,
    time_zone: str,
    names: Sequence[str],
    selection: Selection,
    advisory: bool,
    language: str = "",
) -> Election:
    """With the usual rules and a key on the server, all of which can still be changed."""
    election = create_election(
        title=title,
        source=Election.Source.VOTE,
        creator=creator,
        time_zone=time_zone,
        language=language,
    )
    election.in_hall, election.advisory = True, advisory
    election.save(update_fields=["in_hall", "advisory"])
    if names:
        add_candidates(election=election, officer=creator, names=names)
    choose_roll(election=election, selection=selection, officer=creator)
    make_key(election=election, officer=creator)
    return election
