"""Rows that do not fit their table: slipped sideways, cut short, or holding its totals."""

from collections import Counter
from collections.abc import Callable

from counting.errors import BallotFileError
from counting.files.layouts.headings import is_weight
from counting.files.layouts.sheet import BallotTable
from counting.files.numbers import whole
from counting.files.tables import extent, filled
from counting.files.text import OPEN_END
from counting.files.wording import Answers, ask, ask_if_complete, quoted
from counting.names import name_key


def check_shape(sheet: BallotTable, answers: Answers) -> None:
    """Refuse rows that have slipped sideways, and ask about a last row that is not whole."""
    width = len(sheet.header_cells)
    regular = sheet.headed and sheet.row_lengths[width] >= max(1, sheet.size - sheet.size // 10 - 1)
    beyond = [c for c in sheet.columns if c.index >= width and c.values and not c.heading]
    if sheet.headed and (beyond or (regular and max(sheet.row_lengths) > width)):
        for line, cells in sheet.table.rows():
            if line < sheet.first_line or len(cells) <= width or sheet.is_left_out(line):
                continue
            if beyond and extent(cells) > width:
                raise BallotFileError(
                    f"This row has {extent(cells)} cells, but the header has {width}. "
                    "A name that holds the separator needs quotation marks around it.",
                    line,
                )
            if not beyond:
                sheet.notes.append(f"Line {line} has more separators than the header. Check it.")
                break
    if sheet.table.open_end and sheet.last_rows:
        line, cells = sheet.last_rows[-1]
        if _is_cut(sheet, cells, regular and sheet.row_lengths[width] == sheet.size - 1):
            ask_if_complete(answers, "a row", line)
        sheet.notes.append(OPEN_END)


def _is_cut(sheet: BallotTable, cells: list[str], others_are_full: bool) -> bool:
    if others_are_full and len(cells) < len(sheet.header_cells):
        return True
    end = name_key(cells[-1])
    if not end or end.isdigit() or end.endswith(";"):
        return False
    values = Counter[str]()
    for column in sheet.columns:
        for value, times in column.values.items():
            values[name_key(value)] += times
    # "Ann > Bo" is a whole ranking, though another goes on. "Ann > B" is none.
    rests = (value[len(end) :].lstrip() for value in values if value.startswith(end))
    longer = (rest and rest[0] not in ">;=" for rest in rests)
    return values[end] == 1 and not sheet.columns[len(cells) - 1].bookkeeping and any(longer)


def ask_about_last_row(
    sheet: BallotTable, answers: Answers, doubtful: Callable[[list[str]], bool]
) -> None:
    if len(sheet.last_rows) < 2:
        return
    line, cells = sheet.last_rows[-1]
    if not doubtful(cells) and not _is_sum_of_weights(sheet, cells):
        return
    choices = {"last-row:ballot": "It is a ballot", "last-row:remark": "Leave it out"}
    question = f"The last row, {quoted(', '.join(filled(cells)))}, may be totals or a remark."
    if ask(answers, question, choices, line) == "last-row:remark":
        sheet.take_out([(line, cells)], "is no ballot")


def _is_sum_of_weights(sheet: BallotTable, cells: list[str]) -> bool:
    first, *others = filled(cells)
    column = sheet.columns[cells.index(first)]
    if others or not is_weight(column.heading):
        return False
    total = sum((whole(value) or 0) * times for value, times in column.values.items())
    return total == 2 * (whole(first) or 0)
