"""Writes ballots in each format, and proves that the file reads back the same."""

import csv
import io
import json
from collections.abc import Callable, Sequence
from functools import partial

from counting.ballots import Ballots, names_at
from counting.errors import CountingError
from counting.files.abif import write_abif
from counting.files.blt import write_blt
from counting.files.names import plain
from counting.files.preflib import write_preflib
from counting.files.reading import read_data

FORMATS = ("blt", "preflib", "abif", "csv")

_FORMULA = tuple("=+-@\t\r＝＋－＠")


def write_ballots(ballots: Ballots, kind: str) -> tuple[bytes, list[str]]:
    """The file, and notes on whatever it cannot hold or other programs will not see."""
    writers: dict[str, Callable[[Ballots], bytes]] = {
        "blt": partial(write_blt, seats=ballots.seats or 1),
        "preflib": write_preflib,
        "abif": write_abif,
    }
    notes = []
    if kind == "csv":
        data = _write_csv(ballots, spell_out=False)
        if any(map(_could_be_formula, ballots.candidates)) or not _reads_back(data, ballots):
            data = _write_csv(ballots, spell_out=True)
            notes.append("Plain headings would not do here, so each has the form Candidate 1: …")
        if ballots.title:
            notes.append("A CSV file has no title, so the title was left out.")
    else:
        data = writers[kind](ballots)
        if any(plain(name) != name for name in ballots.candidates):
            notes.append("Other programs will see some names simplified. Comments spell them out.")
    if not _reads_back(data, ballots):
        raise CountingError(f"These ballots would not read back the same from {kind.upper()}.")
    if ballots.withdrawn and kind != "blt":
        notes.append(
            "This format has no standard mark for a withdrawal. listbuilder reads the mark that "
            "it wrote, but other programs will count the withdrawn candidates."
        )
    if ballots.tidied:
        notes.append(
            "Skipped ranks, repeated names and unnamed overvotes were written as they count, "
            "so the new file no longer shows them."
        )
    return data, notes


def _could_be_formula(name: str) -> bool:
    # A spreadsheet that expects semicolons starts a new cell at each of them.
    return any(part.lstrip(' "').startswith(_FORMULA) for part in name.split(";"))


def _reads_back(data: bytes, ballots: Ballots) -> bool:
    try:
        return read_data(data) == ballots
    except CountingError:
        return False


def _write_csv(ballots: Ballots, *, spell_out: bool) -> bytes:
    """A column per candidate, the only table that keeps their order and the unranked ones."""
    headings: Sequence[str] = ballots.candidates
    if spell_out:
        headings = [
            f"Candidate {c + 1}{' (withdrawn)' if c in ballots.withdrawn else ''}: "
            + json.dumps(name, ensure_ascii=not name.isprintable()).replace(";", r"\u003b")
            for c, name in enumerate(ballots.candidates)
        ]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["Count", *headings])
    for weight, ranking in ballots.lines:
        cells = [""] * len(headings)
        for position, rank in enumerate(ranking, 1):
            for candidate in names_at(rank):
                cells[candidate] = str(position)
        writer.writerow([weight, *cells])
    # Excel needs the byte order mark to see that this is UTF-8.
    return text.getvalue().encode("utf-8-sig", "replace")
