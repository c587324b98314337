"""Tells a ballot file's format from its content, and reads it."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import IO

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files import abif, blt, preflib
from counting.files.layouts.choosing import read_table_ballots
from counting.files.layouts.headings import is_known
from counting.files.merging import merge
from counting.files.names import clean
from counting.files.tables import Table, filled, is_workbook, read_tables, text_table
from counting.files.text import decode, filled_lines, load, load_open
from counting.files.wording import Answers, GivenAnswers

Source = str | os.PathLike[str] | IO[str] | IO[bytes]

_JSON = re.compile(r'\s*(\{\s*"|\[\s*[\[{"])')
# How PrefLib, ABIF and the older PrefLib begin.
_LIST_START = re.compile(r'# [A-Z ]+:|=[^:]+:\s*\[|\{"?[a-z]\w*"?:|[0-9]+\s*$')
# ABIF may also begin with its ballots. Unlike a table's rows, they hold no loose separator.
_ABIF_RANKING = re.compile(r"[0-9.]++ *+:(?![0-9]{2})(?:\[[^\[\]]*+\]|[^,;\t\[])*+")
_ABIF_BALLOT = re.compile(r'^[ "]*([0-9.,]+ *:|=)', re.MULTILINE)


def read_ballots(
    path: Source, *more: Source, read_as: Iterable[str] = (), encoding: str | None = None
) -> Ballots:
    """Read a ballot file of any format that we know, or several as one. Each may be open already.

    `read_as` holds the keys of the choices that answer an `AmbiguousFileError`. A key that
    answers nothing is refused. Without `encoding`, that of each file is detected.
    """
    keys = [read_as] if isinstance(read_as, str) else list(read_as)
    unused = dict.fromkeys(keys)
    parts = []
    for number, source in enumerate((path, *more), 1):
        name = _name_of(source, number)
        own = {key: _answer_for(name, key) for key in keys}
        answers = GivenAnswers(own.values())
        try:
            data, known = load_open(source) if hasattr(source, "read") else (load(name), None)
            parts.append((name, read_data(data, answers, known or encoding)))
        except BallotFileError as error:
            error.file = name if more else ""
            raise
        unused = {key: None for key in unused if own[key] not in answers.used}
    if unused:
        files = "these files" if more else "this file"
        raise BallotFileError(
            f"“{next(iter(unused))}” answers no question about {files}, "
            "so it would change nothing. Leave it out, and any question will name its answers."
        )
    return merge(parts)


def _name_of(source: Source, number: int) -> str:
    if not hasattr(source, "read"):
        return os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else f"file {number}"


def _answer_for(name: str, key: str) -> str:
    """`postal.csv=no-weights` answers for that file alone."""
    file, _, answer = key.rpartition("=")
    return answer if file and os.path.abspath(file) == os.path.abspath(name) else key


def read_data(data: bytes, answers: Answers = (), encoding: str | None = None) -> Ballots:
    if is_workbook(data):
        ballots = _read_workbook(read_tables(data), answers)
    else:
        text, notes = decode(data, encoding)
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
    """A BLT or PrefLib file that was opened in a spreadsheet and saved there is still one."""
    top = ["\t".join(filled(cells)) for _, cells in islice(tables[0].rows(), 40)]
    start = "\n".join(top)
    is_preflib = preflib.is_preflib(start) or preflib.is_old_preflib(start)
    if len(tables) == 1 and (is_preflib or any(map(blt.has_header, top[:4]))):
        separator = ", " if is_preflib else "\t"
        lines: list[str] = []
        for number, cells in tables[0].rows():
            lines += [""] * (number - 1 - len(lines))
            lines.append(separator.join(map(clean, filled(cells))))
        if ballots := _read_list("\n".join([*lines, ""]), answers):
            return ballots
    return read_table_ballots(tables, answers)


def _read_list(text: str, answers: Answers) -> Ballots | None:
    """Read the formats of counting programs. Anything else may be a table."""
    lines = list(islice((x for _, x in filled_lines(text) if not x.startswith("#")), 8)) or [""]
    if _JSON.match(text) and not _ABIF_BALLOT.search(text):
        raise BallotFileError("This file holds no ballots that can be read: it is JSON.")
    return _read_known(lines, text, answers, certain=False) or _read_below_title(text, answers)


def _read_below_title(text: str, answers: Answers) -> Ballots | None:
    """Somebody may have typed a title above the start of the file."""
    head = list(islice(filled_lines(text), 16))
    for at, ((last, title), (number, line)) in enumerate(pairwise(head[:8]), 1):
        if not title.startswith("#") and not any(map(str.isalpha, title)):
            break
        # Below the header of a table, a row may happen to begin like one of those lists.
        in_table = any(re.search("[,;\t]", above) for _, above in head[:at])
        begins = _LIST_START.match(line) and not (in_table and line[0].isdigit())
        ranks = all(_ABIF_RANKING.fullmatch(below) for _, below in head[at : at + 2])
        if not (blt.has_header(line) or begins or ranks):
            continue
        rest = "\n" * (number - 1) + text.split("\n", number - 1)[-1]
        lines = [line for _, line in head[at:] if not line.startswith("#")][:8] or [""]
        if ballots := _read_known(lines, rest, answers, certain=True):
            note = f"Everything down to line {last} was read as a title."
            return replace(ballots, notes=(note, *ballots.notes))
        if not line.startswith("#"):
            break
    return None


def _read_known(head: list[str], text: str, answers: Answers, *, certain: bool) -> Ballots | None:
    if blt.is_scottish(head, text):
        return blt.read_scottish(text)
    if blt.is_blt(head, text, certain=certain):
        return blt.read_blt(text, answers)
    if preflib.is_preflib(text):
        return preflib.read_preflib(text, answers)
    if preflib.is_old_preflib(text):
        return preflib.read_old_preflib(text, answers)
    return abif.read_abif(text, answers) if abif.is_abif(head) else None
