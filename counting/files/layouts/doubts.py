"""Checks on a table with a column per candidate, where any column of numbers can pass for ranks."""

from collections.abc import Iterable

from counting.errors import BallotFileError
from counting.files.layouts.column import Column
from counting.files.layouts.headings import is_weight, ranks_in
from counting.files.layouts.sheet import BallotTable
from counting.files.numbers import whole
from counting.files.wording import Answers, ask, quoted

# The candidates' columns, from left to right, and their names.
Named = dict[Column, str]


def _ranks(cells: list[str], columns: Iterable[Column]) -> list[int]:
    return sorted(rank for c in columns for rank in ranks_in(cells[c.index]) or () if rank)


def orderliness(sheet: BallotTable, columns: Iterable[Column]) -> float:
    """Which part of the sample ranks 1, 2, 3 in these columns, with no gap and nothing twice."""
    columns = list(columns)
    rankings = [_ranks(cells, columns) for _, cells in sheet.sample[:300]]
    good = sum(ranks == list(range(1, len(ranks) + 1)) for ranks in rankings)
    return good / (len(rankings) or 1)


def is_totals(named: Named, cells: list[str]) -> bool:
    """Whether the last row has a rank past the last, and a figure for everybody who has a vote."""
    own = {column: cells[column.index] for column in named if column.index < len(cells)}
    if not all(own.get(column) for column in named if column.values):
        return False

    def is_high(cell: str) -> bool:
        return (whole(cell) or 0) > len(named)

    elsewhere = sum(n for column in named for cell, n in column.values.items() if is_high(cell))
    return elsewhere == sum(map(is_high, own.values())) > 1


def settle_doubtful(sheet: BallotTable, named: Named, answers: Answers) -> Named:
    """Ask where the heading says one thing and the numbers another.

    A column of small ids spoils the rankings, and a candidate called Ward completes them.
    """
    edges = [*list(named)[:3], *list(named)[-3:]]
    outside = [c for c in sheet.columns if c.heading and c.bookkeeping and c not in named]
    taken = sheet.rank_columns | sheet.verdict_columns
    outside = [c for c in outside if c.share(ranks_in) > 0.9 and c not in taken]
    for column in dict.fromkeys(edges + outside[:20]):
        inside = column in named
        other = {c: named.get(c, c.heading) for c in sheet.columns if (c in named) != (c == column)}
        if (_spoils if inside else _completes)(sheet, column, named, other):
            choices = {
                f"candidate:{column.key}": "It is a candidate, and its numbers are ranks",
                f"ignore:{column.key}": "It is no candidate",
            }
            key = ask(answers, f"Is {column.label} a candidate?", choices, sheet.line)
            if key.startswith("candidate") != inside:
                named = other
                sheet.rank_columns.discard(column)  # It may yet be the weight.
    return named


def _spoils(sheet: BallotTable, column: Column, named: Named, without: Named) -> bool:
    if len(without) < 2 or orderliness(sheet, named) > 0.7:
        return False
    counts_rows = column.serial and column.values.total() == sheet.size > len(named)
    stands_out = _outgrows(column, len(named)) and not any(
        _outgrows(c, len(named)) for c in without
    )
    # Without a real candidate, every ballot that ranks them above somebody would have a gap.
    full = all(cells[column.index] for _, cells in sheet.sample)
    return counts_rows or stands_out or (full and orderliness(sheet, without) >= 0.9)


def _completes(sheet: BallotTable, column: Column, named: Named, with_it: Named) -> bool:
    if column.words[-1:] == ["id"] or (column.serial and column.values.total() == sheet.size):
        return False
    before, after = orderliness(sheet, named), orderliness(sheet, with_it)
    if is_weight(column.heading):
        return after >= 0.9 and after > before
    return after >= max(before, 0.9) or after > before + 0.1


