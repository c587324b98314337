"""The sheets of an xlsx or ods workbook as rows of text.

The spreadsheet library holds each sheet as a full rectangle, so a file of two far-apart cells
would take all of a computer's memory. A workbook is therefore measured before it is opened.
"""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from string import digits
from typing import IO
from xml.parsers import expat

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from counting.errors import BallotFileError, CountingError
from counting.files.text import too_many_rows, visible
from counting.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

DAMAGED = "The workbook is damaged or cut short. Save it again, or export it as CSV."
_TOO_LARGE = f"The workbook unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB, the limit."
_TOO_WIDE = (
    f"The sheets span more than {MAX_SHEET_CELLS:,} cells, the limit. Delete any stray cell far "
    "below or beside the table, or export the table as CSV."
)
_ERRORS = "The workbook has cells that show an error, such as #N/A. They may be read as empty."
_ROW_ENDS = (b"</row>", b"</x:row>", b"</table:table-row>")
_HIDDEN = "The workbook has hidden rows. They are read like all the others."


def read_workbook(data: bytes, max_rows: int) -> tuple[dict[str, CalamineSheet], list[str]]:
    """The visible sheets by name, and notes on what a person may not see in them."""
    with _refusing_damage():
        notes = _measure(data, max_rows)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            sheet.name: workbook.get_sheet_by_name(sheet.name)
            for sheet in workbook.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        }
    return {name: sheet for name, sheet in sheets.items() if sheet.start}, notes


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Zip, XML and spreadsheet libraries each have their own many ways to report a bad file."""
    try:
        yield
    except (CountingError, MemoryError):
        raise
    except BaseException as error:
        # A panic in the library's Rust code is no Exception, and its class cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise BallotFileError(DAMAGED) from error


def sheet_rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    with _refusing_damage():
        for values in sheet.iter_rows():
            yield [visible(v).strip() if type(v) is str else _text(v) for v in values]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def _measure(data: bytes, max_rows: int) -> list[str]:
    """Refuse what is no workbook or too large a one. Returns notes on what a person may not see."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise BallotFileError(_TOO_LARGE)
        measure = _measure_for(archive)(max_rows)
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise BallotFileError(DAMAGED)
        if sum(_written_rows(archive, member) for member in members) > max_rows + 1:
            raise too_many_rows(max_rows)
        # The shared strings come first, since the sheets refer to them.
        for member in sorted(members, key=lambda m: "sharedstrings" not in m.filename.lower()):
            if member.filename.lower().endswith((".xml", ".rels")) and member.file_size:
                with archive.open(member) as part:
                    measure.part(part)
    return sorted(measure.notes)


