import re
from datetime import timedelta
from itertools import cycle

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from listbuilder.core.languages.management.commands.translations import translated_languages
from listbuilder.office.hall.models import Screen
from listbuilder.office.nominations.services.linking import participant_for
from listbuilder.office.nominations.services.nominating import set_call
from listbuilder.outcome.results import services as changes
from listbuilder.outcome.results.explanations import own_wish
from listbuilder.setup.rolls.models import RollEntry
from tests.core.languages.reading import Page, assert_wholly_in, crawl, publish_alone, speaking
from tests.fixtures.lists import SHORT_OF_DROOP
from tests.fixtures.votes import change, close_now, first_officer, make_ready
from tests.fixtures.voting import Voter, form_of
from tests.office.campaign.helpers import ask
from tests.office.nominations.conftest import Person


@pytest.mark.parametrize(
    ("asked", "given"),
    [("de-CH,en;q=0.5", "de"), ("pl,fr;q=0.8", "fr"), ("en-US,nl;q=0.9", "en-gb"), ("pl", "en-gb")],
)
def test_the_browser_chooses(db, asked, given):
    response = speaking(asked).get(reverse("voting:code"))
    assert Page(response.text).language == response["Content-Language"] == given
    assert "Accept-Language" in response["Vary"]
    assert "language" not in response.cookies


def test_the_switch_overrules_the_browser_and_is_remembered(db):
    client = speaking("de")
    assert 'href="?page=1&amp;language=nl"' in client.get("/lists/?page=1").text
    assert Page(client.get("/lists/?language=nl").text).language == "nl"
    assert Page(client.get("/lists/?language=xx").text).language == "nl"
    assert_wholly_in("nl", client.get("/no-such-page/").text)


def test_officers_pages_are_english_whatever_the_browser_asks(draft, officer_client):
    for address in ("/", draft.get_absolute_url(), reverse("accounts:account")):
        text = officer_client.get(address, headers={"Accept-Language": "de"}).text
        assert Page(text).language == "en-gb"
        assert "Sign out" in text
        assert "hreflang" not in text
        with pytest.raises(AssertionError):
            assert_wholly_in("de", text.replace('lang="en-gb"', 'lang="de"'))


def test_no_english_is_left_on_the_way_to_a_receipt(sealed_vote):
    change(sealed_vote, advisory=True, blank_allowed=True, paper_rule="paper")
    voters = []
    for language, entry in zip(translated_languages(), cycle(RollEntry.objects.all())):
        voter = Voter(entry, speaking(language))
        voters.append((language, voter))
        review = voter.press("review", [3, 1])
        for response in (
            voter.press("add:2", [3]),
            voter.press("review"),
            review,
            voter.send(form_of(review)),
            speaking(language).post(voter.ballot_url, {"code": "wrong", "ranking": "3"}),
            voter.client.post(reverse("rolls:fresh_link_any"), {"email": "wrong"}),
            voter.client.get(reverse("voting:tracker", args=[sealed_vote.pk])),
        ):
            assert_wholly_in(language, response.text)
    close_now(sealed_vote)
    for language, voter in voters:
        assert_wholly_in(language, voter.press("review", [1]).text)


def test_a_signed_out_voter_keeps_the_ranking_through_a_switch(sealed_vote):
    client = Client()
    page = client.post(reverse("voting:cast", args=[sealed_vote.pk]), {"ranking": "3,1"})
    address = re.search(r'form="carried" formaction="([^"]*=fr)"', page.text)[1]
    assert address == f"/vote/{sealed_vote.pk}/?language=fr"
    page = client.post(address, form_of(page))
    assert_wholly_in("fr", page.text)
    assert form_of(page)["ranking"] == "3,1"


def test_no_english_is_left_on_a_list_with_rules_and_a_withdrawal(
    count_balanced, make_public, run_jobs
):
    version = make_public(count_balanced(public_tag=True, public_ballots=True))
    changes.withdraw(version=version, officer=None, names=["Wyn"], reason=own_wish("Wyn"))
    run_jobs()
    make_public(version.election.versions.get(number=2))
    for language in translated_languages():
        routes = crawl(language, "/")
        assert routes >= {
            "how",
            "public",
            "place",
            "rounds",
            "certificate",
            "declaration",
            "search",
            "report",
            "how_in_detail",
        }


def test_no_english_is_left_on_a_list_that_the_guard_mended(count_list, make_public):
    make_public(count_list(SHORT_OF_DROOP, guard=True))
    assert "certificate" in crawl("de", "/lists/")


def test_no_english_is_left_in_the_booklet(setup_vote):
    ask(change(setup_vote, public_booklet=True, contact="vote@example.org"), "")
    for language in translated_languages():
        assert "candidate" in crawl(language, reverse("campaign:booklet", args=[setup_vote.pk]))


def test_no_english_is_left_in_a_votes_report_or_its_embed(frozen_vote, run_jobs):
    publish_alone(frozen_vote, run_jobs)
    change(frozen_vote, standing="under_appeal", least_turnout=10)
    for language in translated_languages():
        for route in ("reports:report", "results:embed"):
            response = Client().get(reverse(route, args=[frozen_vote.pk]), {"language": language})
            assert response.status_code == 200
            assert_wholly_in(language, response.text)


def test_no_english_is_left_for_a_nominee(setup_vote):
    election, tomorrow = make_ready(setup_vote, voters=2), timezone.now() + timedelta(days=1)
    officer = first_officer(election)
    set_call(election=election, officer=officer, opens_at=None, closes_at=tomorrow, seconders=1)
    nominee, seconder = (Person(participant_for(entry=e)) for e in RollEntry.objects.of(election))
    for language in translated_languages():
        nominee.client.cookies["language"] = seconder.client.cookies["language"] = language
        for text in (
            nominee.stand(name="", statement=""),
            nominee.stand(statement=""),
            nominee.read("withdraw"),
            seconder.read(),
            seconder.read("second", nominee.nomination.pk),
            seconder.read("ask_in"),
        ):
            assert_wholly_in(language, text)


def test_the_screen_speaks_the_elections_language_until_it_is_switched(sealed_vote):
    address = Screen.of(change(sealed_vote, in_hall=True, language="es")).get_absolute_url()
    assert_wholly_in("es", speaking("de").get(address).text)
    switched = speaking("de").get(f"{address}?language=fr").text
    assert_wholly_in("fr", switched)
    assert f'hx-get="{address}?language=fr"' in switched
