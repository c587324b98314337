import json

import pytest

from counting import Ballots, read_ballots
from listbuilder.hosting.rehearsal.script import write_script


@pytest.mark.slow
def test_a_rehearsal_with_paper_counts_one_ballot_a_voter(start, tmp_path):
    rehearsal = start("rehearse", "--voters", 6, "--paper", 5, "--candidates", 4, "--out", tmp_path)

    assert rehearsal.popen.wait(timeout=400) == 0, rehearsal.output
    script = write_script(voters=6, candidates=4, seed=1)
    meant = Ballots.from_pairs([(1, voter.ranking) for voter in script.voters], script.candidates)
    assert read_ballots(tmp_path / "cast.blt") == read_ballots(tmp_path / "counted.blt") == meant
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["casts"], report["habits"]["votes_both_ways"]) == (3, 2)
