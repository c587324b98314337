from listbuilder.hosting.demo.samples import Sample
from listbuilder.outcome.results.models import ListRules
from listbuilder.outcome.results.services import start_count
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services import adopt_candidates
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import create_election
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots


def count_sample(sample: Sample, *, officer: User, guard: bool) -> Election:
    """Do what an officer would who uploaded this sample. The worker then counts it."""
    ballots = sample.ballots()
    election = create_election(
        title=str(sample.title),
        description=str(sample.description),
        source=Election.Source.UPLOAD,
        creator=officer,
    )
    adopt_candidates(election=election, ballots=ballots)
    freeze_ballots(election=election, ballot_set=BallotSet.of(ballots), actor=officer)
    rules = ListRules(guard=guard, public_ballots=True, one_officer_certifies=True)
    start_count(election=election, actor=officer, rules=rules)
    return election
