"""The tables in a file of members, and which of their columns holds what."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from statistics import median_high
from typing import Any

from django.utils.translation import gettext as _

from counting.files.encodings import detect
from counting.files.tables import Row, Table, extent, filled, is_workbook, read_tables, split_header
from listbuilder.party.members.files.dates import DateOrder
from listbuilder.party.members.files.headings import NAME_PARTS, Field, guess, is_known
from listbuilder.party.members.files.unheaded import guess_by_cells, is_member

MAX_MEMBERS = 2_000_000
SAMPLE_ROWS = 200

# How earlier imports were read: the "sheet" by name, any "encoding" that was chosen, and under
# "columns", oldest first, each heading with its fields, or UNTICKED, or nothing if it was kept.
Remembered = Mapping[str, Any]
UNTICKED = "unticked"


@dataclass(frozen=True)
class Matching:
    """How to read a file. Columns that are neither matched nor ignored are kept as they are."""

    sheet: int
    columns: Mapping[Field, int]
    ignored: frozenset[int] = field(default_factory=frozenset)
    date_order: DateOrder | None = None
    encoding: str | None = None  # if it was chosen rather than detected

    def dump(self) -> dict[str, Any]:
        return {
            "version": 1,
            "sheet": self.sheet,
            "columns": dict(self.columns),
            "ignored": sorted(self.ignored),
            "date_order": self.date_order,
            "encoding": self.encoding,
        }

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "Matching":
        return cls(
            stored["sheet"],
            {Field(name): at for name, at in stored["columns"].items()},
            frozenset(stored["ignored"]),
            DateOrder(stored["date_order"]) if stored["date_order"] else None,
            stored.get("encoding"),
        )


class MemberTable:
    """A sheet or a text file, with its headings found."""

    def __init__(self, source: Table, encoding: str | None = None) -> None:
        self.source, self.encoding = source, encoding
        titles, (self.header_line, header), rows = split_header(source, is_known)
        sample = [cells for _line, cells in islice(rows, SAMPLE_ROWS)]
        self.headed = not is_member(header, sample)
        self.header = header[: extent(header)] if self.headed else []
        self.first_line = self.header_line + 1
        if not self.headed:  # A first member with few details looks like a title.
            above = (line for line, cells in titles if len(filled(cells)) > 1)
            self.first_line = next(above, self.header_line)
            sample = [cells for _line, cells in islice(self.rows(), SAMPLE_ROWS)]
        # A column may lack a heading, but one or two long rows do not make a column.
        extents = sorted(map(extent, sample))
        self.width = max(len(self.header), extents[len(extents) // 4] if extents else 0)
        if not self.headed:
            self.width = max(self.width, median_high(map(len, sample)))
        self.sample = [self.fit(cells) for cells in sample]
        self.headings = _distinct(self.fit(self.header))
        if self.headed:
            self.guess = guess(self.fit(self.header), self.sample)
            self.keys = [heading.casefold() for heading in self.headings]
        else:
            self.guess = guess_by_cells(self.sample)
            # What is remembered of "Column 2" holds only for another file of this kind.
            kind = " ".join(f"{name}={at}" for name, at in self.guess.items())
            self.keys = [f"{at} of {self.width}: {kind}" for at in range(self.width)]

    def matching(self, sheet: int, remembered: Remembered) -> Matching:
        """Each heading is read as it was last time. Only new headings are guessed."""
        places = {key: at for at, key in enumerate(self.keys)}
        uses = {places[name]: use for name, use in remembered.get("columns", []) if name in places}
        chosen = {Field(name): at for at, use in uses.items() for name in use if name != UNTICKED}
        guessed = {name: at for name, at in self.guess.items() if at not in uses}
        if (guessed.keys() - chosen.keys()) & {*NAME_PARTS} and Field.NAME in guessed | chosen:
            # Beside a new “First name”, “Name” may now be the last name, so guess the names anew.
            chosen = {name: at for name, at in chosen.items() if name not in NAME_PARTS}
            guessed |= {name: at for name, at in self.guess.items() if name in NAME_PARTS}
        unticked = frozenset(at for at, use in uses.items() if UNTICKED in use)
        return Matching(sheet, guessed | chosen, unticked, encoding=self.encoding)

    def rows(self) -> Iterator[Row]:
        return (row for row in self.source.rows() if row[0] >= self.first_line)

    def fit(self, cells: list[str]) -> list[str]:
        return cells[: self.width] + [""] * (self.width - len(cells))


def read_member_tables(data: bytes, encoding: str | None = None) -> list[MemberTable]:
    tables = read_tables(data, is_known, MAX_MEMBERS, encoding)
    return [MemberTable(table, encoding) for table in tables]


def guess_matching(tables: list[MemberTable], remembered: Remembered | None = None) -> Matching:
    """The sheet that was read last time, or else the first with member numbers and more."""
    matchings = [table.matching(at, remembered or {}) for at, table in enumerate(tables)]

    def promise(matching: Matching) -> tuple[int, bool]:
        score = (Field.NUMBER in matching.columns) + min(len(matching.columns), 2)
        return score, tables[matching.sheet].source.name == (remembered or {}).get("sheet")

    return max(matchings, key=promise)


def remember(remembered: Remembered, table: MemberTable, matching: Matching) -> Remembered:
    """Columns that this file lacks stay remembered, so a short list in between loses nothing."""
    uses: dict[str, list[str]] = {}
    for at, key in enumerate(table.keys):
        fields = [name.value for name, column in matching.columns.items() if column == at]
        uses[key] = fields or ([UNTICKED] if at in matching.ignored else [])
    earlier = [pair for pair in remembered.get("columns", []) if pair[0] not in uses]
    return {
        "sheet": table.source.name,
        "encoding": matching.encoding or remembered.get("encoding"),
        "columns": [*earlier, *uses.items()],
    }


def remembered_encoding(data: bytes, remembered: Remembered) -> str | None:
    """The last one that was chosen, unless this file is Unicode or cannot be in it."""
    encoding: str | None = remembered.get("encoding")
    if not encoding or is_workbook(data) or detect(data).startswith("utf"):
        return None
    try:
        data.decode(encoding)
    except UnicodeError:
        return None
    return encoding


def _distinct(header: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    headings = []
    for number, cell in enumerate(header, 1):
        heading = " ".join(cell.split())[:100] or _("Column %(number)d") % {"number": number}
        seen[heading] += 1
        headings.append(heading if seen[heading] == 1 else f"{heading} ({seen[heading]})")
    return headings
