"""The columns beside the ranking: which of them says how many ballots a row stands for."""

from collections.abc import Collection
from itertools import islice

from counting.files.layouts.column import Column
from counting.files.layouts.headings import PLACES, WEIGHTS, is_weight, rank_heading
from counting.files.layouts.sheet import BallotTable
from counting.files.numbers import read_weight, whole
from counting.files.wording import Answers, ask, distinct_keys, quoted, some

# These head an id as often as a weight.
_EITHER: tuple[list[str], ...] = (["number"], ["no"], ["nr"], ["num"], ["total"], ["sum"], [])


class Weights:
    """Also notes which columns were used, so that a reader can see what was not."""

    def __init__(self, sheet: BallotTable, used: Collection[Column], answers: Answers) -> None:
        self.column = _weight_column(sheet, used, answers)
        self._known: dict[str, int] = {}
        if self.column:
            sheet.notes.append(f"Each row stands for as many ballots as {self.column.label} says.")
        _note_repeated_voters(sheet, used)
        read = {*used, *sheet.verdict_columns, self.column}
        unused = [column.label for column in sheet.columns if column.values and column not in read]
        if unused:
            sheet.notes.append(f"Not read: {some(unused)}.")

    def of(self, cells: list[str], line: int) -> int:
        if not self.column:
            return 1
        cell = cells[self.column.index]
        if cell not in self._known:
            self._known[cell] = read_weight(cell, line)
        return self._known[cell]


def _weight_column(sheet: BallotTable, used: Collection[Column], answers: Answers) -> Column | None:
    others = [column for column in sheet.columns if column.values and column not in used]
    named = [c for c in others if is_weight(c.heading) and c not in sheet.verdict_columns]
    sure = len(named) == 1 and not (named[0].serial and sheet.size > 4)
    possible = named or _unnamed_weights(sheet, used, others)
    keys = distinct_keys([f"weight:{column.key}" for column in possible])
    columns = dict(zip(keys, possible, strict=True))
    choices = {
        key: f"As many as {column.label} says, such as {quoted(next(iter(column.values)))}"
        for key, column in columns.items()
    }
    choices["no-weights"] = "Each row is one ballot"
    default = next(iter(choices)) if sure or not possible else None
    question = "How many ballots does a row stand for?"
    return columns.get(ask(answers, question, choices, sheet.line, default))


def _unnamed_weights(
    sheet: BallotTable, used: Collection[Column], others: list[Column]
) -> list[Column]:
    # A table with weights tends to have each ranking once; single ballots are bound to agree.
    rankings = {tuple(cells[column.index] for column in used) for _, cells in sheet.sample}
    summed = not sheet.headed or len(rankings) >= len(sheet.sample) * 0.9
    return [c for c in others if c not in sheet.rank_columns and _could_weigh(sheet, c, summed)]


def _could_weigh(sheet: BallotTable, column: Column, summed: bool) -> bool:
    numbers = [number for value in column.values if (number := whole(value)) is not None]
    if not numbers or not column.numeric or column.serial or rank_heading(column.heading):
        return False
    if not WEIGHTS.isdisjoint(column.words):
        return True
    if column.heading.endswith("?") or (column.bookkeeping and column.words not in _EITHER):
        return False
    # An index that has lost some rows still rises, and ids are long.
    rising = len(numbers) == column.values.total() > 4 and numbers == sorted(numbers)
    if (rising and sheet.headed and column.bookkeeping) or min(numbers) >= 100_000:
        return False
    return summed or column.share(lambda value: whole(value) == 1) > 0.5


def _note_repeated_voters(sheet: BallotTable, used: Collection[Column]) -> None:
    """Open forms let a person vote twice. Which ballot counts is not for a reader to decide."""
    identities = [
        column
        for column in sheet.columns
        if not {"id", "email", "mail"}.isdisjoint(column.words)
        and PLACES.isdisjoint(column.words)
        and len(column.values) * 2 > column.values.total()
        and column not in used
    ]
    for column in identities[:3]:
        first_line: dict[str, int] = {}
        for line, cells in islice(sheet.rows(), 100_000):
            cell = cells[column.index].casefold()
            if cell and first_line.setdefault(cell, line) != line:
                lines = f"Lines {first_line[cell]} and {line}"
                sheet.notes.append(f"{lines} have the same {column.label}. Every row was counted.")
                return
