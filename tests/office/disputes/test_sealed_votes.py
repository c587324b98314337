"""Striking a voter, the least turnout, and abandoning a vote."""

import io
from dataclasses import replace

import pytest
from django.db import connection
from django.urls import get_resolver
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from counting.bundle.archive import BundleError, unpack
from counting.bundle.strikes import check_strikes
from counting.bundle.verify import verify
from listbuilder.core.activity.services import log_links
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.hosting.backups.services import recover
from listbuilder.hosting.retention.selectors import due_elections, votes_to_come
from listbuilder.hosting.retention.services import order_purge, set_period
from listbuilder.office.disputes.tasks import destroy_abandoned_keys
from listbuilder.office.hall.services import check_in
from listbuilder.outcome.audit.checks import checks
from listbuilder.setup.rolls.least_turnout import turnout_obstacle
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.changes import add_entry
from listbuilder.vote.paper.services import check_off
from listbuilder.vote.paper.status import to_open
from listbuilder.vote.voting import status
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box, Envelope
from listbuilder.vote.voting.services import keys
from listbuilder.vote.voting.services.opening import order_opening
from tests.access.visits import walk
from tests.fixtures.backups import rankings_of
from tests.fixtures.paper import open_the_envelopes, typed_twice
from tests.fixtures.people import client_of, give_role
from tests.fixtures.votes import change, close_now
from tests.fixtures.voting import Voter
from tests.office.disputes.conftest import mails_to


def test_a_struck_voter_is_told_and_cannot_vote_again(vote, run_jobs, mailoutbox):
    voter, entry = vote.open(voting=1).voters[0], vote.entries[0]
    waiting = voter.review([2])
    vote.decide("strike", entry)
    assertContains(voter.send(waiting), "struck you from the roll", status_code=403)
    assertContains(voter.client.get(voter.ballot_url), "struck you from the roll", status_code=403)
    assert not Envelope.objects.exists()
    run_jobs()
    [only] = mails_to(mailoutbox, entry.email, "")
    assert "struck" in only.subject
    assert "Dues unpaid." in only.body
    with pytest.raises(Refusal, match="struck already"):
        vote.propose("strike", entry)
    with pytest.raises(Refusal, match="was struck"):
        add_entry(
            election=vote.election,
            number="1",
            name="Again",
            email="",
            reason="",
            officer=vote.first,
        )


def test_the_figures_reconcile_without_the_struck_ballots(vote, finish_vote):
    election = vote.open(voting=4).election
    vote.decide("strike", vote.entries[0])
    close_now(election)
    vote.decide("strike", vote.entries[1])
    vote.decide("strike", vote.entries[5])
    too_late = vote.propose("strike", vote.entries[2])
    version = finish_vote(election)

    assert rankings_of(election) == [[3], [4]]
    assert verify(unpack(io.BytesIO(version.read_bundle()))).struck == (3, 2)
    page = client_of(vote.auditor).get(vote.url("audit:audit"))
    sums = page.text.partition("audit-sums")[2].partition("</table>")[0]
    figures = [int(cell.partition("<")[0]) for cell in sums.split('"number">')[1:]]
    assert figures == [6, 2, 1, 3, 1, 2, 0, 2, 0, 2]
    with pytest.raises(Refusal, match="can be struck only"):
        vote.confirm(too_late)

    links = log_links(election_id=election.pk)
    hidden = [
        (replace(entry, data=entry.data | {"had_voted": False}), digest) for entry, digest in links
    ]
    with pytest.raises(BundleError, match="do not agree"):
        check_strikes(hidden, 2)
    RollEntry.objects.filter(pk=vote.entries[4].pk).update(struck_at=timezone.now())
    failed = [check.claim for check in checks(election, version) if not check.holds]
    assert any("struck voters" in claim for claim in failed)


def test_a_struck_members_postal_envelope_stays_shut(vote, finish_vote):
    election = change(vote.election, paper_rule="paper")
    struck, kept, late = vote.open(voting=2).entries[:3]
    for entry in struck, kept:
        check_off(entry=entry, actor=vote.first)
    vote.decide("strike", struck)
    vote.decide("strike", late)
    with pytest.raises(Refusal, match="Keep their envelope apart"):
        check_off(entry=late, actor=vote.first)
    close_now(election)
    assert [envelope.entry for envelope in to_open(election)] == [kept]
    assertContains(client_of(vote.first).get(vote.url("paper:set_aside")), "they were struck")
    open_the_envelopes(election, vote.first)
    with pytest.raises(Refusal, match="too late"):
        vote.propose("strike", kept)
    typed_twice(election, [vote.first, vote.second], ["A"])
    assert finish_vote(election).result.total == 1


