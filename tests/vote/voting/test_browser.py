"""Fifty names on a 320 px phone, in Chromium."""

import pytest
from playwright.sync_api import expect

from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.rolls.credentials import issue_credential
from tests.fixtures.browser import assert_accessible
from tests.fixtures.votes import change, make_server_key, open_now
from tests.vote.voting.conftest import in_the_box
from tests.vote.voting.helpers import PHONE, assert_ranking, button, pick

FOCUS_IS_IN_SIGHT = """() => {
    const focused = document.activeElement;
    const { x, y, width, height } = focused.getBoundingClientRect();
    return focused.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""


@pytest.fixture
def election(transactional_db, setup_vote):
    """Candidate 6 is called Name 06, and so on."""
    Candidate.objects.bulk_create(
        Candidate(election=setup_vote, number=n, name=f"Name {n:02}", statement=f"I am {n}. " * 30)
        for n in range(6, 51)
    )
    make_server_key(change(setup_vote, name_order="alphabet"))
    return open_now(setup_vote)


@pytest.fixture
def visit(election, live_server, open_page):
    link = f"/v/{issue_credential(entry=election.rolls.get().entries.first())}/"

    def visit(**options):
        page = open_page(live_server.url, **options)
        referers = []
        page.on("request", lambda request: referers.append(request.headers.get("referer", "")))
        page.goto(link)
        assert not [address for address in [page.url, *referers] if "/v/" in address]
        return page

    return visit


def test_ranking_by_touch(election, visit):
    page = visit(**PHONE)
    for number in (30, 2, 41, 7, 44):
        pick(page, number).tap()
    expect(pick(page, 41)).to_have_accessible_name("Choice 3: Name 41")
    pick(page, 7).tap()
    expect(page.get_by_role("status")).to_have_text("Removed: Name 07")
    button(page, "Undo").tap()
    assert_ranking(page, 30, 2, 41, 7, 44)

    pick(page, 20).scroll_into_view_if_needed()
    where = pick(page, 20).bounding_box()
    page.get_by_label("About Name 20").tap()
    expect(page.get_by_text("I am 20.")).to_be_visible()
    page.locator(".ballot__bar").get_by_role("link", name="Your ranking").tap()
    arrow = button(page, "Move Name 44 up").bounding_box()
    button(page, "Move Name 44 up").tap()
    assert button(page, "Move Name 44 up").bounding_box()["y"] == pytest.approx(arrow["y"], abs=2)
    button(page, "Move Name 30 down").tap()
    button(page, "Remove Name 41").tap()
    assert_ranking(page, 2, 30, 44, 7)

    grip = page.locator("#choice-7 [data-grip]").bounding_box()
    x, y, to = grip["x"] + 10, grip["y"] + 20, page.locator("#choice-30").bounding_box()["y"] + 20
    finger = page.context.new_cdp_session(page)
    for kind, points in [("Start", [y]), ("Move", [y - 30]), ("Move", [to]), ("End", [])]:
        touches = [{"x": x, "y": point} for point in points]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
    assert_ranking(page, 2, 7, 30, 44)
    page.get_by_role("link", name="Add names").tap()
    expect(pick(page, 20)).to_be_visible()
    assert pick(page, 20).bounding_box() == where

    button(page, "Review").tap()
    expect(page.locator("h1")).to_have_text("Check your ballot")
    page.go_back()
    assert_ranking(page, 2, 7, 30, 44)
    button(page, "Review").tap()
    button(page, "Cast my ballot").tap()
    expect(page.locator("#tracker")).to_be_visible()
    assert in_the_box(election) == {"1": [2, 7, 30, 44]}

    page.go_back()  # The next person at this browser finds no ranking.
    expect(page.locator("[name=ranking]")).to_have_count(0)
    stored = page.evaluate("Object.keys({ ...localStorage, ...sessionStorage })")
    assert set(stored) <= {"htmx-current-path-for-history"}


def test_ranking_by_keyboard_keeps_the_focus_and_tells_each_change(election, visit):
    page = visit()
    keys, news = page.keyboard, page.get_by_role("status")

    def tab_to(target):
        for _ in range(20):
            keys.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail("Tab never got there")

    tab_to(page.get_by_label("Search by name"))
    for search in ("emile", "name 50"):
        keys.type(search)
        keys.press("Enter")
    for key in ("ArrowDown", "Space", "ArrowDown", "Enter"):
        keys.press(key)
    expect(news).to_have_text("Added as choice 4: Bo Lindqvist")
    expect(pick(page, 2)).to_be_focused()
    for key in ["ArrowDown"] * 12 + ["ArrowUp"] * 12:
        keys.press(key)
        assert page.evaluate(FOCUS_IS_IN_SIGHT)
    assert_accessible(page)

    for _ in range(3):
        keys.press("Shift+Tab")
    keys.press("Enter")  # Skip to your ranking
    tab_to(button(page, "Move Émile Roux down"))
    keys.press("Enter")
    keys.press("Enter")
    expect(news).to_have_text("Moved to place 3: Émile Roux")
    tab_to(page.get_by_label("Place of Bo Lindqvist"))
    keys.type("1")
    keys.press("Enter")
    expect(page.get_by_label("Place of Bo Lindqvist")).to_be_focused()
    assert_ranking(page, 2, 50, 1, 5)
    tab_to(button(page, "Remove Name 50"))
    keys.press("Enter")
    expect(button(page, "Remove Ada Okafor")).to_be_focused()
    assert_accessible(page)

    tab_to(button(page, "Review"))
    keys.press("Enter")
    expect(page.get_by_role("heading", name="Check your ballot")).to_be_focused()
    assert_accessible(page)
    tab_to(button(page, "Cast my ballot"))
    keys.press("Enter")
    expect(page.get_by_role("heading", name="Your ballot is cast")).to_be_focused()
    assert_accessible(page)
    assert in_the_box(election) == {"1": [2, 1, 5]}


def test_ranking_without_javascript(election, visit):
    page = visit(**PHONE, java_script_enabled=False)
    button(page, "Review").tap()
    expect(page.get_by_role("alert")).to_contain_text("Rank at least 1 candidate.")

    for number in (40, 41, 3):
        pick(page, number).tap()
        expect(pick(page, number)).to_have_attribute("aria-pressed", "true")
        expect(pick(page, number)).to_be_in_viewport()
    page.get_by_label("Search by name").fill("roux")
    page.keyboard.press("Enter")
    expect(page.locator(".name:visible")).to_have_count(1)
    pick(page, 5).tap()
    button(page, "Move Name 41 up").tap()
    assert_ranking(page, 41, 40, 3, 5)
    button(page, "Remove Name 40").tap()
    assert_ranking(page, 41, 3, 5)
    page.get_by_label("Place of Émile Roux").fill("1")
    button(page, "Review").tap()
    button(page, "Change my ranking").tap()
    assert_ranking(page, 5, 41, 3)
    button(page, "Review").tap()
    button(page, "Cast my ballot").tap()

    tracker = page.locator("#tracker").inner_text()
    page.reload()
    expect(page.locator("#tracker")).to_have_text(tracker)
    assert in_the_box(election) == {"1": [5, 41, 3]}


def test_a_saved_ranking_and_a_lost_answer(election, visit):
    page = visit()
    pick(page, 4).dblclick()
    assert page.evaluate("localStorage.length") == 0
    page.get_by_label("Save on this device").check()
    pick(page, 1).click()
    page.reload()
    assert_ranking(page, 4, 1)

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    button(page, "Review").click()
    page.route("**/cast/", lose_the_answer, times=1)
    button(page, "Cast my ballot").click()
    expect(page.get_by_role("alert")).to_contain_text("may not have arrived")
    button(page, "Cast my ballot").click()

    expect(page.get_by_text("Thank you for voting")).to_be_visible()
    assert in_the_box(election) == {"1": [4, 1]}
    assert page.evaluate("localStorage.length") == 0
