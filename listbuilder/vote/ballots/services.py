from django.db import transaction

from listbuilder.core.activity.services import record
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.vote.ballots.events import BallotsFrozen
from listbuilder.vote.ballots.models import BallotSet


@transaction.atomic
def freeze_ballots(*, election: Election, ballot_set: BallotSet, actor: User | None) -> BallotSet:
    """Store `BallotSet.of(ballots)` for good: an uploaded file, or what was in the box."""
    uploaded = election.source == Election.Source.UPLOAD
    begin_act(election, None, Election.State.SETUP if uploaded else Election.State.CLOSED)
    ballot_set.election = election
    ballot_set.save(force_insert=True)
    election.state = Election.State.FROZEN
    election.save(update_fields=["state"])
    record(
        election.pk,
        BallotsFrozen(total=ballot_set.total, set_sha256=ballot_set.sha256),
        actor=actor,
    )
    return ballot_set
