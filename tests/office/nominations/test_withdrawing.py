"""Before the count."""

import pytest

from listbuilder.office.nominations.models import Second
from listbuilder.office.officers.services import open_voting
from listbuilder.setup.candidates.models import Photo
from tests.office.nominations.conftest import close_nominations, mails_to


@pytest.fixture
def election(vote):
    return vote


@pytest.mark.parametrize("approved", [False, True])
def test_before_opening_nothing_is_left(election, nominee, decide, approved, run_jobs):
    if approved:
        decide(nominee, approve="")
    assert "You have withdrawn" in nominee.post("withdraw")
    assert (election.candidates.count(), Photo.objects.count(), Second.objects.count()) == (5, 0, 0)
    run_jobs()
    assert "has withdrawn" in mails_to("officer@example.org")[-1].subject
    assert "Seconders: 0 of 2" in nominee.stand()


def test_during_the_vote_the_name_is_struck(election, officer, nominee, decide):
    decide(nominee, approve="")
    close_nominations()
    open_voting(election=election, officer=officer)
    assert "You have withdrawn" in nominee.post("withdraw")
    assert [each.name for each in election.candidates.filter(withdrawn=True)] == ["Vera Vo"]
    assert election.candidates.count() == 6
