from datetime import timedelta
from unittest import mock

import pytest
from django.utils import timezone
from pytest_django.asserts import assertContains

from counting import Ballots
from counting.ballots import lot_order
from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import check_log
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.clock import Clock
from listbuilder.office.officers.services import open_voting
from listbuilder.office.officers.tasks import keep_the_dates
from tests.fixtures.votes import NAMES, change
from tests.forms import form_of
from tests.office.officers.helpers import events, last_entry, url


@pytest.fixture
def election(ready_vote):
    return ready_vote


def click_open(client, election, reviewed):
    response = client.post(url("office:review", election), reviewed, follow=True)
    election.refresh_from_db()
    return response


def test_opening_freezes_logs_and_invites(officer_client, election, run_jobs, mailoutbox):
    page = officer_client.get(url("office:review", election))
    assertContains(page, "3 members may vote.")

    response = click_open(
        officer_client, election, form_of(officer_client, url("office:review", election))
    )
    run_jobs()

    assertContains(response, "Voting is open")
    assert election.state == "open"
    frozen = {"rules_frozen", "candidates_frozen", "lot_drawn", "roll_frozen", "voting_opened"}
    assert frozen <= set(events(election))
    assert check_log(election_id=election.pk)
    assert sorted(mail.to[0] for mail in mailoutbox) == [f"voter{n}@example.org" for n in "123"]


def test_the_lot_is_new_and_is_the_one_that_the_count_will_use(election, officer):
    known_before = election.lot_seed
    open_voting(election=election, officer=officer)

    election.refresh_from_db()
    order = [c + 1 for c in lot_order(Ballots.from_pairs([], NAMES), seed=election.lot_seed)]
    assert election.lot_seed != known_before
    assert [c.number for c in election.candidates.order_by("lot_position")] == order
    logged = Entry.objects.get(event="lot_drawn").data
    assert logged == {"lot_seed": election.lot_seed, "order": order}


def test_a_double_click_opens_once(officer_client, election):
    reviewed = form_of(officer_client, url("office:review", election))
    for _click in range(2):
        assert click_open(officer_client, election, reviewed).status_code == 200
    assert events(election).count("lot_drawn") == 1


def test_an_officer_opens_only_what_they_have_read(officer_client, election):
    reviewed = form_of(officer_client, url("office:review", election))
    election.candidates.filter(number=2).update(name="Somebody Else")

    assertContains(click_open(officer_client, election, reviewed), "Check it again.")
    assert election.state == "setup"


def test_a_late_refusal_leaves_nothing_frozen(election, officer):
    before = events(election)
    refusing = mock.patch("listbuilder.office.officers.services.seal_box", side_effect=Refusal)
    with refusing, pytest.raises(Refusal):
        open_voting(election=election, officer=officer)
    assert events(election) == before
    assert not election.candidates.exclude(lot_position=None).exists()


def test_the_running_clock_keeps_the_dates(election):
    change(election, opens_at=timezone.now())
    with mock.patch("listbuilder.core.jobs.clock.close_old_connections"):
        Clock().tick()
    assert "voting_opened" in events(election)


@pytest.mark.parametrize(("seconds", "state"), [(60, "setup"), (0, "open")])
def test_the_clock_opens_on_time(election, seconds, state):
    change(election, opens_at=timezone.now() + timedelta(seconds=seconds))
    keep_the_dates()
    election.refresh_from_db()
    assert election.state == state


def test_the_clock_tells_the_officers_once_and_does_not_try_again(
    election, officer_client, run_jobs, mailoutbox
):
    change(election, opens_at=timezone.now(), least_choices=9)
    keep_the_dates()
    keep_the_dates()
    run_jobs()

    assert sorted(m.to[0] for m in mailoutbox) == ["creator@example.org", "officer@example.org"]
    assert "rank 9 names" in mailoutbox[0].body
    assert "rank 9 names" in str(last_entry(election))
    assertContains(officer_client.get(url("office:overview", election)), "Voting did not open")

    change(election, least_choices=1)
    keep_the_dates()
    election.refresh_from_db()
    assert election.state == "setup"


def test_a_server_that_slept_through_the_whole_vote_invites_nobody(election):
    now = timezone.now()
    change(election, opens_at=now - timedelta(days=2), closes_at=now - timedelta(days=1))
    keep_the_dates()
    assert "The closing time has passed." in str(last_entry(election))
