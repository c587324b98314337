"""Against a real OpenID Connect provider on loopback."""

import threading
from urllib.parse import urlsplit

import pyotp
import pytest
import requests
from django.test import Client
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.hosting import doctor
from listbuilder.party.accounts.second_factor import set_up
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Invitation, Role
from listbuilder.setup.elections.services import invite
from tests.fixtures.people import PASSWORD
from tests.fixtures.services import free_port
from tests.party.accounts.helpers import CHAIR, CODE, SECRET, SET_UP, is_in, signs_in

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("ignore::DeprecationWarning")]


# What the provider answers at a path in place of its usual answer, for one test.
ANSWERS = {}


@pytest.fixture(scope="module")
def issuer():
    from flask import request
    from oidc_provider_mock import app
    from werkzeug.serving import make_server

    mock = app(require_nonce=True)
    mock.before_request(lambda: ANSWERS.get(request.path))
    server = make_server("127.0.0.1", 0, mock)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()


@pytest.fixture(autouse=True)
def provider(issuer, settings, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # for the provider, which has no TLS
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    settings.OIDC_ISSUER, settings.OIDC_NAME = issuer, "Party ID"
    settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = "listbuilder", "secret"
    ANSWERS.clear()


def way_back(browser, email, *, verified=True, then="", meddle=str, answer=None, **more):
    """Signs in at the provider, and returns the path to which it sends the browser."""
    there = browser.get(f"/sign-in/provider/?next={then}").url
    assert "code_challenge_method=S256" in there
    claims = {"email": email, "name": "Sam", **more}
    if verified is not None:
        claims["email_verified"] = verified
    requests.put(f"http://{urlsplit(there).netloc}/users/sam", json=claims).raise_for_status()
    done = requests.post(meddle(there), answer or {"sub": "sam"}, allow_redirects=False)
    back = urlsplit(done.headers["Location"])
    return f"{back.path}?{back.query}"


def test_it_is_offered_only_when_it_is_set(client, settings):
    assertContains(client.get("/sign-in/"), "Sign in with Party ID")
    settings.OIDC_ISSUER = settings.OIDC_NAME = ""
    assertNotContains(client.get("/sign-in/"), "Sign in with")


@pytest.mark.parametrize(("then", "end"), [("/account/", "/account/"), ("//example.org", "/")])
def test_an_account_is_found_by_its_verified_address(client, officer, then, end):
    assert client.get(way_back(client, officer.email.upper(), then=then)).url == end
    assertContains(client.get("/account/"), officer.email)


@pytest.mark.parametrize(
    ("email", "how", "words"),
    [
        ("officer@example.org", {"verified": False}, "has not verified"),
        ("officer@example.org", {"verified": "false"}, "has not verified"),
        ("\N{KELVIN SIGN}im@example.org", {}, "has not verified"),
        ("officer@example.org", {"verified": None}, "has not verified"),
        ("officer@example.org", {"verified": None, "xms_edov": False}, "has not verified"),
        ("officer@example.org", {"verified": False, "xms_edov": True}, "has not verified"),
        ("stranger@example.org", {}, "no account or invitation"),
        ("officer@example.org", {"answer": {"action": "deny"}}, "did not sign you in"),
        (
            "officer@example.org",
            {"meddle": lambda url: url.replace("nonce=", "nonce=x")},
            "did not sign you in",
        ),
    ],
)
def test_nobody_else_gets_in(client, officer, email, how, words):
    accounts = User.objects.count()
    assertContains(client.get(way_back(client, email, **how), follow=True), words)
    assert not is_in(client)
    assert User.objects.count() == accounts


def test_the_way_back_works_only_in_the_browser_that_left(client, officer):
    other = Client()
    assertContains(other.get(way_back(client, officer.email), follow=True), "did not sign you in")
    assert not is_in(other)


def test_an_invitation_earns_an_account_until_it_expires(client, officer, election):
    for email in ("late@example.org", "new@example.org"):
        invitation = invite(election=election, officer=officer, email=email, kind=Role.Kind.AUDITOR)
    Invitation.objects.filter(email="late@example.org").update(expires_at=timezone.now())
    assertContains(client.get(way_back(client, "late@example.org"), follow=True), "no account")

    assert client.get(way_back(client, "new@example.org")).url == invitation.path
    client.post(invitation.path)

    user = election.roles.get(kind=Role.Kind.AUDITOR).user
    assert (user.name, user.has_usable_password()) == ("Sam", False)


def test_it_does_not_skip_the_second_factor(client, officer, settings):
    settings.REQUIRE_SECOND_FACTOR = True
    assert client.get(way_back(client, officer.email)).url.startswith(SET_UP)
    assert not is_in(client)

    set_up(user=officer, secret=SECRET, step=0)
    assert client.get(way_back(client, officer.email)).url.startswith(CODE)
    assert not is_in(client)
    client.post(CODE, {"code": pyotp.TOTP(SECRET).now()})
    assert is_in(client)


def test_a_provider_that_is_down_is_named(client, settings):
    settings.OIDC_ISSUER = f"http://127.0.0.1:{free_port()}"
    assertContains(client.get("/sign-in/provider/", follow=True), "cannot be reached")
    assert "cannot be reached" in next(doctor.provider()).text


def test_the_doctor_tells_a_wrong_issuer_from_the_right_one(settings):
    assert next(doctor.provider()).verdict == "ok"
    settings.OIDC_ISSUER += "/wrong"
    assert "does not describe itself" in next(doctor.provider()).text


@pytest.mark.parametrize(
    ("told", "admitted"),
    [({}, True), ({"sub": "other"}, False), ({"email": "other@example.org"}, False)],
)
def test_okta_verifies_the_address_only_at_userinfo(client, officer, told, admitted):
    ANSWERS["/userinfo"] = {"sub": "sam", "email": officer.email, "email_verified": True, **told}
    client.get(way_back(client, officer.email, verified=None))
    assert is_in(client) == admitted


def test_entra_verifies_the_domain_s_owner(client, officer):
    ANSWERS["/userinfo"] = {"sub": "sam", "email": officer.email}
    client.get(way_back(client, officer.email, verified=None, xms_edov=True))
    assert is_in(client)


@pytest.mark.parametrize("keys", [{}, {"keys": []}, {"keys": [{}]}, {"keys": "x"}, [], "<html>"])
def test_a_faulty_key_set_is_explained(client, officer, keys):
    path = way_back(client, officer.email)
    ANSWERS["/jwks"] = keys
    assertContains(client.get(path, follow=True), "The provider")
    assert not is_in(client)


def test_the_doctor_names_an_empty_key_set():
    ANSWERS["/jwks"] = {}
    assert "no signing key" in next(doctor.provider()).text


def test_it_takes_an_unproved_account_from_whoever_made_it(client, impostor):
    assertContains(client.get(way_back(client, CHAIR), follow=True), "address is now proved")
    assert (is_in(client), is_in(impostor), signs_in(CHAIR, PASSWORD)) == (True, False, False)


def test_it_leaves_a_proved_account_its_password(client, officer):
    client.get(way_back(client, officer.email))
    assert signs_in(officer.email, PASSWORD)
