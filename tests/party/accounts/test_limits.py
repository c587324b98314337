from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.utils import timezone
from pytest_django.asserts import assertContains

from listbuilder.core.throttle.limits import Limit, TooManyFailures, client_address, count_failure
from listbuilder.core.throttle.models import Failures
from listbuilder.core.throttle.tasks import forget_old_failures
from listbuilder.party.accounts.gate import PER_ACCOUNT, PER_ADDRESS, PER_VISITOR
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.forms import WRONG_CODES
from tests.fixtures.people import PASSWORD

HALL = "192.0.2.1"


def sign_in(email, password="wrong", address=HALL, browser=None):
    form = {"username": email, "password": password}
    return (browser or Client()).post("/sign-in/", form, REMOTE_ADDR=address)


def use_up(limit, *, but=0):
    until = timezone.now() + limit.window
    Failures.objects.create(key=limit.key, count=limit.failures - but, until=until)


@pytest.mark.parametrize("email", ["officer@example.org", "nobody@example.org"])
def test_the_eleventh_guess_waits_whether_or_not_the_account_exists(officer, email):
    assert [sign_in(email).status_code for _ in range(10)] == [200] * 10
    refused = sign_in(email.upper(), PASSWORD)
    assertContains(refused, "Try again in 15 minutes", status_code=429)
    assert 0 < int(refused["Retry-After"]) <= 900


def test_only_failures_count_and_they_lapse(officer):
    use_up(PER_VISITOR.of(officer.email, HALL), but=1)
    assert [sign_in(officer.email, PASSWORD).status_code for _ in range(3)] == [302] * 3
    assert [sign_in(officer.email).status_code for _ in range(2)] == [200, 429]
    assert sign_in(officer.email, PASSWORD, "192.0.2.2").status_code == 302

    Failures.objects.update(until=timezone.now())
    assert sign_in(officer.email, PASSWORD).status_code == 302
    Failures.objects.update(until=timezone.now())
    forget_old_failures()
    assert not Failures.objects.exists()


@pytest.mark.parametrize("limit", [PER_ACCOUNT.of("officer@example.org"), PER_ADDRESS.of(HALL)])
def test_strangers_cannot_shut_out_a_browser_that_has_signed_in(officer, auditor, limit):
    known, another = Client(), Client()
    sign_in(officer.email, PASSWORD, browser=known)
    sign_in(auditor.email, PASSWORD, browser=another)
    Failures.objects.all().delete()
    use_up(limit)

    assert sign_in(officer.email, PASSWORD, browser=another).status_code == 429
    assert sign_in(officer.email, PASSWORD, browser=known).status_code == 302
    assert [sign_in(officer.email, browser=known).status_code for _ in range(11)][-2:] == [200, 429]


def test_the_old_password_cannot_be_guessed_on_the_account_page(officer_client):
    answers = [officer_client.post("/account/", {"old_password": "wrong"}) for _ in range(11)]
    assert [answer.status_code for answer in answers[-2:]] == [200, 429]


def test_a_right_code_works_in_a_hall_that_has_used_up_its_limit(open_vote):
    hall = Client(REMOTE_ADDR=HALL)
    ballot = f"/vote/{open_vote.pk}/"
    use_up(WRONG_CODES.of(HALL), but=2)
    assert hall.get("/v/WRONG/").url.endswith("?bad-link")
    assert hall.post("/vote/", {"code": "wrong"}).status_code == 200
    for path in ("/vote/", ballot):
        assertContains(hall.post(path, {"code": "wrong"}), "right code still", status_code=429)

    code = issue_credential(entry=RollEntry.objects.of(open_vote).first())
    assert hall.post("/vote/", {"code": code}).url == ballot
    assert hall.get(f"/v/{code}/").url == ballot
    assert hall.post(ballot, {"code": code}).status_code == 200


def test_guesses_sent_together_do_not_pass_the_limit(transactional_db):
    def guess(_number):
        try:
            count_failure(Limit("test", 3, timedelta(minutes=1)))
        except TooManyFailures:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(6) as pool:
        assert sum(pool.map(guess, range(12))) == 3


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.9", "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1, 192.0.2.2", "192.0.2.1"),
        (1, "2001:db8:1:2:3:4:5:6", "2001:db8:1:2::/64"),
        (1, "::ffff:192.0.2.1", "192.0.2.1"),
        (1, "nonsense", "unknown"),
    ],
)
def test_only_our_own_proxies_are_believed(rf, settings, proxies, forwarded, address):
    settings.PROXIES = proxies
    assert client_address(rf.get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address
