from django.urls import reverse

from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.lists import SHORT_OF_DROOP, freeze, page_of


def test_from_the_rules_to_the_rounds(page, uploaded, officer, run_jobs):
    freeze(uploaded, SHORT_OF_DROOP)
    sign_in(page, officer)
    page.goto(reverse("results:rules", args=[uploaded.pk]))
    page.get_by_label("An order drawn from a seed").check()
    page.get_by_role("button", name="Start the count").click()
    page.wait_for_selector(".error-summary:focus")
    assert_accessible(page)

    page.get_by_role("link", name="Enter a seed").click()
    page.keyboard.type("dice")
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="Counting the ballots").wait_for()
    run_jobs()
    page.get_by_role("heading", name="This list is proportional").wait_for()
    assert_accessible(page)

    page.get_by_role("link", name="B", exact=True).click()
    assert_accessible(page)
    page.get_by_role("link", name="The count in detail").click()
    page.get_by_role("link", name="Show the 3 rounds").click()
    page.wait_for_selector(".rounds:focus")
    assert "/count/3/" in page.url
    assert_accessible(page)


def test_the_public_page_prints_as_a_declaration(page, count_balanced, make_public):
    version = make_public(count_balanced())
    page.goto(page_of(version, "list", public=True))
    assert_accessible(page)
    page.emulate_media(media="print")
    printed = page.inner_text("main")
    assert printed.startswith("Declaration of the result")
    assert printed.count("Officer’s signature") == 2
    assert version.fingerprint in printed

    page.emulate_media(media="screen")
    page.goto(reverse("results:how_in_detail"))
    assert_accessible(page)


def test_the_small_elections_list_moves_as_a_member_types(page, db):
    page.goto(reverse("results:how"))
    assert_accessible(page)
    page.get_by_role("group", name="Group 1").get_by_label("Ballots").fill("81")
    page.get_by_text("Up from 3").wait_for()
    assert page.locator("#small-list b").all_inner_texts() == ["Ada", "Ben", "Cleo", "Dev"]
