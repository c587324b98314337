"""What an office adds to its ballots by hand: titles, remarks, marks and numbers."""

import pytest

from counting import BallotFileError, Ballots, count, read_ballots
from counting.balance.file import from_data
from counting.files.writing import write_ballots
from tests.counting.files.helpers import (
    CONTAINERS,
    FORMATS,
    cast,
    choices,
    each,
    preflib,
    read,
    refusal,
    text_of,
)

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


NUMBERED = {
    "ranks": ("ID,Rank 1,Rank 2", "1,Ann,Bo\n2,Bo,Ann", "3,Ann,Bo\n4,Bo,Ann\n5,,"),
    "candidates": ("ID,Ann,Bo", "1,1,2\n2,2,1", "3,1,2\n4,2,1\n5,,"),
    "choices": (
        "ballot_id,rank,choice",
        "1,1,Ann\n1,2,Bo\n2,1,Bo\n2,2,Ann",
        "3,1,Ann\n3,2,Bo\n4,1,Bo\n4,2,Ann\n5,,",
    ),
    "cell": ("ID,Ranking", "1,Ann;Bo;\n2,Bo;Ann;", "3,Ann;Bo;\n4,Bo;Ann;\n5,"),
}
FIVE = {"Ann>Bo": 2, "Bo>Ann": 2, "": 1}


@pytest.mark.parametrize("layout", NUMBERED)
@pytest.mark.parametrize("row", ["Leeds", "Leeds,,", "Branch:,Leeds", "Subtotal Leeds,2", "3/3/26"])
def test_a_row_without_an_id_is_asked_about(layout, row):
    header, first, rest = NUMBERED[layout]
    table = f"{header}\n{first}\n{row}\n{rest}\n"
    ballot, remark = choices(table)
    assert ballot.startswith("ballot:")
    assert cast(read(table, remark)) == FIVE


@each(CONTAINERS)
@pytest.mark.parametrize("row", [["Leeds"], ["", "Leeds"], ["Checked by", "Jo"], ["Leeds", 3], [3]])
def test_a_bare_word_between_longer_ballots_is_asked_about(write, row):
    table = write([HEADER, *ROWS, row, *ROWS])
    assert cast(read(table, choices(table)[1])) == TWICE


def test_a_lone_name_that_may_well_be_a_vote_gets_a_note():
    ballots = read(text_of([HEADER, *ROWS, ["Ann"], ["Leeds"], *ROWS]))
    assert ballots.notes == ("Read as candidates, though only ever alone in a row: “Leeds”.",)


def test_one_answer_serves_for_many_branches():
    branches = ["Leeds", "York", "Hull", "Bath"]
    table = text_of([HEADER, *(row for name in branches for row in [[name], *ROWS])])
    assert choices(table) == ["ballot:Leeds", "remark:Leeds", "all-ballots", "all-remarks"]
    assert read(table, "all-remarks").total == 12
    assert cast(read(table, "all-remarks", "ballot:York"))["York"] == 1


@pytest.mark.parametrize("layout", NUMBERED)
@pytest.mark.parametrize(
    "row", ["(no.)", "#,name", "int,str", ",(required)", "---,---", "-,-", ",-"]
)
def test_units_and_sub_headings_are_no_ballot(layout, row):
    header, first, rest = NUMBERED[layout]
    ballots = read(f"{header}\n{row}\n{first}\n{rest}\n")
    assert cast(ballots) == FIVE
    assert "Line 2 goes on with the header and was left out." in ballots.notes


@each(CONTAINERS)
def test_parties_below_the_names_and_a_ruled_line(write):
    rows = [["Ann", "Bo"], ["Green", "Labour"], [1, 2], ["-----", "-----"], [2, 1]]
    assert cast(read(write(rows))) == {"Ann>Bo": 1, "Bo>Ann": 1}


def test_a_curly_apostrophe_splits_no_vote():
    ballots = read(text_of([HEADER, ["O'Neill", "Bo"], ["Bo", "O’Neill"], ["O'Neill", "Bo"]]))
    assert cast(ballots) == {"O'Neill>Bo": 2, "Bo>O'Neill": 1}
    rules = from_data({"fixed": {"O’Neill": 2}})
    assert count(ballots, balance=rules).order == ["Bo", "O'Neill"]


def test_a_word_of_the_office_behind_the_names_is_asked_about():
    table = "Ann,Bo,checked\nBo,checked\nBo,Ann,checked\nAnn,checked\n"
    assert choices(table) == ["name:checked", "gap:checked"]
    assert cast(read(table, "gap:checked")) == {"Ann>Bo": 1, "Bo": 1, "Bo>Ann": 1, "Ann": 1}


def marked(layout, heading, good, bad):
    header, first, rest = NUMBERED[layout]
    struck = "\n".join("9" + line[1:] for line in first.split("\n") if line[0] == "1")
    lines = [f"{line},{good}" for line in f"{first}\n{rest}".split("\n")]
    lines += [f"{line},{bad}" for line in struck.split("\n")]
    return "\n".join([f"{header},{heading}", *lines, ""])


@pytest.mark.parametrize("layout", NUMBERED)
@pytest.mark.parametrize(
    "column", ["Valid,yes,no", "Valid (Y/N),,N", "Gültig,1,0", "Spoilt,,x", "Invalid,0,1"]
)
def test_rows_marked_invalid_are_left_out(layout, column):
    ballots = read(marked(layout, *column.split(",")))
    assert cast(ballots) == FIVE
    assert ballots.notes[0].startswith("Left out, and not in the total")


@pytest.mark.parametrize("layout", NUMBERED)
@pytest.mark.parametrize(
    "column",
    ["Valid,x,", "Status,ok,Rejected", "Finished,True,False", "Note,,not valid", "Count?,yes,no"],
)
def test_rows_that_may_be_invalid_are_asked_about(layout, column):
    table = marked(layout, *column.split(","))
    leave_out, keep = choices(table)
    assert cast(read(table, leave_out)) == FIVE
    assert read(table, keep).total == 6


@pytest.mark.parametrize("column", ["Verified by,Jo,Al", "Include me in mailings,yes,no"])
def test_other_columns_strike_nothing_out(column):
    assert read(marked("ranks", *column.split(","))).total == 6


def test_an_answer_to_no_question_is_refused(tmp_path):
    path = tmp_path / "votes.csv"
    path.write_text("Count,Rank 1,Rank 2\n3,Ann,Bo\n2,Bo,Ann\n")
    for key in "weights:Count", "other.csv=no-weights", "sheet:North":
        with pytest.raises(BallotFileError, match=f"“{key}” answers no question"):
            read_ballots(path, read_as=[key])
    assert read_ballots(path, read_as=["ranks", "weight:Count"]).total == 5
    assert read_ballots(path, read_as=[f"{tmp_path}/./votes.csv=no-weights"]).total == 2
    assert "Only one of" in refusal(path.read_text(), "weight:Count", "no-weights")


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
