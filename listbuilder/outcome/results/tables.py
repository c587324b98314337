"""Rounds as the paper's Tables 1 to 3 show them. Wider tables get one column a candidate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from django.utils.formats import get_format
from django.utils.translation import gettext as _

from counting import rounds
from counting.record import PlaceCount
from counting.rounds import Column, RoundTable, Row
from counting.rounds import exact as exact_text


def rounded(priority: Fraction) -> str:
    """To two decimals, with the reader's decimal mark."""
    return rounds.rounded(priority).replace(".", get_format("DECIMAL_SEPARATOR"))


# A table with no more columns than this has one for every hopeful at every rank.
MAX_PAPER_COLUMNS = 40
# Longer fractions are left to the page of their row.
MAX_EXACT_IN_CELL = 10**12
# A hopeful's column in a folded table, which shows the best of their ranks.
ANY_RANK = -1


class Cell(NamedTuple):
    text: str
    kind: str = ""  # a CSS class
    rank: int = 0  # in a folded column, the rank that has this priority


@dataclass(frozen=True)
class Line:
    label: str
    index: int  # within its round, from 1
    cells: list[Cell]
    actions: str


@dataclass(frozen=True)
class TableLayout:
    headings: list[tuple[str, int | None]]  # each with its candidate, if it can be unfolded
    rounds: dict[int, list[Line]]


def column_name(names: Sequence[str], column: Column) -> str:
    """The paper's "A2". A longer name gets its rank in brackets."""
    name = names[column.candidate]
    if column.rank <= 0:
        return name
    is_letter = len(name) == 1 and name.isalpha()
    return f"{name}{column.rank}" if is_letter else f"{name} ({column.rank})"


def fits_paper_layout(count: PlaceCount) -> bool:
    return len(count.elected) + len(count.hopefuls) * count.place <= MAX_PAPER_COLUMNS


def folded_columns(count: PlaceCount, table: RoundTable) -> list[Column]:
    """One column for each candidate still in the count, with the weakest hopefuls first."""
    promoted = [column.candidate for row in table.rows for column in row.promotions]
    weakest_first = [table.decision.candidate, *reversed(promoted)]
    hopefuls = [Column(c, ANY_RANK) for c in weakest_first if c not in count.elected]
    return hopefuls + [Column(c) for c in count.elected]


def lay_out(
    tables: Sequence[RoundTable],
    columns: Sequence[Column],
    count: PlaceCount,
    names: Sequence[str],
    *,
    exact: bool = False,
) -> TableLayout:
    return TableLayout(
        [(column_name(names, x), x.candidate if x.rank == ANY_RANK else None) for x in columns],
        {table.number: list(_lines(table, columns, count, names, exact)) for table in tables},
    )


def _lines(
    table: RoundTable,
    columns: Sequence[Column],
    count: PlaceCount,
    names: Sequence[str],
    exact: bool,
) -> Iterator[Line]:
    for index, row in enumerate(table.rows):
        cells = list(_cells(table, row, columns, exact))
        actions = [_promotions(row, names)]
        if row is table.rows[-1]:
            actions.append(ending(table, count, names))
        yield Line(table.label(index), index + 1, cells, ", ".join(actions))


def _cells(table: RoundTable, row: Row, columns: Sequence[Column], exact: bool) -> Iterator[Cell]:
    best: dict[int, Column] = {}
    if any(column.rank == ANY_RANK for column in columns):
        # Fractions of thousands of digits are slow to compare, and floats keep their order.
        by_size = sorted(
            row.priorities, key=lambda x: (float(row.priorities[x]), row.priorities[x], -x.rank)
        )
        best = {column.candidate: column for column in by_size}
    for column in columns:
        if mark := table.mark(row, column.candidate):
            yield Cell(mark.value, "out")
            continue
        shown = best.get(column.candidate, column) if column.rank == ANY_RANK else column
        priority = row.priorities.get(shown)
        if priority is None:
            yield Cell("0", "out")
            continue
        if not exact:
            text = rounded(priority)
        elif priority.denominator < MAX_EXACT_IN_CELL:
            text = exact_text(priority)
        else:
            text = f"≈{rounded(priority)}"
        kind = "promoted" if shown in row.promotions else ""
        yield Cell(text, kind, shown.rank if column.rank == ANY_RANK else 0)


def _promotions(row: Row, names: Sequence[str]) -> str:
    promoted = ", ".join(column_name(names, column) for column in row.promotions)
    return _("Promote %(names)s") % {"names": promoted}


def ending(table: RoundTable, count: PlaceCount, names: Sequence[str]) -> str:
    decision = table.decision
    if decision.excluded:
        text = _("Exclude %(name)s") % {"name": names[decision.candidate]}
    else:
        reduced = column_name(names, Column(decision.candidate, decision.rank))
        text = _("Reduce %(name)s") % {"name": reduced}
    if decision.tie:
        text = _("%(action)s by lot") % {"action": text}
    if table.number == len(count.decisions):
        parts = {"action": text.removesuffix("."), "name": names[count.winner]}
        text = _("%(action)s. %(name)s is elected.") % parts
    return text
