from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.lists import freeze


def test_an_officer_balances_an_uploaded_list_and_an_auditor_approves(
    page, uploaded, officer, auditor, run_jobs
):
    freeze(uploaded, [(60, ["Max", "Wren", "Milo"]), (40, ["Omar", "Yara"])])
    sign_in(page, officer)
    page.goto(f"/elections/{uploaded.pk}/balance/")
    page.get_by_role("link", name="Add a rule").click()
    page.get_by_role("link", name="Taking turns").click()
    page.get_by_label("For candidates with the tag").fill("woman")
    page.get_by_role("button", name="Save the rule").click()
    page.get_by_label("Wren").check()
    page.get_by_label("Yara").check()
    page.get_by_role("button", name="Save the tag").click()
    page.get_by_text("These candidates can meet the rules.").wait_for()
    assert_accessible(page)

    page.get_by_role("link", name="Go on to count").click()
    page.locator("main form button").last.click()
    run_jobs()
    assert uploaded.versions.get().result.order == ["Max", "Yara", "Omar", "Wren", "Milo"]

    sign_in(page, auditor)
    page.goto(f"/elections/{uploaded.pk}/audit/")
    page.get_by_label("My approval of version 1").check()
    page.get_by_role("button", name="Put this on record").click()
    page.get_by_text("The records agree with one another.").wait_for()
    assert uploaded.findings.get().kind == "approval"
    assert_accessible(page)
