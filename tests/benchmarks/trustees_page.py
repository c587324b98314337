"""A trustee's whole part on the real page, behind the guide's nginx and `serve`. Linux only.

BALLOTS=12000 pytest --slow -s tests/benchmarks/trustees_page.py

Two of three trustees open the box. Chromium plays the second, who has most to check.
"""

import os
import random
import re
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from counting import proofs
from listbuilder.core.jobs.models import Job
from listbuilder.core.mail.models import Mail
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.verifiable.models import CastBallot, Keyholder, Tally
from tests.fixtures.services import wait_for
from tests.fixtures.verifiable import publish_trackers
from tests.fixtures.votes import close_now, open_now
from tests.hosting.faults import test_proxy
from tests.vote.trustees.helpers import Desk, Volunteer
from tests.vote.voting.helpers import button

BALLOTS, CANDIDATES = int(os.environ.get("BALLOTS", "200")), 50
PATIENCE = 1800
WATCH = """() => {
    window.shown = {};
    const [work, bar] = ["work", "progress"].map((id) => document.getElementById(id));
    const note = () => (shown[work.textContent] = (shown[work.textContent] ?? 0) + 1);
    new MutationObserver(note).observe(bar, { attributeFilter: ["value"] });
}"""

proxy, port_behind = test_proxy.proxy, test_proxy.port_behind


def megabytes(pid, file, field):
    try:
        return (
            int(re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/{file}").read_text())[1]) // 1024
        )
    except (OSError, TypeError):
        return 0  # It has ended.


@pytest.fixture
def full_box(transactional_db, verifiable_vote, played_trustees, run_jobs):
    election = verifiable_vote
    Candidate.objects.bulk_create(
        Candidate(election=election, number=n, name=f"Name {n}") for n in range(6, CANDIDATES + 1)
    )
    described = open_now(election, voters=BALLOTS).freeze.described

    def cast(entry):
        ranking = random.sample(range(CANDIDATES), CANDIDATES)
        text = proofs.make_ballot(described, entry.signing_credential.secret, ranking, CANDIDATES)
        row = {"tracker": proofs.tracker(text), "alpha": str(entry.pk), "revision": 1}
        return CastBallot(election=election, entry=entry, text=text, **row)

    roll = RollEntry.objects.of(election)
    CastBallot.objects.bulk_create(map(cast, roll.select_related("signing_credential")))
    roll.update(has_voted=True)
    close_now(election)
    Mail.objects.all().delete()
    Job.objects.update(state=Job.State.CANCELLED)  # Nobody needs the invitations.
    publish_trackers(election, run_jobs)
    return election


@pytest.mark.usefixtures("libsodium")
def test_the_whole_part(
    full_box,
    played_trustees,
    start_here,
    proxy,
    port_behind,
    browser,
    open_page,
    tmp_path,
):
    election, site = full_box, proxy.replace("127.0.0.1", "localhost")
    start_here("serve", "--port", port_behind, PUBLIC_URL=site).printed("is running")
    first, second, _ = (Desk(one, played_trustees[one.trustee]) for one in Keyholder.objects.all())
    session = browser.new_browser_cdp_session()

    def processes():
        return session.send("SystemInfo.getProcessInfo")["processInfo"]

    @contextmanager
    def timed(what):
        before, start = {one["id"]: one["cpuTime"] for one in processes()}, time.monotonic()
        sizes, over = [], threading.Event()

        def sample():
            while not over.wait(0.5):
                sizes.append(sum(megabytes(pid, "smaps_rollup", "Pss") for pid in before))

        threading.Thread(target=sample, daemon=True).start()
        yield
        over.set()
        used = sum(one["cpuTime"] - before.get(one["id"], 0) for one in processes())
        tabs = [one["id"] for one in processes() if one["type"] == "renderer"]
        print(f"{what}: {time.monotonic() - start:.0f} s by the clock, {used:.0f} s of processor")
        print(f"  The tab's peak: {max(megabytes(pid, 'status', 'VmHWM') for pid in tabs)} MB")
        print(f"  All of Chromium, sampled: {max(sizes, default=0)} MB")

    def taken(field, count):
        stored = Tally.objects.values_list(field, flat=True)
        while len(stored.get()) < count:
            assert not Job.objects.filter(state=Job.State.FAILED)
            time.sleep(1)

    def begin(name):
        person.choose()
        button(person.page, name).wait_for(timeout=PATIENCE * 1000)
        person.page.evaluate(WATCH)
        if name.startswith("Decrypt"):
            person.type_note(election.closing.box)
        button(person.page, name).click()

    def act(name, field):
        with timed(f"{name}, from choosing the file until the work is sent"):
            with person.page.expect_response(
                lambda response: response.request.method == "POST", timeout=PATIENCE * 1000
            ) as sent:
                begin(name)
            assert sent.value.status == 200
        print(f"  Bytes sent: {int(sent.value.request.header_value('content-length')):,}")
        print(f"  Steps of the progress bar: {person.page.evaluate('shown')}")
        taken(field, 2)

    first.send("shuffle", election)
    taken("shuffled_by", 1)
    person = Volunteer(open_page(site), second.user, election, tmp_path).visit().keep(second)
    begin("Shuffle the box")
    person.page.locator("#progress[value]").wait_for(timeout=PATIENCE * 1000)
    person.close_tab()
    person.visit()
    act("Shuffle the box", "shuffled_by")
    person.visit()  # The time for complaints lies between.
    first.send("decrypt", election)
    taken("decrypted_by", 1)
    act("Decrypt the box", "decrypted_by")

    wait_for(lambda: time.sleep(1) or current_version(election), PATIENCE)
    election.refresh_from_db()
    assert election.ballot_set.total == BALLOTS
    for job in Job.objects.filter(handler__startswith="trustees.").order_by("created_at"):
        print(f"{job.handler}: {job.finished_at - job.started_at}, attempt {job.attempt}")