def _written_rows(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """Far quicker than parsing. Reading to the end also shows whether the stated size is true."""
    rows, carried = 0, b""
    with archive.open(member) as part:
        while piece := part.read(1 << 20):
            whole, _, carried = (carried + piece).rpartition(b">")
            rows += sum(map((whole + b">").count, _ROW_ENDS))
            carried = carried[-20:]
    return rows


def _measure_for(archive: zipfile.ZipFile) -> "type[_Measure]":
    names = archive.namelist()
    if "xl/workbook.xml" in names and "content.xml" not in names:
        return _Xlsx
    if "content.xml" in names and "mimetype" in names:
        with archive.open("mimetype") as kind:
            if b"spreadsheet" in kind.read(100):
                return _Ods
    if "word/document.xml" in names or "content.xml" in names:
        raise BallotFileError("This file cannot be read: it is a document, not a spreadsheet.")
    raise BallotFileError(
        "This file cannot be read: it is a zip archive, but no .xlsx or .ods workbook. "
        "Unpack it, or save it in one of these formats."
    )


@lru_cache(maxsize=4096)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Measure:
    def __init__(self, max_rows: int) -> None:
        self.max_rows = max_rows
        self.notes: set[str] = set()
        self.cells = 0  # of the sheets that are finished
        self.characters = 0
        self.row = self.column = self.height = self.width = 0

    def part(self, part: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self.start
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = self._refuse
        depth = 0  # roughly; the parser keeps every open element in memory
        while piece := part.read(1 << 20):
            depth += piece.count(b"<") - 2 * piece.count(b"</") - piece.count(b"/>")
            if depth > 10_000:
                raise BallotFileError(DAMAGED)
            parser.Parse(piece)
            self.check()
        parser.Parse(b"", True)
        self.next_sheet()

    def _refuse(self, *declaration: object) -> None:
        raise BallotFileError(DAMAGED)

    def check(self) -> None:
        if self.cells + self.height * self.width > MAX_SHEET_CELLS:
            raise BallotFileError(_TOO_WIDE)
        if self.height > self.max_rows + 1:
            raise too_many_rows(self.max_rows)
        if self.characters > MAX_UNPACKED_BYTES:
            raise BallotFileError(_TOO_LARGE)

    def next_sheet(self) -> None:
        self.check()
        self.cells += self.height * self.width
        self.row = self.column = self.height = self.width = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def text(self, text: str) -> None:
        raise NotImplementedError


class _Xlsx(_Measure):
    def __init__(self, max_rows: int) -> None:
        super().__init__(max_rows)
        self.strings: list[int] = []  # the length of each shared string
        self.in_strings = self.in_sheet = self.shared = self.refers = False

    def next_sheet(self) -> None:
        """Text in the next part, such as a picture's position, belongs to no cell or string."""
        super().next_sheet()
        self.in_strings = self.in_sheet = self.shared = self.refers = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = _local(name)
        # Only a cell's value refers to a string, not its formula or what follows the last cell.
        self.refers = self.shared and name == "v"
        self.shared = self.shared and name == "f"
        if name == "sheetData":
            self.in_sheet, self.in_strings = True, False
        elif name == "c" and self.in_sheet:
            kind = attributes.get("t")
            self.shared = kind == "s"
            if kind == "e":
                self.notes.add(_ERRORS)
            if reference := attributes.get("r"):
                letters = reference.rstrip(digits)
                self.row, self.column = int(reference[len(letters) :]), _column_number(letters)
            else:
                self.column += 1
        elif name in ("v", "is") and self.in_sheet:
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
        elif name == "row" and self.in_sheet:
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            if attributes.get("hidden") in ("1", "true"):
                self.notes.add(_HIDDEN)
        elif name == "si":
            self.strings.append(0)
        elif name == "sst":
            self.in_strings = True
            if int(attributes.get("uniqueCount", 0)) > MAX_SHEET_CELLS:
                raise BallotFileError(DAMAGED)
        elif name == "Relationship":
            is_sheet = attributes.get("Type", "").endswith("/worksheet")
            if is_sheet and not attributes["Target"].lower().endswith(".xml"):
                raise BallotFileError(DAMAGED)  # It would go unmeasured.

    def text(self, text: str) -> None:
        if self.in_strings and self.strings:
            self.strings[-1] += len(text)
        elif self.refers and text.isdigit():
            self.characters += self.strings[int(text)]


@lru_cache(maxsize=4096)
def _column_number(letters: str) -> int:
    if len(letters) > 3 or not (letters.isascii() and letters.isalpha()):
        raise BallotFileError(DAMAGED)
    return sum((ord(c) - 64) * 26**power for power, c in enumerate(reversed(letters.upper())))


class _Ods(_Measure):
    """Here one element may stand for many equal rows or cells."""

    rows = copies = 1

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = _local(name)
        if name in ("table-cell", "covered-table-cell"):
            columns = _times(attributes, "table:number-columns-repeated")
            self.column += columns
            self.copies = self.rows * columns
            if any("value" in key or "formula" in key for key in attributes):
                self.height, self.width = max(self.height, self.row), max(self.width, self.column)
                self.characters += self.copies * len(attributes.get("office:string-value", ""))
            if attributes.get("calcext:value-type") == "error":
                self.notes.add(_ERRORS)
        elif name == "table-row":
            self.rows = _times(attributes, "table:number-rows-repeated")
            self.row, self.column = self.row + self.rows, 0
            if attributes.get("table:visibility", "visible") != "visible":
                self.notes.add(_HIDDEN)
        elif name == "s":
            self.characters += self.copies * _times(attributes, "text:c")
        elif name == "table":
            self.next_sheet()

    def text(self, text: str) -> None:
        if not text.isspace():
            self.characters += self.copies * len(text)

    def next_sheet(self) -> None:
        super().next_sheet()
        self.copies = 1


def _times(attributes: dict[str, str], name: str) -> int:
    times = int(attributes.get(name, 1))
    if times < 1:
        raise BallotFileError(DAMAGED)
    return times
