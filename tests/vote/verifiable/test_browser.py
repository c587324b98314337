"""The voting page of a verifiable vote in Chromium, with all its traffic recorded."""

from hashlib import sha256
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.db import OperationalError
from playwright.sync_api import expect

from listbuilder.office.withdrawing import withdraw_candidate
from listbuilder.setup.candidates.models import Adviser, Candidate
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.verifiable.models import CastBallot
from listbuilder.vote.verifiable.scripts import script_hashes
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.votes import change, first_officer, open_now
from tests.vote.verifiable.helpers import in_the_box
from tests.vote.voting.helpers import PHONE, assert_ranking, button, pick

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("libsodium", "transactional_db")]

# What a request may hold. None of these depends on the ranking, but for the encrypted `ballot`.
HARMLESS = {
    "csrfmiddlewaretoken",
    "last_sign_out",
    "entry",
    "revision",
    "code",
    "language",
    "ballot",
}


class Visit:
    """A voter's browser, and every request that it makes."""

    def __init__(self, page, election, voter=0):
        self.page, self.requests = page, []
        self.code = issue_credential(entry=RollEntry.objects.of(election).order_by("pk")[voter])
        page.context.on("request", lambda request: self.requests.append(request))
        page.goto(f"/v/{self.code}/")

    def rank(self, *numbers):
        for number in numbers:
            pick(self.page, number).press("Enter")

    def press(self, name, heading=None):
        button(self.page, name).press("Enter")
        if heading:
            expect(self.page.get_by_role("heading", level=1)).to_have_text(heading)

    def review(self):
        self.press("Review", "Check your ballot")
        return self.page.locator(".names--review .name__text").all_inner_texts()

    def cast(self):
        self.press("Cast my ballot", "Your ballot is cast")

    def fields(self):
        for request in self.requests:
            yield from parse_qsl(urlsplit(request.url).query, keep_blank_values=True)
            yield from parse_qsl(request.post_data or "", keep_blank_values=True)

    def leaks(self):
        cookies = {cookie["name"].split("-")[0] for cookie in self.page.context.cookies()}
        assert cookies <= {"csrftoken", "voter", "language", "sign"}
        acts = [("act", "review"), ("act", "cast")]
        return [field for field in self.fields() if field[0] not in HARMLESS and field not in acts]

    def course(self):
        """The requests to anything but static files, less what is random or the voter's own."""
        return [
            (each.method, each.url, [name for name, _ in parse_qsl(each.post_data or "")])
            for each in self.requests[1:]
            if "/static/" not in each.url
        ]


@pytest.fixture
def visit(election, live_server, open_page):
    return lambda voter=0, **options: Visit(open_page(live_server.url, **options), election, voter)


def test_the_search_finds_the_ranking_of_an_ordinary_vote(open_vote, visit):
    voter = visit()
    voter.rank(4, 2)
    voter.review()
    assert ("ranking", "4,2") in voter.leaks()


def test_no_request_holds_a_ranking(open_verifiable_vote, played_trustees, visit, run_jobs):
    election, voter, other = open_verifiable_vote, visit(**PHONE), visit(1)
    page = voter.page
    voter.press("Review")
    expect(page.locator(".error-summary")).to_be_focused()
    expect(page.locator(".error-summary")).to_contain_text("Rank at least 1 candidate.")
    for number in (4, 2, 5):
        pick(page, number).tap()
    assert_accessible(page)
    assert voter.review() == ["Dev Patel", "Bo Lindqvist", "Émile Roux"]
    expect(page.get_by_text("You left 2 candidates unranked.")).to_be_visible()
    expect(page.locator("[data-fingerprint]")).to_have_text(election.freeze.fingerprint)
    assert_accessible(page)
    voter.press("Change my ranking", "Rank the candidates")
    assert_ranking(page, 4, 2, 5)
    voter.rank(2)
    assert voter.review() == ["Dev Patel", "Émile Roux"]
    voter.cast()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Save the signed receipt").press("Enter")
    assert download.value.path().read_text() == CastBallot.objects.get().receipt

    other.rank(1)
    other.review()
    other.press("Change my ranking", "Rank the candidates")
    other.rank(3, 2, 5, 4)
    other.review()
    other.cast()
    assert voter.leaks() == other.leaks() == []
    assert voter.course() == other.course()
    scripts = {
        urlsplit(request.url).path.removeprefix("/static/"): request.response().body()
        for request in other.requests
        if request.resource_type == "script"
    }
    assert {name: sha256(body).hexdigest() for name, body in scripts.items()} == script_hashes()
    assert in_the_box(election, played_trustees, run_jobs) == [[1, 3, 2, 5, 4], [4, 5]]