def _outgrows(column: Column, candidates: int) -> bool:
    many = column.values.total() > 3
    return many and column.share(lambda value: (whole(value) or 0) > candidates) > 0.5


def check_unnamed(sheet: BallotTable, named: Named) -> None:
    first = min(column.index for column in named)
    last = max(column.index for column in named)
    for column in sheet.columns[first : last + 2]:
        fits = sheet.headed and not column.heading and column.share(ranks_in) > 0.5
        if fits and orderliness(sheet, [*named, column]) >= orderliness(sheet, named):
            cause = f"Column {column.index + 1} holds ranks, but its heading names no candidate."
            raise BallotFileError(cause, sheet.line)


def check_unreadable(sheet: BallotTable, named: Named, answers: Answers) -> None:
    """A candidate whose ranks we cannot read leaves gaps just where their cells are filled."""
    rows = [(cells, _ranks(cells, named)) for _, cells in sheet.sample[:300]]
    gappy = [cells for cells, ranks in rows if ranks and ranks[-1] > len(ranks)]
    first, last = min(c.index for c in named), max(c.index for c in named)
    for column in sheet.columns[max(first - 1, 0) : last + 2]:
        if column in named or column.bookkeeping or column.numeric or not column.values:
            continue
        few_and_short = len(column.values) <= len(named) + 2 and max(map(len, column.values)) < 20
        filling = sum(bool(cells[column.index]) for cells in gappy)
        if few_and_short and filling >= max(len(gappy) * 0.8, len(rows) * 0.2):
            example = quoted(next(iter(column.values)))
            question = f"{column.label} may be a candidate, but {example} there is not a rank."
            ask(answers, question, {f"ignore:{column.key}": "It is no candidate"}, sheet.line)


def lowest_rank(sheet: BallotTable, named: Named, answers: Answers) -> int:
    """0 usually marks a candidate who was not ranked, but some programs count from it."""
    zeros = [
        sum(ranks_in(cells[column.index]) == (0,) for column in named)
        for _, cells in sheet.sample
        if any(cells[column.index] for column in named)
    ]
    if zeros and zeros.count(1) >= len(zeros) * 0.9:
        return ask_about_zero(sheet, answers)
    if any(ranks_in(value) == (0,) for column in named for value in column.values):
        sheet.notes.append("A 0 was read as not ranked.")
    return 1


def check_ranks(sheet: BallotTable, named: Named, answers: Answers, first_rank: int) -> None:
    """Scores, ticks and a table on its side all look like ballots full of equal ranks."""
    rankings = [ranks for _, cells in sheet.sample if len(ranks := _ranks(cells, named)) > 1]
    tied = sum(len(set(ranks)) < len(ranks) for ranks in rankings)
    void = sum(ranks[0] == ranks[1] for ranks in rankings)
    high = sum(ranks[-1] > len(named) for ranks in rankings)
    size = len(sheet.sample)
    upright = size > 2 and all(
        sorted(whole(v) or 0 for v in c.values.elements()) == list(range(1, c.values.total() + 1))
        for c in named
    )
    ticks = all(ranks[-1] == 1 for ranks in rankings) and (tied > 2 or tied * 2 >= size)
    odd = void == size > 1 or (
        size > 4 and (void * 2 > size or high * 2 > size or tied > size * 0.9)
    )
    if first_rank and (ticks or odd or (upright and (tied or high))):
        ask(
            answers,
            "The numbers do not look like ranks: many rows repeat a number, or go past the number "
            "of candidates. Scores, ticks and tables with a column per voter cannot be counted.",
            {"as-ranks": "Each row is a ballot, and the lowest number is its first choice"},
            sheet.line,
        )


def ask_about_zero(sheet: BallotTable, answers: Answers) -> int:
    choices = {"zero:first": "0 is the first choice", "zero:unranked": "0 is not ranked at all"}
    return int(ask(answers, "What does rank 0 mean?", choices, sheet.line) == "zero:unranked")
