"""A layout says what a table is, and the reader follows it without guessing."""

import pytest
from click.testing import CliRunner

from counting import BallotFileError, read_ballots
from counting.cli import main
from counting.files.layouts.layout import as_toml, from_toml
from counting.files.reading import read_data, read_file
from tests.counting.files.helpers import FORMATS, LISTS, cast, each, xlsx

ODD = "Made up\nwho;p;q;ok;n\nx;5;9;ja;2\ny;7;egal;ja;1\nz;1;2;nee;4\nsigned\n"
LAYOUT = """
kind = "column-per-candidate"
header_row = 2
best = "high"
unranked = ["egal"]
[columns]
2 = { role = "candidate", name = "Ann", heading = "p" }
3 = { role = "candidate", name = "Bo" }
4 = { role = "condition", count_only = ["ja"] }
5 = { role = "weight" }
[leave_out]
6 = "signed"
"""


def by(layout, table=ODD, *answers):
    return read_data(table.encode(), answers, layouts=from_toml(layout))


def test_a_table_is_read_as_its_layout_says():
    ballots = by(LAYOUT)
    assert cast(ballots) == {"Bo>Ann": 2, "Ann": 1}
    assert "Left out, and not in the total, because of what “ok” says: line 5." in ballots.notes


def test_gap_and_ignore_overrule_a_layout():
    assert cast(by(LAYOUT, ODD, "gap:9", "ignore:n")) == {"Ann": 2}


@each({name: write for name, write in FORMATS.items() if name not in LISTS})
def test_the_proposal_reads_the_same_through_toml(write):
    content = write(["Zoë", "Ames, Lee", 'R "Red" \\'], [(3, "123"), (2, ["3", "12"]), (4, "2")])
    data = content if isinstance(content, bytes) else content.encode()
    ballots, readers = read_file(data)
    layouts = [reader.layout for reader in readers]
    assert from_toml(as_toml(layouts)) == layouts
    assert read_data(data, layouts=layouts) == ballots


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('heading = "p"', 'heading = "r"', "The layout has “r” for column 2, but the table “p”"),
        ('6 = "signed"', '3 = "signed"', "Line 3: The layout leaves out “signed” here"),
        ('["egal"]', "[]", "Line 4: “egal” under “q” is not a rank"),
        ('["egal"]', '"egal"', "“unranked” must be like []"),
        ("best", "bets", "“bets” is not one of kind,"),
        ('"high"', '"hi"', "“best” is"),
        ('"weight"', '"rank", rank = 1', "column 5 cannot be “rank”"),
        ('"weight"', '"wait"', "“role” must be one of nothing,"),
        (', name = "Bo"', "", "needs a name"),
        ("column-per-candidate", "column-per-rank", "“best” is"),
        ("5 = ", "E = ", "numbered lines"),
        ("= 2", "= 2\nfirst_ballot = 1", "after the header"),
        ("= 2", '= 2\ndelimiter = ";;"', "one character"),
        ("= 2", "= two", "not valid TOML"),
    ],
)
def test_a_layout_that_does_not_fit_is_refused(old, new, message):
    with pytest.raises(BallotFileError) as refusal:
        by(LAYOUT.replace(old, new, 1))
    assert message in str(refusal.value)


def test_the_commands(tmp_path, monkeypatch):
    def run(*words):
        return CliRunner().invoke(main, words)

    monkeypatch.chdir(tmp_path)
    layout = tmp_path / "layout.toml"
    (tmp_path / "a.csv").write_bytes("Ł1,x\nŁukasz,Żak\nŁukasz,\n".encode("cp1250"))
    (tmp_path / "b.blt").write_text('1 1\n1 1 0\n0\n"Cy"\n"T"\n')
    assert "python -m counting layout FILE" in run("count", "a.csv").stderr
    assert "needs no layout" in run("layout", "b.blt").stderr

    proposal = run("layout", "a.csv", "--encoding", "cp1250").stdout
    layout.write_text(proposal, "utf-16")  # as PowerShell saves it
    assert "rests on a guess" in run("count", "a.csv", "--layout", "layout.toml").stderr
    for rank in "12":
        proposal = proposal.replace('= { role = "nothing"', f'= {{ role = "rank", rank = {rank}', 1)
    layout.write_text(proposal.replace("\nunanswered", "\n# "), "utf-8")

    for command in ["count"], ["compare"], ["sets", "--places", "1"], ["convert", "--to", "blt"]:
        assert "Łukasz" in run(*command, "a.csv", "--layout", "layout.toml").stdout
    assert "Cy" in run("count", "a.csv", "b.blt", "--layout", "a.csv=layout.toml").stdout
    assert cast(read_ballots("a.csv", layout=layout)) == {"Łukasz>Żak": 1, "Łukasz": 1}


def test_several_sheets_have_a_layout_each():
    book = xlsx(North=[["1st", "2nd"], ["Bo", "Ann"]], South=[["Ann", "Bo"], [1, 2]])
    toml = as_toml([reader.layout for reader in read_file(book, ["all-sheets"])[1]])
    assert cast(read_data(book, layouts=from_toml(toml))) == {"Bo>Ann": 1, "Ann>Bo": 1}
    with pytest.raises(BallotFileError, match="one of the sheets “North”, “South”"):
        read_data(book, layouts=from_toml(toml.replace("South", "West")))
