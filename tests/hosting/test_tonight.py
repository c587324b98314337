import re
from types import SimpleNamespace

import pytest
from django.test import Client
from django.urls import reverse
from ifaddr import IP
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.hosting.cli.tonight import room_addresses
from listbuilder.hosting.tonight import services
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.credentials import find_credential
from tests.fixtures.browser import assert_accessible
from tests.fixtures.voting import Voter

FORM = {"title": "Branch list", "names": "Ada\nBo\nCleo", "voters": 4}


@pytest.fixture
def chair(db, settings):
    settings.ROOT_URLCONF = "listbuilder.hosting.tonight.urls"
    browser = Client()
    assertContains(browser.get(services.secret_link(), follow=True), "plain HTTP")
    return browser


def codes_on(page):
    return re.findall(r"(?:[0-9A-Z]{4}-){4}[0-9A-Z]{4}", page.text)


def url(name):
    return reverse(f"tonight:{name}", args=[Election.objects.get().pk])


def test_the_rooms_address_comes_before_those_of_containers_and_vpns(monkeypatch):
    made_up = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "utun3": "192.168.9.9"}
    made_up |= {"eth0": "169.254.3.3", "wlan0": "172.20.10.2"}
    adapters = [SimpleNamespace(nice_name=n, ips=[IP(ip, 24, n)]) for n, ip in made_up.items()]
    monkeypatch.setattr("ifaddr.get_adapters", lambda: adapters)
    assert room_addresses() == ["172.20.10.2", "192.168.9.9", "172.17.0.1"]


def test_an_ordinary_installation_has_no_such_link(db, client):
    assert client.get(f"/tonight/{services.secret_key()}/").status_code == 404


def test_without_the_link_nobody_begins_sees_or_closes(chair, client):
    assert client.get("/tonight/guess/").status_code == 404
    assert client.post("/tonight/", FORM).status_code == 404
    chair.post("/tonight/", FORM)
    for answer in (
        client.get(url("screen")),
        client.post(url("close")),
        client.post(url("new_slips")),
    ):
        assert answer.url.startswith(reverse("accounts:sign_in"))
    assert Election.objects.get().state == "open"


def test_a_refused_form_leaves_nothing_behind(chair):
    for fault in {"names": "Ada\nAda"}, {"names": "Ada"}, {"voters": 0}, {"voters": 501}:
        assertContains(chair.post("/tonight/", FORM | fault), "error-summary")
    assert not Election.objects.exists()


def test_slips_are_shown_once_and_replaced_only_before_the_first_ballot(chair):
    first = codes_on(chair.post("/tonight/", FORM))
    assert len(set(first)) == 4
    assert codes_on(chair.post("/tonight/", FORM, follow=True)) == []
    second = codes_on(chair.post(url("new_slips"), {"seen": 1}))
    assert not any(map(find_credential, first))
    assertContains(chair.post(url("new_slips"), {"seen": 1}), "made already", status_code=409)
    Voter(find_credential(second[0]).entry).vote([1])
    assertContains(chair.post(url("new_slips"), {"seen": 2}), "has been cast", status_code=409)
    assert all(map(find_credential, second))


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_one_button_closes_counts_and_shows_the_list(chair, run_jobs):
    codes = codes_on(chair.post("/tonight/", FORM))
    for code, ranking in zip(codes, [[3, 2], [3, 2], [3, 1]], strict=False):
        Voter(find_credential(code).entry).vote(ranking)
    screen = chair.get(url("screen"))
    assertContains(screen, "Slips made</span> <strong>4<")
    assertContains(screen, "Ballots cast</span> <strong>3<")
    assertNotContains(screen, "Cleo")
    for _click in range(2):
        chair.post(url("close"))
    run_jobs()
    assert re.findall("<bdi>(.*?)</bdi>", chair.get(url("screen")).text) == ["Cleo", "Bo", "Ada"]


@pytest.mark.slow
def test_from_the_command_to_the_list_in_a_browser(start, open_page):
    command = start("tonight", "--host", "127.0.0.1", "--port", 0)
    laptop = open_page(command.url)
    laptop.goto(command.printed(r"http://\S+/tonight/\w+/"))
    assert "plain HTTP" in command.printed(r"(?s).*Ctrl-C")
    laptop.get_by_label("Title").fill("Branch list")
    laptop.get_by_label("Candidates").fill("Ada\nBo\nCleo")
    laptop.get_by_label("How many vote?").fill("40")
    laptop.get_by_role("button", name="Make the slips").click()
    code = laptop.locator(".slip__code").nth(39).inner_text()
    laptop.goto(laptop.get_by_role("link", name="projector").get_attribute("href"))
    assert_accessible(laptop)

    phone = open_page(command.url, viewport={"width": 390, "height": 800})
    phone.goto(f"/v/{code}/")
    phone.get_by_role("button", name="Cleo").first.click()
    phone.get_by_role("button", name=re.compile("Review|Check")).first.click()
    phone.get_by_role("button", name="Cast my ballot").click()
    laptop.get_by_text("Ballots cast 1").wait_for()
    laptop.get_by_role("button", name="Close, count and show the list").click()
    assert laptop.locator(".tonight-list bdi").first.inner_text(timeout=120_000) == "Cleo"
