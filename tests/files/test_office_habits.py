"""What an office adds to its ballots by hand: titles, remarks, marks and numbers."""

import pytest

from counting import Ballots, count
from counting.files.writing import write_ballots
from tests.files.helpers import CONTAINERS, FORMATS, cast, choices, each, preflib, read, refusal

HEADER = ["Rank 1", "Rank 2"]
ROWS = [["Ann", "Bo"], ["Bo", "Cy"], ["Cy", "Ann"]]
TWICE = {"Ann>Bo": 2, "Bo>Cy": 2, "Cy>Ann": 2}
LINES = [(3, "123"), (2, "21"), (4, "3")]


@pytest.mark.parametrize("title", ["Party list", "Selection, 3 March\n"])
@pytest.mark.parametrize("ann", ["Ann", "[Ann]"])
def test_a_title_above_abif_that_declares_nobody(title, ann):
    ballots = read(f"{title}\n3:{ann}>Bo\n2:Bo>{ann}\n2:Bo>{ann}>[Lee, Cy]\n")
    assert cast(ballots) == {"Ann>Bo": 3, "Bo>Ann": 2, "Bo>Ann>Lee, Cy": 2}


@pytest.mark.parametrize(("above", "line"), [("", 1), ("List\n", 2)])
def test_a_title_with_a_year_above_abif(above, line):
    text = above + "2026: North\n3:Ann>Bo\n2:Bo\n"
    assert choices(text) == [f"line-{line}:ballot", f"line-{line}:heading"]
    assert cast(read(text, f"line-{line}:heading")) == {"Ann>Bo": 3, "Bo": 2}
    assert read(text, f"line-{line}:ballot").total == 2031
    assert read(above + "2026: Bo\n3:Ann>Bo\n").total == 2029


def test_semicolons_in_abif_make_no_names():
    assert refusal("3: Ann;Bo\n2: Bo;Ann\n").startswith("Line 1: “Ann;Bo” is not one name")


@pytest.mark.parametrize("above", ["\t\n", ",,\n", "\t", "Selection, 3 March\n"])
def test_preflib_below_a_title_or_stray_spaces(above):
    text = preflib(["Ann", "Bo", "Cy"], LINES).replace("E NAME 2", "E\xa0NAME\xa02")
    assert cast(read(above + text)) == {"Ann>Bo>Cy": 3, "Bo>Ann": 2, "Cy": 4}


@pytest.mark.parametrize("layout", ["preflib", "old_preflib"])
@pytest.mark.parametrize("container", ["xlsx", "ods"])
def test_preflib_saved_as_a_workbook(layout, container):
    text = FORMATS[layout](["Lee, Ann", "Bo", "Cy"], LINES)
    ballots = read(CONTAINERS[container]([line.split(",") for line in text.splitlines()]))
    assert cast(ballots) == {"Lee, Ann>Bo>Cy": 3, "Bo>Lee, Ann": 2, "Cy": 4}


@each(CONTAINERS)
def test_remarks_among_the_ballots(write):
    signed = ["Checked by Jo", ""]
    table = write([HEADER, ["Leeds", ""], *ROWS, signed, [""], ["York", ""], *ROWS, signed])
    assert choices(table) == ["ballot:Leeds", "remark:Leeds"]
    ballots = read(table, "remark:Leeds", "remark:York", "remark:Checked-by-Jo")
    assert ballots.candidates == ("Ann", "Bo", "Cy")
    assert cast(ballots) == TWICE
    kept = read(table, "ballot:Leeds", "remark:York", "remark:Checked-by-Jo")
    assert cast(kept) == TWICE | {"Leeds": 1}


