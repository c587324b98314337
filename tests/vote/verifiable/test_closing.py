from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.verifiable import cast_encrypted, publish_trackers
from tests.fixtures.votes import close_now


def test_the_last_ballots_are_published(open_verifiable_vote, run_jobs):
    election = open_verifiable_vote
    first, second, _third = RollEntry.objects.of(election)
    cast_encrypted(first, [1])
    last = [cast_encrypted(first, [2, 1]), cast_encrypted(second, [3])]
    closing = publish_trackers(close_now(election), run_jobs)
    assert closing.trackers.split() == sorted(ballot.tracker for ballot in last)
