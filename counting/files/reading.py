"""Tells a ballot file's format from its content, and reads it."""

import os
from collections.abc import Iterable
from dataclasses import replace

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files import blt, preflib
from counting.files.questions import Answers
from counting.files.text import decode, filled_lines, load


def read_ballots(path: str | os.PathLike[str], *, read_as: Iterable[str] = ()) -> Ballots:
    """Read a ballot file of any format that we know."""
    return read_data(load(path), frozenset(read_as))


def read_data(data: bytes, answers: Answers = ()) -> Ballots:
    text, notes = decode(data)
    ballots = _read_text(text, answers)
    if not ballots.lines:
        raise BallotFileError("The file holds no ballots.")
    return replace(ballots, notes=(*notes, *ballots.notes))


def load_blt(data: bytes) -> Ballots:
    """Read back what `write_blt` wrote, even if nobody voted."""
    return blt.read_blt(data.decode(), ())


def _read_text(text: str, answers: Answers) -> Ballots:
    first = next((line for _, line in filled_lines(text) if not line.startswith("#")), "")
    if blt.is_scottish(first, text):
        return blt.read_scottish(text)
    if blt.is_blt(first, text):
        return blt.read_blt(text, answers)
    if preflib.is_preflib(text):
        return preflib.read_preflib(text)
    if preflib.is_old_preflib(text):
        return preflib.read_old_preflib(text)
    raise BallotFileError("This is not a BLT or PrefLib file.", 1)
