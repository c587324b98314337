import pytest
from playwright.sync_api import expect

from listbuilder.outcome.results.certifying import publish, sign
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.people import give_role
from tests.fixtures.votes import change

pytestmark = pytest.mark.slow


def test_from_a_strike_to_the_rerun(vote, page, finish_vote):
    def visit(user, path):
        sign_in(page, user)
        page.goto(path)

    def follow(name):
        page.get_by_role("link", name=name).first.click()

    def press(name):
        assert_accessible(page)
        page.get_by_role("button", name=name).click()

    def propose_and_confirm(reason):
        page.get_by_label("Reason").fill(reason)
        press("Ask a second officer")
        visit(vote.second, vote.url("office:overview"))
        page.locator(".notice a").first.click()
        press("Confirm")

    election = change(vote.election, least_turnout=50)
    vote.open(voting=4)
    visit(vote.first, vote.url("rolls:roll"))
    follow("Voter 1")
    follow("Strike from the roll")
    propose_and_confirm("Left the party in May.")
    expect(page.get_by_text("Had voted; the ballot")).to_be_visible()
    assert_accessible(page)

    version = finish_vote(election)
    visit(give_role("agent", election, "observer"), election.get_absolute_url())
    assert_accessible(page)
    follow("The list")
    expect(page.get_by_text("This version is not published")).to_be_visible()
    assert_accessible(page)

    for officer in vote.first, vote.second:
        sign(version=version, officer=officer, fingerprint=version.fingerprint)
    publish(version=version, officer=vote.first)
    visit(vote.first, vote.url("results:list"))
    follow("Disputes")
    follow("Set the list’s standing")
    page.get_by_label("Under appeal").check()
    press("Set the standing")
    follow("Annul the list")
    propose_and_confirm("One branch was never invited.")
    visit(vote.first, vote.url("disputes:home"))
    press("Set up the re-run")
    page.goto(vote.url("results:public"))
    expect(page.get_by_text("Annulled and replaced by a re-run").first).to_be_visible()
    assert_accessible(page)
