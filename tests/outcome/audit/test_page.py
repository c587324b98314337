import io
from dataclasses import replace

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from counting.bundle.archive import unpack
from counting.bundle.verify import verify
from counting.chain import START
from counting.result import dump_result
from listbuilder.core.activity.models import Entry, Log
from listbuilder.office.officers.services import open_voting
from listbuilder.outcome.results.models import VersionFiles, _load_result
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.models import Opening
from tests.fixtures.lists import add_rule, page_of
from tests.fixtures.votes import NAMES, change, make_ready
from tests.fixtures.voting import Voter, close_and_order_opening


@pytest.fixture
def election(setup_vote):
    return change(setup_vote, blank_allowed=True)


@pytest.fixture
def version(transactional_db, election, officer, run_jobs):
    """Of six members, four vote under a zipper rule. One ballot is blank."""
    add_rule(election, officer, NAMES[3:], alternate=True)
    open_voting(election=make_ready(election, voters=6), officer=officer)
    rankings = [[1, 2, 4], [1, 2, 4], [2, 1], []]
    for entry, ranking in zip(RollEntry.objects.of(election), rankings, strict=False):
        Voter(entry).vote(ranking)
    close_and_order_opening(election)
    run_jobs()
    return election.versions.get()


def page(election, *number):
    return reverse("audit:version" if number else "audit:audit", args=[election.pk, *number])


def failing(client, election):
    return [
        check.claim for check in client.get(page(election)).context["checks"] if not check.holds
    ]


def test_a_vote_reconciles_and_its_bundle_verifies(auditor_client, election, version):
    response = auditor_client.get(page(election))

    shown = response.context
    assert [check.holds for check in shown["checks"]] == [True] * 9
    assert (shown["opening"].roll, shown["not_voted"], shown["invalid"]) == (6, 2, 1)
    assert shown["tied_rounds"] > 0
    assertContains(response, version.fingerprint)
    bundle = b"".join(auditor_client.get(page_of(version, "bundle")))
    found = verify(unpack(io.BytesIO(bundle)))
    assert found.result.order[:2] == [NAMES[0], NAMES[3]]
    assert len(found.logged) == 6


def test_each_kind_of_meddling_fails_its_own_check(auditor_client, election, version):
    def rewrite_the_log():
        Entry.objects.filter(log=election.pk, number=2).update(actor="somebody else")
        assert "follows from" in failing(auditor_client, election)[0]
        head = START
        for entry in Entry.objects.filter(log=election.pk):
            entry.previous = head
            head = entry.hash = entry.hashed().hash
            entry.save()
        Log.objects.filter(pk=election.pk).update(head=head)

    def swap_the_list():
        swapped = replace(version.result, listed=version.result.listed[::-1])
        VersionFiles.objects.update(record=dump_result(swapped))
        _load_result.cache_clear()

    seen = set()
    for meddle, claim in [
        (lambda: RollEntry.objects.update(has_voted=True), "The roll marks"),
        (lambda: Opening.objects.update(trackers="A\nB\nC\nD"), "one tracker"),
        (lambda: Opening.objects.update(set_aside=1), "Every envelope"),
        (rewrite_the_log, "only been added to"),
        (swap_the_list, "on these pages"),
        (lambda: election.versions.update(fingerprint="0" * 64), "fingerprint"),
        (lambda: type(version.election.ballot_set).objects.update(sha256="0"), "stored ballots"),
    ]:
        meddle()
        now = set(failing(auditor_client, election))
        assert any(claim in new for new in now - seen), claim
        seen = now
    assertContains(auditor_client.get(page(election)), "checks fail")


def test_an_auditor_approves_once_and_officers_see_it(
    auditor_client, officer_client, election, version
):
    for _click in range(2):
        auditor_client.post(page(election, 1), {"kind": "approval", "text": "<b>Verified</b>"})

    assert election.findings.get().version == version
    assert Entry.objects.get(event="version_approved").data["fingerprint"] == version.fingerprint
    response = officer_client.get(page(election))
    assertContains(response, "&lt;b&gt;Verified")
    assertNotContains(response, "Put this on record")
    assertNotContains(response, "Download the audit bundle")
    assertContains(officer_client.get(page_of(version, "list")), "The auditors")


def test_before_the_count_there_are_findings_but_no_approval(auditor_client, election):
    assertContains(auditor_client.post(page(election), {"kind": "approval"}), "There is a problem")
    assertContains(auditor_client.post(page(election), {"kind": "finding"}), "Say what you found")
    auditor_client.post(page(election), {"kind": "finding", "text": "A name is misspelt."})

    assert election.findings.get().version is None
    assertContains(auditor_client.get(page(election)), "A name is misspelt.")


def test_only_auditors_record_and_only_they_and_officers_read(
    election, officer_client, trustee_client, outsider_client, client
):
    finding = {"kind": "finding", "text": "x"}
    assert officer_client.post(page(election), finding).status_code == 403
    for visitor, status in (trustee_client, 403), (outsider_client, 404), (client, 302):
        assert visitor.get(page(election)).status_code == status
        assert visitor.post(page(election), finding).status_code == status
    assert officer_client.get(page(election, 7)).status_code == 404
    assert not election.findings.exists()
