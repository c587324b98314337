"""What a restore does to the elections in it, tried without rebuilding the tables."""

import re
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.core.mail.models import Mail
from listbuilder.hosting.backups.models import Restoration
from listbuilder.hosting.backups.services import recover, resume_voting
from listbuilder.office.officers import steps
from listbuilder.office.officers.services import close_voting, extend_voting, open_voting
from listbuilder.office.officers.tasks import keep_the_dates
from listbuilder.office.withdrawing import withdraw_candidate
from listbuilder.setup.elections.models import WrongState
from listbuilder.setup.rolls.credentials import find_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.changes import revoke_credentials
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Envelope
from listbuilder.vote.voting.services import keys
from listbuilder.vote.voting.services.opening import order_opening
from listbuilder.vote.voting.status import shares_at_hand
from tests.fixtures.backups import rankings_of
from tests.fixtures.people import give_role
from tests.fixtures.rolls import make_roll
from tests.fixtures.votes import change, step_of
from tests.fixtures.voting import Voter

HOUR = timedelta(hours=1)
BACKUP_AT = timezone.now() - 2 * HOUR


@pytest.fixture
def election(open_vote):
    """Its invitations have not gone out yet."""
    return open_vote


@pytest.fixture
def voters(election):
    return [Voter(entry) for entry in RollEntry.objects.of(election).order_by("pk")]


def restore(election):
    recover(backup_at=BACKUP_AT)
    election.refresh_from_db()


def url(name, election):
    return reverse(name, args=[election.pk])


def resume(election, officer, **choices):
    choices = {"closes_at": None, "tell_the_roll": False} | choices
    resume_voting(election=election, officer=officer, **choices)


def test_a_paused_vote_takes_no_ballot_and_tells_the_voter_why(election, voters, client):
    voters[0].vote([1])
    form = voters[1].review([2, 1])
    restore(election)

    refused = voters[1].send(form)
    assertContains(refused, "Voting is paused", status_code=409)
    assertContains(refused, election.local_time(BACKUP_AT), status_code=409)
    assertContains(refused, "holds no online ballot of yours", status_code=409)
    assertContains(refused, 'name="ranking" value="2,1"', status_code=409)
    assertContains(voters[0].client.get(voters[0].ballot_url), "holds the last ballot")
    assertContains(client.get(reverse("voting:link", args=["lost"]), follow=True), "paused for now")
    assert Envelope.objects.count() == 1


def test_the_clock_leaves_it_alone_and_a_passed_deadline_needs_a_new_one(
    election, officer, officer_client
):
    restore(change(election, closes_at=timezone.now() - HOUR))
    keep_the_dates()
    assertContains(officer_client.get(url("office:overview", election)), "Resume the vote")
    assertContains(officer_client.post(url("backups:resume", election)), "Enter a date.")
    with pytest.raises(Refusal, match="deadline has passed"):
        resume(election, officer)
    with pytest.raises(WrongState):
        extend_voting(election=election, officer=officer, closes_at=BACKUP_AT, reason="More")

    day = (timezone.now() + 72 * HOUR).date()
    for _double_click in range(2):
        form = {"closes_date": day, "closes_time": "12:00"}
        assert officer_client.post(url("backups:resume", election), form).status_code == 302
    election.refresh_from_db()
    assert (election.state, election.closes_at.date()) == ("open", day)
    assert Entry.objects.filter(event="voting_resumed").count() == 1
    assertNotContains(officer_client.get(url("office:overview", election)), "Restored from")


def test_resuming_cannot_shorten_the_vote(election, officer):
    restore(election)
    with pytest.raises(Refusal, match="must be later"):
        resume(election, officer, closes_at=election.closes_at - HOUR)


def test_the_server_asks_for_its_key_before_voting_goes_on(
    election, officer, officer_client, lose_keys
):
    [key] = shares_at_hand(election.box).values()
    lose_keys()
    restore(election)
    assertContains(officer_client.get(url("backups:resume", election)), "needs its key back")
    with pytest.raises(Refusal, match="key back"):
        resume(election, officer)
    keys.restore_key(election=election, officer=officer, text=key)
    assertContains(officer_client.get(url("voting:box", election)), url("backups:resume", election))
    resume(election, officer)
    assert election.state == "open"


def test_closing_and_extending_is_no_way_round_the_key(election, officer, lose_keys):
    [key] = shares_at_hand(election.box).values()
    lose_keys()
    restore(election)
    close_voting(election=election, officer=officer)
    more_time = {"closes_at": timezone.now() + HOUR, "reason": "The server was down"}
    with pytest.raises(Refusal, match="key back"):
        extend_voting(election=election, officer=officer, **more_time)
    keys.restore_key(election=election, officer=officer, text=key)
    extend_voting(election=election, officer=officer, **more_time)
    assert election.state == "open"


