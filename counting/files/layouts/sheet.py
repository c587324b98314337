"""A first pass over a table: its headings, what each column holds, and the rows to leave out."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files.layouts.column import FIGURE, Column
from counting.files.layouts.headings import TOTALS, announces_ranking, is_known
from counting.files.layouts.sub_headings import is_rule, sub_headings
from counting.files.names import clean
from counting.files.numbers import whole
from counting.files.tables import Row, Table, filled, split_header
from counting.files.wording import Answers, quoted
from counting.limits import MAX_COLUMNS, MAX_TABLE_CELLS
from counting.names import name_key

SAMPLE = 2_000  # rows by which a layout is judged, and different values kept for each column
_REPEATS = 200  # how often one remark is remembered

_TOTALS = {
    form + end
    for w in TOTALS
    for form in (w, w.capitalize(), w.title(), w.upper())
    for end in ("", ":")
}
_FOOTER = re.compile(r"(totals?|exported|generated|printed|source|notes?|end of)\b.", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """One way in which a table could hold ballots."""

    sheet: "BallotTable"
    key: str
    label: str
    read: Callable[[Answers], Ballots]
    sure: bool = True  # if not, it is put as a question even where it is the only one


class BallotTable:
    """With `headed` false, the row that would be the header is taken for a ballot."""

    def __init__(self, table: Table, *, headed: bool = True) -> None:
        self.table = table
        self.headed = headed
        self.notes = list(table.notes)
        self.titles, header, below = split_header(table, is_known)
        top = [header, *islice(below, 300)]
        at = _header_of_rankings(top) if headed else 0
        self.titles += top[:at]
        (self.line, headings), rows = top[at], top[at + 1 :]
        self.header_cells = headings
        self.first_line = self.line + 1
        if headed:
            headings = self._join_headings(headings, rows[:3])
        else:
            self._take_back_titles(chain(top, islice(below, SAMPLE)))
            headings = []
        self.columns = [Column(index, " ".join(h.split())) for index, h in enumerate(headings)]
        self.size = 0
        self.rank_columns: set[Column] = set()  # those that hold ranks by some reading
        self.verdict_columns: set[Column] = set()  # those that say whether a row counts
        self._header = [name_key(cell) for cell in filled(self.header_cells)]
        self.sample: list[Row] = []
        self._left_out: set[int] = set()
        self._noted = 0
        if headed:
            for line in sub_headings(headings, [row for row in rows if row[0] >= self.first_line]):
                self.leave_out(line, "goes on with the header")
        # Sum and Mean are surnames too. They are taken for such if they stand among other names.
        named = (cells for _, cells in rows if cells != self.header_cells)
        self._totals = _TOTALS.difference(*(c for c in named if not _is_totals(filled(c))))
        self.last_rows: list[Row] = []
        self.row_lengths: Counter[int] = Counter()
        # The rows that hold nothing but one text, and those of them that follow an empty row.
        self.lone_rows: dict[str, list[Row]] = {}
        self.below_a_gap: set[int] = set()
        self._survey()

    @property
    def title(self) -> str:
        return clean(filled(self.titles[0][1])[0])[:200] if self.titles else ""

    def rows(self) -> Iterator[Row]:
        """The rows of ballots, each at least as long as there are columns."""
        width = len(self.columns)
        for row in self.table.rows():
            if row[0] >= self.first_line and row[0] not in self._left_out:
                if len(row[1]) < width:
                    row[1].extend([""] * (width - len(row[1])))
                yield row

    def _join_headings(self, headings: list[str], below: list[Row]) -> list[str]:
        """Survey services put the question in one row and its candidates in the next."""
        if len(below) > 1 and below[1][1][0].startswith('{"ImportId"'):  # Qualtrics
            self.first_line = below[1][0] + 1
            return below[0][1]
        if len(below) < 2 or below[0][1][0]:
            return headings
        line, parts = below[0]
        headings = headings + [""] * (len(parts) - len(headings))
        later = {cell for _, cells in below[1:] for cell in cells if whole(cell) is None}
        under_nothing = [part for above, part in zip(headings, parts, strict=False) if not above]
        if not any(under_nothing) or any(p in later or whole(p) is not None for p in filled(parts)):
            return headings
        self.first_line, question = line + 1, ""
        for index, part in enumerate(parts):
            question = headings[index] or question
            if part and not part.endswith("Response"):  # SurveyMonkey's word for a lone answer
                headings[index] = f"{question} [{part}]"
        return headings

    def _take_back_titles(self, rows: Iterable[Row]) -> None:
        """Without a header, short ballots at the top look like titles."""
        seen = {name_key(cell) for _, cells in rows for cell in cells if cell}
        self.first_line = self.line
        for at, (line, cells) in enumerate(self.titles):
            above_heading = any(announces_ranking(c[0]) for _, c in self.titles[at + 1 :])
            shares_names = not seen.isdisjoint(map(name_key, cells))
            if shares_names or (len(filled(cells)) > 1 and not above_heading):
                self.first_line, self.titles = line, self.titles[:at]
                break

    def _survey(self) -> None:
        rows = (
            row for row in self.table.rows() if row[0] >= self.first_line and self._is_ballot(row)
        )
        while batch := list(islice(rows, 500)):
            self.size += len(batch)
            self._keep_lone_rows(batch)
            self.last_rows = (self.last_rows + batch)[-2:]
            self.row_lengths.update(len(cells) for _, cells in batch)
            width = min(max(self.row_lengths), MAX_COLUMNS)
            self.columns += [Column(index, "") for index in range(len(self.columns), width)]
            if self.size * len(self.columns) > MAX_TABLE_CELLS:
                cause = f"The table has more than {MAX_TABLE_CELLS:,} cells, the limit."
                raise BallotFileError(cause, batch[-1][0])
            by_column = zip_longest(*(cells for _, cells in batch), fillvalue="")
            for column, cells in zip(self.columns, by_column, strict=False):
                if len(column.values) < SAMPLE:
                    column.values.update(filter(None, cells))
        self._drop_footer()
        self.sample = list(islice(self.rows(), min(SAMPLE, 100_000 // (len(self.columns) or 1))))

    def _keep_lone_rows(self, batch: list[Row]) -> None:
        above = self.last_rows[-1][0] if self.last_rows else batch[0][0]
        for line, cells in batch:
            if len(cells) - cells.count("") == 1 and len(self.lone_rows) < SAMPLE:
                text = max(cells)
                if any(map(str.isalpha, text)) and len(self.lone_rows.get(text, ())) < _REPEATS:
                    self.lone_rows.setdefault(text, []).append((line, cells))
                    if line > above + 1:
                        self.below_a_gap.add(line)
            above = line

    def _is_ballot(self, row: Row) -> bool:
        line, cells = row
        if line in self._left_out:
            return False
        if cells[0][:4] in ("----", "====", "____", "****") and is_rule(cells):
            self.leave_out(line, "is a ruled line")
        elif self.headed and self._repeats_header(cells):
            self.leave_out(line, "repeats the header")
        elif not self._totals.isdisjoint(cells) and _is_totals(filled(cells)):
            self.leave_out(line, "holds totals")
        return line not in self._left_out

    def _repeats_header(self, cells: list[str]) -> bool:
        if cells[0].casefold() != self.header_cells[0].casefold():
            return False
        return list(map(name_key, filled(cells))) == self._header and not all(
            map(str.isdigit, self._header)
        )

    def leave_out(self, line: int, reason: str) -> None:
        self._left_out.add(line)
        if not reason:
            return
        self._noted += 1
        if self._noted <= 10:
            self.notes.append(f"Line {line} {reason} and was left out.")
        elif self._noted == 11:
            self.notes.append("More lines of that kind were left out.")

    def _drop_footer(self) -> None:
        if len(self.last_rows) < 2:
            return
        line, cells = self.last_rows[-1]
        first, *others = filled(cells)
        column = self.columns[cells.index(first)]
        if column.values[first] > 1 or not all(map(FIGURE.fullmatch, others)):
            return
        among_numbers = not others and column.numeric and len(first.split()) > 2
        if _FOOTER.match(first) or among_numbers or first == "```":
            self.take_out([(line, cells)], f"is a closing remark, {quoted(first)},")

    def is_left_out(self, line: int) -> bool:
        return line in self._left_out

    def take_out(self, rows: Iterable[Row], reason: str = "") -> list[int]:
        """Leave out rows that the first pass took for ballots. With a reason, they get notes."""
        lines = []
        for line, cells in rows:
            if self.is_left_out(line):
                continue
            lines.append(line)
            self.leave_out(line, reason)
            for column, cell in zip(self.columns, cells, strict=False):
                column.values[cell] -= 1
                if column.values[cell] <= 0:
                    del column.values[cell]
        self.size -= len(lines)
        if self.last_rows and self.is_left_out(self.last_rows[-1][0]):
            self.last_rows = []
        self.sample = [row for row in self.sample if not self.is_left_out(row[0])]
        return lines


def _header_of_rankings(top: list[Row]) -> int:
    """Which of the top rows is the header. Above one or two columns, a title passes for it.

    The true one has a cell that speaks of a ranking, is named on no ballot, and has rankings below.
    """
    if sum(map(is_known, top[0][1])) > 1:
        return 0
    for at, (_, cells) in enumerate(top[1:10], 1):
        if any(cell.endswith(";") or ">" in cell for cell in cells):
            break
        for index, cell in enumerate(cells[:20]):
            if announces_ranking(cell) and ";" not in cell:
                below = [name_key(row[index]) for _, row in top[at + 1 :] if index < len(row)]
                rankings = sum(";" in value or ">" in value for value in below)
                if 2 * rankings > len(below) and not any(name_key(cell) in v for v in below):
                    return at
    return 0


def _is_totals(cells: list[str]) -> bool:
    return cells[0] in _TOTALS and all(map(FIGURE.fullmatch, cells[1:]))
