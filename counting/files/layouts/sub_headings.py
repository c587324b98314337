"""Rows just below the header that belong to it: units, hints, parties or a translation."""

import re
from collections.abc import Iterator, Sequence

from counting.files.layouts.headings import JOINTS, is_bookkeeping, is_known, names_nobody, ranks_in
from counting.files.tables import Row, filled
from counting.names import name_key

_RULE = re.compile(r"[-=_*:+| ]{3,}")
_HINT = re.compile(
    r"[(\[<].*[)\]>]|required|optional|text|string|int(eger)?|numeric|(dd|mm|yyyy|hh)[-./:].*",
    re.IGNORECASE,
)
_FIGURES = re.compile(r"[0-9][-0-9.,:/ T+Z]*(?:[ap]m.*)?", re.IGNORECASE)


def is_rule(cells: Sequence[str]) -> bool:
    return all(map(_RULE.fullmatch, filled(cells)))


def sub_headings(headings: Sequence[str], rows: Sequence[Row]) -> Iterator[int]:
    """Their lines. They have nothing in common with the ballots, and read like headings."""
    for at, (line, cells) in enumerate(rows[:3]):
        below = [later for _, later in rows[at + 1 :]]
        if not below or not _is_sub_heading(headings, cells, below):
            return
        yield line


def _is_sub_heading(headings: Sequence[str], cells: list[str], below: list[list[str]]) -> bool:
    later = {name_key(part) for row in below for cell in row for part in JOINTS.split(cell)}
    if is_rule(cells):
        return later.isdisjoint(filled(cells))
    if set(filled(cells)) == {"-"}:  # Even a blank ballot has its id, time or weight.
        kept = [i for i, h in enumerate(headings[: len(cells)]) if is_bookkeeping(h)]
        return any(all(row[i:] and _is_figure(row[i]) for row in below) for i in kept)
    among_figures = []
    for index, cell in enumerate(cells):
        if not cell:
            continue
        column = filled([row[index] for row in below if index < len(row)])
        figures = 2 * sum(map(_is_figure, column)) > len(column)
        if _is_figure(cell) and (figures or not column):
            return False
        if not _is_figure(cell) and (name_key(cell) in later or names_nobody(cell)):
            return False
        if figures and len(cell) > 1:
            among_figures.append(headings[index] if index < len(headings) else "")
    if all(map(_HINT.fullmatch, filled(cells))):
        return True
    # A single word may be a vote for Ward, a slip of the pen, or the name of a branch.
    several = len(filled(cells)) > 1 and not any(re.search("[;>]", cell) for cell in cells)
    misplaced = len(among_figures) > 1 or any(map(is_bookkeeping, among_figures))
    return several and (misplaced or all(map(is_known, filled(cells))))


def _is_figure(cell: str) -> bool:
    return bool(_FIGURES.fullmatch(cell) or ranks_in(cell))
