"""What researchers hand to `counting.count`, and what they get back."""

import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from counting import AmbiguousFileError, Ballots, CountingError, count, read_frame
from counting.cli import main
from counting.files.writing import write_ballots
from counting.methods import METHODS, Kind

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PAIRS = [(3, ["Bo", "Cy", "Ann"]), (2, ["Ann"]), (2, ["Cy", "Ann"])]
RANKS = ["rank1", "rank2", "rank3"]


def cast(ballots):
    return {tuple(ballots.candidates[c] for c in ranking): n for n, ranking in ballots.lines}


def by_rank(gap=None, name=str):
    return [[*map(name, r), *[gap] * (3 - len(r))] for n, r in PAIRS for _ in range(n)]


def by_candidate():
    return [{name: at for at, name in enumerate(r, 1)} for n, r in PAIRS for _ in range(n)]


FRAMES = {
    "None": pd.DataFrame(by_rank(), columns=RANKS, dtype=object),
    "NaN": pd.DataFrame(by_rank(np.nan), columns=["1st choice", "2nd choice", "3rd choice"]),
    "NA": pd.DataFrame(by_rank(pd.NA), columns=RANKS, dtype="string"),
    "categories": pd.DataFrame(by_rank(), columns=RANKS, dtype="category"),
    "no labels": pd.DataFrame(by_rank()),
    "ranks out of order": pd.DataFrame(by_rank(), columns=[1, 2, 3])[[3, 1, 2]],
    "floats": pd.DataFrame(by_candidate()),
    "nullable": pd.DataFrame(by_candidate(), dtype="Int64", index=range(10, 17)),
}


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_data_frames(frame):
    assert cast(read_frame(frame)) == {tuple(ranking): n for n, ranking in PAIRS}
    assert count(frame, seed="1").order == count(PAIRS, seed="1").order


def test_a_frame_of_weights_and_lists():
    ballots = read_frame(pd.DataFrame(PAIRS, columns=["count", "ranking"]))
    assert cast(ballots) == {tuple(ranking): n for n, ranking in PAIRS}


@pytest.mark.parametrize("first", [0, 1, 101])
def test_a_frame_of_numbered_candidates(first):
    number = {"Ann": first, "Bo": first + 1, "Cy": first + 2}
    frame = pd.DataFrame([*by_rank(name=number.get), [first, first + 1, None]], columns=RANKS)

    ann, bo, cy = map(str, number.values())
    assert cast(read_frame(frame)) == {(bo, cy, ann): 3, (ann,): 2, (cy, ann): 2, (ann, bo): 1}


def test_numbers_under_numbers_are_asked_about():
    frame = pd.DataFrame([[2, 3, 1], [2, 3, 1]])

    with pytest.raises(AmbiguousFileError):
        count(frame)
    assert cast(read_frame(frame, read_as="numbers-are-candidates")) == {("2", "3", "1"): 2}
    assert cast(read_frame(frame, read_as="numbers-are-ranks")) == {("2", "0", "1"): 2}


def test_an_empty_row_is_a_blank_ballot():
    result = count(pd.DataFrame([*by_rank(), [None] * 3], columns=RANKS))
    assert (result.total, result.valid) == (8, 7)


def test_what_was_left_out_of_a_frame_is_a_warning():
    frame = pd.DataFrame(by_rank(), columns=RANKS).assign(Valid=["no"] + ["yes"] * 6)

    with pytest.warns(UserWarning, match="Valid"):
        assert count(frame).total == 6


def test_whole_numbers_are_candidates():
    pairs = [(np.int64(2), np.array([10, 0, 2])), (Fraction(1), [2.0, np.nan, pd.NA, 0])]

    assert cast(Ballots.from_pairs(pairs)) == {("10", "0", "2"): 2, ("2", "0"): 1}
    assert Ballots.from_pairs(pairs).candidates == ("0", "2", "10")
    assert count(pairs, withdraw=10, lot=[2, 0]).order == ["0", "2"]
    assert Ballots.from_pairs([(1, [{0, 1}])], range(3)).lines == ((1, ((0, 1),)),)


@pytest.mark.parametrize("ranking", [[1.5], [True], {"Ann": 2, "Bo": 1}, b"AB", 3])
def test_what_is_no_ranking_is_refused(ranking):
    with pytest.raises(CountingError):
        count([(1, ranking)])


def test_another_librarys_profile_is_told_how_to_go_in():
    with pytest.raises(CountingError, match="Give its ballots as"):
        count(object())


@pytest.mark.parametrize("name", METHODS)
def test_every_method_gives_what_the_command_does(name, tmp_path):
    ballots = Ballots.from_pairs([*PAIRS, (4, ["Di", "Cy"]), (1, ["Ed", "Bo"])])
    (path := tmp_path / "votes.blt").write_bytes(write_ballots(ballots, "blt")[0])
    places = 1 if METHODS[name].kind is Kind.SINGLE else 3
    options = f"--method {name} --places {places} --seed x --withdraw Ed --json".split()
    printed = json.loads(CliRunner().invoke(main, ["count", str(path), *options]).stdout)

    result = count(ballots, places, method=name, seed="x", withdraw="Ed")

    assert printed.items() <= (result.as_json() | {"method": name}).items()
    assert str(result).startswith(METHODS[name].title)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "borda"}, "They are: top-down, bottom-up"),
        ({"method": "stv"}, "number of seats"),
        ({"method": "otten", "guard": True}, "top-down alone"),
        ({"method": "otten", "places": 0}, "at least one place"),
    ],
)
def test_what_a_method_cannot_do_is_refused(options, message):
    with pytest.raises(CountingError, match=message):
        count(PAIRS, **options)


def test_a_result_shows_as_a_table():
    result = count([(1200, ["<b>Ann\x1b"]), (3, ["Bo"])])

    assert str(result).splitlines() == [
        "Top-down Phragmén",
        "Place  Candidate  First choices",
        "    1  <b>Ann             1,200",
        "    2  Bo                     3",
        "Valid ballots: 1,203 of 1,203. The Droop certificate holds.",
    ]
    assert "&lt;b&gt;Ann" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