@pytest.mark.parametrize(
    "table",
    [
        "ID,Rank 1,Rank 2\n1,Ann,Bo\nPostal votes,,\n2,Bo,Ann\n3,Ann,Bo\n",
        "ID,Ann,Bo\n1,1,2\nPostal votes,,\n2,2,1\n3,1,2\n",
        "Ranking\nAnn > Bo\nPostal votes\nBo > Ann\nAnn > Bo\n",
    ],
)
def test_a_remark_in_each_layout(table):
    assert "remark:Postal-votes" in choices(table)
    assert cast(read(table, "remark:Postal-votes")) == {"Ann>Bo": 2, "Bo>Ann": 1}


def test_a_lone_choice_is_a_ballot():
    ballots = read("Rank 1,Rank 2\nDi Orr,\nAnn,Jo Branch\n\nJo Branch,\nAnn,Bo\nBo,Ann\nEd,\n")
    assert ballots.total == 6
    assert ballots.candidates == ("Ann", "Bo", "Di Orr", "Ed", "Jo Branch")


@pytest.mark.parametrize(
    ("mark", "key"), [("?", "question-mark"), (".", "full-stop"), ("Abstain", "Abstain")]
)
def test_a_mark_is_not_taken_for_a_name(mark, key):
    table = f"Rank 1,Rank 2\nAnn,{mark}\nBo,Ann\n"
    assert choices(table) == [f"name:{key}", f"gap:{key}"]
    assert cast(read(table, f"gap:{key}")) == {"Ann": 1, "Bo>Ann": 1}


@pytest.mark.parametrize("cells", ["1. Ann > 2. Bo\n1. Bo > 2. Ann", "3 Ann>Bo\n2 Ann\n1 Bo>Ann"])
def test_ranks_or_weights_typed_before_names(cells):
    assert choices(f"Ranking\n{cells}\n") == ["numbered-names"]


def test_candidates_may_carry_their_own_numbers():
    table = "Rank 1,Rank 2\n1 Ann,2 Bo\n2 Bo,1 Ann\n"
    assert read(table).candidates == ("1 Ann", "2 Bo")
    assert read(table + "3 Bo,\n", "numbered-names").candidates == ("1 Ann", "2 Bo", "3 Bo")


def test_a_sheet_of_totals_is_not_counted_unasked():
    assert "cannot be counted" in refusal("Candidate,1st,2nd\nAnn,3,1\nBo,2,4\nCy,1,1\n")


@each({name: write for name, write in FORMATS.items() if name.endswith(("-csv", "-xlsx"))})
def test_a_name_marked_as_withdrawn(write):
    result = count(read(write(["Ann (withdrawn)", "Bo", "Cy"], LINES)))
    assert result.as_json()["order"] == ["Bo", "Cy"]


def test_converting_withdraws_nobody():
    ballots = Ballots.from_pairs([(2, ["Ann (withdrawn)", "Bo"]), (1, ["Bo"])])
    assert not read(write_ballots(ballots, "csv")[0]).withdrawn


def test_one_column_of_rankings_of_which_some_are_quoted():
    ballots = read('Ranking\n"Lee, A;Bo ""B"";"\nLee, A;Orr, C;\nOrr, C;Lee, A;\nOrr, C;\n')
    assert cast(ballots) == {
        'Lee, A>Bo "B"': 1,
        "Lee, A>Orr, C": 1,
        "Orr, C>Lee, A": 1,
        "Orr, C": 1,
    }


@pytest.mark.parametrize("rows", ["1,Ann > Bo > Cy\n2,Ann > Bo", "1,Ann;Bo;Cy;\n2,Ann;Bo;"])
def test_a_short_last_ranking_needs_no_line_end(rows):
    assert cast(read(f"ID,Ranking\n{rows}")) == {"Ann>Bo>Cy": 1, "Ann>Bo": 1}


def test_a_quoted_ranking_with_a_comment_beside_it():
    ballots = read('Ranking,Comment\n"Ann;Bo;"\n"Bo;Ann;",Thanks\n"Ann;",None\n')
    assert cast(ballots) == {"Ann>Bo": 1, "Bo>Ann": 1, "Ann": 1}
