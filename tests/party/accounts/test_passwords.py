import re

import pytest
from django.test import Client
from pytest_django.asserts import assertContains

from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail, Server
from listbuilder.party.accounts import services
from tests.fixtures.people import PASSWORD, client_of
from tests.party.accounts.helpers import NEW, signs_in


def test_signing_in_ignores_the_case_of_the_address_but_not_of_the_password(officer):
    assert signs_in(" Officer@EXAMPLE.org", PASSWORD)
    assert not signs_in(officer.email, PASSWORD.upper())


def test_signing_out_needs_a_post(officer_client):
    assert officer_client.get("/sign-out/").status_code == 405
    officer_client.post("/sign-out/")
    assert officer_client.get("/account/").url.startswith("/sign-in/")


def test_changing_the_password_signs_other_devices_out(officer, officer_client):
    phone = client_of(officer)
    assertContains(officer_client.post("/account/", {"old_password": "wrong", **NEW}), "incorrect")
    officer_client.post("/account/", {"old_password": PASSWORD, **NEW})

    assert officer_client.get("/account/").status_code == 200
    assert phone.get("/account/").status_code == 302
    assert signs_in(officer.email, NEW["new_password1"])


def test_a_forgotten_password_is_replaced_through_one_mail(client, officer, run_jobs, mailoutbox):
    for email in [officer.email, officer.email, "nobody@example.org"]:
        assertContains(client.post("/password/", {"email": email}, follow=True), "on its way")
    run_jobs()
    (mail,) = mailoutbox
    link = re.search(r"http\S+/password/\S+", mail.body)[0]

    Client().get(link, follow=True)  # A mail scanner uses nothing up.
    client.post(client.get(link).url, NEW)

    assert signs_in(officer.email, NEW["new_password1"])
    assertContains(Client().get(link, follow=True), "no longer works")


def test_without_mail_the_server_prints_the_link(client, officer, settings):
    settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER
    assertContains(client.get("/password/"), "listbuilder reset-password")

    client.post(client.get(services.issue_password_link(email=officer.email)).url, NEW)

    assert signs_in(officer.email, NEW["new_password1"])


def test_a_link_is_held_back_only_while_the_last_one_is_good(client, officer):
    def ask():
        return client.post("/password/", {"email": officer.email}, follow=True)

    ask()
    assertContains(ask(), "unless one was sent in the last five minutes")
    assert Mail.objects.count() == 1
    assert signs_in(officer.email, PASSWORD)  # which ends the link
    ask()
    assert Mail.objects.count() == 2
    Mail.objects.update(state="failed")
    Server.objects.create(problem="550 5.4.5 Daily limit")
    assertContains(ask(), "not taking mail just now")
    assert Mail.objects.count() == 3


def test_a_slow_change_of_password_does_not_undo_a_later_one(client, officer):
    client.post(client.get(services.password_link(officer)).url, NEW)
    with pytest.raises(Refusal, match="just been changed"):
        services.set_password(user=officer, password="the slower one", by_link=False)
