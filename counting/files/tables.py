"""The one table reader, for ballots and member rolls: CSV, TSV, xlsx and ods as rows of text."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, takewhile

from python_calamine import CalamineSheet

from counting.errors import BallotFileError
from counting.files.names import clean
from counting.files.text import (
    check_size,
    decode,
    has_more_rows,
    split_lines,
    too_many_rows,
    visible,
)
from counting.files.workbook import read_workbook, sheet_rows
from counting.limits import MAX_COLUMNS, MAX_LINE_LENGTH, MAX_LINES, MAX_TABLE_CELLS

# The line or row number, and the cells without the spaces around them. Rows may differ in length.
Row = tuple[int, list[str]]

# Says whether a cell is a heading that the caller expects.
Known = Callable[[str], bool]

SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'\s*"?sep=([^\w"\n])"?[,;\t ]*(?:\n|$)', re.IGNORECASE)
# A line that is one quoted cell such as "Lee, Ann;Bo;" shows that neither mark parts columns.
_LONE_RANKING = re.compile(r'^"(?:[^"\n;]|""|;(?!"$))++;"\n', re.MULTILINE)
_NUMBER = re.compile(r"[-+]?[0-9][0-9.,:/ -]*")
_HEAD = 60  # rows in which to look for the separator and the header
_END = "\0"  # Decoded text never holds this.


@dataclass(frozen=True)
class Table:
    """A sheet or a text file. Each call of `rows` goes afresh through the rows that hold text."""

    name: str
    rows: Callable[[], Iterator[Row]]
    notes: tuple[str, ...] = ()
    open_end: bool = False  # the last line has no line end, so it may have been cut
    delimiter: str = ""  # of a text file, like the encoding
    encoding: str = ""


def _nothing(cell: str) -> bool:
    return False


def read_tables(
    data: bytes, known: Known = _nothing, max_rows: int = MAX_LINES, encoding: str | None = None
) -> list[Table]:
    """The visible sheets that hold something, or a text file's one table. Never none."""
    check_size(len(data))
    if is_workbook(data):
        return _workbook_tables(data, max_rows)
    text, notes = decode(data, encoding)
    return [text_table(text, known, notes, max_rows)]


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _workbook_tables(data: bytes, max_rows: int) -> list[Table]:
    sheets, notes = read_workbook(data, max_rows)
    tables = [
        Table(clean(visible(name)), partial(_workbook_rows, sheet), tuple(notes))
        for name, sheet in sheets.items()
    ]
    tables = [table for table in tables if any(table.rows())]
    if not tables:
        raise BallotFileError("The workbook is empty: no visible sheet holds anything.")
    return tables


def _workbook_rows(sheet: CalamineSheet) -> Iterator[Row]:
    for number, cells in enumerate(sheet_rows(sheet), 1):
        if any(cells):
            yield number, within_columns(cells, number) if len(cells) > MAX_COLUMNS else cells


