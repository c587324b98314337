"""Tells a ballot file's format from its content, and reads it."""

import os
from collections.abc import Iterable
from dataclasses import replace

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files import abif, blt, preflib
from counting.files.layouts.choosing import read_table_ballots
from counting.files.layouts.headings import is_known
from counting.files.merging import merge
from counting.files.questions import Answers
from counting.files.tables import is_workbook, read_tables, text_table
from counting.files.text import decode, filled_lines, load


def read_ballots(
    path: str | os.PathLike[str], *more: str | os.PathLike[str], read_as: Iterable[str] = ()
) -> Ballots:
    """Read a ballot file of any format that we know, or several as one.

    `read_as` holds the keys of the choices that answer an `AmbiguousFileError`.
    """
    answers = frozenset([read_as] if isinstance(read_as, str) else read_as)
    parts = []
    for name in [os.fspath(each) for each in (path, *more)]:
        # "postal.csv=no-weights" answers for that file alone.
        own = {key.removeprefix(f"{name}=") for key in answers}
        try:
            parts.append((name, read_data(load(name), own)))
        except BallotFileError as error:
            error.file = name if more else ""
            raise
    return merge(parts)


def read_data(data: bytes, answers: Answers = ()) -> Ballots:
    if is_workbook(data):
        ballots = read_table_ballots(read_tables(data), answers)
    else:
        text, notes = decode(data)
        ballots = _read_text(text, answers)
        ballots = replace(ballots, notes=(*notes, *ballots.notes))
    if not ballots.lines:
        raise BallotFileError("The file holds no ballots.")
    return ballots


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
    if abif.is_abif(first):
        return abif.read_abif(text, answers)
    return read_table_ballots([text_table(text, is_known)], answers)
