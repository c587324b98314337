"""An officer's way through a selection, in Chromium."""

from datetime import date

import pytest
from playwright.sync_api import expect

from listbuilder.party.members.models import Party
from listbuilder.setup.elections.models import Election
from tests.fixtures.browser import assert_accessible, sign_in

pytestmark = pytest.mark.slow

AREAS = [f"Area {number:02}" for number in range(1, 17)]
MEMBERS = "Member number,Name,Email,Constituency\n" + "".join(
    f"{number},Voter {number},voter{number}@example.org,{area}\n"
    for number, area in enumerate(AREAS * 3, 1)
)
CANDIDATES = "Name,List,Tags\n" + "".join(
    f"{given} of {area},{area},{tag}\n"
    for area in AREAS
    for given, tag in [("Ann", "woman"), ("Bo", ""), ("Cleo", "woman")]
)


class Clicks:
    """Going into a field to type, or choosing a file, counts as a click too."""

    def __init__(self, page):
        self.page, self.count = page, 0

    def press(self, name, role="button"):
        self.count += 1
        self.page.get_by_role(role, name=name, exact=True).first.click()

    def follow(self, name):
        self.press(name, "link")

    def field(self, label):
        self.count += 1
        return self.page.get_by_label(label, exact=True)


def test_from_imported_members_to_16_lists_ready_to_open(
    page, administrator, import_members, run_jobs
):
    Party.objects.get_or_create(name="Example Party")
    import_members(MEMBERS)
    sign_in(page, administrator)
    page.goto("/")
    clicks, year = Clicks(page), date.today().year + 1

    clicks.follow("Several lists at once")
    clicks.field("Title").fill("Senedd")
    assert_accessible(page)
    clicks.press("Create the lists")
    run_jobs()

    clicks.follow("Title and rules")
    clicks.field("Allow a blank ballot").check()
    clicks.press("Save for all lists")
    clicks.follow("Dates")
    clicks.field("Opening date").fill(f"{year}-06-01")
    clicks.field("Opening time").fill("09:00")
    clicks.field("Closing date").fill(f"{year}-06-15")
    clicks.field("Closing time").fill("17:00")
    clicks.press("Save for all lists")

    clicks.follow("Go to this task")
    file = {"name": "candidates.csv", "mimeType": "text/csv", "buffer": CANDIDATES.encode()}
    clicks.field("Spreadsheet").set_input_files(file)
    clicks.press("Preview")
    clicks.press("Save these candidates")
    clicks.follow("Balance rules")
    clicks.follow("Taking turns")
    clicks.field("For candidates with the tag").fill("woman")
    clicks.press("Save for all lists")
    assert_accessible(page)
    clicks.follow("All lists")

    clicks.follow("Go to this task")
    clicks.press("Make the key")
    with page.expect_download():
        clicks.press("Download a copy of the key")
    clicks.follow("Back to the task list")
    expect(page.get_by_text("Ready to open")).to_have_count(16)
    assert clicks.count == 25  # The manual gives this figure.
    assert_accessible(page)

    clicks.follow("Check and open")
    assert_accessible(page)
    clicks.press("Open voting now")
    expect(page.get_by_text("0 of 3 (0.0%)")).to_have_count(16)
    assert (
        Election.objects.filter(
            state="open", blank_allowed=True, balance_rules__tag__name="woman"
        ).count()
        == 16
    )
