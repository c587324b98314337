"""The demo as a visitor meets it: its own process, its workers, and Chromium."""

from playwright.sync_api import expect

from listbuilder.setup.elections.models import Election
from tests.fixtures.services import wait_for


def test_a_visitor_votes_from_the_mail_page_closes_the_vote_and_sees_the_list(start, open_page):
    demo = start("demo", "--port", 0)
    page = open_page(demo.url)
    page.set_default_timeout(60_000)

    def click(name, role="link"):
        page.get_by_role(role, name=name).first.click()

    page.goto("/")
    click("Try a vote")
    click("Read the members’ mail")
    invitation = page.locator("details", has_text="flo.frost@example.org")
    wait_for(lambda: page.reload() and invitation.count())
    invitation.evaluate("letter => letter.open = true")
    invitation.get_by_role("link", name="Open your ballot").click()
    for name in ("Noor Haddad", "Amara Okafor"):
        page.locator("#candidates .name__pick", has_text=name).click()
    click("Review", "button")
    click("Cast my ballot", "button")
    tracker = page.locator("#tracker").inner_text()

    click("Try a vote")
    click("Go on as the officer", "button")
    expect(page.locator(".figures dd").first).to_have_text("25")
    click("Close the vote")
    click("Close voting now", "button")
    click("Go to the ballot box")
    click("Open the ballot box", "button")
    click("Look up a tracker")
    page.get_by_role("textbox").fill(tracker)
    click("Look it up", "button")
    page.get_by_text("Your ballot was in the box").wait_for()

    click("Try a vote")
    click("See the list")
    page.get_by_role("link", name="Review and sign").wait_for()
    expect(page.locator(".figures div", has_text="Valid ballots")).to_contain_text("25")
    expect(page.locator("main")).to_contain_text("Noor Haddad")
    assert "Traceback" not in demo.output


def test_a_new_vote_starts_only_once_the_last_is_over(as_demo, client, db):
    as_demo()
    for _click in range(2):
        client.post("/demo/vote/")
    assert Election.objects.update(state="frozen") == 1

    client.post("/demo/vote/")
    assert sorted(Election.objects.values_list("state", flat=True)) == ["frozen", "open"]
