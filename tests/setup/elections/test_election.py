from datetime import UTC, datetime, timedelta

import pytest

from listbuilder.core.errors import Refusal
from listbuilder.setup.elections.models import Election


def test_ballots_are_accepted_until_the_deadline_and_not_at_it(open_vote):
    assert open_vote.accepts_ballots(open_vote.closes_at - timedelta(seconds=1))
    assert not open_vote.accepts_ballots(open_vote.closes_at)


def test_no_ballot_is_accepted_after_an_early_close(frozen_vote):
    assert not frozen_vote.accepts_ballots(frozen_vote.opened_at)


@pytest.mark.parametrize(
    ("zone", "hour", "text"),
    [
        ("Europe/Berlin", 0, "25 October 2026, 02:30 CEST"),
        ("Europe/Berlin", 1, "25 October 2026, 02:30 CET"),
        ("Europe/Istanbul", 1, "25 October 2026, 04:30 UTC+03"),
    ],
)
def test_a_time_is_told_with_its_zone(zone, hour, text):
    moment = datetime(2026, 10, 25, hour, 30, tzinfo=UTC)
    assert Election(time_zone=zone).local_time(moment) == text


def test_an_act_that_waited_for_the_deletion_of_its_election_is_refused(setup_vote):
    Election.objects.filter(pk=setup_vote.pk).delete()
    with pytest.raises(Refusal, match="has been deleted"):
        setup_vote.lock()
