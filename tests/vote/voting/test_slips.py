"""Slips of the hand, shared browsers and slow servers, in Chromium."""

import pytest
from playwright.sync_api import expect

from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.votes import change, open_now
from tests.vote.voting.conftest import in_the_box
from tests.vote.voting.helpers import PHONE, assert_ranking, button, pick

NAMES = ["Ann Lee", "Ann Leeson", "Al Featherstonehaugh", "Jo Schnarrenbergerhausen"]
BROKEN_WORDS = r"""() => [...document.querySelectorAll(".name__text")].flatMap(({ firstChild }) =>
    [...firstChild.data.matchAll(/\S+/g)].filter(({ 0: word, index }) => {
        const range = new Range();
        range.setStart(firstChild, index);
        range.setEnd(firstChild, index + word.length);
        return range.getClientRects().length > 1 || range.getBoundingClientRect().right > 320;
    }).map(([word]) => word))"""
# Some height of the screen or length of the ranking would put any button there.
PUT_UNDER_THE_FINGER = """([selector, x, y]) => {
    const sheet = new CSSStyleSheet();
    sheet.insertRule(`${selector} { position: fixed; inset: ${y - 20}px auto auto ${x - 20}px }`);
    document.adoptedStyleSheets = [sheet];
}"""

with_and_without_javascript = pytest.mark.parametrize("script", [True, False])


@pytest.fixture
def election(transactional_db, setup_vote):
    Candidate.objects.bulk_create(
        Candidate(election=setup_vote, number=number, name=name, statement="Mine")
        for number, name in enumerate(NAMES, 6)
    )
    title = "The list for the regional assembly"
    return open_now(change(setup_vote, name_order="alphabet", title=title, description="Made up."))


@pytest.fixture
def codes(election):
    entries = RollEntry.objects.of(election).order_by("pk")
    return [issue_credential(entry=entry) for entry in entries]


@pytest.fixture
def visit(codes, live_server, open_page):
    def visit(*ranking, **options):
        page = open_page(live_server.url, **options)
        page.goto(f"/v/{codes[0]}/")
        for number in ranking:
            pick(page, number).click()
        return page

    return visit


def middle_of(locator):
    locator.click(trial=True)
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def tap_twice(page, locator, pause, beneath=None):
    """`beneath` selects what the second tap would press on the next step."""
    spot = middle_of(locator)
    if beneath:
        page.evaluate(PUT_UNDER_THE_FINGER, [beneath, *spot])
    page.touchscreen.tap(*spot)
    if beneath:
        page.wait_for_selector(beneath, state="attached")
    page.wait_for_timeout(pause)
    page.touchscreen.tap(*spot)
    page.wait_for_timeout(200)
    page.evaluate("document.adoptedStyleSheets = []")


@pytest.mark.slow
@pytest.mark.parametrize("pause", [20, 250])
def test_two_taps_on_one_spot_are_one(election, visit, pause):
    page = visit(1, 2, 3, **PHONE)
    tap_twice(page, pick(page, 4), pause)
    tap_twice(page, page.locator(".ballot__bar [data-show=ranking]"), pause)
    tap_twice(page, button(page, "Remove Ada Okafor"), pause)
    assert_ranking(page, 2, 3, 4)

    tap_twice(page, button(page, "Review"), pause, beneath="[value=cast]")
    assert in_the_box(election) == {}
    tap_twice(page, button(page, "Change my ranking"), pause, beneath="[value='remove:2']")
    assert_ranking(page, 2, 3, 4)

    button(page, "Review").tap()
    sign_out = ".actions[data-sign-out] button"
    tap_twice(page, button(page, "Cast my ballot"), pause, beneath=sign_out)
    expect(page.locator("#tracker")).to_be_visible()
    assert in_the_box(election) == {"1": [2, 3, 4]}


def test_a_second_tap_does_not_reach_the_next_document(visit, codes):
    page = visit(**PHONE)
    page.goto("/vote/")
    page.get_by_label("Your code").fill(codes[0])
    spot = middle_of(button(page, "Continue"))

    with page.expect_navigation():
        page.touchscreen.tap(*spot)

    assert (
        page.evaluate("([x, y]) => document.elementFromPoint(x, y).className", spot) == "tap-cover"
    )
    assert page.evaluate("sessionStorage.getItem('last-tap')") is None


def test_without_javascript_a_new_page_is_deaf_to_a_second_tap(visit):
    page = visit(1, **PHONE, java_script_enabled=False)
    page.context.new_cdp_session(page).send("Animation.setPlaybackRate", {"playbackRate": 0.3})
    for press, beneath in [("Review", "Cast my ballot"), ("Cast my ballot", "Finish and sign out")]:
        button(page, press).tap()
        expect(button(page, beneath)).to_have_css("pointer-events", "none")


