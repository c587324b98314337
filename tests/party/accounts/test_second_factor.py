import re
import time

import pyotp
import pytest
from django.test import Client
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.core.errors import Refusal
from listbuilder.party.accounts import gate, second_factor
from listbuilder.party.accounts.models import RecoveryCode, SecondFactor
from listbuilder.party.accounts.services import first_administrator_link, password_link
from listbuilder.setup.elections.models import Invitation, Role
from listbuilder.setup.elections.services import invite
from tests.fixtures.people import PASSWORD, client_of
from tests.party.accounts.helpers import CODE, MANAGE, SECRET, SET_UP, codes_on, enrol, is_in


@pytest.fixture
def recovery_codes(officer):
    """Gives the officer a second factor."""
    factor = second_factor.set_up(user=officer, secret=SECRET, step=0)
    return second_factor.renew_recovery_codes(factor=factor, seed="made up")


def with_password(user):
    browser = Client()
    answer = browser.post(
        "/sign-in/?next=/account/", {"username": user.email, "password": PASSWORD}
    )
    assert answer.url == f"{CODE}?next=%2Faccount%2F"
    return browser


def with_code(user, code):
    browser = with_password(user)
    browser.post(CODE, {"code": code})
    return browser


def test_codes_are_those_of_rfc_6238(monkeypatch):
    for now, step in [(1111111109, 37037036), (1111111139, 37037036), (1111111169, None)]:
        monkeypatch.setattr(time, "time", lambda now=now: now)
        assert second_factor.step_of("081 804", secret=SECRET) == step


def test_setting_up_needs_a_right_code_and_shuts_other_devices_out(officer, officer_client):
    phone = client_of(officer)
    assertContains(officer_client.post(SET_UP, {"code": "abc"}), "does not match")
    assert not SecondFactor.objects.exists()

    _secret, codes = enrol(officer_client)

    assert len(set(codes)) == 10
    assert codes[0].replace("-", "") not in str(list(RecoveryCode.objects.values()))
    assert is_in(officer_client)
    assert not is_in(phone)


def test_a_password_alone_opens_nothing(officer, election, recovery_codes):
    browser = with_password(officer)
    for path in (f"/elections/{election.pk}/log/", "/account/", MANAGE):
        assert browser.get(path).url.startswith("/sign-in/?next")
    assert browser.post(SET_UP, {"code": "123456"}).url.startswith(CODE)
    assertNotContains(browser.get("/"), election.title)

    assert (
        browser.post(f"{CODE}?next=/account/", {"code": pyotp.TOTP(SECRET).now()}).url
        == "/account/"
    )
    assertContains(browser.get("/"), election.title)


def test_each_code_works_once(officer, recovery_codes):
    for code in (pyotp.TOTP(SECRET).now(), recovery_codes[0].lower().replace("-", " ")):
        assert [is_in(with_code(officer, code)) for _ in range(2)] == [True, False]


def test_guessing_is_limited_across_sign_ins_but_a_recovery_code_works(officer, recovery_codes):
    for _ in range(10):
        assert not is_in(with_code(officer, "wrong"))
    browser = with_password(officer)
    assert browser.post(CODE, {"code": pyotp.TOTP(SECRET).now()}).status_code == 429
    assertContains(browser.post(CODE, {"code": recovery_codes[0]}, follow=True), "9 recovery codes")


def test_a_password_link_does_not_skip_it(client, officer, recovery_codes):
    new = dict.fromkeys(["new_password1", "new_password2"], "another long password")
    assert client.post(client.get(password_link(officer)).url, new).url.startswith(CODE)
    assert not is_in(client)


def test_an_invitation_does_not_skip_it(officer, election, recovery_codes):
    invitation = Invitation.objects.create(
        election=election,
        email=officer.email,
        kind="trustee",
        invited_by=officer,
        expires_at="2999-01-01T00:00Z",
    )
    assertContains(with_password(officer).post(invitation.path), "Sign in to accept")


def test_when_it_is_required_a_new_account_sets_it_up_first(client, officer, election, settings):
    invitation = invite(
        election=election, officer=officer, email="new@example.org", kind=Role.Kind.AUDITOR
    )
    settings.REQUIRE_SECOND_FACTOR = True
    form = {"name": "New", "password": PASSWORD, "password_again": PASSWORD}

    assert client.post(invitation.path, form).url.startswith(SET_UP)
    assert not is_in(client)
    assert not is_in(client_of(officer))

    enrol(client)
    assertContains(client.post(MANAGE, {"act": "off"}), "requires", status_code=409)
    assert is_in(client)


def test_when_it_is_required_the_first_administrator_is_no_exception(db, client, settings):
    settings.REQUIRE_SECOND_FACTOR = True
    form = {"party_name": "P", "name": "A", "email": "a@example.org", "password": PASSWORD}
    assert client.post(
        first_administrator_link(), form | {"password_again": PASSWORD}
    ).url.startswith(SET_UP)
    assert not is_in(client)


def test_changing_it_needs_a_recent_code(officer, recovery_codes):
    browser = with_code(officer, recovery_codes[0])
    session = browser.session
    session[gate.PASSED_AT] -= gate.RECENTLY.total_seconds()
    session.save()
    for answer in (browser.post(MANAGE, {"act": "off"}), browser.get(SET_UP)):
        assert answer.url.startswith(CODE)

    browser.post(CODE, {"code": recovery_codes[1]})
    browser.post(MANAGE, {"act": "renew"})
    assert not is_in(with_code(officer, recovery_codes[2]))
    browser.post(MANAGE, {"act": "off"})
    assert not SecondFactor.objects.exists()
    assert is_in(browser)


def test_a_new_app_ends_the_old_one_and_its_sessions(officer, recovery_codes):
    lost_phone, laptop = (with_code(officer, code) for code in recovery_codes[:2])
    enrol(laptop)
    assert (is_in(laptop), is_in(lost_phone)) == (True, False)
    assert not is_in(with_code(officer, recovery_codes[2]))


def test_the_server_removes_a_lost_one_and_logs_it(officer, recovery_codes):
    lost_phone = with_code(officer, recovery_codes[0])
    second_factor.reset(email=officer.email.upper())

    assert not is_in(lost_phone)
    assert is_in(client_of(officer))
    assert Entry.objects.filter(log=PARTY_LOG, event="second_factor_removed", actor="").exists()
    with pytest.raises(Refusal, match="No account with a second factor"):
        second_factor.reset(email=officer.email)


def test_recovery_codes_survive_a_reload_until_they_are_kept(officer, officer_client):
    secret, codes = enrol(officer_client)
    assert codes_on(officer_client.post(SET_UP, {"code": pyotp.TOTP(secret).now()})) == codes
    page = officer_client.get(SET_UP)
    assert codes_on(page) == codes
    assert codes[0].replace("-", "") not in str(dict(officer_client.session)).replace("-", "")
    kept = re.search(r'href="(\S+)">I have kept them', page.text)[1]
    officer_client.get(kept)

    newest = re.search(r'name="newest" value="(\d+)"', officer_client.get(MANAGE).text)[1]
    renew = {"act": "renew", "newest": newest}
    first, again = (codes_on(officer_client.post(MANAGE, renew)) for _ in range(2))
    assert first == again
    assert len({*first, *codes}) == 20
    officer_client.get(kept)

    assert not codes_on(officer_client.post(MANAGE, renew))  # after going Back
    assert is_in(with_code(officer, first[0]))
