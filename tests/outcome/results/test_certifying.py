"""Signing and publishing."""

import io

import pytest
from django.urls import reverse

from counting.bundle.archive import unpack
from counting.bundle.verify import fingerprint, verify
from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.outcome.results.certifying import publish
from listbuilder.outcome.results.services import withdraw
from listbuilder.setup.balance.selectors import rules_may_change
from listbuilder.setup.balance.services import fix_place
from tests.fixtures.lists import page_of
from tests.fixtures.people import client_of
from tests.outcome.results.reading import text_of


def act(name, version):
    return reverse(f"results:{name}", args=[version.election_id, version.number])


def sign(client, version, reviewed=None):
    response = client.post(act("sign", version), {"fingerprint": reviewed or version.fingerprint})
    version.refresh_from_db()
    return response


def logged(version, event):
    return Entry.objects.filter(log=version.election_id, event=event).count()


def test_certifying_takes_two_different_officers(draft, officer_client, second_officer):
    assert "Sign version 1" in officer_client.get(act("sign", draft)).text
    sign(officer_client, draft)
    sign(officer_client, draft)
    assert (draft.state, draft.signatures.count()) == ("draft", 1)

    second = client_of(second_officer)
    assert "Sign and certify version 1" in second.get(act("sign", draft)).text
    sign(second, draft)
    sign(second, draft)
    assert draft.state == "certified"
    assert (logged(draft, "list_signed"), logged(draft, "list_certified")) == (2, 1)
    assert not rules_may_change(draft.election)


def test_one_officer_is_enough_where_the_rules_said_so(count_list, officer_client):
    version = count_list(one_officer_certifies=True)
    sign(officer_client, version)
    assert version.state == "certified"


def test_a_lone_officer_is_told_to_invite_another(draft, officer_client, officer):
    assert "Invite a second officer" not in officer_client.get(page_of(draft, "list")).text
    draft.election.roles.exclude(user=officer).delete()
    assert "Invite a second officer" in officer_client.get(page_of(draft, "list")).text


def test_an_officer_signs_only_what_they_reviewed(draft, officer_client):
    assert sign(officer_client, draft, "0" * 64).status_code == 409
    assert not draft.signatures.exists()


def test_a_replaced_draft_cannot_be_signed(draft, count_list, officer_client):
    count_list(guard=True)
    assert "A later version has taken the place" in sign(officer_client, draft).text
    assert not draft.signatures.exists()


def test_a_draft_from_before_the_balance_rules_cannot_be_signed(draft, officer, officer_client):
    fix_place(election=draft.election, officer=officer, name="D", place=1)
    assert "balance rules have changed" in sign(officer_client, draft).text
    assert not draft.signatures.exists()


def test_the_public_sees_nothing_until_a_certified_list_is_published(
    draft, certify, client, officer_client
):
    stable = reverse("results:public", args=[draft.election_id])
    assert officer_client.post(act("publish", draft)).status_code == 409
    certify(draft)
    assert "Publish version 1" in officer_client.get(act("publish", draft)).text
    assert client.get(stable).status_code == 404
    assert stable not in client.get("/").text

    for _ in range(2):
        assert officer_client.post(act("publish", draft)).status_code == 302
    page = text_of(client.get(stable))
    assert "1 C 45 first choices 2 A 60 first choices 3 B 51 first choices 4 D" in page
    assert "Certified by Officer" in page
    assert draft.fingerprint in page
    assert stable in client.get("/").text
    assert stable in client.get(reverse("results:index")).text
    assert logged(draft, "list_published") == 1


def test_the_stable_address_follows_publication_and_keeps_the_record(
    draft, make_public, officer, run_jobs, client
):
    stable = reverse("results:public", args=[draft.election_id])
    bundle = make_public(draft).read_bundle()
    second = withdraw(version=draft, officer=officer, names=["A"], reason="Moved abroad.")
    run_jobs()
    second.refresh_from_db()
    third = withdraw(version=second, officer=officer, names=["D"], reason="Has a new job.")
    run_jobs()
    third.refresh_from_db()
    assert "Moved abroad" not in client.get(stable).text

    make_public(third)
    page = text_of(client.get(stable))
    assert "A left the list. Moved abroad. D left the list. Has a new job. Version 1" in page
    assert client.get(page_of(second, "list", public=True)).status_code == 404
    old = text_of(client.get(page_of(draft, "list", public=True)))
    assert "A later version has replaced this list" in old
    assert "1 C 45 first choices 2 A 60 first choices 3 B 51 first choices 4 D" in old
    assert draft.read_bundle() == bundle


def test_an_overtaken_version_cannot_be_published(draft, certify, officer, run_jobs):
    later = withdraw(version=certify(draft), officer=officer, names=["A"], reason="Left.")
    run_jobs()
    later.refresh_from_db()
    certify(later)
    with pytest.raises(Refusal, match="later version"):
        publish(version=draft, officer=officer)


def test_every_versions_bundle_verifies(count_balanced, officer, run_jobs, auditor_client):
    first = count_balanced(guard=True, seed="dice", places=5)
    withdraw(version=first, officer=officer, names=["Max"], reason="Left.")
    run_jobs()
    for version in first.election.versions.all():
        files = unpack(io.BytesIO(auditor_client.get(page_of(version, "bundle")).content))
        assert fingerprint(files) == version.fingerprint
        assert verify(files).result.order == version.result.order


def test_a_nameless_officers_address_is_not_published(draft, officer, make_public, client):
    officer.name = ""
    page = client.get(page_of(make_public(draft), "list", public=True))
    assert "Certified by An officer" in text_of(page)
    assert officer.email not in page.text


def test_an_upload_has_nobody_to_mail(draft, make_public, officer_client):
    assert officer_client.post(act("mail", make_public(draft))).status_code == 409
