import pytest

from tests.counting.proofs.made_up import RANKINGS, Vote


@pytest.fixture(scope="session")
def counted():
    """A vote and its finished tally. Change neither."""
    vote = Vote()
    return vote, vote.count(vote.ballots(RANKINGS))