def test_no_mail_leaves_until_the_roll_is_told(election, voters, officer, run_jobs, mailoutbox):
    voters[0].vote([1])
    restore(election)
    run_jobs()
    assert mailoutbox == []

    resume(election, officer, tell_the_roll=True)
    run_jobs()
    assert [mail.subject for mail in mailoutbox] == ["You may need to vote again: Council list"] * 3
    for mail, voter in zip(mailoutbox, voters, strict=True):
        text = " ".join(mail.body.split())
        assert election.local_time(BACKUP_AT) in text
        assert ("please vote now" in text) == (voter is not voters[0])
        assert find_credential(re.search(r"http\S+", text)[0]).entry == voter.entry


def test_invitations_that_were_waiting_go_out_if_the_roll_is_not_told(
    election, officer, run_jobs, mailoutbox
):
    restore(election)
    run_jobs()
    resume(election, officer)
    run_jobs()
    assert [mail.subject for mail in mailoutbox] == ["Your vote: Council list"] * 3
    assert set(Mail.objects.values_list("state", flat=True)) == {"sent"}


def test_officers_repeat_lost_acts_and_may_close_it_as_it_stands(
    election, voters, officer, officer_client
):
    restore(election)
    revoke_credentials(entry=RollEntry.objects.earliest("pk"), reason="Again", officer=officer)
    withdraw_candidate(candidate=election.candidates.first(), officer=officer, reason="Again")
    assert find_credential(voters[0].code) is None
    assertContains(officer_client.get(url("office:close", election)), "no chance")
    officer_client.post(url("office:close", election))
    election.refresh_from_db()
    assert election.state == "closed"


def test_a_second_restore_of_a_paused_vote_keeps_the_first_time(election):
    restore(election)
    recover(backup_at=timezone.now())
    assert Restoration.of(election).backup_at == BACKUP_AT


class TestWithTrustees:
    @pytest.fixture
    def election(self, setup_vote):
        change(setup_vote, key_holder="trustees", threshold=2)
        make_roll(setup_vote, 3, frozen=False)
        return setup_vote

    @pytest.fixture
    def trustees(self, election, officer):
        trustees = [give_role(f"trustee{n}", election, "trustee") for n in range(3)]
        keys.make_key(election=election, officer=officer)
        return trustees

    def prove(self, election, trustees):
        shares = {t: keys.collect_share(election=election, trustee=t) for t in trustees}
        for trustee, text in shares.items():
            keys.prove_share(election=election, trustee=trustee, text=text)
        return shares

    def test_uncollected_shares_are_lost_so_the_key_is_made_again(
        self, election, trustees, officer, lose_keys
    ):
        self.prove(election, trustees[:1])
        lose_keys()
        restore(election)
        with pytest.raises(Refusal, match="Make the key again"):
            open_voting(election=election, officer=officer)
        keys.make_key(election=election, officer=officer)
        self.prove(election, trustees)
        open_voting(election=election, officer=officer)
        assert election.state == "open"

    def test_a_vote_that_was_due_to_open_waits_and_its_shares_are_proved_again(
        self, election, trustees, lose_keys, officer_client
    ):
        shares = self.prove(election, trustees)
        lose_keys()
        restore(change(election, opens_at=timezone.now() - HOUR))
        assert step_of(steps.key, election).blockers
        for trustee, text in shares.items():
            keys.prove_share(election=election, trustee=trustee, text=text)
        assert not step_of(steps.key, election).blockers
        keep_the_dates()
        page = officer_client.get(url("office:overview", election))
        assertContains(page, "Restored from a backup")
        assertContains(page, "Voting did not open")

    def test_shares_in_an_old_key_folder_are_wiped_when_voting_resumes(
        self, election, trustees, officer
    ):
        shares = self.prove(election, trustees)
        open_voting(election=election, officer=officer)
        KeyFolder(election.pk).put(shares[trustees[0]])
        restore(election)
        assert election.box.unlocked
        resume(election, officer)
        assert not election.box.unlocked
        assert shares_at_hand(election.box) == {}

    @pytest.mark.django_db(transaction=True)
    def test_an_opening_that_was_under_way_asks_for_the_shares_again(
        self, election, trustees, officer, lose_keys, run_jobs, finish_vote
    ):
        shares = self.prove(election, trustees)
        open_voting(election=election, officer=officer)
        Voter(RollEntry.objects.earliest("pk")).vote([2, 3])
        close_voting(election=election, officer=officer)
        for trustee in trustees[:2]:
            keys.hand_in_share(election=election, trustee=trustee, text=shares[trustee])
        job = order_opening(election=election, officer=officer)
        Run.claim(job.pk, "a worker of the old server")
        lose_keys()
        restore(election)

        run_jobs()
        job = Job.objects.get(pk=job.pk)
        assert (election.state, job.deaths) == ("closed", 0)
        assert job.reason == "2 more trustees must hand in their shares."
        finish_vote(election, {trustee: shares[trustee] for trustee in trustees[1:]})
        assert rankings_of(election) == [[2, 3]]
