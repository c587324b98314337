"""From the close to the published trackers, and what an abandonment or a restore leaves."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains

from listbuilder.core.errors import Refusal
from listbuilder.hosting.backups.services import make_backup, restore_backup, resume_voting
from listbuilder.office.disputes.services import confirm, propose
from listbuilder.office.officers.services import extend_voting
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper.services import check_off
from listbuilder.vote.verifiable.models import CastBallot, Freeze, SigningCredential, Tally
from tests.fixtures.backups import tables_in
from tests.fixtures.paper import open_the_envelopes
from tests.fixtures.verifiable import publish_trackers
from tests.fixtures.votes import change, close_now, first_officer, open_now
from tests.vote.verifiable.conftest import voters_of
from tests.vote.verifiable.helpers import decrypted, in_the_box


def decide(election, second, act, entry=None):
    first = first_officer(election)
    proposal = propose(election=election, officer=first, act=act, entry=entry, reason="Made up.")
    confirm(election=election, officer=second, proposal_id=proposal.pk)
    election.refresh_from_db()


def test_the_box_has_each_last_ballot_but_for_paper_and_strikes(
    election, officer, played_trustees, run_jobs, mailoutbox, client
):
    def look_up(tracker):
        return client.post(reverse("voting:tracker", args=[election.pk]), {"tracker": tracker})

    def listed(name):
        return client.get(reverse(name, args=[election.pk])).text.split()

    open_now(change(election, paper_rule="paper", complaint_minutes=60), voters=5)
    again, by_post, struck, plain, _absent = voters_of(election)
    replaced = again.vote([1])
    receipt = plain.send(plain.review([4, 5])).context
    counted = [again.vote([2, 1]), receipt["tracker"]]
    left_out = [by_post.vote([3]), struck.vote([5])]
    check_off(entry=by_post.entry, actor=officer)
    decide(election, officer, "strike", struck.entry)
    assertContains(look_up(counted[0]), "Come back then")
    with pytest.raises(Refusal, match="postal envelopes"):
        publish_trackers(close_now(election), run_jobs)
    open_the_envelopes(election, officer)
    publish_trackers(election, run_jobs)
    closing = publish_trackers(election, run_jobs)  # as after a double click

    assert listed("verifiable:trackers") == sorted(counted)
    assert listed("verifiable:left_out") == sorted(left_out)
    assert (closing.ballots, closing.displaced, closing.struck) == (2, 1, 1)
    told = {mail.to[0]: mail.body for mail in mailoutbox if "not counted" in mail.subject}
    assert told.keys() == {by_post.entry.email, struck.entry.email}
    assert "postal vote counts" in told[by_post.entry.email]
    assertContains(look_up(f" {counted[0]}\n"), "Your ballot is in the box")
    assertContains(look_up(receipt["receipt"]), "bears the server’s signature")
    assertContains(look_up(receipt["receipt"].replace('"at":"2', '"at":"1')), "did not sign")
    assertContains(look_up(left_out[0]), "This ballot was left out")
    for missing in (replaced, counted[0].swapcase()):
        assertContains(look_up(missing), "was not in the box")
    assertContains(look_up("ABCD"), "not a tracker")
    account = client.get(reverse("verifiable:account", args=[election.pk]))
    assertContains(account, "nothing is proved about the count")
    assertContains(account, election.freeze.fingerprint)

    assert closing.complaints_until == closing.published_at + timedelta(minutes=60)
    assert not CastBallot.objects.exists()
    assert not SigningCredential.objects.exists()
    assert decrypted(election, played_trustees) == [[2, 1], [4, 5]]


def test_voting_can_reopen_only_until_the_trackers_are_published(election, voters, run_jobs):
    def extend():
        later = timezone.now() + timedelta(days=30)
        extend_voting(
            election=election, officer=first_officer(election), closes_at=later, reason="x"
        )

    close_now(election)
    extend()
    voters[0].vote([1])
    assert publish_trackers(close_now(election), run_jobs).ballots == 1
    with pytest.raises(Refusal, match="cannot start again"):
        extend()


def test_an_ordinary_vote_has_no_trackers_to_publish(closed_vote, run_jobs):
    with pytest.raises(Refusal, match="not a verifiable vote"):
        publish_trackers(closed_vote, run_jobs)


def test_a_ballot_that_has_gone_missing_stops_the_archive(election, voters, run_jobs):
    voters[0].vote([1])
    RollEntry.objects.filter(pk=voters[1].entry.pk).update(has_voted=True)
    assert publish_trackers(close_now(election), run_jobs) is None
    assert CastBallot.objects.count() == 1


@pytest.mark.parametrize("published", [False, True])
def test_abandoning_leaves_nothing_to_decrypt(election, officer, voters, run_jobs, published):
    voters[0].vote([1])
    if published:
        publish_trackers(close_now(election), run_jobs)
    decide(election, officer, "abandon")
    assert not any(model.objects.exists() for model in (CastBallot, SigningCredential, Tally))
    assert Freeze.objects.get().server_seed == ""
    assertContains(voters[0].client.get(f"{voters[0].ballot_url}proofs/"), "abandoned this vote")


@pytest.mark.slow
def test_a_restored_vote_goes_on_and_its_backup_has_no_trustees_seed(
    lose_server, election, played_trustees, voters, run_jobs, tmp_path
):
    voters[0].vote([3, 1])
    make_backup(path=tmp_path / "backup.zip")
    voters[1].vote([2])
    held = repr(tables_in(tmp_path / "backup.zip"))
    assert election.freeze.server_seed in held
    assert not any(trustee._seed in held for trustee in played_trustees.values())

    lose_server()
    restore_backup(path=tmp_path / "backup.zip")
    officer = first_officer(election)
    resume_voting(election=election, officer=officer, closes_at=None, tell_the_roll=False)
    voters_of(election)[2].vote([5])
    assert in_the_box(election, played_trustees, run_jobs) == [[3, 1], [5]]
