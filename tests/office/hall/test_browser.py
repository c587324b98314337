from listbuilder.core.mail.models import Mail
from listbuilder.office.hall.models import Screen
from listbuilder.office.officers.services import close_voting
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.services.opening import order_opening
from tests.fixtures.browser import assert_accessible, sign_in


def test_from_the_members_through_the_desk_to_the_revealed_list(
    live_server, page, open_page, import_members, administrator, run_jobs
):
    import_members()
    sign_in(page, administrator)
    page.add_init_script("window.print = () => { window.printed = true; }")

    def click(name, on=page):
        on.locator("a, button").filter(has_text=name).first.click()
        on.wait_for_load_state()

    def press_enter():
        page.wait_for_function("() => document.activeElement !== document.body")
        with page.expect_navigation():
            page.keyboard.press("Enter")

    page.goto("/")
    click("Vote in a hall")
    page.get_by_label("Title").fill("Senate list")
    page.get_by_label("Candidates").fill("Ada Okafor\nBo Lindqvist")
    click("Create the election")
    run_jobs()
    with page.expect_download():
        click("Download a copy")
    click("Check and open")
    click("Open voting now")
    election = Election.objects.get(state="open", in_hall=True)

    projector = open_page(live_server.url)
    projector.goto(Screen.of(election).get_absolute_url())
    click("Go to the desk")
    page.get_by_label("Name or member number").press_sequentially("anne")
    press_enter()
    page.locator("[data-sure]:focus").wait_for()
    page.keyboard.type("dev p")  # The space must not press “Check in”.
    assert page.get_by_label("Name or member number").input_value() == "dev p"
    page.get_by_label("Name or member number").fill("anne")
    press_enter()
    page.locator("[data-sure]:focus").wait_for()
    press_enter()
    assert page.locator(".slip__name").inner_text() == "Änne Berg"
    page.wait_for_function("() => window.printed")
    code = page.locator(".slip__code").inner_text()
    assert_accessible(page)
    page.keyboard.type("berg")
    page.get_by_text("Bo Berg").wait_for()
    assert code not in page.content()
    with page.expect_navigation():
        page.get_by_role("button", name="Check in").evaluate(
            "button => { button.click(); setTimeout(() => button.click(), 5); }"
        )
    assert page.locator(".slip__name").inner_text() == "Bo Berg"

    phone = open_page(live_server.url)
    phone.goto(f"/v/{code}/")
    phone.get_by_role("button", name="Bo Lindqvist").first.click()
    click("Review", phone)
    phone.get_by_role("button", name="Cast").click()
    projector.locator("progress[value='1'][max='2']").wait_for()

    close_voting(election=election, officer=administrator)
    order_opening(election=election, officer=administrator)
    run_jobs()
    page.get_by_role("link", name="Hall", exact=True).click()
    click("Begin with the first place")
    projector.get_by_role("heading", name="Bo Lindqvist").wait_for()
    assert "Ada Okafor" not in projector.content()
    assert_accessible(projector)
    assert not Mail.objects.exists()


def test_the_screens_address_stands_on_one_line(live_server, page, election, settings):
    for host in ("http://192.168.100.200:8000", "https://members-vote.northern-example-party.org"):
        settings.PUBLIC_URL = host
        page.goto(Screen.of(election).get_absolute_url())
        for width, height in ((1024, 768), (1920, 1080)):
            page.set_viewport_size({"width": width, "height": height})
            assert page.evaluate(
                """() => {
                    const box = document.querySelector(".stage__address");
                    const text = document.createRange();
                    text.selectNodeContents(box);
                    const tops = new Set([...text.getClientRects()].map((line) => line.top));
                    return tops.size === 1 && box.scrollWidth <= box.clientWidth;
                }"""
            ), (host, width)
