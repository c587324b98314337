"""What is due when, and what a purge leaves alone."""

from datetime import timedelta
from unittest import mock

import pytest
from django.core.exceptions import PermissionDenied
from django.db.models import F
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains

from listbuilder.core.activity.models import Detail, Entry
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.hosting.retention import selectors, services
from listbuilder.hosting.retention.models import Policy
from listbuilder.outcome.results.services import withdraw
from listbuilder.party.members.models import Member
from listbuilder.party.members.services import current_register_id
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.backups import dump
from tests.fixtures.members import MEMBERS
from tests.fixtures.rolls import make_roll
from tests.fixtures.votes import change


def let_pass(days):
    time = timedelta(days=days)
    Entry.objects.update(at=F("at") - time)
    Job.objects.update(created_at=F("created_at") - time)
    Policy.objects.update(changed_at=F("changed_at") - time)


@pytest.fixture
def finished(draft, make_public):
    make_roll(draft.election)
    return make_public(draft).election


@pytest.fixture
def tick(run_jobs):
    def tick():
        services.purge_if_due()
        return len(run_jobs())

    return tick


@pytest.fixture
def order(administrator):
    services.set_period(administrator=administrator, days=0, automatic=False)

    def order(*elections, **more):
        ids = [election.pk for election in elections]
        return services.order_purge(administrator=administrator, days=0, election_ids=ids, **more)

    return order


def test_the_clock_purges_once_the_period_is_over(finished, administrator, tick):
    services.set_period(administrator=administrator, days=30, automatic=True)
    let_pass(29)
    assert tick() == 0
    let_pass(1)
    assert (tick(), RollEntry.objects.count()) == (1, 0)
    let_pass(31)
    assert tick() == 0


def test_the_clock_needs_leave_and_waits_a_day_after_it(finished, administrator, tick):
    let_pass(100)
    assert tick() == 0
    services.set_period(administrator=administrator, days=30, automatic=False)
    let_pass(2)
    assert tick() == 0
    services.set_period(administrator=administrator, days=30, automatic=True)
    assert tick() == 0
    let_pass(1)
    assert tick() == 1


@pytest.mark.parametrize("state", ["setup", "open", "paused", "closed", "frozen"])
def test_an_election_in_progress_is_not_touched(open_vote, order, run_jobs, state):
    run_jobs()
    order(change(open_vote, state=state))
    before = dump()
    run_jobs()
    changed = {name for name, rows in dump().items() if rows != before[name]}
    assert changed == {"activity_detail", "activity_entry", "activity_log", "jobs_job"}
    assert not Entry.objects.filter(log=open_vote.pk, detail=None).exists()


def test_a_list_is_in_progress_until_its_latest_version_is_published(
    draft, make_public, officer, order, run_jobs
):
    def is_due():
        return bool(selectors.due_elections(timezone.now()))

    assert not is_due()
    make_public(draft)
    assert is_due()
    order(draft.election)
    withdraw(version=draft, officer=officer, names=["A"], reason="Moved away.")
    details = Detail.objects.filter(entry__log=draft.election_id)
    before = details.count()
    run_jobs()
    assert not is_due()
    assert details.count() > before
    assert change(draft.election, title="Still whole").purged_at is None


def test_a_purge_whose_worker_died_is_finished_and_logged_once(finished, order, run_jobs):
    job = order(finished)
    with (
        mock.patch.object(services, "delete_in_chunks", side_effect=SystemExit),
        pytest.raises(SystemExit),
    ):
        Run.claim(job.pk, "dying").execute()
    Job.objects.filter(pk=job.pk).update(state="queued")
    run_jobs()
    assert not RollEntry.objects.exists()
    assert Entry.objects.filter(event__in=["purged", "election_purged"]).count() == 2


def test_members_stay_while_a_vote_needs_them(new_vote, import_members, order, run_jobs):
    import_members()
    import_members(MEMBERS.partition("003")[0], lapse=True)
    RollEntry.objects.filter(pk=make_roll(new_vote, 1)[0].pk).update(number="003")
    with pytest.raises(Refusal, match="needs the list of members"):
        order(register_id=current_register_id())
    order()
    run_jobs()
    assert sorted(Member.objects.values_list("number", flat=True)) == ["001", "002", "003"]


def test_a_stale_or_doubled_or_unauthorised_order_is_refused(order, administrator, officer):
    with pytest.raises(Refusal, match="period has changed"):
        services.order_purge(administrator=administrator, days=5, election_ids=[])
    with pytest.raises(Refusal, match="members have changed"):
        order(register_id=1)
    with pytest.raises(PermissionDenied):
        services.order_purge(administrator=officer, days=0, election_ids=[])
    order()
    with pytest.raises(Refusal, match="running already"):
        order()


def test_the_page_sets_the_period_and_shows_what_is_kept(finished, administrator_client):
    url = reverse("retention:overview")
    assertContains(administrator_client.post(url, {"days": 1, "automatic": "on"}), "at least 7")
    assert not Policy.objects.exists()
    assertContains(administrator_client.post(url, {"days": 90}, follow=True), "Kept until")
    assertContains(administrator_client.get(reverse("retention:purge")), "Nothing has outlived")
