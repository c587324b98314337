"""Each kind of fault that other counters had, in every format that can show it."""

import unicodedata

import pytest

from counting import BallotFileError
from counting.ballots import Tidying
from tests.counting.files.helpers import FORMATS, LISTING, LISTS, TEXTS, cast, each, read, refusal

NAMES = ["Zoë O’Hart", "Ames, Lee", 'Robin "Red" Tull']
LINES = [(12, ["1", "2", "3"]), (3, ["3", "1"]), (2, ["2"]), (14, ["2", "3", "1"])]
RIGHT = {">".join(NAMES[int(c) - 1] for c in ranks): weight for weight, ranks in LINES}


@each(FORMATS)
def test_names_with_accents_commas_and_quotes(write):
    assert cast(read(write(NAMES, LINES))) == RIGHT


@each(FORMATS)
def test_blanks_gaps_repeats_and_equal_ranks(write):
    lines = [(5, []), (4, ["1", "", "2"]), (3, ["2", "2", "3"]), (2, ["3", "12"]), (1, ["13", "2"])]

    ballots = read(write(["Ann", "Bo", "Cy"], lines))

    assert cast(ballots) == {"": 5, "Ann>Bo": 4, "Bo>Cy": 3, "Cy>Ann=Bo": 2, "Ann=Cy>Bo": 1}
    assert ballots.read().tidied == {
        Tidying.BLANK: 6,
        Tidying.SKIPPED: 4,
        Tidying.REPEATED: 3,
        Tidying.EQUAL_RANKS: 3,
    }


@each(FORMATS)
def test_numbers_as_names(write):
    ballots = read(write(["7", "007", "10"], LINES))

    assert cast(ballots) == {"7>007>10": 12, "10>7": 3, "007": 2, "007>10>7": 14}


@each(FORMATS)
def test_weights_are_whole(write):
    assert read(write(NAMES, [("2.0", ["1", "2"]), (1, ["2"])])).total == 3
    message = refusal(write(NAMES, [(2, ["1", "2"]), (0.5, ["2"]), (1, ["3", "1"])]))
    assert message.startswith("Line ")
    assert "“0.5”" in message


@each(LISTING)
def test_namesakes_and_unranked_candidates_keep_their_places(write):
    ballots = read(write(["Sam Reed", "Una", "Sam Reed", "Bo"], [(2, ["3", "1"]), (1, ["1"])]))

    assert ballots.candidates == ("Sam Reed", "Una", "Sam Reed (2)", "Bo")
    assert cast(ballots) == {"Sam Reed (2)>Sam Reed": 2, "Sam Reed": 1}


@each(LISTS)
def test_an_unknown_candidate_is_refused(write):
    assert "7" in refusal(write(NAMES, [*LINES, (1, ["7"])])).partition(":")[2]


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "nfd": lambda text: unicodedata.normalize("NFD", text),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "spaces": lambda text: text.replace("\n", "  \n"),
    "no last line end": lambda text: text.rstrip("\n"),
    "ctrl-z": lambda text: text + "\x1a",
}


@each(TEXTS)
def test_however_it_was_saved(write):
    text = write(NAMES, LINES)
    for how, save in SAVED.items():
        assert read(save(text)) == read(text), how


@each(LISTS)
@pytest.mark.parametrize("padding", [",,,", ";;", "\t\t"])
def test_padding_from_a_spreadsheet(write, padding):
    assert cast(read(write(NAMES, LINES).replace("\n", padding + "\n"))) == RIGHT


@each(TEXTS)
def test_a_cut_at_any_byte_never_passes_in_silence(write):
    """A table has no closing mark, so one cut exactly between two rows cannot be told."""
    data = write(NAMES, LINES).encode()
    for size in range(len(data)):
        try:
            ballots = read(data[:size])
        except BallotFileError:
            continue
        warned = any("cut short" in note for note in ballots.notes)
        between_rows = write not in LISTS.values() and data[size - 1 : size] == b"\n"
        assert cast(ballots) == RIGHT or warned or between_rows, data[:size]
        assert ballots.total == 31 or write not in LISTS.values(), data[:size]
