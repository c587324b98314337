"""How long a verifiable vote's page takes to encrypt a full ranking of 50 on a slow phone.

pytest --slow -s tests/benchmarks/voting_page.py
"""

from playwright.sync_api import expect

from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.votes import open_now

SLOWED = 4
RANK_ALL = "document.querySelectorAll('.name__pick').forEach((pick) => pick.click())"
# From the press of the button until the ballot is handed to the network.
CAST = """() => new Promise((resolve) => {
    const [send, start] = [window.fetch, performance.now()];
    window.fetch = (...given) => (resolve(performance.now() - start), send(...given));
    document.querySelector("[value=cast]").click();
})"""


def test_encrypting(libsodium, transactional_db, election, played_trustees, live_server, open_page):
    Candidate.objects.bulk_create(
        Candidate(election=election, number=n, name=f"Name {n}") for n in range(6, 51)
    )
    for entry in RollEntry.objects.of(open_now(election, voters=5)):
        page = open_page(live_server.url)
        slowing = page.context.new_cdp_session(page)
        slowing.send("Emulation.setCPUThrottlingRate", {"rate": SLOWED})
        page.goto(f"/v/{issue_credential(entry=entry)}/")
        page.locator(".ballot").wait_for()
        shown = page.evaluate("performance.now()")
        page.evaluate(RANK_ALL)
        page.get_by_role("button", name="Review").press("Enter")
        expect(page.locator(".names--review li")).to_have_count(50, timeout=30_000)
        encrypted = page.evaluate(CAST)
        page.locator("#tracker").wait_for()
        print(f"\nNames shown after {shown:.0f} ms. Encrypted in {encrypted:.0f} ms.")
        page.close()
