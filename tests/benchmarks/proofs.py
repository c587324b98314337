"""Times the verifiable vote, in seconds of processor time. Not part of the test run. Linux only.

python -m tests.benchmarks.proofs BALLOTS

Two of three trustees open the box. Chromium plays the one who has most to check, in a worker.
"""

import json
import random
import re
import resource
import shutil
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import sync_playwright

from counting import proofs
from listbuilder.core.folders import ASSETS_DIR
from tests.counting.proofs.made_up import Vote
from tests.fixtures.belenios import Tool

CANDIDATES = 50
WORKER = """
import { Trustee } from "./static/js/verifiable/trustee.js";
onmessage = async ({ data: phase }) => {
    const get = (name) => fetch(name, { cache: "no-store" });
    const { who, record, ceremony } = await (await get("given.json")).json();
    const archive = new Uint8Array(await (await get("election.bel")).arrayBuffer());
    const trustee = await Trustee.open(who);
    postMessage([trustee[phase]({ archive, record, ceremony }), trustee.memory]);
};"""
IN_A_WORKER = """phase => new Promise((resolve) => {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }) => { worker.terminate(); resolve(data); };
    worker.postMessage(phase);
})"""
BALLOT = "async given => (await import('/static/js/verifiable/ballot.js')).makeBallot(given)"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@contextmanager
def timed(what, clock=time.process_time):
    start = clock()
    yield
    print(f"{clock() - start:8.2f} s  {what}", flush=True)


def main(size, folder, page, renderers):
    def in_chromium():
        return sum(process["cpuTime"] for process in renderers())

    def play(phase, trustee):
        who = {"seed": trustee._seed, "number": trustee.number, "memory": trustee.memory}
        given = {"who": who, "record": tally.record, "ceremony": vote.ceremony.export()}
        (folder / "given.json").write_text(json.dumps(given))
        (folder / "election.bel").write_bytes(tally.archive)
        with timed(f"Chromium: check and {phase}", in_chromium):
            message, trustee.memory = page.evaluate(IN_A_WORKER, phase)
        with timed("Python: check that"):
            tally.add(message, trustee=trustee.number)

    vote = Vote(CANDIDATES, voters=size)
    rankings = [random.sample(range(CANDIDATES), CANDIDATES) for _ in range(size)]
    given = {"election": vote.election.text, "credential": vote.credentials[0]}
    with timed("Chromium: load the library and make a ballot", in_chromium):
        page.evaluate(BALLOT, given | {"ranking": rankings[0], "candidates": CANDIDATES})
    ballots = vote.ballots(rankings)
    with timed("Python: close the box"):
        tally = vote.close(ballots)
    first, second, _ = vote.trustees
    tally.add(first.shuffle(tally.archive, tally.record), trustee=1)
    play("shuffle", second)
    tally.add(first.decrypt(tally.archive, tally.record, vote.ceremony.export()), trustee=1)
    play("decrypt", second)
    tally.finish(vote.server_seed)
    statuses = [Path(f"/proc/{process['id']}/status").read_text() for process in renderers()]
    peak = max(int(re.search(r"VmHWM:\s*(\d+)", status)[1]) for status in statuses)
    print(f"The tab's peak: {peak // 1024} MB. The archive: {len(tally.archive) / 1e6:.0f} MB.")

    proofs.group.get_generator.cache_clear()
    with timed("Python: verify everything"):
        proofs.Tally.verify(tally.archive, tally.record).open()
    with timed("belenios-tool", lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])):
        Tool("belenios-tool").verify(tally.archive)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        Path(name, "static").symlink_to(ASSETS_DIR / "static")
        Path(name, "worker.js").write_text(WORKER)
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=name))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab, session = browser.new_page(), browser.new_browser_cdp_session()
        tab.goto(f"http://127.0.0.1:{server.server_port}/")

        def renderers():
            found = session.send("SystemInfo.getProcessInfo")["processInfo"]
            return [process for process in found if process["type"] == "renderer"]

        main(int(sys.argv[1]), Path(name), tab, renderers)
