import pyotp

from listbuilder.party.accounts.services import first_administrator_link
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.people import PASSWORD


def test_setting_up_and_signing_in_again(page, live_server, settings):
    settings.PUBLIC_URL = live_server.url
    page.goto(first_administrator_link())
    page.get_by_label("Name of the party").fill("Greens")
    page.get_by_role("button", name="Create my account").click()
    assert_accessible(page)  # with its errors

    page.get_by_label("Your name").fill("Ada")
    page.get_by_label("E-mail address").fill("ada@example.org")
    page.get_by_label("Choose a password").fill(PASSWORD)
    page.get_by_label("The password again").fill(PASSWORD)
    page.get_by_role("button", name="Create my account").click()
    page.get_by_role("link", name="Administrators").click()
    assert_accessible(page)

    page.get_by_role("button", name="Sign out").click()
    assert_accessible(page)
    page.get_by_role("link", name="Sign in to your elections").click()
    page.get_by_label("E-mail address").fill("ada@example.org")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_text("You have no election yet").wait_for()


def test_setting_up_a_required_second_factor(page, officer, settings):
    settings.REQUIRE_SECOND_FACTOR = True
    sign_in(page, officer)
    page.goto("/account/second-factor/set-up/?next=/account/")
    page.get_by_role("button", name="Turn on").click()
    assert_accessible(page)  # with its error

    app = pyotp.TOTP(page.locator("#key").inner_text().replace(" ", ""))
    page.get_by_label("Code from the app").fill(app.now())
    page.get_by_role("button", name="Turn on").click()
    assert_accessible(page)
    page.get_by_role("link", name="I have kept them").click()
    page.get_by_role("link", name="Change your second factor").wait_for()
