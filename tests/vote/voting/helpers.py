"""The ballot in a browser."""

from playwright.sync_api import expect

PHONE = {"viewport": {"width": 320, "height": 568}, "has_touch": True, "is_mobile": True}


def pick(page, number):
    return page.locator(f"#name-{number} .name__pick")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def assert_ranking(page, *numbers):
    expect(page.locator("[name=ranking]")).to_have_value(",".join(map(str, numbers)))
    rows = page.locator("[data-ranking] > li")
    expect(rows).to_have_count(len(numbers))  # The review, which may still show, has no such rows.
    assert [row.get_attribute("data-number") for row in rows.all()] == list(map(str, numbers))
