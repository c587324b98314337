"""An address counts as somebody's only once it is proved."""

import re
from importlib import import_module

import pytest
from django.apps import apps
from django.test import Client
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.activity.models import Detail
from listbuilder.party.accounts import services
from listbuilder.party.accounts.models import UnprovedAddress
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Role
from listbuilder.setup.elections.services import accept_with_new_account, invite
from tests.fixtures.people import PASSWORD
from tests.party.accounts.helpers import CHAIR, NEW, is_in, signs_in

PAGE = "/administrators/"


def use(link):
    browser = Client()
    browser.post(browser.get(link).url, NEW)
    return browser


def unproved():
    return set(UnprovedAddress.objects.values_list("user__email", flat=True))


@pytest.mark.parametrize("mail", [True, False])
def test_an_appointment_waits_for_the_owner_of_the_address(
    mail, impostor, administrator_client, settings, run_jobs, mailoutbox
):
    if not mail:
        settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER
    page = administrator_client.post(PAGE, {"name": "C", "email": CHAIR}, follow=True)
    assertContains(page, "once the address is proved")
    assertNotContains(page, "/password/")
    assert impostor.get(PAGE).status_code == 403

    run_jobs()
    if mail:
        chair = use(re.search(r"http\S+/password/\S+", mailoutbox[0].body)[0])
    else:
        chair = use(services.issue_password_link(email=CHAIR))

    assert chair.get(PAGE).status_code == 200
    assert not is_in(impostor)
    assert not signs_in(CHAIR, PASSWORD)
    assert User.objects.get(email=CHAIR).roles.get().kind == "auditor"


def test_changing_the_password_proves_nothing(impostor):
    assert impostor.post("/account/", {"old_password": PASSWORD, **NEW}).status_code == 302
    assert unproved() == {CHAIR}


def test_a_waiting_appointment_can_be_taken_back(impostor, administrator_client):
    administrator_client.post(PAGE, {"name": "C", "email": CHAIR})
    administrator_client.post(f"{PAGE}{User.objects.get(email=CHAIR).pk}/remove/")

    assert use(services.issue_password_link(email=CHAIR)).get(PAGE).status_code == 403


def test_the_link_that_an_administrator_passes_on_proves_nothing(administrator, settings):
    settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER
    link = services.appoint_administrator(email=CHAIR, name="C", by=administrator)

    assertContains(use(link).get(PAGE), "Address not proved")


def test_the_migration_finds_such_accounts_in_the_log(administrator, officer, election, settings):
    for how, backend in [("mailed", settings.EMAIL_BACKEND), ("hand", settings.NO_MAIL_SERVER)]:
        settings.EMAIL_BACKEND = backend
        services.appoint_administrator(email=f"{how}@a.example", name="A", by=administrator)
        email, kind = f"{how}@b.example", Role.Kind.OFFICER
        invitation = invite(election=election, officer=officer, email=email, kind=kind)
        accept_with_new_account(invitation=invitation, name="B", password=PASSWORD)
    migration = import_module("listbuilder.party.accounts.migrations.0002_unproved_address")

    for _purged in (False, True):
        UnprovedAddress.objects.all().delete()
        migration.mark_unproved(apps, None)
        assert unproved() == {"hand@a.example", "hand@b.example"}
        Detail.objects.all().delete()
