import pytest
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from listbuilder.core.activity.models import PARTY_LOG, Detail, Entry
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Share
from tests.fixtures.people import PASSWORD
from tests.fixtures.votes import change, make_ready, open_now
from tests.forms import form_of
from tests.office.officers.helpers import last_entry, url

RULES = {
    "title": "Council  list 2027",
    "name_order": "lot",
    "least_choices": "3",
    "paper_rule": "none",
    "key_holder": "trustees",
    "threshold": "2",
    "guard": "on",
}


@pytest.mark.parametrize(("sent", "kept"), [("Europe/Madrid", "Europe/Madrid"), ("../x", "UTC")])
def test_an_administrator_creates_a_vote_and_is_its_officer(
    administrator_client, administrator, sent, kept
):
    data = {"title": "Senate", "time_zone": sent}
    response = administrator_client.post(reverse("office:create"), data, follow=True)

    election = Election.objects.get(title="Senate")
    assert (election.source, election.time_zone) == ("vote", kept)
    assert election.guard
    assert list(election.roles.values_list("user", "kind")) == [(administrator.pk, "officer")]
    assertContains(response, "Add at least two candidates.")
    assertNotContains(response, "Ready to open")


def test_the_task_list_says_when_nothing_is_missing(officer_client, election):
    make_ready(election)
    assertContains(officer_client.get(url("office:overview", election)), "Ready to open")


def test_a_rule_that_the_candidates_cannot_meet_blocks_the_opening(officer_client, election):
    change(make_ready(election), least_choices=6)
    response = officer_client.get(url("office:review", election))
    assertContains(response, "The rules ask voters to rank 6 names.")
    assertNotContains(response, "Open voting now")


def test_changed_rules_are_stored_and_only_the_changes_are_logged(officer_client, election):
    response = officer_client.post(url("office:rules", election), RULES)

    assertRedirects(response, url("office:overview", election))
    election.refresh_from_db()
    assert (election.title, election.least_choices, election.guard) == (
        "Council list 2027",
        3,
        True,
    )
    assert "A voter ranks at least 3 candidates." in str(last_entry(election))
    assert "blank" not in str(last_entry(election))


def test_a_single_trustee_may_not_open_the_box(officer_client, election):
    response = officer_client.post(url("office:rules", election), RULES | {"threshold": "1"})
    assertContains(response, "There is a problem")
    assertContains(response, "Council  list 2027")


@pytest.mark.parametrize("page", ["office:rules", "office:dates", "office:delete"])
def test_nothing_is_set_up_once_voting_has_opened(officer_client, election, page):
    open_now(election)
    before = Election.objects.values().get(pk=election.pk)
    response = officer_client.post(url(page, election), RULES | {"time_zone": "UTC"})
    assert response.status_code == 409
    assert Election.objects.values().get(pk=election.pk) == before


def test_deleting_takes_the_key_and_the_names_and_is_on_record(
    officer_client, election, django_capture_on_commit_callbacks
):
    make_ready(election)
    tag = election.tags.create(name="woman")
    election.balance_rules.create(position=1, tag=tag, keys={"alternate": True})
    digest = Share.objects.get().digest
    assert KeyFolder(election.pk).get(digest)

    with django_capture_on_commit_callbacks(execute=True):
        response = officer_client.post(url("office:delete", election), follow=True)

    assertContains(response, "“Council list” was deleted.")
    assert not Election.objects.exists()
    assert KeyFolder(election.pk).get(digest) is None
    assert not Detail.objects.filter(entry__log=election.pk).exists()
    assert "Deleted the election “Council list”" in str(Entry.objects.filter(log=PARTY_LOG).last())


def test_no_title_name_or_subject_turns_the_text_around(
    officer_client, election, run_jobs, mailoutbox
):
    typed = {"title": "List \u202e7202\x1b", "description": "Two\u2067\r\nlines"}
    officer_client.post(url("office:rules", election), RULES | typed)
    assert (change(election).title, election.description) == ("List 7202", "Two\nlines")
    refused = officer_client.post(url("office:rules", election), RULES | {"title": "\u202e"})
    assertContains(refused, "Enter a title.")

    change(election, title="Stored \u202eearlier", description="Also \u202ethis")
    for page in "/", url("office:overview", election), url("office:rules", election):
        assertContains(response := officer_client.get(page), "Stored earlier")
        assertNotContains(response, "\u202e")
    officer_client.post(
        url("office:people", election), {"email": "a@example.org", "kind": "auditor"}
    )
    run_jobs()
    assert mailoutbox[0].subject.endswith("Stored earlier")
    link = election.role_invitations.get().path
    password = {"password": PASSWORD, "password_again": PASSWORD}
    Client().post(link, {"name": "Al\u202e Berg"} | password)
    assert election.roles.get(kind="auditor").user.name == "Al Berg"


def test_the_rules_are_logged_with_the_same_keys_and_words_in_every_release(election, officer):
    open_now(change(election, in_hall=True, advisory=True))
    entry = Entry.objects.get(event="rules_frozen")
    assert (
        entry.data.items()
        >= {
            "name_order": "shuffled",
            "least_choices": 1,
            "blank_allowed": False,
            "paper_rule": "none",
            "guard": True,
            "key_holder": "server",
            "threshold": 2,
            "public_ballots": False,
            "one_officer_certifies": False,
            "in_hall": True,
            "advisory": True,
        }.items()
    )
    assert entry.detail.values["rules"].startswith(
        "This vote is advisory: its list is a proposal, which a final vote must confirm. Only "
        "delegates who are checked in at the hall may vote. The names are shuffled for each voter."
    )


def test_a_rule_that_is_switched_off_is_logged(officer_client, election):
    change(election, paper_rule="paper", advisory=True)
    officer_client.post(url("office:rules", election), RULES)
    assert str(last_entry(election)).endswith(
        "There are no postal votes. The vote is not advisory."
    )


def test_a_script_of_the_first_release_leaves_newer_rules_alone(officer_client, election):
    address = url("office:rules", change(election, least_turnout=40, public_booklet=True))
    officer_client.post(address, RULES)
    change(election)
    assert (election.name_order, election.least_turnout, election.public_booklet) == ("lot", 40, 1)

    page = form_of(officer_client, address) | {"least_turnout": ""}
    del page["public_booklet"]
    officer_client.post(address, page)
    assert (change(election).least_turnout, election.public_booklet) == (None, False)
