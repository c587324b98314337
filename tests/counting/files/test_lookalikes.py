"""Names that look like markers, and titles that look like headers or ballots."""

import pytest

from counting import Ballots, CountingError
from tests.counting.files.helpers import CONTAINERS, FORMATS, LISTS, cast, choices, each, read, xlsx

LINES = [(3, "123"), (2, "21"), (4, "1"), (1, "32")]
RANKINGS = ["Ann;Bo;Cy;", "Bo;Ann;", "Ann;Bo;Cy;", "Cy;"]


@each(FORMATS)
def test_nan_and_null_are_people(write):
    ballots = read(write(["Nan", "Null", "Na"], LINES))
    assert cast(ballots) == {"Nan>Null>Na": 3, "Null>Nan": 2, "Nan": 4, "Na>Null": 1}


@pytest.mark.parametrize("gap", ["nan", "NaN", "NULL", "NA", "#N/A", "0", "None", "(blank)"])
def test_what_tools_write_into_empty_cells_is_no_candidate(gap):
    ballots = read(f"rank1,rank2,rank3\nAnn,{gap},{gap}\nBo,{gap},{gap}\nBo,{gap},Ann\n")
    assert ballots.candidates == ("Ann", "Bo")
    assert cast(ballots) == {"Ann": 1, "Bo": 1, "Bo>Ann": 1}


def test_a_word_that_may_be_a_name_gets_a_question():
    table = "rank1,rank2\nJS,NA\nAB,JS\n"
    assert choices(table) == ["name:NA", "gap:NA"]
    assert cast(read(table, "name:NA")) == {"JS>NA": 1, "AB>JS": 1}
    assert cast(read(table, "gap:NA")) == {"JS": 1, "AB>JS": 1}


def test_na_among_ranks_is_not_ranked():
    assert cast(read("Ann,Bo,Cy\n1,2,NA\n2,NULL,1\n")) == {"Ann>Bo": 1, "Cy>Ann": 1}


def test_a_vote_for_sum_alone_is_no_row_of_totals():
    ballots = read("rank1,rank2\nAnn,Sum\nSum,\nAnn,\nTotal,3\n")
    assert cast(ballots) == {"Ann>Sum": 1, "Sum": 1, "Ann": 1}


@each(CONTAINERS)
@pytest.mark.parametrize(
    "title",
    [[["Board vote"]], [["Round 1, north; final"], []], [["Election:", "Board"], ["Day:", "Mon"]]],
)
def test_a_title_above_one_column_of_rankings(write, title):
    ballots = read(write([*title, ["Please rank them"], *([cell] for cell in RANKINGS)]))
    assert cast(ballots) == {"Ann>Bo>Cy": 2, "Bo>Ann": 1, "Cy": 1}


def test_a_title_does_not_hide_the_weights_of_rankings():
    rows = [["Election", "Board"], ["Count", "Ranking"], [5, "Ann;Bo;"], [2, "Bo;Ann;"]]
    assert cast(read(xlsx(Votes=rows))) == {"Ann>Bo": 5, "Bo>Ann": 2}


def test_an_unknown_heading_below_a_title_gets_a_question():
    book = xlsx(Votes=[[cell] for cell in ["Spring meeting", "Committee", *RANKINGS]])
    assert choices(book) == ["line-2:ballot", "line-2:heading"]
    assert read(book, "line-2:heading").candidates == ("Ann", "Bo", "Cy")
    assert cast(read(book, "line-2:ballot"))["Committee"] == 1


def test_a_question_is_taken_off_names_that_hold_a_dash():
    ballots = read("Q1 - Lee - North,Q1 - Bo,Q1 - Cy - South\n1,2,3\n2,1,\n")
    assert ballots.candidates == ("Lee - North", "Bo", "Cy - South")


@each(LISTS)
def test_a_title_above_the_formats_of_counting_programs(write):
    ballots = read("Board vote 2026\n\n" + write(["Ann", "Bo", "Cy"], LINES))
    assert cast(ballots) == {"Ann>Bo>Cy": 3, "Bo>Ann": 2, "Ann": 4, "Cy>Bo": 1}
    assert "Everything down to line 1 was read as a title." in ballots.notes


@pytest.mark.parametrize("pair", [(1, "Ann"), (1, {"A", "B"}), (["A"], 1), "x"])
def test_pairs_that_python_would_misread_are_refused(pair):
    with pytest.raises(CountingError, match="list of names"):
        Ballots.from_pairs([pair])


def test_a_fraction_is_no_name():
    with pytest.raises(CountingError, match="whole number"):
        Ballots.from_pairs([(1, [1.5])])


def test_an_empty_name_in_a_pair_is_a_skipped_rank():
    assert cast(Ballots.from_pairs([(2, ["Ann", "", None, "Bo"])])) == {"Ann>Bo": 2}


@pytest.mark.parametrize("first", ["{0a-1b},Ann,Bo", "1"])
def test_a_first_row_that_begins_like_a_list_is_still_a_row(first):
    assert read(f"id,rank1,rank2\n{first}\n1,Bo,Ann\n").total == 2
