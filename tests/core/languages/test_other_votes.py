"""No English is left on the pages of a selection, of a verifiable vote and of `tonight`."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from listbuilder.core.languages.management.commands.translations import translated_languages
from listbuilder.hosting.tonight.services import secret_link
from listbuilder.office.reports.services import keep_final_figures
from listbuilder.settings.tonight import ROOT_URLCONF
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.verifiable.models import CastBallot
from listbuilder.vote.voting.services.opening import order_opening
from tests.core.languages.reading import assert_wholly_in, crawl, publish_alone, speaking
from tests.fixtures.verifiable import publish_trackers
from tests.fixtures.votes import change, close_now, first_officer, open_now
from tests.fixtures.voting import Voter
from tests.vote.verifiable.conftest import BrowserVoter


def in_every_language(client, address, data=None):
    for language in translated_languages():
        client.cookies["language"] = language
        answer = client.post(address, data) if data else client.get(address)
        assert_wholly_in(language, answer.text)


def test_a_members_ballots_in_a_selection(selection):
    national, north, _south = selection.all_lists()
    voter = Voter(RollEntry.objects.of(open_now(national)).get(number="1"))
    page, cast = (reverse(f"voting:{name}", args=[national.pk]) for name in ("ballots", "cast"))
    in_every_language(voter.client, page)
    open_now(north)
    in_every_language(voter.client, cast, voter.review([1]))
    RollEntry.objects.filter(election=north).update(struck_at=north.opened_at)
    in_every_language(voter.client, page)
    in_every_language(voter.client, reverse("voting:ballot", args=[north.pk]))


@pytest.mark.slow
def test_a_selections_public_pages_and_feed(selection, run_jobs, client):
    Selection.objects.update(second_language="cy", title_second="Etholiad")
    selection.lists.update(second_language="cy", one_officer_certifies=True)
    lists = national, north, _south = [open_now(each) for each in selection.all_lists()]
    change(north, title_second="Etholiad: Gogledd")
    for election in lists:
        Voter(RollEntry.objects.of(election)[0]).vote([2, 1])
        close_now(election)
    order_opening(election=national, officer=first_officer(national))
    run_jobs()
    for election in (national, north):
        publish_alone(election, run_jobs)
        keep_final_figures(election)

    page = selection.get_absolute_url()
    for language in translated_languages():
        assert crawl(language, page) >= {"overview", "selection", "public", "place"}
    welsh = speaking("cy").get(page).text
    assert "<bdi>Gogledd</bdi>" in welsh
    assert '<span lang="en-gb">National</span>' in welsh
    for query, words in [
        ("", ("Assembly", "North", "Assembly: North")),
        ("?language=cy", ("Etholiad", "Gogledd", "Etholiad: Gogledd")),
    ]:
        feed = client.get(f"{page}list.json{query}").json()
        assert (feed["selection"], feed["lists"][1]["name"], feed["lists"][1]["election"]) == words


@pytest.mark.slow
def test_a_verifiable_vote(open_verifiable_vote, run_jobs, mailoutbox):
    election = change(open_verifiable_vote, server_may_encrypt=True)
    RollEntry.objects.update(language="cy")
    voter = BrowserVoter(RollEntry.objects.select_related("election").first())
    ballot, cast, look_up = (
        reverse(f"voting:{name}", args=[election.pk]) for name in ("ballot", "cast", "tracker")
    )
    account = reverse("verifiable:account", args=[election.pk])
    for address in (ballot, f"{ballot}?unencrypted", look_up, account):
        in_every_language(voter.client, address)
    in_every_language(voter.client, ballot, {"act": "review"})
    in_every_language(voter.client, cast, voter.review([2]))
    tracker = CastBallot.objects.get().tracker
    run_jobs()
    assert len(mailoutbox) == 4
    for mail in mailoutbox:
        assert_wholly_in("cy", mail.alternatives[0].content)

    publish_trackers(close_now(election), run_jobs)
    for address in (ballot, account):
        in_every_language(voter.client, address)
    for typed in (tracker, tracker[::-1], "{", "?"):
        in_every_language(Client(), look_up, {"tracker": typed})


@pytest.mark.parametrize("language", translated_languages())
@pytest.mark.slow
def test_tonight(db, settings, run_jobs, language):
    settings.ROOT_URLCONF = ROOT_URLCONF
    chair = Client()
    chair.get(secret_link())
    form = {"title": "Council list", "names": "Ada\nCleo", "voters": 2, "language": language}
    sheet = chair.post("/tonight/", form).text
    assert_wholly_in(language, re.search('<div class="slips.*</main>', sheet, re.DOTALL)[0])
    election = Election.objects.get()
    screen = reverse("tonight:screen", args=[election.pk])
    assert_wholly_in(language, chair.get(screen).text)
    voter = Voter(RollEntry.objects.first(), speaking(language))
    assert_wholly_in(language, voter.client.get(voter.ballot_url).text)
    assert_wholly_in(language, voter.send(voter.review([1])).text)
    chair.post(reverse("tonight:close", args=[election.pk]))
    assert_wholly_in(language, chair.get(screen).text)
    run_jobs()
    assert "Cleo" in assert_wholly_in(language, chair.get(screen).text).texts
