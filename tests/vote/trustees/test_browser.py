"""Keys, ballots, shuffles and decryptions, all made through the real pages in Chromium."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from listbuilder.outcome.results.models import current_version
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.trustees import one_file
from listbuilder.vote.trustees.status import finished_archive
from listbuilder.vote.verifiable import status
from listbuilder.vote.verifiable.models import Tally
from listbuilder.vote.voting.status import trustees_of
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.verifiable import publish_trackers
from tests.fixtures.votes import close_now, first_officer, open_now
from tests.vote.voting.helpers import button, pick

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("libsodium", "transactional_db")]

PATIENCE = 60_000


def shows(page, words):
    expect(page.get_by_text(words).first).to_be_visible(timeout=PATIENCE)


class Volunteer:
    def __init__(self, page, user, election, folder):
        self.page, self.file = page, folder / f"{user.pk}.txt"
        self.url = reverse("voting:share", args=[election.pk])
        sign_in(page, user)

    def visit(self):
        self.page.goto(self.url)
        return self

    def choose(self, file=None):
        self.page.get_by_label("Your file").set_input_files(file or self.file)

    def join(self):
        with self.page.expect_download(timeout=PATIENCE) as download:
            button(self.page, "Make and save my file").click()
        download.value.save_as(self.file)
        self.choose()

    def go_local(self, folder):
        """From now on they use the one file, and have no session."""
        address = self.page.url.partition("/elections/")[0]
        address += self.page.locator("#served").get_attribute("data-path")
        (folder / one_file.NAME).write_bytes(one_file.build())
        self.url = (folder / one_file.NAME).as_uri()
        self.page.context.clear_cookies()
        self.visit().page.get_by_label("Your address").fill(address)
        button(self.page, "Connect").click()

    def act(self, name, then):
        self.visit().choose()
        shows(self.page, name)
        button(self.page, name).click()
        shows(self.page, then)


def test_a_whole_election_in_browsers_satisfies_both_verifiers(
    verifiable_vote, live_server, open_page, run_jobs, belenios_tool, tmp_path
):
    election, officer = verifiable_vote, open_page(live_server.url)
    sign_in(officer, first_officer(election))
    officer.goto(reverse("voting:key", args=[election.pk]))
    button(officer, "Ask the trustees to make the key").click()
    shows(officer, "Their turn")
    people = [
        Volunteer(open_page(live_server.url), user, election, tmp_path).visit()
        for user in trustees_of(election)
    ]
    absent, served, local = people
    local.go_local(tmp_path)
    shows(served.page, "Make your file")
    assert_accessible(served.page)
    served.join()
    shows(served.page, "Wait for the other trustees")
    absent.join()
    local.join()
    shows(local.page, "We all have this fingerprint")

    served.visit().choose(absent.file)  # The tab was closed.
    shows(served.page, "This is another trustee’s file.")
    served.choose(Path(__file__))
    shows(served.page, "This is not a trustee’s file.")
    served.choose()
    for person in people:
        shows(person.page, "We all have this fingerprint")
        expect(person.page.locator("#to-confirm")).to_have_text(status.key_of(election).fingerprint)
        button(person.page, "We all have this fingerprint").click()
        shows(person.page, "Your part of the key is made")
        person.page.goto("about:blank")

    open_now(election)
    voter = open_page(live_server.url)
    for entry, ranking in zip(RollEntry.objects.of(election), [[2, 1], [5], [2, 1]], strict=True):
        voter.goto(f"/v/{issue_credential(entry=entry)}/")
        for number in ranking:
            pick(voter, number).press("Enter")
        button(voter, "Review").press("Enter")
        button(voter, "Cast my ballot").press("Enter")
        shows(voter, "Your ballot is cast")
    close_now(election)
    officer.goto(reverse("voting:box", args=[election.pk]))
    button(officer, "Publish the trackers").click()
    shows(officer, "Waiting to start")
    officer.goto("about:blank")
    run_jobs()

    for name in ("Shuffle the box", "Decrypt the box"):
        for person in (served, local):
            person.act(name, "The server is checking your proof")
            person.page.goto("about:blank")
            run_jobs()
    shows(absent.visit().page, "destroy your file")

    election.refresh_from_db()
    assert sorted(election.ballot_set.load().lines) == [(1, (4,)), (2, (1, 0))]
    belenios_tool.verify(finished_archive(election))
    (tmp_path / "election.bel").write_bytes(finished_archive(election))
    (tmp_path / "bundle.zip").write_bytes(current_version(election).read_bundle())
    command = ["verify", tmp_path / "bundle.zip", "--proofs", tmp_path / "election.bel"]
    subprocess.run([sys.executable, "-m", "counting", *command], check=True)


def test_the_page_refuses_a_box_whose_shuffle_is_not_signed(
    open_verifiable_vote, played_trustees, desks_of, page, run_jobs, tmp_path
):
    election = close_now(open_verifiable_vote)
    publish_trackers(election, run_jobs)
    first, second, _third = desks_of(played_trustees)
    first.send("shuffle", election)
    run_jobs()
    Tally.objects.update(record=Tally.objects.get().record | {"signatures": []})
    person = Volunteer(page, second.user, election, tmp_path).visit()
    kept = {"key": second.state["key"], "number": 2, "seed": second.trustee._seed}
    person.file.write_text(json.dumps(kept))
    person.choose()
    shows(page, "Shuffle 1: It is not signed by its trustee.")
    expect(button(page, "Shuffle the box")).to_be_hidden()
