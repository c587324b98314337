"""Ballots from a pandas data frame. It is read as a table is, by the same rules and questions."""

import csv
import io
from collections.abc import Iterable, Set
from dataclasses import replace
from typing import Any

from counting.ballots import Ballots
from counting.errors import CountingError
from counting.files.reading import read_data
from counting.files.wording import Answers, ask
from counting.names import as_name

Rows = list[list[str]]

_VOTEKIT_GAP = "~"


def is_frame(value: object) -> bool:
    """pandas is not imported, since it need not be installed."""
    return hasattr(value, "columns") and hasattr(value, "itertuples")


def read_frame(frame: Any, *, read_as: Iterable[str] = ()) -> Ballots:
    """Read a data frame with a row for each ballot, and a column for each rank or candidate.

    `read_as` holds the keys of the choices that answer an `AmbiguousFileError`.
    """
    if not is_frame(frame):
        raise TypeError("`read_frame` takes a pandas data frame.")
    answers = {read_as} if isinstance(read_as, str) else set(read_as)
    rows = [list(map(_text, row)) for row in frame.itertuples(index=False, name=None)]
    filled = [row for row in rows if any(row)]
    if not filled:
        raise CountingError("The data frame holds no ballots.")
    header = _header(list(frame.columns), filled, answers)
    if _zero_is_a_candidate(filled) and "gap:0" not in answers:
        answers.add("name:0")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([["sep=", ""], header, *filled])
    ballots = read_data(text.getvalue().encode(errors="replace"), {*answers, "header"}, "utf-8")
    return _with_blanks(ballots, len(rows) - len(filled))


def _text(cell: object) -> str:
    """A set shares one rank, and a list is a whole ranking."""
    if isinstance(cell, Set):
        return "=".join(sorted(map(_text, cell - {_VOTEKIT_GAP})))
    if isinstance(cell, list | tuple):
        return " > ".join(filter(None, map(_text, cell)))
    name = as_name(cell)
    return str(cell) if name is None else name


def _header(labels: list[Any], rows: Rows, answers: Answers) -> list[str]:
    """Numbered columns, which is how pandas leaves them, may be ranks or candidates."""
    header = [" - ".join(map(_text, x)) if isinstance(x, tuple) else _text(x) for x in labels]
    if not all(map(str.isdecimal, header)):
        return header
    by_rank = [f"Rank {sorted(header, key=int).index(label) + 1}" for label in header]
    if not all(cell.lstrip("-").isdecimal() for row in rows for cell in row if cell):
        return by_rank
    choices = {
        "numbers-are-candidates": "Each column is a rank, and the numbers in it are candidates",
        "numbers-are-ranks": "Each column is a candidate, and the numbers in it are ranks",
    }
    question = "Both the columns and the cells are numbers. Which of them are the candidates?"
    if ask(answers, question, choices) == "numbers-are-candidates":
        return by_rank
    return [f'Candidate {number}: "{label}"' for number, label in enumerate(header, 1)]


def _zero_is_a_candidate(rows: Rows) -> bool:
    """Python counts from 0. As a filler, it would be repeated, or never stand above a choice."""
    never_twice = all(row.count("0") < 2 for row in rows)
    return never_twice and any(any(row[row.index("0") + 1 :]) for row in rows if "0" in row)


def _with_blanks(ballots: Ballots, blanks: int) -> Ballots:
    """A file's empty rows are passed over, but a frame's are voters who ranked nobody."""
    blanks += sum(weight for weight, ranking in ballots.lines if not ranking)
    ranked = tuple(line for line in ballots.lines if line[1])
    return replace(ballots, lines=((blanks, ()), *ranked)) if blanks else ballots
