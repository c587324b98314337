import pytest

from listbuilder.party.members.files.columns import guess_matching, read_member_tables
from listbuilder.party.members.services import import_unseen
from listbuilder.setup.elections.models import Election
from tests.fixtures.browser import assert_accessible, sign_in

MEMBERS = b"Number,Name,E-mail\n1,Ada,ada@example.org\n2,Bo,bo@example.org\n"


@pytest.fixture
def members(transactional_db):
    matching = guess_matching(read_member_tables(MEMBERS))
    import_unseen(
        file_name="members.csv", content=MEMBERS, matching=matching, register_id=None, lapse=False
    ).execute()


def test_following_the_next_step_leads_from_members_to_an_open_vote(
    live_server, open_page, members, administrator, run_jobs, mailoutbox
):
    page = open_page(live_server.url, timezone_id="Europe/Amsterdam")
    sign_in(page, administrator)

    def click(name):
        page.locator("a, button").filter(has_text=name).first.click()
        page.wait_for_load_state()

    page.goto("/")
    click("New vote")
    page.get_by_label("Title").fill("Senate list")
    click("Create the election")
    assert_accessible(page)
    click("Go to this task")
    page.get_by_label("Names").fill("Ada Okafor\nBo Lindqvist")
    click("Add these names")
    assert_accessible(page)
    click("Back to the task list")
    click("Go to this task")
    click("Draw up the roll")
    run_jobs()
    click("Overview")
    click("Go to this task")
    click("Make the key")
    with page.expect_download():
        click("Download a copy")
    click("Overview")
    click("Check and open")
    click("Open voting now")
    run_jobs()

    assert Election.objects.values_list("state", "time_zone").get() == ("open", "Europe/Amsterdam")
    assert sorted(mail.to[0] for mail in mailoutbox) == ["ada@example.org", "bo@example.org"]
