"""The real page, served and as a file, is sent forged boxes. Their hashes are all mended."""

import json
import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from counting import proofs
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.verifiable.models import Setup, Tally, TrusteeMessage
from tests.counting.proofs.forgeries import FORGERIES, Forger
from tests.fixtures.verifiable import cast_encrypted, publish_trackers
from tests.fixtures.votes import close_now
from tests.vote.trustees.helpers import PATIENCE, Volunteer, shows
from tests.vote.voting.helpers import button

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("libsodium", "transactional_db")]

CAUSES = {
    "changed_ballot": "Ballot .: The proof of its ciphertext does not hold, so it was changed",
    "changed_beta_in_a_shuffle": "Shuffle 2: .* a ballot may have been changed",
    "dropped_ballot": "Shuffle 1: It has 3 ciphertexts for 2 ballots, so one was dropped",
    "ballot_dropped_from_the_tally": "It does not follow from the ballots: one was dropped",
    "copied_ballot": "Ballot .: It is a copy of an earlier ballot",
    "ballot_of_small_order": "Ballot .: A point is of small order.* No honest program",
    "shuffled_point_outside_the_subgroup": "Shuffle 2: A point is of small order",
    "last_shuffle_missing": "A shuffle is missing: 2 different trustees must shuffle, and 1 did",
    "unsigned_shuffle": "Shuffle 1: It is not signed by its trustee",
}
ANOTHER_TAB_FINISHES_FIRST = """() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
        localStorage.setItem(`trustee ${JSON.parse(message.given.ceremony).id} 3`, "{}");
        (Worker.prototype.postMessage = post).call(this, message);
    };
}"""


def send_instead(page, election, archive, record):
    def answer(route):
        if route.request.method == "POST":
            route.fallback()
        else:
            body = json.dumps(record).encode() + b"\n" + archive
            route.fulfill(body=body, headers={"Access-Control-Allow-Origin": "*"})

    page.route(f"**/trustee/*/{election.pk}/", answer)


def refuses(page, cause):
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text(
        re.compile(f"“Council list”.*{cause}"), timeout=PATIENCE, use_inner_text=True
    )
    for words in ("Do not go on: this box fails its checks", "Keep your file"):
        expect(alert.get_by_text(words)).to_be_visible()
    expect(button(page, "Decrypt the box")).to_be_hidden()
    assert not TrusteeMessage.objects.exists()


def test_the_page_refuses_each_forgery_and_a_second_box(
    open_verifiable_vote, played_trustees, desks_of, live_server, open_page, run_jobs, tmp_path
):
    election = open_verifiable_vote
    cast = [cast_encrypted(entry, [2, 1]) for entry in RollEntry.objects.of(election)]
    true_box = publish_trackers(close_now(election), run_jobs).box
    *shufflers, third = desks_of(played_trustees)
    setup = proofs.Setup.load(Setup.objects.get().text)
    second = proofs.Tally.close(setup, [cast[0].text], timestamp=1)
    for desk in shufflers:
        desk.send("shuffle", election)
        run_jobs()
        second.add(desk.trustee.shuffle(second.archive, second.record), trustee=desk.trustee.number)
    true = Tally.objects.values_list("archive", "record").get()
    vote = SimpleNamespace(setup=setup, election=setup.election, trustees=played_trustees.values())

    person = Volunteer(open_page(live_server.url), third.user, election, tmp_path)
    page = person.visit().keep(third).page
    for number, (name, cause) in enumerate(CAUSES.items()):
        forger = Forger(vote, proofs.Tally.resume(bytes(true[0]), true[1]))
        FORGERIES[name][0](forger)
        send_instead(page, election, *forger.write(finished=False))
        if number:
            button(page, "Try again").click()
        else:
            person.choose()
        offer = button(page, "Decrypt the box")
        offer.or_(page.get_by_role("alert")).wait_for(timeout=PATIENCE)
        if offer.is_visible():
            person.type_note(forger.fingerprint)  # as if the others had been sent it too
            offer.click()
        refuses(page, cause)

    page.unroute_all()
    button(page, "Try again").click()
    person.type_note(true_box.upper())
    page.evaluate(ANOTHER_TAB_FINISHES_FIRST)
    button(page, "Decrypt the box").click()
    shows(page, "at work in another tab")
    button(page, "Try again").click()
    page.get_by_label("Look for a tracker").fill(cast[1].tracker)
    shows(page, "It is in the box of “Council list”.")
    button(page, "Decrypt the box").click()
    shows(page, "The server is checking your proof")
    page.goto("about:blank")
    TrusteeMessage.objects.all().delete()  # as a restore would

    send_instead(page, election, second.archive, second.record)
    person.visit().choose()
    refuses(page, "This is a second box: you have decrypted another")

    # The page as a file has another memory, and so asks for the note.
    person.go_local(tmp_path)
    person.choose()
    person.type_note(true_box)
    assert second.box not in page.locator("main").inner_text()
    button(page, "Decrypt the box").click()
    shows(page, "this is a second box, which could show how somebody voted")
    page.get_by_label("Look for a tracker").fill(cast[1].tracker)
    shows(page, "No box above has this tracker.")
    assert not TrusteeMessage.objects.exists()

    page.unroute_all()
    person.visit().choose()
    person.type_note(true_box)
    button(page, "Decrypt the box").click()
    shows(page, "The server is checking your proof")
    page.goto("about:blank")
    run_jobs()
    assert Tally.objects.get().decrypted_by == [3]
