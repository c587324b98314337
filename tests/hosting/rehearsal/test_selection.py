import json

import pytest

from counting import Ballots, read_ballots
from listbuilder.hosting.rehearsal.script import write_script
from listbuilder.hosting.rehearsal.selection import list_scripts


def test_every_voter_is_on_the_national_list_and_on_one_other():
    script = write_script(voters=7, candidates=3, seed=1)
    national, *regions = list_scripts(script, 4).values()
    assert national == script
    numbers = [voter.number for region in regions for voter in region.voters]
    assert sorted(numbers) == [voter.number for voter in script.voters]
    assert len({name for each in [national, *regions] for name in each.candidates}) == 12


@pytest.mark.slow
def test_a_selection_is_rehearsed_with_paper_and_faults(start, tmp_path):
    out = tmp_path / "out"
    (out / "list-4").mkdir(parents=True)
    (out / "list-4" / "counted.blt").write_text("from an earlier rehearsal")
    options = ["--lists", 3, "--voters", 10, "--candidates", 3, "--paper", 2, "--faults"]
    rehearsal = start("rehearse", *options, "--out", out)

    assert rehearsal.popen.wait(timeout=600) == 0, rehearsal.output
    script = write_script(voters=10, candidates=3, seed=1)
    for number, own in enumerate(list_scripts(script, 3).values(), 1):
        folder = out / f"list-{number}"
        meant = Ballots.from_pairs([(1, voter.ranking) for voter in own.voters], own.candidates)
        assert read_ballots(folder / "cast.blt") == read_ballots(folder / "counted.blt") == meant
        assert (folder / "bundle.zip").exists()
    assert not (out / "list-4").exists()
    report = json.loads((out / "report.json").read_text())
    assert (report["errors"], report["counted"], report["kills"]) == (0, 20, 5)
    assert report["invitations"] in (9, 10)  # The killed worker may send one again.
