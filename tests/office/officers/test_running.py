import re
from datetime import UTC, datetime, time, timedelta

import pytest
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.office.officers.services import close_if_due, close_voting
from listbuilder.office.officers.tasks import keep_the_dates
from listbuilder.setup.balance.models import Settings
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.models import Box
from tests.fixtures.paper import open_the_envelopes
from tests.fixtures.votes import change
from tests.office.officers.helpers import events, last_entry, url


@pytest.fixture
def election(open_vote):
    return change(open_vote, time_zone="UTC")


@pytest.fixture
def extend(officer_client, election):
    def extend(days, reason="The mail came late."):
        day = timezone.now().date() + timedelta(days=days)
        data = {"closes_date": day, "closes_time": "18:00", "reason": reason}
        response = officer_client.post(url("office:extend", election), data)
        election.refresh_from_db()
        return response, election.closes_at == datetime.combine(day, time(18), UTC)

    return extend


def test_a_waiting_overview_reloads_once_when_the_opening_is_missed(officer_client, election):
    def reloads(page):
        live = re.search(r'hx-get="([^"]*shown=\w+)"', page.text)[1]
        return "HX-Refresh" in officer_client.get(live, headers={"HX-Request": "true"})

    change(election, state="setup")
    waiting = officer_client.get(url("office:overview", election))
    assert not reloads(waiting)
    change(election, opening_missed=True)
    assert reloads(waiting)
    assert not reloads(officer_client.get(url("office:overview", election)))


def test_turnout_is_live_and_the_page_reloads_when_the_vote_moves_on(
    officer_client, officer, election
):
    live = url("office:overview", election) + "?shown=open"
    RollEntry.objects.of(election).filter(number="1").update(has_voted=True)
    response = officer_client.get(live, headers={"HX-Request": "true"})
    assertContains(response, "33.3%")
    assertNotContains(response, "<h1>")

    close_voting(election=election, officer=officer)
    assert officer_client.get(live, headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_closing_early_warns_and_is_logged_as_early_once(officer_client, election):
    assertContains(officer_client.get(url("office:close", election)), "closed early")
    for _click in range(2):
        response = officer_client.post(url("office:close", election), follow=True)
        assertContains(response, "Open the ballot box")
    assert events(election).count("voting_closed_early") == 1


def test_after_the_close_the_postal_votes_come_before_the_box(officer_client, officer, election):
    change(election, paper_rule="paper")
    response = officer_client.post(url("office:close", election), follow=True)
    assertContains(response, "Enter the postal votes, then open the ballot box")
    assertContains(response, "Go to the postal votes")
    assertNotContains(response, "An officer now opens the box")

    open_the_envelopes(election, officer)

    response = officer_client.get(url("office:overview", election))
    assertContains(response, "An officer now opens the box")
    assertNotContains(response, "The box waits")


def test_a_vote_without_ballots_leads_to_a_re_ballot(officer_client, election, run_jobs):
    officer_client.post(url("office:close", election))
    assertContains(officer_client.get(url("voting:box", election)), "Nobody has voted")
    officer_client.post(url("voting:open_box", election))
    run_jobs()
    run_jobs()

    overview = officer_client.get(url("office:overview", election))
    assertContains(overview, "This vote gives no list")
    page = officer_client.get(url("results:list", election))
    assertContains(page, url("office:copy", election))
    assertNotContains(page, "Count again")


def test_a_late_clock_closes_as_of_the_deadline(election):
    keep_the_dates()
    assert change(election, closes_at=timezone.now() - timedelta(hours=1)).state == "open"

    keep_the_dates()

    election.refresh_from_db()
    assert (election.state, election.closed_at) == ("closed", election.closes_at)
    assert (last_entry(election).event, last_entry(election).actor) == ("voting_closed", "")


def test_the_clock_does_not_close_a_vote_that_was_just_extended(election, extend):
    change(election, closes_at=timezone.now())
    as_the_clock_read_it = Election.objects.get(pk=election.pk)
    extend(3)
    close_if_due(election=as_the_clock_read_it)
    assert as_the_clock_read_it.state == "open"


def test_an_extension_is_logged_with_its_reason(election, extend):
    assert extend(9)[1]
    assert str(last_entry(election)).endswith("18:00 UTC. Reason: The mail came late.")


@pytest.mark.parametrize(
    ("days", "reason", "problem"), [(2, "Why not", "must be later than"), (9, " ", "Give a reason")]
)
def test_an_extension_must_be_later_and_have_a_reason(extend, days, reason, problem):
    response, extended = extend(days, reason)
    assertContains(response, problem)
    assert not extended


def test_a_closed_vote_opens_again_on_the_record(election, officer, extend):
    close_voting(election=election, officer=officer)
    assert extend(2)[1]
    assert (election.state, election.closed_at) == ("open", None)
    assert events(election)[-1] == "voting_reopened"


def test_no_vote_opens_again_once_a_share_is_in(election, officer, extend):
    close_voting(election=election, officer=officer)
    Box.objects.update(unlocked=True)
    assertContains(extend(9)[0], "voting cannot start again", status_code=409)
    assert election.state == "closed"


@pytest.mark.parametrize(
    ("state", "withdrawn"), [("open", True), ("closed", True), ("frozen", False)]
)
def test_a_candidate_withdraws_until_the_box_is_open(officer_client, election, state, withdrawn):
    change(election, state=state)
    candidate = election.candidates.get(number=2)
    for _click in range(2):
        officer_client.post(url("office:withdraw", election, candidate.pk), {"reason": "Moved"})
    candidate.refresh_from_db()
    assert candidate.withdrawn == withdrawn
    assert events(election).count("candidate_withdrawn") == withdrawn


def test_the_last_candidate_stays(officer_client, election):
    election.candidates.exclude(number=1).update(withdrawn=True)
    address = url("office:withdraw", election, election.candidates.get(number=1).pk)
    assertContains(officer_client.post(address, {"reason": "Moved"}), "the last candidate")


def test_re_open_nominations_neither_withdraws_nor_counts_as_a_candidate(officer_client, election):
    first, *middle, reopen = election.candidates.all()
    Settings.objects.update_or_create(
        election=election, defaults={"reopen": reopen, "frozen": None}
    )
    election.candidates.filter(pk__in=[c.pk for c in middle]).update(withdrawn=True)
    for candidate, problem in [(reopen, "one of the rules"), (first, "the last candidate")]:
        address = url("office:withdraw", election, candidate.pk)
        assertContains(officer_client.post(address, {"reason": "Moved"}), problem)


def test_officers_of_an_open_vote_are_told_that_no_mail_leaves(officer_client, election, settings):
    settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER
    assertContains(officer_client.get(url("office:overview", election)), "nobody gets any mail")
