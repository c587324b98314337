import json

import pytest

from counting import Ballots, read_ballots
from listbuilder.hosting.rehearsal.script import write_script

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("voters", "candidates", "options", "kills"),
    [(1, 2, [], 0), (14, 55, ["--paper", 4, "--faults"], 7)],
)
def test_both_verifiers_accept_a_rehearsal(
    start, belenios_tool, tmp_path, voters, candidates, options, kills
):
    size = ["--voters", voters, "--candidates", candidates]
    rehearsal = start("rehearse", "--verifiable", *size, *options, "--out", tmp_path)

    assert rehearsal.popen.wait(timeout=600) == 0, rehearsal.output
    script = write_script(voters=voters, candidates=candidates, seed=1).encrypted()
    meant = Ballots.from_pairs([(1, voter.ranking) for voter in script.voters], script.candidates)
    assert read_ballots(tmp_path / "counted.blt") == meant
    assert json.loads((tmp_path / "report.json").read_text())["kills"] == kills
    belenios_tool.verify((tmp_path / "election.bel").read_bytes())
    verifying = start("verify", tmp_path / "bundle.zip", "--proofs", tmp_path / "election.bel")
    assert verifying.popen.wait(timeout=200) == 0, verifying.output
