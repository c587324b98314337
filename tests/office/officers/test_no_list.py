"""A vote in which no ballot ranks anybody."""

import pytest
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.hosting.retention.selectors import due_elections
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.votes import change, open_now
from tests.fixtures.voting import Voter, close_and_order_opening
from tests.office.officers.helpers import url

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.mark.parametrize("blank_ballots", [0, 1])
def test_it_says_so_can_be_purged_and_only_without_ballots_deleted(
    election, officer_client, run_jobs, blank_ballots
):
    open_now(change(election, blank_allowed=True))
    for entry in RollEntry.objects.of(election)[:blank_ballots]:
        Voter(entry).vote([])
    assert officer_client.post(url("office:delete", election)).status_code == 409
    assert not due_elections(timezone.now())
    close_and_order_opening(election)
    run_jobs()

    page = officer_client.get(url("office:overview", election))
    assertContains(page, "This vote gives no list")
    assertNotContains(page, "did not finish")
    assert list(due_elections(timezone.now())) == [election]

    assertContains(page, "Delete this election", count=1 - blank_ballots)
    officer_client.post(url("office:delete", election))
    assert Election.objects.count() == blank_ballots
    told = [entry for entry in Entry.objects.filter(log=PARTY_LOG) if "nobody had" in str(entry)]
    assert len(told) == 1 - blank_ballots
