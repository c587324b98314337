import asyncio
import json
import os
import re
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from counting import Ballots, count, read_ballots
from counting.bundle import write_bundle
from counting.files.blt import write_blt
from listbuilder.hosting.rehearsal import checking
from listbuilder.hosting.rehearsal.journal import Journal
from listbuilder.hosting.rehearsal.mail_server import MailServer
from listbuilder.hosting.rehearsal.people import Downloads
from listbuilder.hosting.rehearsal.script import Habit, write_script
from listbuilder.hosting.rehearsal.voting import OnlineVoter, Receipt, _as_invited
from tests.fixtures.services import wait_for

RECEIPTS = [Receipt(("A", "B"), "AAAA-AAAA-AAAA-AAAA"), Receipt(("B",), "BBBB-BBBB-BBBB-BBBB")]


def server_of(out):
    """The throwaway installation's port and folder, once it has started."""
    log = out / "server.log"
    found = re.search(r":(\d+)/.*\n.*folder is (.*)\n", log.read_text() if log.exists() else "")
    return found and (int(found[1]), Path(found[2]))


def is_gone(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) != 0


def test_a_small_rehearsal_counts_what_was_cast_and_leaves_nothing_behind(start, tmp_path):
    out = tmp_path / "out"
    real = {"DATABASE_URL": "must not be used", "EMAIL_URL": "must not be used"}
    rehearsal = start("rehearse", "--voters", 8, "--candidates", 4, "--out", out, **real)

    assert rehearsal.popen.wait(timeout=400) == 0, rehearsal.output
    script = write_script(voters=8, candidates=4, seed=1)
    meant = Ballots.from_pairs([(1, voter.ranking) for voter in script.voters], script.candidates)
    assert read_ballots(out / "cast.blt") == read_ballots(out / "counted.blt") == meant
    report = json.loads((out / "report.json").read_text())
    assert (report["errors"], report["casts"], report["counted"]) == (0, 9, 8)
    assert (report["same_list"], report["timed_casts"], report["kills"]) == (True, 2, 0)
    assert report["casts_per_second"] > 0 < report["minimal_posts_per_second"]
    assert set(report["habits"]) == set(Habit) - set(Habit.postal())
    assert (out / "bundle.zip").exists()
    port, folder = server_of(out)
    assert is_gone(port)
    assert not folder.exists()
    assert not (tmp_path / "data").exists()


@pytest.mark.slow
def test_a_stopped_rehearsal_tidies_up_and_reports_failure(start, tmp_path):
    (tmp_path / "counted.blt").write_text("from an earlier rehearsal")
    rehearsal = start("rehearse", "--out", tmp_path)
    port, folder = wait_for(lambda: server_of(tmp_path))

    os.kill(rehearsal.popen.pid, signal.SIGTERM)

    assert rehearsal.popen.wait(timeout=60) == 1
    assert is_gone(port)
    assert not folder.exists()
    assert not (tmp_path / "counted.blt").exists()
    assert json.loads((tmp_path / "report.json").read_text())["errors"] == 1


def test_members_vote_in_the_order_in_which_their_own_mail_comes():
    post = MailServer(0, Journal(print))
    script = write_script(voters=5, candidates=2, seed=1)
    first, sharer, other_sharer = (OnlineVoter(script.voters[n], None, post) for n in (0, 3, 4))
    invited = _as_invited([first, sharer, other_sharer], post)

    for voter in (other_sharer, first, sharer):
        text = f"Subject: Your vote\n\nmember number {voter.voter.number}".encode()
        envelope = SimpleNamespace(rcpt_tos=[voter.voter.email], original_content=text)
        # After any browser test, Playwright's event loop is running in this thread.
        with ThreadPoolExecutor(1) as elsewhere:
            elsewhere.submit(asyncio.run, post.handle_DATA(None, None, envelope)).result()
        assert next(invited) is voter
    assert list(invited) == []


def test_the_seed_alone_decides_the_script():
    one, again, other = (write_script(voters=30, candidates=9, seed=seed) for seed in (1, 1, 2))
    assert one == again
    assert one.voters != other.voters


@pytest.mark.parametrize(
    ("box", "said"),
    [
        ([(1, "AB"), (1, "B")], []),
        ([(1, "AB")], ["acknowledged but not counted: 1"]),
        ([(1, "AB"), (2, "B")], ["nobody's last: 1"]),
        ([(1, "BA"), (1, "B")], ["acknowledged but not counted: 1", "nobody's last: 1"]),
    ],
    ids=["same", "lost", "doubled", "changed"],
)
def test_a_difference_between_cast_and_counted_is_named(box, said):
    cast = checking.ballots_of(RECEIPTS, "AB")
    found = list(checking.differences(cast, Ballots.from_pairs(box, "AB")))
    assert all(part in message for part, message in zip(said, found, strict=True))


def test_a_bundle_must_hold_the_receipts_and_have_the_published_fingerprint():
    ballots = checking.ballots_of(RECEIPTS, "AB")
    bundle = write_bundle(ballots, count(ballots), trackers=[r.tracker for r in RECEIPTS])
    papers = Downloads(ballots=write_blt(ballots), bundle=bundle.content)

    def faults(receipts=RECEIPTS, fingerprint=bundle.fingerprint):
        return " ".join(checking.faults_of_bundle(papers, receipts, fingerprint))

    assert not faults()
    assert "not the published bundle" in faults(fingerprint="0" * 64)
    assert "trackers" in faults([RECEIPTS[0], replace(RECEIPTS[1], tracker="CCCC")])


def test_namesakes_at_one_address_both_vote(start, tmp_path):
    *_others, one, other = write_script(voters=5, candidates=2, seed=387).voters
    assert (one.name, one.email) == (other.name, other.email)

    options = "--voters", 5, "--candidates", 2, "--seed", 387
    rehearsal = start("rehearse", *options, "--out", tmp_path / "out")

    assert rehearsal.popen.wait(timeout=400) == 0, rehearsal.output
    assert json.loads((tmp_path / "out/report.json").read_text())["counted"] == 5
