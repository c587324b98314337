"""tests/access/routes says which routes let a help desk in. This is what they then give away."""

import re

import pytest
from django.urls import get_resolver, reverse
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.setup.elections.access import HELP_DESK
from listbuilder.setup.rolls.credentials import find_credential
from listbuilder.setup.rolls.services.bounces import import_bounces
from listbuilder.setup.rolls.services.mailing import send_reminders
from tests.access.visits import undone, walk
from tests.fixtures.people import client_of, give_role
from tests.fixtures.votes import close_now, first_officer
from tests.fixtures.voting import Voter
from tests.setup.rolls.conftest import code_in


@pytest.fixture
def desk(election):
    return client_of(give_role("desk", election, HELP_DESK))


def find(desk, election, query):
    return desk.get(reverse("rolls:help_desk", args=[election.pk]), {"q": query})


def send(desk, entry, **form):
    path = reverse("rolls:help_desk_link", args=[entry.election_id, entry.pk])
    return desk.post(path, form, follow=True)


def test_a_link_goes_once_and_only_to_the_rolls_address(
    election, entries, codes, desk, run_jobs, mailoutbox
):
    assertContains(desk.get(election.get_absolute_url(), follow=True), "Find a member")
    assertContains(find(desk, election, "002"), "Voter 2")
    assertContains(send(desk, entries[1], email="thief@example.org"), "sent to voter2@example.org")
    assertContains(send(desk, entries[1]), "No further link was sent")
    run_jobs()
    (mail,) = mailoutbox
    assert mail.to == ["voter2@example.org"]
    assert find_credential(code_in(mail.body)).entry == entries[1]
    assertNotContains(find(desk, election, "voter"), code_in(mail.body))
    close_now(election)
    assertContains(send(desk, entries[0]), "Voting is not open")


def test_it_sees_no_bounce_that_a_reminder_may_have_caused(election, codes, desk):
    act = {"election": election, "officer": first_officer(election)}
    import_bounces(**act, reasons={"voter1@example.org": ""})
    send_reminders(**act, sent_before=0)
    import_bounces(**act, reasons={"voter1@example.org": "", "voter2@example.org": ""})
    assertContains(find(desk, election, "voter1"), "Bounced")
    assertNotContains(find(desk, election, "voter2"), "Bounced")


@pytest.mark.slow
def test_no_route_answers_differently_once_somebody_has_voted(
    election, entries, codes, desk, run_jobs
):
    values = {"election_id": election.pk, "entry_id": entries[0].pk}
    paths = ["/"]
    for name, path in walk(get_resolver().url_patterns):
        parts = re.findall(r"<(?:\w+:)?(\w+)>", path)
        if parts and set(parts) <= set(values):
            paths.append(reverse(name, kwargs={part: values[part] for part in parts}))

    def seen(client, paths):
        with undone():
            answers = {path: client.get(path, {"q": "voter"}, follow=True) for path in paths}
            answers["send"] = send(client, entries[0])
        varying = r'name="(csrfmiddlewaretoken|once)" value="[^"]*"|\d\d:\d\d'
        return {
            path: (answer.status_code, re.sub(varying, "", answer.text))
            for path, answer in answers.items()
        }

    officer = first_officer(election)
    roll = [reverse("rolls:roll", args=[election.pk])]
    before, officers_before = seen(desk, paths), seen(client_of(officer), roll)
    Voter(entries[0]).vote([1])
    send_reminders(election=election, officer=officer, sent_before=0)
    run_jobs()
    assert seen(client_of(officer), roll) != officers_before, "The comparison must see a vote."
    assert seen(desk, paths) == before
