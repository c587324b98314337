"""What is written reads back the same, and several files count as one."""

import csv
import io
import json
import zipfile

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from counting import Ballots, read_ballots
from counting.ballots import BallotTally
from counting.cli import main
from counting.files.blt import write_blt
from counting.files.merging import merge
from counting.files.reading import load_blt
from counting.files.text import without_overrides
from counting.files.writing import FORMATS, write_ballots
from tests.counting.files.helpers import cast, read

AWKWARD = ["=1+1", "a;=b", "-", "overvote", "Rank 1", "Count", "id", "Total", "ann", "ANN", " Ann"]
AWKWARD += ['A "B"', "a\nb", "0", "1 2 0", "# x", "[a]", "a>b", "", "e\u0301", "Candidate 1", "7.0"]


@st.composite
def ballot_sets(draw):
    name = (
        st.sampled_from(AWKWARD)
        | st.text(max_size=8).map(without_overrides)
        | st.sampled_from(["Bo", "Cy", "Di"])
    )
    names = draw(st.lists(name, min_size=1, max_size=5, unique=True))
    candidate = st.integers(0, len(names) - 1)
    tally = BallotTally()
    for _ in range(draw(st.integers(1, 6))):
        ranks = draw(st.lists(candidate | st.tuples(candidate, candidate), max_size=4))
        tally.add(draw(st.integers(1, 10**9)), ranks)
    return tally.finish(names, withdrawn=draw(st.sets(candidate)), title=draw(name))


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(ballot_sets())
def test_every_format_reads_back_the_same(ballots):
    for kind in FORMATS:
        assert read(write_ballots(ballots, kind)[0]) == ballots
    assert load_blt(write_blt(ballots)) == ballots


def test_the_bytes_of_a_blt_never_change():
    pairs = [(1, []), (2, [["Bo", 'A "x"']]), (3, ["Zoë", "Bo"])]
    ballots = Ballots.from_pairs(pairs, ["Zoë", "Bo", 'A "x"'], title="List").withdraw(["Bo"])

    assert write_blt(ballots).decode() == (
        '3 1\n-2\n1 0\n3 1 2 0\n2 2=3 0\n0\n"Zoë"\n"Bo"\n"A \'x\'"\n"List"\n'
        '# EXACT NAME 3: "A \\"x\\""\n'
    )


def test_a_comment_cannot_swap_a_name():
    text = '2 1\n1 1 0\n0\n"Ann"\n"Bo"\n""\n# EXACT NAME 1: "Cy"\n'

    assert read(text).candidates == ("Ann", "Bo")


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@x", "\t=x", "a;=1+1", "a\n=1", "a\t=1"])
def test_a_name_never_becomes_a_formula(name):
    text = write_ballots(Ballots.from_pairs([(1, [name, "Bo"])]), "csv")[0].decode("utf-8-sig")

    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.strip().startswith(tuple("=+-@"))]


def test_files_are_matched_by_name():
    online = read('3 1\n-3\n2 1 2 0\n1 2 - 3 0\n0\n"Zoë Hart"\n"Jon Orr"\n"Cy"\n"List"\n')
    postal = read("1st,2nd\nZOE\u0308  HART,John Orr\nCy,\n")

    both = merge([("online", online), ("postal", postal)])

    assert both.candidates == ("Zoë Hart", "Jon Orr", "Cy", "John Orr")
    assert cast(both) == {"Zoë Hart>Jon Orr": 2, "Jon Orr>Cy": 1, "Zoë Hart>John Orr": 1, "Cy": 1}
    assert (both.withdrawn, both.tidied) == ({2}, {"skipped": 1})
    assert both.notes[0].startswith("“Jon Orr” in online and “John Orr” in postal nearly match")
    assert any("“Cy” is not withdrawn in postal" in note for note in both.notes)


def test_splitting_a_table_changes_nothing_and_a_double_is_reported():
    one, two = read("1st,2nd\nCy,Bo\n"), read("1st,2nd\nAnn,Cy\n")

    assert merge([("one", one), ("two", two)]) == read("1st,2nd\nCy,Bo\nAnn,Cy\n")
    assert "very same ballots" in merge([("one", one), ("copy", one)]).notes[0]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text('2 1\n-2\n3 2 1 0\n0\n"Ann"\n"Bo"\n"List"\n')
    (tmp_path / "b.txt").write_text("Chair [Ann],Chair [Bo],Board [Cy],Board [Di]\n1,2,2,1\n")
    return lambda *arguments: CliRunner().invoke(main, arguments)


@pytest.mark.parametrize("ending", ["blt", "soi", "abif", "csv"])
def test_convert(run, ending):
    result = run("convert", "a.txt", "-o", f"new.{ending}")

    assert read_ballots(f"new.{ending}") == read_ballots("a.txt")
    assert ("other programs will count the withdrawn" in result.stderr) == (ending != "blt")


def test_convert_keeps_a_blts_seats_but_a_bundle_does_not(run, tmp_path):
    (tmp_path / "seats.blt").write_text('2 7\n3 2 1 0\n0\n"Ann"\n"Bo"\n"List"\n')
    (tmp_path / "seats.csv").write_text("2,5\n3,2,1\nCandidate 1,Ann\nCandidate 2,Bo\nList\n")
    (tmp_path / "form.csv").write_text("1st,2nd\nAnn,Bo\n")
    for files, header in [
        (["seats.blt"], "2 7"),
        (["seats.csv"], "2 5"),
        (["form.csv", "seats.blt"], "2 7"),
        (["form.csv"], "2 1"),
    ]:
        assert run("convert", *files, "--to", "blt").stdout.splitlines()[0] == header

    run("count", "seats.blt", "--bundle", "out.zip")
    assert zipfile.ZipFile(tmp_path / "out.zip").read("ballots.blt").startswith(b"2 1\n")
    assert run("verify", "out.zip").exit_code == 0


def test_convert_names_the_endings_that_it_writes(run):
    assert "“new.xlsx” is not one of .blt," in run("convert", "a.txt", "-o", "new.xlsx").stderr


def test_convert_keeps_the_original(run):
    assert "overwrite" in run("convert", "a.txt", "--to", "abif", "-o", "a.txt").stderr
    assert read(run("convert", "a.txt", "--to", "abif").stdout_bytes) == read_ballots("a.txt")


def test_the_command_line_names_each_reading_and_its_option(run):
    asked = run("count", "a.txt", "b.txt", "--json")
    assert (asked.exit_code, asked.stdout) == (1, "")
    assert "b.txt, line 1" in asked.stderr
    assert "--read-as b.txt=candidates:Chair" in asked.stderr
    assert "--read-as b.txt=candidates:Board" in asked.stderr

    counted = run("count", "a.txt", "b.txt", "--json", "--read-as", "b.txt=candidates:Chair")
    assert json.loads(counted.stdout)["ballots"]["total"] == 4
