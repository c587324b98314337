from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from counting import Ballots
from listbuilder.outcome.results.services import start_count
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.votes import NAMES, close_now, open_now
from tests.office.nominations.conftest import close_nominations, mails_to, path_of, picture


@pytest.fixture
def election(transactional_db, vote):
    return vote


def test_from_the_call_to_an_accepted_place(
    page, open_page, live_server, election, officer, run_jobs, make_public
):
    def press(on, name):
        on.get_by_role("button", name=name).or_(on.get_by_role("link", name=name)).first.click()

    election.tags.create(name="under 30")
    sign_in(page, officer)
    page.goto(election.get_absolute_url())
    press(page, "Nominations"), press(page, "Set up nominations")
    page.get_by_label("Closing date").fill(str(date.today() + timedelta(days=9)))
    page.get_by_label("Closing time").fill("18:00")
    page.get_by_label("Seconders that").fill("1")
    press(page, "Save"), press(page, "Mail 4 members")
    expect(page.get_by_text("on their way")).to_be_visible()
    run_jobs()

    phone = open_page(live_server.url, viewport={"width": 320, "height": 640})
    phone.goto(path_of(mails_to("voter1@example.org")[0].body))
    assert "/link/" not in phone.url
    press(phone, "Stand for the list")
    assert_accessible(phone)
    phone.get_by_label("Name on the ballot").fill("Vera Vo")
    phone.get_by_label("Statement").fill("For the trees.")
    photo = {"name": "me.jpg", "mimeType": "image/jpeg", "buffer": picture().read()}
    phone.get_by_label("Photo").set_input_files(photo)
    phone.get_by_label("under 30").check()
    press(phone, "Send in my nomination")
    expect(phone.get_by_text("Seconders: 0 of 1")).to_be_visible()
    assert_accessible(phone)

    plain = open_page(live_server.url, java_script_enabled=False)
    plain.goto(path_of(mails_to("voter2@example.org")[0].body))
    press(plain, "Vera Vo"), press(plain, "Second Vera Vo")
    expect(plain.get_by_text("You have seconded Vera Vo.")).to_be_visible()

    page.reload()
    press(page, "Vera Vo")
    assert_accessible(page)
    press(page, "Approve for the ballot")
    expect(page.get_by_text("Vera Vo is approved")).to_be_visible()

    close_nominations()
    names = [*NAMES, "Vera Vo"]
    ballots = BallotSet.of(Ballots.from_pairs([(5, names[::-1]), (2, names)], names))
    freeze_ballots(election=close_now(open_now(election)), ballot_set=ballots, actor=None)
    start_count(election=election, actor=None)
    run_jobs()
    make_public(election.versions.get())
    phone.reload()
    assert_accessible(phone)
    press(phone, "Accept my place")
    expect(phone.get_by_text("You have accepted place 1")).to_be_visible()
