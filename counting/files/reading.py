"""Tells a ballot file's format from its content, and reads it."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import IO, NamedTuple

from counting.ballots import Ballots
from counting.errors import STATE_THE_LAYOUT, BallotFileError
from counting.files import abif, blt, preflib
from counting.files.encodings import detect
from counting.files.layouts.layout import Layout, from_toml
from counting.files.layouts.proposing import overruled, propose
from counting.files.layouts.reader import Reader
from counting.files.layouts.words import is_known
from counting.files.merging import merge
from counting.files.names import clean
from counting.files.tables import Table, filled, is_workbook, read_tables, text_table
from counting.files.text import decode, filled_lines, load, load_open
from counting.files.wording import Answers, Assumptions, GivenAnswers, quoted, some

Path = str | os.PathLike[str]
Source = str | os.PathLike[str] | IO[str] | IO[bytes]

_JSON = re.compile(r'\s*(\{\s*"|\[\s*[\[{"])')
# How PrefLib, ABIF and the older PrefLib begin.
_LIST_START = re.compile(r'# [A-Z ]+:|=[^:]+:\s*\[|\{"?[a-z]\w*"?:|[0-9]+\s*$')
# ABIF may also begin with its ballots. Unlike a table's rows, they hold no loose separator.
_ABIF_RANKING = re.compile(r"[0-9.]++ *+:(?![0-9]{2})(?:\[[^\[\]]*+\]|[^,;\t\[])*+")
_OPEN_CELL = re.compile(r'(?:^|[,;\t])"[^"]*$')  # A table's cell goes on in the next line.
_ABIF_BALLOT = re.compile(r'^[ "]*([0-9.,]+ *:|=)', re.MULTILINE)


class Start(NamedTuple):
    """Where a table is, as far as the user has said. The rest of its layout is proposed."""

    sheet: str = ""
    header_row: int | None = None
    delimiter: str = ""


ANYWHERE = Start()


def read_ballots(
    path: Source,
    *more: Source,
    read_as: Iterable[str] = (),
    encoding: str | None = None,
    layout: Path | Mapping[Path, Path] | None = None,
) -> Ballots:
    """Read a ballot file of any format that we know, or several as one. Each may be open already.

    `read_as` holds the keys of the choices that answer an `AmbiguousFileError`. A key that
    answers nothing is refused. Without `encoding`, that of each file is detected. `layout` is
    a TOML file that says what every table is, or a mapping from some of the files to theirs.
    """
    keys = [read_as] if isinstance(read_as, str) else list(read_as)
    unused = dict.fromkeys(keys)
    parts = []
    layouts = _layouts(layout, [_name_of(s, n) for n, s in enumerate((path, *more), 1)])
    for number, source in enumerate((path, *more), 1):
        name = _name_of(source, number)
        own = {key: _answer_for(name, key) for key in keys}
        answers = GivenAnswers(own.values())
        try:
            data, known = load_open(source) if hasattr(source, "read") else (load(name), None)
            parts.append((name, read_data(data, answers, known or encoding, layouts.get(name, ()))))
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


def _layouts(given: Path | Mapping[Path, Path] | None, files: list[str]) -> dict[str, list[Layout]]:
    paths = given if isinstance(given, Mapping) else dict.fromkeys(files, given) if given else {}
    layouts: dict[str, list[Layout]] = {}
    for file, path in paths.items():
        names = [name for name in files if os.path.abspath(name) == os.path.abspath(file)]
        if not names:
            raise BallotFileError(f"A layout is given for {file}, which is not among the files.")
        try:
            layouts |= dict.fromkeys(names, from_toml(decode(load(path))[0]))
        except BallotFileError as error:
            error.file = os.fspath(path)
            raise
    return layouts


def _name_of(source: Source, number: int) -> str:
    if not hasattr(source, "read"):
        return os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else f"file {number}"


def _answer_for(name: str, key: str) -> str:
    """`postal.csv=no-weights` answers for that file alone."""
    file, _, answer = key.rpartition("=")
    return answer if file and os.path.abspath(file) == os.path.abspath(name) else key


def read_data(
    data: bytes, answers: Answers = (), encoding: str | None = None, layouts: Sequence[Layout] = ()
) -> Ballots:
    return read_file(data, answers, encoding, layouts)[0]


def read_file(
    data: bytes,
    answers: Answers = (),
    encoding: str | None = None,
    layouts: Sequence[Layout] = (),
    start: Start = ANYWHERE,
) -> tuple[Ballots, list[Reader]]:
    """The ballots and, if they were in tables, the reader of each."""
    ballots, tables = _open(data, answers, encoding, layouts, start)
    readers: list[Reader] = []
    try:
        if ballots is None:
            readers = _readers(tables, answers, layouts, start)
            ballots = merge([(reader.table.name, reader.read()) for reader in readers])
            read = [reader.table for reader in readers]
            unread = [f"The sheet {quoted(t.name)} was not read." for t in tables if t not in read]
            ballots = replace(ballots, notes=(*ballots.notes, *unread))
        if not ballots.lines:
            raise BallotFileError("The file holds no ballots.")
        if not ballots.candidates:
            raise BallotFileError("The file names no candidates.")
    except BallotFileError as error:
        error.advice = STATE_THE_LAYOUT if tables else ""
        raise
    return ballots, readers


def draft(
    data: bytes,
    answers: Assumptions,
    encoding: str | None = None,
    layouts: Sequence[Layout] = (),
    start: Start = ANYWHERE,
) -> list[Reader]:
    """Layouts to correct, even of a table that is refused. There are none for other formats."""
    _, tables = _open(data, answers, encoding, layouts, start)
    return _readers(tables, answers, layouts, start) if tables else []


def _open(
    data: bytes, answers: Answers, encoding: str | None, layouts: Sequence[Layout], start: Start
) -> tuple[Ballots | None, list[Table]]:
    """The ballots of a counting program's file, or else the file's tables."""
    is_table = bool(layouts) or start != ANYWHERE
    if is_workbook(data):
        tables = read_tables(data)
        ballots = None if is_table else _read_list_in_workbook(tables, answers)
        return ballots, [] if ballots else tables
    stated = layouts[0] if layouts else Layout(delimiter=start.delimiter)
    encoding = encoding or stated.encoding
    text, notes = decode(data, encoding)
    if not is_table and (ballots := _read_list(text, answers)):
        return replace(ballots, notes=(*notes, *ballots.notes)), []
    table = text_table(text, is_known, notes, delimiter=stated.delimiter)
    return None, [replace(table, encoding=encoding or detect(data))]


def _readers(
    tables: list[Table], answers: Answers, layouts: Sequence[Layout], start: Start
) -> list[Reader]:
    if not layouts:
        chosen = [_sheet(tables, start.sheet)] if start.sheet else tables
        return propose(chosen, answers, start.header_row)
    sheets = [_sheet(tables, layout.sheet) for layout in layouts]
    if len({table.name for table in sheets}) < len(sheets):
        raise BallotFileError("The layout reads one sheet twice.")
    pairs = zip(sheets, layouts, strict=True)
    return [Reader(table, overruled(table, layout, answers)) for table, layout in pairs]


def _sheet(tables: list[Table], name: str) -> Table:
    found = [table for table in tables if not name or table.name in (name, "")]
    if len(found) != 1:
        sheets = some([quoted(table.name) for table in tables])
        raise BallotFileError(f"The layout must name one of the sheets {sheets}.")
    return found[0]


def load_blt(data: bytes) -> Ballots:
    """Read back what `write_blt` wrote, even if nobody voted."""
    return blt.read_blt(data.decode(), ())


def _read_list_in_workbook(tables: Sequence[Table], answers: Answers) -> Ballots | None:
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
        return _read_list("\n".join([*lines, ""]), answers)
    return None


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
        if _OPEN_CELL.search(title):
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