def test_quick_taps_on_different_spots_and_on_undo_all_count(visit):
    page = visit(viewport={"width": 1000, "height": 1200}, has_touch=True)
    for spot in [middle_of(pick(page, number)) for number in (1, 8, 6, 7)]:
        page.touchscreen.tap(*spot)
    assert_ranking(page, 1, 8, 6, 7)

    for spot in [middle_of(button(page, "Undo"))] * 2:
        page.touchscreen.tap(*spot)
    assert_ranking(page, 1, 8)


def test_names_picked_while_the_review_loads_are_in_it(visit):
    page, held = visit(1), []
    page.route(page.url, lambda route: route.continue_() if held else held.append(route))

    button(page, "Review").click()
    pick(page, 3).click()
    held[0].continue_()

    expect(page.locator(".names--review .name__text")).to_have_text(["Ada Okafor", "Cleo Marsh"])


@with_and_without_javascript
def test_a_proxys_error_page_costs_no_ranking(election, visit, script):
    page, failures = visit(2, java_script_enabled=script), []
    page.route(
        "**/vote/**",
        lambda route: route.fulfill(**failures.pop()) if failures else route.continue_(),
    )
    for press, status in [("Review", 502), ("Cast my ballot", 504)]:
        failures.append({"status": status, "body": "Down", "content_type": "text/html"})
        button(page, press).click()
        if script:
            expect(page.get_by_role("alert")).to_contain_text("The server did not answer")
            button(page, press).click()
        else:
            expect(page.get_by_text("Down")).to_be_visible()
            page.reload()
        expect(button(page, press)).to_have_count(0)

    expect(page.locator("#tracker")).to_be_visible()
    assert in_the_box(election) == {"1": [2]}


@pytest.mark.slow
@with_and_without_javascript
def test_the_history_holds_nothing_for_the_next_member(
    election, codes, live_server, open_page, script
):
    page = open_page(live_server.url, java_script_enabled=script)
    page.goto(f"/vote/{election.pk}/")
    page.get_by_label("Your code").fill(codes[0])
    button(page, "Continue").click()
    pick(page, 3).click()
    for name in ("Review", "Cast my ballot"):
        button(page, name).click()
    with page.expect_popup():
        page.get_by_role("link", name="look it up").click()
    expect(page.locator("#tracker")).to_be_visible()
    button(page, "Finish and sign out").click()
    expect(page.get_by_text("You are signed out")).to_be_visible()
    page.context.new_page().goto(f"/v/{codes[1]}/")

    history = page.context.new_cdp_session(page)
    entries = history.send("Page.getNavigationHistory")["entries"][2:-1]
    assert len(entries) >= 2
    for entry in reversed(entries):
        # Chromium shows a page of its own until it is told to send the form again.
        with page.expect_event("framenavigated"):
            history.send("Page.navigateToHistoryEntry", {"entryId": entry["id"]})
        page.wait_for_timeout(500)
        page.reload()
        expect(page.get_by_text("You are voting as")).to_contain_text("Voter 2")
        assert_ranking(page)


def test_each_tab_stays_its_own_members_until_somebody_signs_out(election, visit, codes):
    first = visit(3)
    second = first.context.new_page()
    second.goto(f"/v/{codes[1]}/")

    button(first, "Review").click()
    expect(first.get_by_role("alert")).to_contain_text("now votes as Voter 2")
    expect(first.get_by_text("Cleo Marsh")).to_have_count(0)
    first.get_by_label("Your code").fill(codes[0])
    button(first, "Continue").click()
    expect(first.get_by_text("You are voting as")).to_contain_text("Voter 1")
    expect(first.locator(".names--review")).to_contain_text("Cleo Marsh")

    button(second, "Not you?").click()
    expect(first.locator("h1")).to_have_text("Enter your code to vote")


def test_a_small_phone_shows_a_name_at_once_and_breaks_none(visit):
    page = visit(**PHONE)
    name, bar = pick(page, 1).bounding_box(), page.locator(".ballot__bar").bounding_box()
    assert name["y"] + name["height"] <= bar["y"]

    for typed in ("ann lee", "feather", "schnarr"):
        page.get_by_label("Search by name").fill(typed)
        page.keyboard.press("Enter")
    assert_ranking(page, 6, 8, 9)

    assert page.evaluate(BROKEN_WORDS) == []
    page.locator(".ballot__bar [data-show=ranking]").tap()
    assert page.evaluate(BROKEN_WORDS) == []
    button(page, "Review").tap()
    expect(page.locator("h1")).to_have_text("Check your ballot")
    assert page.evaluate(BROKEN_WORDS) == []
