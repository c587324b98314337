import pytest
from playwright.sync_api import expect

from listbuilder.setup.rolls.booklet_links import booklet_link
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.browser import assert_accessible
from tests.fixtures.votes import NAMES, open_now
from tests.office.campaign.helpers import advise, url

pytestmark = pytest.mark.slow


def test_favourites_stay_in_the_browser_start_the_ballot_and_end_at_sign_out(page, ready_vote):
    advise(ready_vote, [2, 3, 1])
    first, second = RollEntry.objects.order_by("pk")[:2]
    page.set_viewport_size({"width": 320, "height": 640})
    page.goto("/lists/" + booklet_link(first).partition("/lists/")[2], wait_until="networkidle")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    for name in NAMES[3], NAMES[0]:
        page.get_by_role("button", name=name).click()
    assert requests == []
    assert_accessible(page)

    open_now(ready_vote)
    page.goto(f"/v/{issue_credential(entry=first)}/")
    page.goto(url("booklet", ready_vote))
    page.get_by_role("link", name="Start from my favourites").click()
    ranking = page.locator("[data-ranking] .name__text")
    expect(ranking).to_have_text([NAMES[3], NAMES[0]])
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("link", name="Add names").click()
    assert_accessible(page)
    page.get_by_role("button", name="Start from the advice").click()
    expect(ranking).to_have_text([NAMES[1], NAMES[2], NAMES[0]])
    page.get_by_role("button", name="Not you?").click()
    page.wait_for_url("**/vote/?left")
    assert page.evaluate("localStorage.length") == 0

    page.goto(f"/v/{issue_credential(entry=first)}/")
    page.goto(url("booklet", ready_vote))
    page.get_by_role("button", name=NAMES[0]).click()
    page.goto(f"/v/{issue_credential(entry=second)}/")
    expect(page.get_by_role("button", name="Start from my favourites")).to_be_hidden()
    assert page.evaluate("localStorage.length") == 0