def text_table(
    text: str,
    known: Known = _nothing,
    notes: Sequence[str] = (),
    max_rows: int = MAX_LINES,
    *,
    delimiter: str = "",
) -> Table:
    if has_more_rows(text, max_rows):
        raise too_many_rows(max_rows)
    if declared := _SEPARATOR_LINE.match(text):
        separator, skip = delimiter or declared[1], declared[0].rstrip("\n").count("\n") + 1
    elif delimiter:
        separator, skip = delimiter, 0
    elif _LONE_RANKING.search(text, 0, 10_000) and not re.search(';"[,;]', text):
        separator, skip = "\t", 0
    else:
        separator, skip = max(SEPARATORS, key=partial(_likelihood, text, known)), 0
    rows = partial(_text_rows, text, separator, skip)
    if not re.search(r"[^\s,;]", text) or not any(rows()):
        raise BallotFileError("The file is empty.")
    if has_more_rows(text, MAX_TABLE_CELLS // max(len(row[1]) for row in islice(rows(), _HEAD))):
        raise BallotFileError(f"The table has more than {MAX_TABLE_CELLS:,} cells, the limit.")
    return Table("", rows, tuple(notes), open_end=not text.endswith("\n"), delimiter=separator)


def _likelihood(text: str, known: Known, separator: str) -> float:
    """The right separator splits every row alike, and leaves no stray quotation marks or tabs."""
    rows: list[list[str]] = []
    try:
        for _, cells in islice(_text_rows(text, separator, 0), _HEAD):
            rows.append(cells)
    except BallotFileError:
        # If this is the right separator, reading will meet the fault again.
        if not rows and text.count(separator, 0, MAX_LINE_LENGTH) > MAX_COLUMNS:
            return 1
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    if not widths:
        return 0
    stray = sum(any(cell.count('"') % 2 or "\t" in cell for cell in cells) for cells in rows)
    score = (widths.total() + max(widths.values()) - 2 * stray) / len(rows)
    if any(sum(map(known, cells)) > 1 for cells in rows[:10]):
        score += 2
    if len(rows[0]) == max(widths):
        score += 1 if any(map(known, rows[0])) else 0.3
    return score / 2 if separator == "|" else score


def _text_rows(text: str, separator: str, skip: int) -> Iterator[Row]:
    record: list[str] = []

    def lines() -> Iterator[str]:
        for line in chain(islice(split_lines(text), skip, None), [_END]):
            record.append(line + "\n")
            yield record[-1]

    number = skip + 1
    try:
        for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " "):
            if len(record) > 1:
                # A stray quotation mark would swallow the rows below it, so be strict here.
                next(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
            cells = list(map(str.strip, cells))
            if len(cells) > MAX_COLUMNS:
                cells = within_columns(cells, number)
            if any(cells) and cells[0] != _END:
                yield number, cells
            number += len(record)
            record.clear()
    except csv.Error as error:
        cause = "A quotation mark opens here and is not closed. The file may be cut short."
        if len(record) == 1:
            cause = f"A cell is longer than {csv.field_size_limit():,} characters, the limit."
        raise BallotFileError(cause, number) from error


def within_columns(cells: list[str], number: int) -> list[str]:
    if any(cells[MAX_COLUMNS:]):
        raise BallotFileError(f"There are more than {MAX_COLUMNS:,} columns, the limit.", number)
    return cells[:MAX_COLUMNS]


def split_header(table: Table, known: Known = _nothing) -> tuple[list[Row], Row, Iterator[Row]]:
    """The title rows above the header, the header, and the rows below it."""
    rows = table.rows()
    head = list(islice(rows, _HEAD))
    at = _header_index([cells for _, cells in head], known)
    return head[:at], head[at], chain(head[at + 1 :], rows)


def _header_index(head: Sequence[list[str]], known: Known) -> int:
    # Only a run of them is sure: a lone one above rows of data may be the header.
    labels = len(list(takewhile(partial(_is_label, known), head[:-1])))
    if labels > 1:
        return labels + _header_index(head[labels:], known)
    wide = [index for index, cells in enumerate(head) if len(filled(cells)) > 1]
    if not wide:
        return next((index for index, cells in enumerate(head) if any(map(known, cells))), 0)
    for position, index in enumerate(wide):
        if sum(map(known, head[index])) > 1:
            return index
        # A row such as "Exported, 3 March" is narrower than the headings that follow it.
        below = (head[later] for later in wide[position + 1 : position + 8])
        if not any(extent(row) > extent(head[index]) and _could_head(row, known) for row in below):
            # An unnamed index and one heading make a header with a single word in it.
            narrow = (at for at in range(index) if extent(head[at]) >= extent(head[index]))
            return next((at for at in narrow if any(map(known, head[at]))), index)
    return wide[0]


def _is_label(known: Known, cells: list[str]) -> bool:
    """Whether the row is like "Date:, 3 March", which is as wide as a small table's header."""
    words = filled(cells)
    return len(words) == 2 and words[0][-1] == ":" != words[1][-1] and not known(words[1])


def _could_head(cells: list[str], known: Known) -> bool:
    words = filled(cells)
    distinct = len(set(words)) == len(words) or sum(map(known, set(words))) > 2
    return distinct and not any(map(_NUMBER.fullmatch, words))


def filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell]


def extent(cells: Sequence[str]) -> int:
    """How many columns a row reaches, without the empty cells at its end."""
    return next((len(cells) - back for back, cell in enumerate(reversed(cells)) if cell), 0)
