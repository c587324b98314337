"""A list's standing, observers, and candidates who hear first."""

import io
import re
import zipfile
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.errors import Refusal
from listbuilder.hosting.retention.selectors import due_elections
from listbuilder.office.disputes.services import propose, set_standing
from listbuilder.office.nominations.services.linking import give_links
from listbuilder.outcome.results.certifying import publish, sign
from listbuilder.outcome.results.services import withdraw
from listbuilder.setup.elections.standing import standing_label, today
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.backups import verified
from tests.fixtures.lists import SECRET_TAG, page_of
from tests.fixtures.people import client_of, give_role
from tests.fixtures.votes import change
from tests.forms import form_of
from tests.office.disputes.conftest import mails_to

PAGES = [("list",), ("certificate",), ("ties",), ("declaration",), ("search",), ("place", 1)]


def test_every_page_and_file_tells_the_standing(draft, make_public, officer_client, client):
    election, bundle = make_public(draft).election, draft.read_bundle()
    public = reverse("results:public", args=[election.pk])
    assertNotContains(client.get(public), "data-standing")
    form = reverse("disputes:standing", args=[election.pk])
    assertContains(officer_client.post(form, {"standing": "provisional"}), "Give the last day")
    assertContains(officer_client.post(form, {"standing": "annulled"}), "Select a valid choice")
    stale = form_of(officer_client, form)
    officer_client.post(form, {"standing": "under_appeal", "note": "<b>Late</b> letters."})
    assertContains(officer_client.post(form, stale | {"standing": "upheld"}), "Nothing was done")

    for name, *more in [*PAGES, ("export", "csv")]:
        assertContains(client.get(page_of(draft, name, *more, public=True)), "Under appeal")
    for address in reverse("results:index"), reverse("home"):
        assertContains(client.get(address), "Under appeal")
    assertContains(client.get(public), "&lt;b&gt;Late&lt;/b&gt; letters.")
    assertContains(officer_client.get(reverse("audit:audit", args=[election.pk])), "Under appeal")
    workbook = client.get(page_of(draft, "export", "xlsx", public=True))
    assert "under-appeal" in workbook["Content-Disposition"]
    with zipfile.ZipFile(io.BytesIO(workbook.content)) as book:
        assert b"Under appeal" in book.read("xl/sharedStrings.xml")
    exported = client.get(page_of(draft, "export", "json", public=True)).json()
    assert exported["standing"]["state"] == "under_appeal"
    assert exported["fingerprint"] == draft.fingerprint

    officer_client.post(form, {"standing": "upheld"})
    assert re.search("Upheld.*Under appeal", client.get(public).text, re.S)
    assert verified(election.versions.get()).read_bundle() == bundle


def test_a_list_is_provisional_through_its_last_day_and_is_not_purged(draft, make_public, officer):
    election = make_public(draft).election
    day, later = today(election), timezone.now() + timedelta(hours=1)
    assert election in due_elections(later)
    set_standing(election=election, officer=officer, standing="provisional", until=day)
    assert standing_label(election).startswith("Provisional until")
    assert election not in due_elections(later)
    assert standing_label(change(election, provisional_until=day - timedelta(days=1))) == ""
    assert change(election, provisional_until=day - timedelta(days=2)) in due_elections(later)
    set_standing(election=election, officer=officer, standing="under_appeal")
    assert election not in due_elections(later)


def test_a_files_list_is_annulled_by_two_of_those_at_its_certification(draft, make_public, officer):
    election = make_public(draft).election
    assert propose(election=election, officer=officer, act="annul", reason="Wrong file.")
    assert election.standing == ""


def test_an_annulled_list_stays_and_leads_to_its_rerun(vote, finish_vote, client):
    election = vote.open(voting=3).election
    vote.decide("strike", vote.entries[5])
    version = finish_vote(election)
    for officer in vote.first, vote.second:
        sign(version=version, officer=officer, fingerprint=version.fingerprint)
    publish(version=version, officer=vote.first)
    vote.decide("annul")
    with pytest.raises(Refusal, match="annulled"):
        withdraw(version=version, officer=vote.first, names=["Ada Okafor"], reason="Moved.")
    with pytest.raises(Refusal, match="annulled"):
        set_standing(election=election, officer=vote.first, standing="upheld")

    browser = client_of(vote.first)
    assert len({browser.post(vote.url("disputes:set_up_rerun")).url for _ in range(2)}) == 1
    election.refresh_from_db()
    assert RollEntry.objects.with_struck(election.rerun).count() == 5
    page, rerun = client.get(vote.url("results:public")), str(election.rerun_id)
    for text in "Annulled and replaced by a re-run", "Dues unpaid.", "Ada Okafor":
        assertContains(page, text)
    assertNotContains(page, rerun)
    election.rerun.versions.create(number=1, stored_rules={}, published_at=timezone.now())
    assertContains(client.get(vote.url("results:public")), f"/lists/{rerun}/")
    verified(election.versions.get())


def test_an_observer_reads_no_name_and_no_free_text_in_the_log(vote):
    observer = client_of(give_role("agent", vote.election, "observer"))
    vote.open(voting=2).decide("strike", vote.entries[0])
    assertContains(observer.get(vote.election.get_absolute_url(), follow=True), "20.0%")
    seen = observer.get(vote.url("office:log"))
    assertContains(seen, "Struck (not shown) from the roll")
    whole = client_of(vote.auditor).get(vote.url("office:log"))
    for text in "Voter 1", "Dues unpaid", "Creator", "Second":
        assertContains(whole, text)
        assertNotContains(seen, text)
        assertNotContains(observer.get(vote.url("office:log_download")), text)


def test_an_observer_sees_the_draft_as_the_public_would(count_balanced, uploaded, officer_client):
    version, observer = count_balanced(), client_of(give_role("agent", uploaded, "observer"))
    assertContains(officer_client.get(page_of(version, "list")), SECRET_TAG)
    for name, *more in [*PAGES, ("place", 2), ("export", "json")]:
        assertNotContains(observer.get(page_of(version, name, *more)), SECRET_TAG)
    page = observer.get(uploaded.get_absolute_url())
    assertContains(page, "This version is not published")
    assertNotContains(page, "Certified list")


def test_candidates_hear_their_own_place_first(vote, finish_vote, run_jobs, mailoutbox, client):
    election = vote.open(voting=1).election
    ada = election.candidates.get(number=1)
    give_links(election=election, officer=vote.first, addresses={ada.pk: "ada@example.org"})
    version = finish_vote(election)
    link = re.search(
        r"https?://\S+/[0-9a-f]{32}\S*", mails_to(mailoutbox, "ada@example.org", "")[0].body
    )[0]
    assertNotContains(client.get(link, follow=True), "You have place")

    browser, form = client_of(vote.first), vote.url("disputes:tell_candidates", 1)
    assertContains(browser.get(vote.url("results:list")), form)
    assertContains(browser.get(form), "Bo Lindqvist")
    browser.post(form)
    browser.post(form)
    run_jobs()
    [mail] = mails_to(mailoutbox, "ada@example.org", "Your result")
    assert "You have place 1" in mail.body
    assert "not been certified" in mail.body
    own = client.get(link, follow=True)
    assertContains(own, "You have place 1")
    assertNotContains(own, "Bo Lindqvist")
    assert client.get(vote.url("results:public")).status_code == 404

    withdraw(version=version, officer=vote.first, names=["Bo Lindqvist"], reason="Moved.")
    run_jobs()
    assertNotContains(client.get(link, follow=True), "You have place")
    assertContains(browser.post(form), "The list has changed")
