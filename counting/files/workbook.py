"""The sheets of an xlsx or ods workbook as tables of text."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from counting.errors import BallotFileError, CountingError
from counting.files.names import clean
from counting.files.tables import Row, Table, within_columns
from counting.files.workbook_size import DAMAGED, inspect_workbook
from counting.limits import MAX_COLUMNS


def read_workbook(data: bytes) -> list[Table]:
    with _refusing_damage():
        notes = tuple(inspect_workbook(data))
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            workbook.get_sheet_by_name(sheet.name)
            for sheet in workbook.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        ]
    tables = [
        Table(clean(sheet.name), partial(_rows, sheet), notes) for sheet in sheets if sheet.start
    ]
    tables = [table for table in tables if any(table.rows())]
    if not tables:
        raise BallotFileError("The workbook is empty: no visible sheet holds anything.")
    return tables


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


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    with _refusing_damage():
        for number, values in enumerate(sheet.iter_rows(), 1):
            cells = [value.strip() if type(value) is str else _text(value) for value in values]
            if any(cells):
                yield number, within_columns(cells, number) if len(cells) > MAX_COLUMNS else cells


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)
