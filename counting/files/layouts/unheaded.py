"""Tables whose first row tells us nothing: it is a ballot, or a header in words we do not know."""

from collections.abc import Iterator
from functools import partial

from counting.files.layouts import by_candidate, by_rank, doubts, in_one_cell
from counting.files.layouts.column import Column, span
from counting.files.layouts.headings import BLANKS, is_known
from counting.files.layouts.sheet import BallotTable, Reading
from counting.files.numbers import whole
from counting.files.tables import filled
from counting.files.wording import quoted
from counting.names import name_key


def readings(headed: BallotTable) -> Iterator[Reading]:
    first_row = filled(headed.header_cells)
    shown = quoted(", ".join(first_row))
    later = {name_key(value) for column in headed.columns for value in column.values}
    again = sum(name_key(cell) in later for cell in first_row if whole(cell) is None)
    if not again and (columns := _name_columns(headed)):
        yield Reading(
            headed,
            "header",
            f"The first row, {shown}, is a header, and {span(columns)} are the ranks in order",
            partial(by_rank.read_columns, headed, columns),
            sure=False,
        )
    if not again and any(map(is_known, first_row)):
        return
    sheet = BallotTable(headed.table, headed=False)
    if columns := _name_columns(sheet):
        others = [column for column in sheet.columns if column.values and column not in columns]
        words = sum(whole(cell) is None for cell in first_row)
        sheet.notes.append(
            f"There is no header. From left to right, {span(columns)} are the ranks."
        )
        yield Reading(
            sheet,
            "no-header",
            f"Every row is a ballot, and {span(columns)} are the ranks in order",
            partial(by_rank.read_columns, sheet, columns),
            sure=again == words and all(column.numeric for column in others),
        )
    else:
        yield from in_one_cell.readings(sheet)
        yield from _numbers(sheet)


def _name_columns(sheet: BallotTable) -> list[Column]:
    """The neighbouring columns that share their names, if a row hardly ever repeats one."""
    names = [
        column
        for column in sheet.columns
        if by_rank.holds_names(column) and not (column.heading and column.bookkeeping)
    ]
    shared = by_rank.sharing(names)
    if len(shared) < 2:
        return []
    columns = sheet.columns[shared[0].index : shared[-1].index + 1]
    rows = [
        [key for column in columns if (key := name_key(cells[column.index])) not in BLANKS]
        for _, cells in sheet.sample[:300]
    ]
    return columns if 2 * sum(len(set(row)) < len(row) for row in rows) < len(rows) else []


def _numbers(sheet: BallotTable) -> Iterator[Reading]:
    """In "2, 3, 1" the first choice is candidate 2 by one reading, and candidate 3 by the other."""
    columns = [column for column in sheet.columns if column.values]
    if len(columns) < 2 or not all(column.numeric for column in columns):
        return
    if doubts.orderliness(sheet, columns) < 0.3:
        return
    yield Reading(
        sheet,
        "numbers-are-candidates",
        "There is no header, and each row gives candidates' numbers from the first choice down",
        partial(by_rank.read_columns, sheet, columns),
        sure=False,
    )
    named = {column: f"Candidate {n}" for n, column in enumerate(columns, 1)}
    yield Reading(
        sheet,
        "numbers-are-ranks",
        "There is no header, each column is a candidate, and the numbers are ranks",
        partial(by_candidate.read_columns, sheet, named),
        sure=False,
    )
