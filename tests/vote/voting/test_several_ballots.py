"""A member of a selection goes through their ballots on a phone, in Chromium."""

import pytest
from playwright.sync_api import expect

from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.browser import assert_accessible
from tests.fixtures.votes import open_now
from tests.vote.voting.helpers import PHONE, button, pick

pytestmark = pytest.mark.slow


@pytest.fixture
def visit(transactional_db, selection, live_server, open_page):
    national, *_regional = [open_now(election) for election in selection.all_lists()]
    code = issue_credential(entry=RollEntry.objects.of(national).get(number="1"))

    def visit(**options):
        phone = PHONE | {"viewport": {"width": 390, "height": 844}}
        page = open_page(live_server.url, **phone, **options)
        page.goto(f"/v/{code}/")
        return page

    return visit


def test_the_next_ballot_keeps_the_tracker_until_the_sign_out(visit):
    page = visit()
    pick(page, 2).tap()
    button(page, "Review").tap()
    button(page, "Cast my ballot").tap()
    first = page.locator("#tracker").inner_text()
    assert_accessible(page)

    page.get_by_role("link", name="Next ballot: North").dblclick()
    expect(page.locator(".eyebrow")).to_have_text("Assembly: North")
    expect(page.locator("[name=ranking]")).to_have_value("")
    pick(page, 1).tap()
    button(page, "Review").tap()
    button(page, "Cast my ballot").tap()
    second = page.locator("#tracker").inner_text()
    expect(page.get_by_text(first)).to_be_visible()

    other = page.context.new_page()
    other.goto(page.url)
    page.get_by_role("link", name="National").tap()
    page.get_by_role("link", name="All your ballots").tap()
    expect(page.locator(".kept-tracker code")).to_have_text([first, second])
    assert_accessible(page)
    button(page, "Finish and sign out").tap()
    for tab in (page, other):
        expect(tab.get_by_role("heading", name="Enter your code to vote")).to_be_visible()
    assert page.evaluate("sessionStorage.getItem('trackers')") is None


def test_without_javascript_the_receipt_stays_in_its_tab(visit):
    page = visit(java_script_enabled=False)
    pick(page, 2).tap()
    button(page, "Review").tap()
    page.wait_for_timeout(700)  # A new page's buttons are deaf for a moment.
    button(page, "Cast my ballot").tap()
    page.wait_for_timeout(700)
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Next ballot: North").tap()
    expect(opened.value.locator(".eyebrow")).to_have_text("Assembly: North")
    expect(page.locator("#tracker")).to_be_visible()
