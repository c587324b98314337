"""The tables in a file of members, and which of their columns holds what."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from counting.files.tables import Row, Table, extent, read_tables, split_header
from listbuilder.party.members.files.dates import DateOrder
from listbuilder.party.members.files.headings import Field, guess, is_known

SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Matching:
    """How to read a file. Columns that are neither matched nor ignored are kept as they are."""

    sheet: int
    columns: Mapping[Field, int]
    ignored: frozenset[int] = field(default_factory=frozenset)
    date_order: DateOrder | None = None

    def dump(self) -> dict[str, Any]:
        return {
            "version": 1,
            "sheet": self.sheet,
            "columns": dict(self.columns),
            "ignored": sorted(self.ignored),
            "date_order": self.date_order,
        }

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "Matching":
        return cls(
            stored["sheet"],
            {Field(name): at for name, at in stored["columns"].items()},
            frozenset(stored["ignored"]),
            DateOrder(stored["date_order"]) if stored["date_order"] else None,
        )


class MemberTable:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.titles, (self.header_line, header), rows = split_header(table, is_known)
        self.header = header[: extent(header)]
        sample = [cells for _line, cells in islice(rows, SAMPLE_ROWS)]
        # A column may lack a heading, but one or two long rows do not make a column.
        extents = sorted(map(extent, sample))
        self.width = max(len(self.header), extents[len(extents) // 4] if extents else 0)
        self.sample = [self.fit(cells) for cells in sample]
        self.headings = _distinct(self.fit(self.header))
        self.guess = guess(self.fit(self.header), self.sample)

    def rows(self) -> Iterator[Row]:
        return split_header(self.table, is_known)[2]

    def fit(self, cells: list[str]) -> list[str]:
        return cells[: self.width] + [""] * (self.width - len(cells))


def read_sheets(data: bytes) -> list[MemberTable]:
    return [MemberTable(table) for table in read_tables(data, is_known)]


def guess_matching(sheets: list[MemberTable]) -> Matching:
    """The first sheet that has member numbers and something more, or else the most promising."""
    scores = [(Field.NUMBER in sheet.guess) + min(len(sheet.guess), 2) for sheet in sheets]
    best = scores.index(max(scores))
    return Matching(best, sheets[best].guess)


def _distinct(header: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    headings = []
    for number, cell in enumerate(header, 1):
        heading = " ".join(cell.split())[:100] or _("Column %(number)d") % {"number": number}
        seen[heading] += 1
        headings.append(heading if seen[heading] == 1 else f"{heading} ({seen[heading]})")
    return headings
