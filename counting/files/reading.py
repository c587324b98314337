"""Tells a ballot file's format from its content, and reads it."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files import abif, blt, preflib
from counting.files.layouts.choosing import read_table_ballots
from counting.files.layouts.headings import is_known
from counting.files.merging import merge
from counting.files.names import clean
from counting.files.questions import Answers
from counting.files.tables import Table, filled, is_workbook, read_tables, text_table
from counting.files.text import decode, filled_lines, load

_JSON = re.compile(r'\s*(\{\s*"|\[\s*[\[{"])')
_ABIF_BALLOT = re.compile(r'^[ "]*([0-9.,]+ *:|=)', re.MULTILINE)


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
        ballots = _read_workbook(read_tables(data), answers)
    else:
        text, notes = decode(data)
        ballots = _read_list(text, answers) or read_table_ballots(
            [text_table(text, is_known)], answers
        )
        ballots = replace(ballots, notes=(*notes, *ballots.notes))
    if not ballots.lines:
        raise BallotFileError("The file holds no ballots.")
    if not ballots.candidates:
        raise BallotFileError("The file names no candidates.")
    return ballots


def load_blt(data: bytes) -> Ballots:
    """Read back what `write_blt` wrote, even if nobody voted."""
    return blt.read_blt(data.decode(), ())


def _read_workbook(tables: Sequence[Table], answers: Answers) -> Ballots:
    """A BLT file that was opened in a spreadsheet and saved there is still one."""
    first_row = "\t".join(filled(next(tables[0].rows())[1]))
    if len(tables) == 1 and blt.has_header(first_row):
        lines: list[str] = []
        for number, cells in tables[0].rows():
            lines += [""] * (number - 1 - len(lines))
            lines.append("\t".join(map(clean, filled(cells))))
        if ballots := _read_list("\n".join(lines), answers):
            return ballots
    return read_table_ballots(tables, answers)


def _read_list(text: str, answers: Answers) -> Ballots | None:
    """Read the formats of counting programs. Anything else may be a table."""
    head = list(islice((x for x in filled_lines(text) if not x[1].startswith("#")), 8))
    lines = [line for _, line in head] or [""]
    if _JSON.match(text) and not _ABIF_BALLOT.search(text):
        raise BallotFileError("This file holds no ballots that can be read: it is JSON.")
    if ballots := _read_numbered(lines, text, answers, certain=False):
        return ballots
    if preflib.is_preflib(text):
        return preflib.read_preflib(text, answers)
    if preflib.is_old_preflib(text):
        return preflib.read_old_preflib(text, answers)
    if abif.is_abif(lines):
        return abif.read_abif(text, answers)
    # Somebody may have typed a title above the two numbers.
    at = next((at for at, line in enumerate(lines) if blt.has_header(line)), 0)
    if at and all(any(map(str.isalpha, line)) for line in lines[:at]):
        skipped = head[at][0] - 1
        text = "\n" * skipped + text.split("\n", skipped)[-1]
        if ballots := _read_numbered(lines[at:], text, answers, certain=True):
            note = f"Everything down to line {head[at - 1][0]} was read as a title."
            return replace(ballots, notes=(note, *ballots.notes))
    return None


def _read_numbered(
    head: list[str], text: str, answers: Answers, *, certain: bool
) -> Ballots | None:
    if blt.is_scottish(head, text):
        return blt.read_scottish(text)
    return blt.read_blt(text, answers) if blt.is_blt(head, text, certain=certain) else None
