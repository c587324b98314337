from listbuilder.office.officers.services import close_voting
from listbuilder.vote.paper.models import Typing
from listbuilder.vote.paper.status import reconcile
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.paper import open_the_envelopes


def enter(page, text=""):
    """Types wherever the page has put the keyboard, and presses Enter."""
    page.locator(":focus").wait_for()
    page.keyboard.type(text)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_envelopes_and_papers_go_in_by_keyboard_alone(
    page, page_without_js, election, officer, colleague, url
):
    sign_in(page, officer)
    page.goto(url("desk"))
    for typed in ["1", "voter 2", "", "voter", ""]:
        enter(page, typed)
    assert "Checked off so far: 2" in page.content()
    page.get_by_label("Member number or name").clear()
    for typed in ["3", "3"]:
        enter(page, typed)
    assert "checked off already" in page.locator(":focus").inner_text()
    assert_accessible(page)
    close_voting(election=election, officer=officer)
    open_the_envelopes(election, officer)

    page.goto(url("new_batch"))
    for typed in ["3", "", "cad", "2 1 0 0 0"]:
        enter(page, typed)
    assert_accessible(page)
    for typed in ["e", ""]:
        enter(page, typed)

    sign_in(page_without_js, colleague)
    page_without_js.goto(url("batch", 1))
    for typed in ["", "c a d", "b x"]:
        enter(page_without_js, typed)
    assert "no line X" in page_without_js.locator(":focus").inner_text()
    for key in ["Tab", "Tab", "Control+a"]:
        page_without_js.keyboard.press(key)
    for typed in ["b a", "e d", ""]:
        enter(page_without_js, typed)

    page.reload()
    assert_accessible(page)
    enter(page)
    assert_accessible(page)
    enter(page, "e d")
    assert reconcile(election).rankings == [[[3], [1], [4]], [[2], [1]], [[5], [4]]]


def test_fifty_names_print_on_one_side(page, election, officer, url):
    for number in range(6, 51):
        election.candidates.create(number=number, name=f"Made-up Candidate {number}")
    sign_in(page, officer)
    page.goto(url("ballot_paper") + "?in=de")
    assert "Es sind 50 Namen." in page.content()
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 1


def test_a_typist_need_not_wait_for_the_next_paper(page, election, officer, url):
    sign_in(page, officer)
    page.goto(url("desk"))
    for typed in "1234":
        enter(page, typed)
    close_voting(election=election, officer=officer)
    open_the_envelopes(election, officer)
    page.goto(url("new_batch"))
    for typed in ["4", ""]:
        enter(page, typed)

    held = []
    page.route(lambda address: address.endswith("?paper=1"), lambda route: held.append(route))
    page.wait_for_load_state()
    page.get_by_label("What the paper says").focus()
    with page.expect_request(lambda request: request.method == "POST"):
        page.keyboard.type("cad\n\nba\nbx\ned\n")
    assert page.get_by_label("What the paper says").input_value() == ""
    held[0].continue_()

    page.get_by_text("no line X").first.wait_for()
    assert page.get_by_label("What the paper says").input_value() == "bx"
    assert Typing.objects.get().papers == [[[3], [1], [4]], [[2], [1]]]
