import pytest
from django.test import Client

from listbuilder.setup.elections.models import Invitation
from tests.fixtures.people import PASSWORD
from tests.party.accounts.helpers import CHAIR, enrol


@pytest.fixture
def impostor(officer_client, election, settings):
    """The browser of an officer who invited the chair by hand, and used the link."""
    backend, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, settings.NO_MAIL_SERVER
    officer_client.post(f"/elections/{election.pk}/people/", {"email": CHAIR, "kind": "auditor"})
    settings.EMAIL_BACKEND = backend
    browser = Client()
    account = {"name": "Chair", "password": PASSWORD, "password_again": PASSWORD}
    browser.post(Invitation.objects.get().path, account)
    enrol(browser)
    return browser