def test_in_a_hall_only_a_delegate_who_was_present_counts_as_struck(vote, finish_vote):
    election = change(vote.election, in_hall=True, least_turnout=100)
    for entry in vote.open().entries[:2]:
        check_in(election=election, entry_id=entry.pk, actor=vote.first)
        Voter(entry).vote([1])
    close_now(election)
    for entry in vote.entries[1:3]:
        vote.decide("strike", entry)
    assert status.strikes(election) == status.Strikes(voters=1, ballots=1)
    assert finish_vote(election).result.total == 1


@pytest.mark.parametrize(("voting", "struck", "met"), [(3, [0, 1], True), (2, [3, 4, 5], False)])
def test_no_strike_tips_the_least_turnout(vote, voting, struck, met):
    election = change(vote.election, least_turnout=50)
    close_now(vote.open(voting).election)
    for index in struck:
        vote.decide("strike", vote.entries[index])
    assert (status.turnout(election).percent >= 50) is not met
    assert status.least_turnout_of(election).met is met
    assert (turnout_obstacle(election) == "") is met


def test_too_low_a_turnout_unseals_nothing_and_asks_for_no_share(vote):
    election = change(vote.election, key_holder="trustees", paper_rule="paper", least_turnout=34)
    trustees = [give_role(f"trustee{n}", election, "trustee") for n in range(3)]
    keys.make_key(election=election, officer=vote.first)
    for trustee in trustees:
        words = keys.collect_share(election=election, trustee=trustee)
        keys.prove_share(election=election, trustee=trustee, text=words)
    close_now(vote.open(voting=2).election)
    for step in (
        lambda: keys.ask_for_shares(election=election, officer=vote.first),
        lambda: keys.hand_in_share(election=election, trustee=trustee, text=words),
        lambda: open_the_envelopes(election, vote.first),
        lambda: order_opening(election=election, officer=vote.first),
    ):
        with pytest.raises(Refusal, match=r"Votes needed: 3\. Votes cast: 2"):
            step()
    assertContains(client_of(vote.first).get(vote.url("voting:box")), "Too few have voted")
    assertNotContains(client_of(trustee).get(vote.url("voting:share")), "Hand in my share")

    check_off(entry=vote.entries[2], actor=vote.first)
    keys.hand_in_share(election=election, trustee=trustee, text=words)
    with pytest.raises(Refusal, match="too late"):
        vote.propose("strike", vote.entries[0])
    vote.decide("abandon")
    assert Mail.objects.filter(kind="destroy_share").count() == 3


def test_a_box_that_is_being_opened_cannot_be_abandoned(vote):
    close_now(vote.open(voting=1).election)
    proposal = vote.propose("abandon")
    order_opening(election=vote.election, officer=vote.first)
    with pytest.raises(Refusal, match="being opened"):
        vote.confirm(proposal)


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_an_abandoned_vote_leaves_no_envelope_or_key_and_can_be_purged(vote, run_jobs, mailoutbox):
    election = change(vote.election, paper_rule="online", least_turnout=50)
    voter = vote.open(voting=2).voters[0]
    waiting, sealed = voter.review([3]), bytes(Envelope.objects.first().sealed)
    assert list(KeyFolder(election.pk).path.iterdir())
    vote.decide("abandon")
    destroy_abandoned_keys()

    assert not Envelope.objects.exists()
    assert not Box.objects.exists()
    assert not list(KeyFolder(election.pk).path.iterdir())
    if connection.vendor == "sqlite":
        for suffix in "", "-wal":
            with open(f"{connection.settings_dict['NAME']}{suffix}", "rb") as file:
                assert sealed not in file.read()
    assertContains(voter.send(waiting), "abandoned this vote", status_code=409)
    run_jobs()
    assert len(mails_to(mailoutbox, voter.entry.email, "abandoned")) == 1
    assert len(mails_to(mailoutbox, vote.auditor.email, "dispute")) == 1
    recover(backup_at=timezone.now())
    election.refresh_from_db()
    assert election.state == "abandoned"

    def every_page_answers():
        for name, path in walk(get_resolver().url_patterns):
            if path.count("<") == 1 and "<uuid:election_id>" in path:
                assert browser.get(vote.url(name)).status_code < 500

    browser = client_of(vote.first)
    every_page_answers()
    run_jobs()
    assert election not in votes_to_come()
    assert election in due_elections(timezone.now())
    set_period(administrator=vote.first, days=0, automatic=False)
    order_purge(administrator=vote.first, days=0, election_ids=[election.pk])
    run_jobs()
    assert not RollEntry.objects.filter(election=election).exists()
    every_page_answers()
    assertContains(browser.get(vote.url("office:overview")), "Votes cast: 2")


def test_a_strike_that_came_too_late_no_longer_waits_on_the_home_page(vote, run_jobs):
    vote.open(voting=2).propose("strike", vote.entries[0])
    second, waits = client_of(vote.second), "another officer has proposed"
    assertContains(second.get("/"), waits)
    close_now(vote.election)
    order_opening(election=vote.election, officer=vote.first)
    run_jobs()
    assertNotContains(second.get("/"), waits)
