"""What a verifiable vote needs before it opens, and what its opening fixes."""

import json
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from counting import proofs
from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.office.officers.services import blockers_of, delete_election
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.changes import add_entry
from listbuilder.setup.rolls.services.drawing import freeze_roll
from listbuilder.vote.verifiable import status
from listbuilder.vote.verifiable.models import Key, Keyholder, Setup
from listbuilder.vote.verifiable.services import freezing
from tests.fixtures.people import give_role
from tests.fixtures.rolls import make_roll
from tests.fixtures.verifiable import make_verifiable, play_ceremony, publish_trackers
from tests.fixtures.votes import change, close_now, first_officer, make_ready, open_now
from tests.vote.verifiable.conftest import BrowserVoter, voters_of
from tests.vote.verifiable.helpers import decrypted, in_the_box


def test_the_rule_is_offered_only_with_the_library(election, officer_client, monkeypatch):
    url = reverse("office:rules", args=[election.pk])
    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: False)
    assertNotContains(officer_client.get(url), 'value="verifiable"')
    assertContains(officer_client.get(url), "listbuilder fetch-libsodium")

    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: True)
    page = officer_client.get(url)
    assertContains(page, "No outside cryptographer has reviewed")
    assert page.context["form"]["key_holder"].value() == "server"


def test_what_cannot_work_is_refused_with_its_reason(election, played_trustees, monkeypatch):
    def blockers():
        return " ".join(blockers_of(election))

    make_ready(election)
    assert blockers() == ""
    Keyholder.objects.filter(number=1).update(confirmed=False)
    assert "yet to finish" in blockers()
    give_role("fourth", election, "trustee")
    assert "With 4 trustees, the rules must ask for at least 3" in blockers()
    change(election, threshold=3)
    assert "Make the key again" in blockers()
    Candidate.objects.bulk_create(
        Candidate(election=election, number=n, name=f"Name {n}") for n in range(6, 56)
    )
    change(election, least_choices=52)
    assert "With 55 candidates an encrypted ballot holds 51 choices" in blockers()
    monkeypatch.setattr(status, "LARGEST_ROLL", 2)
    assert "at most 2 members, and this one has 3" in blockers()
    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: False)
    with pytest.raises(Refusal, match="fetch-libsodium"):
        open_now(election)

    delete_election(election=election, officer=first_officer(election))
    assert not Key.objects.exists()


def test_invitations_carry_the_fingerprint(open_verifiable_vote, run_jobs, mailoutbox):
    run_jobs()
    assert len(mailoutbox) == 3
    assert all(open_verifiable_vote.freeze.fingerprint in mail.body for mail in mailoutbox)


def test_a_letter_has_the_fingerprint_or_leads_to_it(
    election, played_trustees, officer_client, client
):
    def printed():
        url, form = reverse("paper:letters", args=[election.pk]), {"member": "1"}
        file = BytesIO(officer_client.post(url, form | {"file": 1}).getvalue())
        cells = ZipFile(file).read("xl/sharedStrings.xml").decode()
        return [officer_client.post(url, form | {"print": 1}).text, cells]

    account = reverse("verifiable:account", args=[election.pk])
    freeze_roll(election=make_ready(election), actor=None)
    assert all(account in text for text in printed())
    assertContains(client.get(account), "is fixed when voting opens")
    fingerprint = open_now(election).freeze.fingerprint
    assert all(fingerprint in text for text in [*printed(), client.get(account).text])


def test_a_late_addition_takes_a_logged_spare(election, played_trustees, monkeypatch, run_jobs):
    def add(number, name):
        details = {"number": number, "name": name, "email": f"late{number}@example.org"}
        return add_entry(election=election, officer=first_officer(election), reason="x", **details)

    monkeypatch.setattr(status, "spares_for", lambda roll: 1)
    open_now(election)
    BrowserVoter(add("70", "Ida Quist")).vote([4, 2])
    assert Entry.objects.get(event="spare_credential_given").data["left"] == 0
    with pytest.raises(Refusal, match="used all the spare"):
        add("81", "Otto Brandt")
    assert len(voters_of(election)) == 4
    assert in_the_box(election, played_trustees, run_jobs) == [[4, 2]]


def test_an_addition_before_the_opening_needs_no_spare(election, played_trustees):
    officer = first_officer(election)
    freeze_roll(election=make_ready(election), actor=officer)
    add_entry(election=election, officer=officer, number="70", name="Ida", email="", reason="x")
    assert open_now(election).signing_credentials.exclude(entry=None).count() == 4


def test_credentials_made_ahead_follow_a_roll_that_is_drawn_anew(
    election, played_trustees, run_jobs, monkeypatch
):
    monkeypatch.setattr(freezing, "CHUNK", 2)
    freezing.make_credentials(make_ready(election))
    assert election.signing_credentials.count() == 3 + 50
    RollEntry.objects.of(election).first().delete()
    election.rolls.update(published=False)
    make_roll(election, 5, frozen=False)
    voters_of(open_now(election))[4].vote([2])
    listed = json.loads(proofs.Setup.load(Setup.objects.get().text).credentials)
    assert listed == sorted(each.public for each in election.signing_credentials.all())
    assert len(listed) == 5 + 50
    assert in_the_box(election, played_trustees, run_jobs) == [[2]]
    freezing.make_credentials(election)  # as from a stale page
    assert not election.signing_credentials.exists()


@pytest.mark.slow
def test_one_key_serves_a_selections_lists(selection, monkeypatch, run_jobs):
    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: True)
    lists = list(selection.all_lists())
    played = play_ceremony(make_verifiable(*lists))
    for number, election in enumerate(lists, 1):
        voters_of(open_now(election))[0].vote([number])
    assert len({election.freeze.fingerprint for election in lists}) == 3
    for trustee in played.values():
        trustee.pin([election.freeze.fingerprint for election in lists])
    with pytest.raises(Refusal):  # Publishing one list's trackers would end the others' voting.
        publish_trackers(close_now(lists[0]), run_jobs)
    for election in lists[1:]:
        close_now(election)
    for number, election in enumerate(lists, 1):
        publish_trackers(election, run_jobs)
        assert decrypted(election, played) == [[number]]