def test_no_interruption_loses_or_posts_the_ranking(
    open_verifiable_vote, played_trustees, visit, run_jobs, monkeypatch
):
    election, voter = open_verifiable_vote, visit()
    page = voter.page
    voter.rank(3, 1, 2)
    for language, code in [("Deutsch", "de"), ("English", "en-gb")]:
        page.locator(".languages summary:visible").press("Enter")
        voter.press(language)
        expect(page.locator("html")).to_have_attribute("lang", code)
        assert_ranking(page, 3, 1, 2)

    candidate = election.candidates.get(number=1)
    withdraw_candidate(candidate=candidate, officer=first_officer(election), reason="Made up.")
    assert voter.review() == ["Cleo Marsh", "Bo Lindqvist"]
    expect(page.get_by_text("Your ranking has been closed up")).to_be_visible()
    voter.press("Change my ranking", "Rank the candidates")
    assert_ranking(page, 3, 2)
    voter.review()

    def fail(**arguments):
        raise OperationalError

    with monkeypatch.context() as outage:
        outage.setattr("listbuilder.vote.verifiable.services.casting.lock_voter", fail)
        voter.press("Cast my ballot", "Please try again in a moment")
    page.route("**/cast/", lambda route: (route.fetch(), route.abort()), times=1)
    voter.press("Try again")
    expect(page.locator("[data-no-answer]")).to_be_visible()
    page.context.clear_cookies()
    voter.press("Try again", "Enter your code to go on")
    page.get_by_label("Your code").fill(voter.code)
    voter.press("Continue", "Check your ballot")
    voter.cast()

    sent = [value for name, value in voter.fields() if name == "ballot"]
    assert len(sent) == 4
    assert set(sent) == {CastBallot.objects.get().text}
    assert voter.leaks() == []
    assert in_the_box(election, played_trustees, run_jobs) == [[3, 2]]


def test_a_ranking_is_not_shown_to_the_next_member(open_verifiable_vote, visit):
    voter = visit()
    voter.rank(2)
    voter.review()
    Visit(voter.page.context.new_page(), open_verifiable_vote, 1)
    voter.press("Cast my ballot", "Enter your code to go on")
    expect(voter.page.get_by_text("Bo Lindqvist")).to_have_count(0)
    assert not CastBallot.objects.exists()
    assert voter.leaks() == []


def test_a_failed_script_leaves_nothing_to_send(open_verifiable_vote, visit):
    voter = visit()
    voter.page.route("**/libsodium-sumo.js", lambda route: route.abort())
    voter.page.reload()
    expect(voter.page.get_by_text("If the names do not appear")).to_be_visible()
    expect(pick(voter.page, 1)).to_be_hidden()
    expect(voter.page.get_by_text("Vote without JavaScript")).to_have_count(0)
    before = voter.course()
    pick(voter.page, 1).dispatch_event("click")
    voter.page.wait_for_load_state("networkidle")
    assert voter.course() == before


def test_without_javascript_the_voter_is_warned(election, played_trustees, visit, run_jobs):
    open_now(change(election, server_may_encrypt=True))
    voter = visit(java_script_enabled=False)
    expect(pick(voter.page, 1)).to_be_hidden()
    voter.page.get_by_role("link", name="Vote without JavaScript").click()
    voter.press("Let the server see my ranking", "Rank the candidates")
    pick(voter.page, 2).click()
    expect(pick(voter.page, 2)).to_have_attribute("aria-pressed", "true")
    voter.review()
    voter.cast()
    assert in_the_box(election, played_trustees, run_jobs) == [[2]]


def test_a_long_ballot_takes_only_what_fits_or_a_blank(election, played_trustees, visit, run_jobs):
    Candidate.objects.bulk_create(
        Candidate(election=election, number=n, name=f"Name {n}", advised_place=n - 3)
        for n in range(6, 56)
    )
    Adviser.objects.create(election=election, name="A made-up committee")
    open_now(change(election, blank_allowed=True))
    voter, blank = visit(), visit(1)
    expect(voter.page.get_by_text("Rank at most 51 candidates.")).to_be_visible()
    voter.press("Start from the advice")
    voter.rank(1, 2)
    voter.press("Review")
    expect(voter.page.locator(".error-summary")).to_contain_text("Rank at most 51")
    voter.rank(1)
    voter.review()
    voter.cast()
    assert blank.review() == []
    blank.press("Cast a blank ballot", "Your ballot is cast")
    assert voter.leaks() == []
    assert in_the_box(election, played_trustees, run_jobs) == [[], [*range(6, 56), 2]]


def test_an_officer_can_try_the_ballot(verifiable_vote, page):
    sign_in(page, first_officer(verifiable_vote))
    page.goto(f"/elections/{verifiable_vote.pk}/preview/")
    pick(page, 2).press("Enter")
    button(page, "Review").press("Enter")
    button(page, "Cast my ballot").press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("End of the preview")
