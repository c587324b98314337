from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import check_log
from listbuilder.core.errors import Refusal
from listbuilder.hosting.demo import published
from listbuilder.hosting.demo.seeding import demo_officer
from listbuilder.hosting.retention.services import order_purge, set_period
from listbuilder.office.disputes.services import propose, set_standing
from listbuilder.office.officers.services import extend_voting
from listbuilder.office.reports.models import FinalFigures
from listbuilder.office.reports.services import require_no_voter
from listbuilder.office.reports.tasks import note_totals
from listbuilder.office.withdrawing import withdraw_candidate
from listbuilder.outcome.audit.services import answer_finding, record_finding
from listbuilder.outcome.results.certifying import publish, sign
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.credentials import find_credential, issue_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.changes import revoke_credentials
from listbuilder.setup.rolls.services.mailing import mail_the_roll
from listbuilder.vote.voting.sealing import fresh_value
from listbuilder.vote.voting.services.casting import Submission, cast_ballot
from tests.fixtures.people import client_of, give_role
from tests.fixtures.votes import change, first_officer, open_now
from tests.fixtures.voting import close_and_order_opening

NAMING = "Because of Voter 7."


def address(election):
    return f"/lists/{election.pk}/report/"


def cast(entries):
    for entry in entries:
        digest = find_credential(issue_credential(entry=entry)).digest
        submission = Submission([1, 2], fresh_value(), str(entry.pk), 0)
        cast_ballot(election_id=entry.election_id, credential=digest, submission=submission)


@pytest.fixture
def eventful(election, run_jobs):
    """Published after two days, with a voter's name in every reason."""
    officer, auditor = first_officer(election), give_role("auditor", election, "auditor")
    open_now(change(election, one_officer_certifies=True), voters=50)
    roll = RollEntry.objects.of(election).order_by("pk")
    entries = list(roll)
    roll.update(region="North")
    roll.filter(pk__gte=entries[25].pk).update(region="South")
    roll.filter(pk=entries[49].pk).update(region="Islet")
    run_jobs()
    cast(entries[:23])
    change(election, opened_at=timezone.now() - timedelta(days=1))
    note_totals()
    cast(entries[25:46])
    note_totals()
    revoke_credentials(entry=entries[6], reason=NAMING, officer=officer)
    propose(election=election, officer=officer, act="strike", reason=NAMING, entry=entries[6])
    withdraw_candidate(candidate=election.candidates.last(), officer=officer, reason=NAMING)
    later = timezone.now() + timedelta(days=9)
    extend_voting(election=election, officer=officer, closes_at=later, reason=NAMING)
    mail_the_roll(election=election, kind="reminder", actor=officer, non_voters_only=True)
    close_and_order_opening(election)
    run_jobs()
    version = election.versions.get()
    finding = record_finding(
        election=election, version=version, auditor=auditor, kind="finding", text=NAMING
    )
    answer_finding(finding=finding, officer=officer, answer=NAMING)
    sign(version=version, officer=officer, fingerprint=version.fingerprint)
    publish(version=version, officer=officer)
    set_standing(election=election, officer=officer, standing="upheld", note=NAMING)
    run_jobs()
    return election


def test_it_tells_the_record_names_no_voter_and_outlasts_a_purge(eventful, client, run_jobs):
    page = client.get(address(eventful))
    report = page.context["report"]

    assert [period.voted for period in report["days"]] == [23, 21]
    assert [(r.name, r.voted, r.roll) for r in report["regions"]] == [
        ("North", 22, 24),
        ("", 21, 25),
    ]
    assert report["roll_changes"] == [("Links revoked", 1, 1), ("Voters struck", 1, 1)]
    assert [line.number for line in report["mailings"]] == [50, None]
    for told in "Voting was extended", "Émile Roux: Withdrew", "43 of 49", "Upheld", "Answered on":
        assertContains(page, told)
    for hidden in "Voter 7", "@example.org", "Islet":
        assertNotContains(page, hidden)

    FinalFigures.objects.all().delete()  # as if the clock had never run
    officer = first_officer(eventful)
    set_period(administrator=officer, days=0, automatic=False)
    order_purge(administrator=officer, days=0, election_ids=[eventful.pk])
    run_jobs()
    assert not RollEntry.objects.exists()
    assert client.get(address(eventful)).text == page.text


def test_until_the_list_is_published_it_is_for_officers_and_auditors(
    draft, make_public, client, auditor_client, trustee_client
):
    url = address(draft.election)
    assertContains(auditor_client.get(url), "Only officers and auditors")
    assert [each.get(url).status_code for each in (client, trustee_client)] == [302, 403]
    make_public(draft)
    assertContains(client.get(url), "The ballots came from a file")


def test_regions_and_days_wait_for_the_end(open_vote, officer_client):
    page = officer_client.get(address(open_vote))
    assertContains(page, "follows once the ballot box is open")
    assert page.context["report"]["figures"] is None


def test_remarks_are_logged_once_quote_what_was_ticked_and_name_no_voter(open_vote, auditor):
    browser, url = (
        client_of(first_officer(open_vote)),
        reverse("reports:remarks", args=[open_vote.pk]),
    )
    sound, naming = (
        record_finding(election=open_vote, version=None, auditor=auditor, kind="finding", text=text)
        for text in ("The notice was late.", "Ask voter2@example.org.")
    )
    assertContains(browser.post(url, {"text": "2, VOTER rang."}), "“Voter 2” is on the roll")
    assertContains(browser.post(url, {"text": "", "quoted": naming.pk}), "is on the roll")
    for _ in range(2):
        browser.post(url, {"text": "It went <b>well.", "quoted": sound.pk})
    answer_finding(finding=sound, officer=first_officer(open_vote), answer=NAMING)

    page = browser.get(address(open_vote))
    assertContains(page, "It went &lt;b&gt;well.")
    assertContains(page, "The notice was late.")
    assertNotContains(page, "voter2@")
    assertNotContains(page, NAMING)
    assert Entry.objects.filter(event="remarks_saved").count() == 1


@pytest.mark.slow
def test_the_demos_published_list_has_a_report_and_a_feed(as_demo, transactional_db, client):
    as_demo()
    published.published_list(demo_officer())
    election = Election.objects.get()

    report = client.get(address(election)).context["report"]
    assert [period.voted for period in report["days"]] == [48, 23, 40, 24]
    assert len(report["regions"]) > 1
    assert check_log(election_id=election.pk)
    feed = client.get(f"/lists/{election.pk}/list.json").json()
    assert feed["version"] == 2
    assert all(place["photo"] for place in feed["places"])


def test_an_officer_who_is_on_the_roll_may_give_their_own_address(open_vote):
    own, other = open_vote.rolls.get().entries.all()[:2]
    own.email, other.email = "creator@example.org", "co-creator@example.org"
    own.save()
    other.save()
    require_no_voter(open_vote, ["Write to Creator@example.org."])
    with pytest.raises(Refusal, match="co-creator@"):
        require_no_voter(open_vote, ["Write to co-creator@example.org."])
