import re
from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Invitation, Role
from listbuilder.vote.voting.services.keys import collect_share, make_key, prove_share
from tests.fixtures.people import client_of, give_role
from tests.fixtures.votes import change, first_officer, open_now
from tests.office.officers.helpers import last_entry, url

ACCOUNT = {"name": "Kim", "password": "three odd words", "password_again": "three odd words"}


@pytest.fixture
def election(setup_vote):
    return change(setup_vote, key_holder="trustees")


@pytest.fixture
def invite(officer_client, election):
    return lambda email, kind: officer_client.post(
        url("office:people", election), {"email": email, "kind": kind}, follow=True
    )


@pytest.fixture
def mailed_link(invite, run_jobs, mailoutbox):
    def mailed_link(email, kind):
        invite(email, kind)
        run_jobs()
        assert mailoutbox[-1].to == [email.lower()]
        return urlsplit(re.search(r"http\S+/join/\S+", mailoutbox[-1].body)[0]).path

    return mailed_link


def remove(client, election, user, kind):
    role = election.roles.get(user=user, kind=kind)
    return client.post(url("office:remove_role", election, role.pk), {"reason": "Moved away"})


def test_a_link_survives_a_scanner_makes_an_account_and_works_once(mailed_link, election):
    link = mailed_link("Kim@Example.org", "trustee")
    assertContains(Client().get(link), "Make your account")

    assertContains(Client().post(link, ACCOUNT, follow=True), "You are a trustee.")

    role = election.roles.get(user__email="kim@example.org")
    assert role.kind == "trustee"
    assert role.user.check_password("three odd words")
    assert Client().post(link, ACCOUNT).status_code == 404


def test_officers_do_not_see_a_mailed_link(invite):
    assertNotContains(invite("kim@example.org", "auditor"), "/join/")


def test_without_a_mail_server_the_link_is_passed_on_by_hand(
    invite, election, settings, auditor_client
):
    settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER
    assertContains(invite("kim@example.org", "officer"), Invitation.objects.get().link)
    assert "were shown the link" in str(last_entry(election))
    assertNotContains(auditor_client.get(url("office:people", election)), "/join/")


def test_a_link_never_opens_an_existing_account(mailed_link, election, outsider, trustee_client):
    link = mailed_link(outsider.email, "auditor")
    for client in (Client(), trustee_client):
        assertContains(client.post(link, ACCOUNT), "has an account here")
    assert not election.roles.filter(kind="auditor").exists()
    assert not User.objects.get(pk=outsider.pk).check_password("three odd words")

    client_of(outsider).post(link)
    assert election.roles.get(kind="auditor").user == outsider


@pytest.mark.parametrize("password", ["short", "password123"])
def test_a_weak_password_uses_nothing_up(mailed_link, password):
    link = mailed_link("kim@example.org", "auditor")
    weak = ACCOUNT | {"password": password, "password_again": password}
    assertContains(Client().post(link, weak), "There is a problem")
    assert Invitation.objects.exists()


@pytest.mark.parametrize("ending", ["expired", "replaced", "cancelled", "forged", "inviter gone"])
def test_links_that_no_longer_work(mailed_link, invite, officer, officer_client, election, ending):
    link = mailed_link("kim@example.org", "officer")
    invitation = Invitation.objects.get()
    match ending:
        case "expired":
            Invitation.objects.update(expires_at=timezone.now())
        case "replaced":
            invite("kim@example.org", "officer")
        case "cancelled":
            officer_client.post(url("office:cancel_invitation", election, invitation.pk))
        case "forged":
            link = f"/join/{invitation.pk.hex}/"
        case "inviter gone":
            remove(client_of(first_officer(election)), election, officer, "officer")
    assertContains(Client().post(link, ACCOUNT), "no longer works", status_code=404)


def test_nobody_is_both_officer_and_auditor(invite, officer, auditor):
    assertContains(invite(officer.email, "auditor"), "cannot be both")
    assertContains(invite(auditor.email, "officer"), "cannot be both")
    invite("kim@example.org", "auditor")
    assertContains(invite("kim@example.org", "officer"), "cannot be both")
    assert Invitation.objects.count() == 1


def test_an_officer_can_be_a_trustee_at_once(invite, officer, election):
    invite(officer.email, "trustee")
    assert election.roles.get(kind="trustee").user == officer


def test_an_uploaded_election_has_auditors_but_no_trustees(invite, election):
    change(election, source="upload", state="frozen", key_holder="server")
    assertContains(invite("kim@example.org", "trustee"), "Select a valid choice")
    assertContains(invite("kim@example.org", "auditor"), "on its way")


def test_the_last_officer_stays(officer_client, officer, election):
    remove(officer_client, election, first_officer(election), "officer")
    assert str(last_entry(election)) == "Removed Creator. Role: Officer. Reason: Moved away"
    response = remove(officer_client, election, officer, "officer")
    assertContains(response, "needs an officer", status_code=409)


def test_a_trustee_stays_while_their_share_is_needed(officer_client, officer, election):
    trustees = [give_role(name, election, Role.Kind.TRUSTEE) for name in ("one", "two", "three")]
    make_key(election=election, officer=officer)
    for trustee in trustees:
        words = collect_share(election=election, trustee=trustee)
        prove_share(election=election, trustee=trustee, text=words)
    open_now(election)
    assert remove(officer_client, election, trustees[0], "trustee").status_code == 409
    change(election, state="frozen")
    assert remove(officer_client, election, trustees[0], "trustee").status_code == 302
