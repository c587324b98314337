"""A whole ranking in one cell, as Microsoft Forms writes it: `B;A;C;`."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files.layouts.column import Column
from counting.files.layouts.headings import announces_ranking, rank_heading
from counting.files.layouts.remarks import ask_about_remarks
from counting.files.layouts.sheet import SAMPLE, BallotTable, Reading
from counting.files.layouts.spellings import NamedTally
from counting.files.layouts.weights import Weights
from counting.files.wording import Answers, ask, quoted
from counting.names import name_key


def readings(sheet: BallotTable) -> Iterator[Reading]:
    for column in sheet.columns:
        announced = announces_ranking(column.heading)
        if rank_heading(column.heading) or (
            column.bookkeeping and column.heading and not announced
        ):
            continue
        # Commas also stand within names, so they are the last resort and never a sure sign.
        for separator in ";>|," if announced else ";>":
            if _holds_rankings(column, separator, announced):
                if _heading_is_a_ballot(column, separator):
                    break
                example = quoted(max(column.values, key=lambda value: value.count(separator)))
                yield Reading(
                    sheet,
                    f"ranking:{column.key}",
                    f"A whole ranking in each cell of {column.label}, such as {example}",
                    partial(_read, sheet, column, separator),
                    sure=separator != ",",
                )
                break


def _holds_rankings(column: Column, separator: str, announced: bool) -> bool:
    split = column.share(lambda value: separator in value)
    if not split or (announced and separator != ","):
        return bool(split)
    if column.share(lambda value: value.endswith(";")) > 0.9:
        return True
    # The same few names come again and again, which the clauses of a comment do not.
    parts = Counter(part for value in column.values for part in _split(value, separator))
    return split > 0.3 and len(parts) <= parts.total() * 0.7


def _heading_is_a_ballot(column: Column, separator: str) -> bool:
    def names(cell: str) -> set[str]:
        return {name_key(name) for group in _groups(cell, separator) for name in group} - {""}

    own = names(column.heading)
    return any(not own.isdisjoint(names(value)) for value in column.values)


def _split(cell: str, separator: str) -> list[str]:
    return [part.strip() for part in cell.split(separator)]


def _groups(cell: str, separator: str) -> list[list[str]]:
    return [_split(rank, "=") for rank in _split(cell, separator)]


def _ask_about_first_rows(
    sheet: BallotTable, column: Column, separator: str, answers: Answers
) -> None:
    """Below a title, a heading that we do not know looks like a vote for one more candidate."""
    while len(sheet.sample) > 2:
        (line, cells), *others = sheet.sample
        cell = cells[column.index]
        own = name_key(cell)
        if not own or separator in cell or any(own in name_key(c[column.index]) for _, c in others):
            return
        choices = {f"line-{line}:ballot": "It is a ballot", f"line-{line}:heading": "Leave it out"}
        question = f"No other ballot names {quoted(cell)}, so it may be a heading."
        if ask(answers, question, choices, line).endswith("ballot"):
            return
        sheet.leave_out(line, "is a heading")
        sheet.sample = others


def _read(sheet: BallotTable, column: Column, separator: str, answers: Answers) -> Ballots:
    if not announces_ranking(column.heading):
        _ask_about_first_rows(sheet, column, separator, answers)
    ask_about_remarks(sheet, [column], answers)
    weights = Weights(sheet, [column], answers)
    closed = separator == ";" and column.share(lambda value: value.endswith(";")) > 0.5
    spellings = Counter[str]()
    line, cell = sheet.line, ""
    for line, cells in sheet.rows():
        cell = cells[column.index]
        spellings.update(
            _split(cell.replace("=", separator) if separator == ">" else cell, separator)
        )
        if len(spellings) > SAMPLE:
            raise BallotFileError(f"The names in {column.label} are too many for rankings.", line)
    if closed and sheet.table.open_end and cell and cell == cells[-1] and cell[-1] != ";":
        raise BallotFileError("The file is cut short: its last ranking is not closed.", line)
    tally = NamedTally(sheet, spellings, answers)
    for line, cells in sheet.rows():
        cell = cells[column.index]
        if separator == ">" and "=" in cell:
            tally.add_groups(line, weights.of(cells, line), _groups(cell, separator))
        else:
            tally.add_names(line, weights.of(cells, line), _split(cell, separator))
    return tally.finish_sheet()
