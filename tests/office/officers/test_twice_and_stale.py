"""Officers' forms that come twice, or from a page that is out of date."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains

from listbuilder.office.officers.services import extend_voting
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.services.drawing import freeze_roll
from tests.fixtures.people import client_of
from tests.fixtures.rolls import make_roll
from tests.fixtures.votes import change, first_officer
from tests.forms import form_in, form_of, post_at_once
from tests.office.officers.helpers import events, url


@pytest.fixture
def election(ready_vote):
    return ready_vote


@pytest.fixture
def colleague(election):
    """The client of another officer, who is an administrator."""
    return client_of(first_officer(election))


@pytest.mark.django_db(transaction=True)
def test_two_clicks_at_once_make_one_election(administrator_client):
    address = reverse("office:create")
    click = administrator_client, form_of(administrator_client, address) | {"title": "Senate"}
    first, second = post_at_once(address, click, click)
    assert first.url == second.url == Election.objects.get().get_absolute_url()


def test_a_changed_form_a_new_page_and_a_script_each_make_another(administrator_client):
    address = reverse("office:create")
    form, anew = (form_of(administrator_client, address) for _page in range(2))
    for _click in range(2):
        assertContains(administrator_client.post(address, form), "Enter a title.")
    for data, title in [(form, "A"), (form, "B"), (anew, "B"), ({}, "B"), ({}, "B")]:
        administrator_client.post(address, data | {"title": title})
    assert Election.objects.count() == 5


@pytest.mark.parametrize(
    ("page", "typed", "event"),
    [
        ("office:copy", {}, "copied_to"),
        ("office:people", {"email": "new@example.org", "kind": "auditor"}, "role_offered"),
        ("office:rules", {"title": "Two  spaces"}, "election_described"),
        ("office:dates", {}, "dates_changed"),
        ("candidates:list", {"names": "Flo Berg"}, "candidates_added"),
        ("office:delete", {}, "election_created"),
    ],
)
def test_a_second_click_leads_where_the_first_did(election, colleague, page, typed, event):
    freeze_roll(election=election, actor=None)
    form = form_of(colleague, url(page, election)) | typed
    first, second = (colleague.post(url(page, election), form) for _click in range(2))
    assert first.url == second.url
    assert events(election).count(event) == 1


def test_an_old_rules_form_undoes_nothing_and_loses_nothing(election, officer_client, colleague):
    address = url("office:rules", election)
    old = form_of(officer_client, address)
    theirs = {"key_holder": "trustees", "guard": "", "title": "Theirs"}
    colleague.post(address, form_of(colleague, address) | theirs)

    refused = officer_client.post(address, old | {"least_choices": "2", "title": "Mine"})
    assertContains(refused, "“Who holds the key to the ballot box?”")
    assertContains(refused, "You had written: “Mine”")
    election.refresh_from_db()
    assert (election.key_holder, election.least_choices) == ("trustees", 1)

    assert officer_client.post(address, form_in(refused)).status_code == 302
    election.refresh_from_db()
    assert (election.key_holder, election.guard, election.title) == ("trustees", False, "Theirs")
    assert election.least_choices == 2


def test_a_typing_error_does_not_make_an_old_form_new(election, officer_client):
    address = url("office:rules", election)
    old = form_of(officer_client, address)
    change(election, key_holder="trustees")
    again = form_in(officer_client.post(address, old | {"title": ""})) | {"title": "Mended"}
    assertContains(officer_client.post(address, again), "Check it again.")


@pytest.mark.django_db(transaction=True)
def test_of_two_rules_forms_at_once_one_is_refused(election, officer_client, colleague):
    address = url("office:rules", election)
    mine = form_of(officer_client, address) | {"least_choices": "2"}
    theirs = form_of(colleague, address) | {"key_holder": "trustees"}
    answers = post_at_once(address, (officer_client, mine), (colleague, theirs))
    assert sorted(answer.status_code for answer in answers) == [200, 302]


def test_an_old_dates_form_keeps_the_new_deadline(election, officer_client):
    address = url("office:dates", election)
    old = form_of(officer_client, address)
    deadline = timezone.now().replace(hour=12, minute=0, second=0, microsecond=0) + timedelta(9)
    change(election, closes_at=deadline)

    refused = officer_client.post(address, old)
    assertContains(refused, "“Closing date”")
    assert officer_client.post(address, form_in(refused)).status_code == 302
    assert change(election).closes_at == deadline


def test_an_old_candidate_form_keeps_the_new_statement(election, officer_client):
    address = url("candidates:edit", election, election.candidates.first().pk)
    old = form_of(officer_client, address)
    election.candidates.update(statement="Newer words.")

    refused = officer_client.post(address, old | {"name": "Ada Okafor-Lee"})
    officer_client.post(address, form_in(refused))
    assert election.candidates.get(name="Ada Okafor-Lee").statement == "Newer words."


def test_a_vote_does_not_open_with_a_roll_that_the_officer_never_saw(election, officer_client):
    address = url("office:review", election)
    old = form_of(officer_client, address)
    election.rolls.all().delete()
    make_roll(election, 3, frozen=False)

    refused = officer_client.post(address, old)
    assertContains(refused, "after you opened the page: the roll.")
    assertContains(officer_client.post(address, {}), "Check it again.")
    assert change(election).state == "setup"
    officer_client.post(address, form_in(refused))
    assert change(election).state == "open"


def test_an_old_page_does_not_close_a_vote_that_was_extended(open_vote, officer, officer_client):
    address = url("office:close", open_vote)
    old = form_of(officer_client, address)
    later = open_vote.closes_at + timedelta(days=1)
    extend_voting(election=open_vote, officer=officer, closes_at=later, reason="Storm")

    assertContains(officer_client.post(address, old), "the deadline")
    assert change(open_vote).state == "open"
