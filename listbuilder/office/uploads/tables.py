"""What the preview shows of a table: its layout, its first rows, and the rows left out."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, islice, takewhile
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from counting.files.layouts.layout import LIST, Kind, Layout, Role, Use, as_data, as_toml, from_data
from counting.files.layouts.reader import Reader
from counting.files.tables import Row, extent, is_workbook, read_tables
from counting.files.wording import quoted
from listbuilder.office.uploads.models import BallotFile

FIRST_BALLOTS = 5
MOST_CELLS = 20_000  # of the rows left out. Further rows are given by their numbers alone.
ROWS_SAMPLED = 2_000
VALUES_OFFERED = 12
CELL_LENGTH = 80

KINDS = {
    Kind.RANKS: gettext_lazy("A column per rank, with names in the cells"),
    Kind.CANDIDATES: gettext_lazy("A column per candidate, with ranks in the cells"),
    Kind.CELL: gettext_lazy("A whole ranking in one cell"),
    Kind.CHOICES: gettext_lazy("A row per choice"),
}
ROLES = {
    Role.NOTHING: gettext_lazy("Not read"),
    Role.RANK: gettext_lazy("A rank: its cells hold names"),
    Role.CANDIDATE: gettext_lazy("A candidate: its cells hold ranks"),
    Role.RANKING: gettext_lazy("A whole ranking"),
    Role.WEIGHT: gettext_lazy("How many ballots the row stands for"),
    Role.CONDITION: gettext_lazy("A reason to leave a row out"),
    Role.BALLOT: gettext_lazy("A row per choice: the ballot"),
    Role.RANK_NUMBER: gettext_lazy("A row per choice: the rank"),
    Role.CHOICE: gettext_lazy("A row per choice: the name"),
    Role.OVERVOTE: gettext_lazy("The rank of an overvote"),
}
SEPARATORS = {
    ";": gettext_lazy("Semicolons: Ann;Bo"),
    ",": gettext_lazy("Commas: Ann, Bo"),
    ">": gettext_lazy("Arrows: Ann > Bo"),
    "|": gettext_lazy("Bars: Ann|Bo"),
    "/": gettext_lazy("Slashes: Ann/Bo"),
    " ": gettext_lazy("Spaces: Ann Bo"),
    "\t": gettext_lazy("Tabs"),
    "\n": gettext_lazy("A line for each name"),
    LIST: gettext_lazy('A list: ["Ann", "Bo"]'),
}


def describe(file: BallotFile, data: bytes, reader: Reader) -> Any:
    layout, table = reader.layout, reader.table
    top = list(islice(table.rows(), ROWS_SAMPLED))
    reasons = {line: reason for reason, lines in reader.left_out.items() for line in lines}
    ballots = [row for row in top if row[0] >= layout.first_ballot]
    above = [row for row in top if row[0] < layout.first_ballot][-FIRST_BALLOTS:]
    width = max([*layout.columns, *(extent(cells) for _line, cells in top)])
    quotable = sorted(reasons)[: MOST_CELLS // width]
    wanted, last = set(quotable), max(quotable, default=0)
    left_out = (r for r in takewhile(lambda row: row[0] <= last, table.rows()) if r[0] in wanted)

    def shown(row: Row) -> dict[str, Any]:
        cells = [c if len(c) <= CELL_LENGTH else f"{c[:30]}…{c[-45:]}" for c in row[1][:width]]
        cells += [""] * (width - len(cells))
        return {"line": row[0], "cells": cells, "reason": reasons.get(row[0], "")}

    def column(index: int) -> dict[str, Any]:
        values = Counter("".join(cells[index : index + 1]) for _line, cells in ballots)
        usual = [value for value, _times in values.most_common() if 0 < len(value) <= CELL_LENGTH]
        return {
            "heading": "".join(reader.header[index : index + 1]),
            "taken_for": _in_words(layout.columns.get(index + 1, Use())),
            "values": usual[:VALUES_OFFERED],
        }

    return _storable(
        {
            "file": file.name,
            "file_id": file.pk,
            "sheets": [each.name for each in read_tables(data)] if is_workbook(data) else [],
            "layout": as_data(layout),
            "kind": str(KINDS[layout.kind]),
            "separator": str(SEPARATORS.get(layout.separator, layout.separator)),
            "columns": [column(index) for index in range(width)],
            "rows": [shown(row) for row in above + ballots[:FIRST_BALLOTS]],
            "left_out": [shown(row) for row in left_out],
            "left_out_count": len(reasons),
            "more_left_out": _ranges(sorted(reasons.keys() - wanted)),
        }
    )


def _in_words(use: Use) -> str:
    values = ", ".join(quoted(v) if v else _("empty") for v in use.count_only or use.leave_out)
    if use.role is Role.CONDITION:
        text = _("Counts only if %(values)s") if use.count_only else _("Left out if %(values)s")
        return text % {"values": values}
    if use.role is Role.RANK:
        return _("Rank %(rank)d") % {"rank": use.rank}
    return _("Candidate: %(name)s") % {"name": use.name} if use.name else str(ROLES[use.role])


def _ranges(lines: list[int]) -> str:
    runs = ([n for _at, n in run] for _k, run in groupby(enumerate(lines), lambda p: p[1] - p[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def _storable(value: Any) -> Any:
    """An escape in a cell can stand for a character that PostgreSQL does not store."""
    if isinstance(value, dict):
        return {key: _storable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_storable(each) for each in value]
    return re.sub("[\0\ud800-\udfff]", " ", value) if isinstance(value, str) else value


def layouts_of(findings: dict[str, Any], file_id: int) -> list[Layout]:
    return [from_data(t["layout"]) for t in findings.get("tables", ()) if t["file_id"] == file_id]


def for_the_log(layouts: list[Layout]) -> str:
    """Rows that were left out go by their numbers alone, since their text may name a voter."""
    return as_toml([replace(each, leave_out=dict.fromkeys(each.leave_out, "")) for each in layouts])
