import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from listbuilder.office.nominations.models import Nomination, PersonalLink
from listbuilder.setup.rolls.models import Roll, RollEntry
from tests.fixtures.rolls import make_roll
from tests.office.nominations.conftest import close_nominations, mails_to, path_of


@pytest.fixture
def election(vote):
    return vote


def ask(address):
    return Client().post(reverse("nominations:ask"), {"email": address}, follow=True).text


def test_a_link_is_mailed_on_request_and_a_scanner_uses_nothing_up(call, run_jobs, mailoutbox):
    assert ask("Voter1@example.org") == ask("stranger@example.org") == ask("voter1@example.org")
    run_jobs()
    (message,) = mailoutbox
    link = path_of(message.body)
    assert link.split("/")[-2] not in str(list(PersonalLink.objects.values()))
    with CaptureQueriesContext(connection) as queries:
        Client().get(link, follow=True)
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert "Would you like to stand?" in Client().get(link, follow=True).text


def test_officers_mail_the_roll_once_a_form(election, call, officer_client, run_jobs, mailoutbox):
    for _click in range(2):
        officer_client.post(reverse("nominations:mail", args=[election.pk]), {"mailed": 0})
    run_jobs()
    assert len({path_of(message.body) for message in mailoutbox}) == len(mailoutbox) == 4
    assert officer_client.get(reverse("rolls:mail", args=[election.pk])).status_code == 200


def test_a_link_outlives_an_import_but_not_a_change_of_address(election, members):
    Roll.objects.all().delete()
    make_roll(election, 4, frozen=False)
    RollEntry.objects.filter(number="2").update(email="moved@example.org")
    assert "Would you like to stand?" in members[0].read()
    assert "Get your personal link" in members[1].stand()
    assert not Nomination.objects.exists()


def test_after_the_close_only_nominees_get_a_link(nominee, run_jobs):
    close_nominations()
    ask("voter1@example.org"), ask("voter4@example.org")
    run_jobs()
    assert any("Your personal link" in each.subject for each in mails_to("voter1@example.org"))
    assert not mails_to("voter4@example.org")


def test_a_form_from_another_persons_tab_is_not_taken(members):
    assert "Nothing was saved" in members[0].stand(**{"as": members[1].participant.pk})
    assert not Nomination.objects.exists()


def test_a_new_link_from_an_officer_ends_the_old_one(election, officer_client, run_jobs):
    url, field = reverse("nominations:links", args=[election.pk]), election.candidates.first().pk
    assert "Enter one e-mail address" in officer_client.post(url, {field: "ada"}).text
    for _time in range(2):
        officer_client.post(url, {field: "ada@example.org"})
        run_jobs()
    old, new = (path_of(message.body) for message in mails_to("ada@example.org"))
    assert Client().get(old).status_code == 404
    assert "You are a candidate" in Client().get(new, follow=True).text
