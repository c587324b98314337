"""The switch on the ballot, in Chromium on a 320 px phone."""

import pytest
from playwright.sync_api import expect

from listbuilder.setup.rolls.credentials import issue_credential
from tests.fixtures.browser import assert_accessible
from tests.fixtures.votes import make_server_key, open_now


@pytest.fixture
def visit(transactional_db, setup_vote, live_server, open_page):
    make_server_key(setup_vote)
    code = issue_credential(entry=open_now(setup_vote).rolls.get().entries.first())
    addresses = []

    def visit(**options):
        page = open_page(
            live_server.url, "de-AT", viewport={"width": 320, "height": 568}, **options
        )
        page.goto(f"/v/{code}/")
        page.on("request", lambda request: addresses.append(request.url))
        return page

    yield visit
    assert not [address for address in addresses if "ranking=" in address or code in address]


def switch(page, name, heading):
    page.locator(".languages summary").click()
    page.get_by_role("button", name=name).click()
    expect(page.locator("h1")).to_have_text(heading)


def ranking(page):
    return page.locator("[name=ranking]").last


def test_the_switch_keeps_the_ranking_and_takes_the_whole_page_along(visit):
    page = visit()
    for number in (3, 1):
        page.locator(f"#name-{number} .name__pick").click()
    expect(page.locator("[data-news]")).to_contain_text("Neu auf Rang 2")
    switch(page, "Français", "Classez les candidats")
    expect(ranking(page)).to_have_value("3,1")
    expect(page.locator("html")).to_have_attribute("lang", "fr")
    expect(page.locator("footer")).to_contain_text("modèle d’IA")
    page.locator("#name-2 .name__pick").click()
    expect(page.locator("[data-news]")).to_contain_text("Ajout en choix 3")
    page.locator(".languages summary").click()
    assert_accessible(page)

    page.get_by_role("button", name="Vérifier").click()
    expect(page.locator("h1")).to_have_text("Vérifiez votre bulletin")
    switch(page, "Español", "Revise su papeleta")
    page.get_by_role("button", name="Cambiar mi orden").click()
    expect(page.locator("h1")).to_have_text("Ordene las candidaturas")
    expect(ranking(page)).to_have_value("3,1,2")
    page.get_by_role("button", name="Revisar").click()
    page.get_by_role("button", name="Depositar mi papeleta").click()
    expect(page.locator("h1")).to_have_text("Su papeleta está depositada")
    expect(page.locator(".languages")).to_have_count(0)


def test_without_javascript_it_keeps_even_a_place_that_was_only_typed(visit):
    page = visit(java_script_enabled=False)
    for number in (3, 1, 2):
        page.locator(f"#name-{number} .name__pick").click()
    places = page.locator("[data-ranking] input")
    places.last.fill("1")
    switch(page, "Nederlands", "Zet de kandidaten op volgorde")
    expect(ranking(page)).to_have_value("2,3,1")

    places.last.fill("1")
    places.last.press("Enter")  # It must not press the first language.
    expect(ranking(page)).to_have_value("1,2,3")
    page.get_by_role("button", name="Nakijken").click()
    switch(page, "English", "Check your ballot")
    expect(ranking(page)).to_have_value("1,2,3")
