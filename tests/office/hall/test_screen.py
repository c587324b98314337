import pytest

from listbuilder.core.activity.models import Entry as Logged
from listbuilder.office.hall.models import Screen
from listbuilder.office.hall.selectors import Reveal
from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.outcome.results.explanations import ListEntry
from listbuilder.outcome.results.services import withdraw
from listbuilder.setup.elections.templatetags.elections import typed_address
from tests.fixtures.lists import page_of
from tests.fixtures.votes import NAMES, change
from tests.forms import form_of
from tests.office.hall.conftest import Delegate
from tests.office.officers.helpers import events, url

ADVISORY = "This vote is advisory"


@pytest.fixture
def screen(election, client):
    return lambda: client.get(Screen.of(election).get_absolute_url())


@pytest.fixture
def reveal(election, officer_client):
    def reveal(shown, number=1, **more):
        form = {"number": number, "shown": shown, **more}
        return officer_client.post(url("hall:reveal", election), form, follow=True)

    return reveal


def names_on(response):
    return [name for name in NAMES if name in response.text]


def test_the_screen_shows_the_turnout_of_those_present_and_the_time_left(
    election, officer, officer_client, entries, arrive, screen
):
    slips = [arrive(entry) for entry in entries[:3]]
    assert "Voting has not opened yet" in screen().text
    open_voting(election=election, officer=officer)
    Delegate(slips[0]).vote([1])
    officer_client.post(url("hall:home", election), {"minutes": 15})
    response = screen()
    assert '<progress max="3" value="1"' in response.text
    assert response.context["minutes"] in (14, 15)
    assert "Time left" in response.text
    assert '<noscript><meta http-equiv="refresh"' in response.text
    assert officer_client.get(typed_address(), follow=True).status_code == 200
    assert "Voter 1" not in response.text


def test_only_the_revealed_places_leave_the_server(election, version, screen, reveal, certify):
    assert names_on(screen()) == []
    reveal(2)
    reveal(2)
    assert names_on(screen()) == NAMES[:2]
    assert "Not yet certified" in screen().text
    assert events(election).count("draft_reveal_begun") == 1
    certify(version)
    reveal(1, from_last="on")
    assert names_on(screen()) == NAMES[-1:]
    assert "Not yet certified" not in screen().text
    reveal(99)
    assert names_on(screen()) == NAMES
    reveal(0)
    assert names_on(screen()) == []


def test_a_new_version_takes_the_old_one_off_the_screen(version, officer, screen, reveal, run_jobs):
    reveal(5)
    withdraw(version=version, officer=officer, names=NAMES[:1], reason="Ill")
    assert names_on(screen()) == []
    run_jobs()
    assert "The list has changed" in reveal(5).text
    assert names_on(screen()) == []
    reveal(1, number=2)
    assert names_on(screen()) == NAMES[1:2]


def test_a_long_list_is_shown_twenty_places_at_a_time():
    order = [ListEntry(n, str(n), n, n, n, n, [], False, "", None) for n in range(25, 0, -1)]
    assert [place for place, _entry in Reveal(None, True, order, 5).page] == [21, 22, 23, 24, 25]
    assert Reveal(None, True, order, 6).page[-2:] == [(19, None), (20, order[5])]
    assert [entry.final for entry in Reveal(None, True, order, 2).rest_of_page] == [23, 22, 21]


def test_a_replaced_address_stops_working(election, officer_client, client, screen):
    old = Screen.of(election).get_absolute_url()
    officer_client.post(url("hall:renew_link", election))
    assert (client.get(old).status_code, screen().status_code) == (404, 200)


def test_the_label_is_frozen_and_shown_to_voters(election, officer, entries, arrive):
    open_voting(election=change(election, advisory=True), officer=officer)
    delegate = Delegate(arrive(entries[0]))
    assert "Advisory vote" in delegate.client.get(delegate.ballot_url).text
    assert ADVISORY in delegate.press("review", [1]).text
    frozen = Logged.objects.get(log=election.pk, event="rules_frozen").data
    assert (frozen["advisory"], frozen["in_hall"]) == (True, True)


def test_the_published_list_names_its_label_and_counts_those_present(
    version, make_public, client, auditor_client
):
    make_public(version)
    assert client.get(page_of(version, "list", public=True)).text.count(ADVISORY) == 2
    declaration = client.get(page_of(version, "declaration", public=True)).text
    assert ADVISORY in declaration
    assert "3 of 4 delegates who checked in (75.0%)" in declaration
    assert (
        "Delegates who checked in" in auditor_client.get(url("audit:audit", version.election)).text
    )


def test_the_confirmation_ballot_is_for_the_whole_list_or_each_place(
    election, version, officer_client
):
    address = url("hall:confirmation", election, 1)
    whole, by_place = officer_client.get(address), officer_client.get(address, {"by": "place"})
    assert names_on(whole) == names_on(by_place) == NAMES
    assert [page.text.count('class="ring"') for page in (whole, by_place)] == [3, 15]
    assert "has not been certified" in whole.text
    change(election, advisory=False)
    assert officer_client.get(address).status_code == 404


def test_a_time_limit_is_set_once_and_never_opens_a_closed_vote(election, officer, officer_client):
    open_voting(election=election, officer=officer)
    hall = url("hall:home", election)
    click = form_of(officer_client, hall, -2) | {"minutes": 5}
    assert [officer_client.post(hall, click).url for _click in range(2)] == [hall] * 2
    assert events(election).count("voting_extended") == 1

    stale = form_of(officer_client, hall, -2) | {"minutes": 10}
    close_voting(election=election, officer=officer)
    page = officer_client.post(hall, stale).text
    assert "Nothing was done" in page
    assert "Let voting go on instead" in page
    assert change(election).state == "closed"
