"""Keys, ballots, shuffles and decryptions, all made through the real pages in Chromium."""

import subprocess
import sys
from pathlib import Path

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from listbuilder.outcome.results.models import current_version
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.trustees.status import finished_archive
from listbuilder.vote.verifiable import status
from listbuilder.vote.voting.status import trustees_of
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.votes import close_now, first_officer, open_now
from tests.vote.trustees.helpers import Volunteer, shows
from tests.vote.voting.helpers import button, pick

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("libsodium", "transactional_db")]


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
