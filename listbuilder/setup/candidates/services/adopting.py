from counting import Ballots
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election


def adopt_candidates(*, election: Election, ballots: Ballots) -> None:
    """Give an uploaded election its file's candidates, in the transaction that freezes it."""
    Candidate.objects.bulk_create(
        Candidate(
            election=election, number=index + 1, name=name, withdrawn=index in ballots.withdrawn
        )
        for index, name in enumerate(ballots.candidates)
    )
