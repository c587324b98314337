"""A first pass over a table: its headings, what each column holds, and the rows to leave out."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, zip_longest

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files.layouts.headings import (
    TOTALS,
    announces_ranking,
    is_bookkeeping,
    is_known,
    is_weight,
    words_of,
)
from counting.files.layouts.sub_headings import is_rule, sub_headings
from counting.files.names import clean
from counting.files.questions import Answers, ask, ask_if_complete
from counting.files.tables import Row, Table, extent, filled, split_header
from counting.files.text import OPEN_END, quoted, whole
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
_FIGURE = re.compile(r"[0-9][0-9.,% ]*")
_FOOTER = re.compile(r"(totals?|exported|generated|printed|source|notes?|end of)\b.", re.IGNORECASE)


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    values: Counter[str] = field(default_factory=Counter)  # without the empty cells

    @property
    def label(self) -> str:
        return quoted(self.heading) if self.heading else f"column {self.index + 1}"

    @property
    def key(self) -> str:
        """How an answer names this column."""
        return short(self.heading) or f"column-{self.index + 1}"

    @cached_property
    def words(self) -> list[str]:
        return words_of(self.heading)

    @cached_property
    def bookkeeping(self) -> bool:
        return is_bookkeeping(self.heading)

    def share(self, test: Callable[[str], object]) -> float:
        """Which part of the filled cells passes the test."""
        passing = sum(times for value, times in self.values.items() if test(value))
        return passing / (self.values.total() or 1)

    @cached_property
    def numeric(self) -> bool:
        return self.share(_FIGURE.fullmatch) > 0.5

    @cached_property
    def serial(self) -> bool:
        """Whether it counts 1, 2, 3 down the rows."""
        numbers = [whole(value) for value in self.values]
        if len(numbers) < 2 or numbers[0] is None or len(numbers) < self.values.total():
            return False
        return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


@dataclass(frozen=True)
class Reading:
    """One way in which a table could hold ballots."""

    sheet: "Sheet"
    key: str
    label: str
    read: Callable[[Answers], Ballots]
    sure: bool = True  # if not, it is put as a question even where it is the only one


class Sheet:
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
        self._first = self.line + 1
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
            for line in sub_headings(headings, [row for row in rows if row[0] >= self._first]):
                self.leave_out(line, "goes on with the header")
        # Sum and Mean are surnames too. They are taken for such if they stand among other names.
        named = (cells for _, cells in rows if cells != self.header_cells)
        self._totals = _TOTALS.difference(*(c for c in named if not _is_totals(filled(c))))
        self._last: list[Row] = []
        self._lengths: Counter[int] = Counter()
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
            if row[0] >= self._first and row[0] not in self._left_out:
                if len(row[1]) < width:
                    row[1].extend([""] * (width - len(row[1])))
                yield row

    def _join_headings(self, headings: list[str], below: list[Row]) -> list[str]:
        """Survey services put the question in one row and its candidates in the next."""
        if len(below) > 1 and below[1][1][0].startswith('{"ImportId"'):  # Qualtrics
            self._first = below[1][0] + 1
            return below[0][1]
        if len(below) < 2 or below[0][1][0]:
            return headings
        line, parts = below[0]
        headings = headings + [""] * (len(parts) - len(headings))
        later = {cell for _, cells in below[1:] for cell in cells if whole(cell) is None}
        under_nothing = [part for above, part in zip(headings, parts, strict=False) if not above]
        if not any(under_nothing) or any(p in later or whole(p) is not None for p in filled(parts)):
            return headings
        self._first, question = line + 1, ""
        for index, part in enumerate(parts):
            question = headings[index] or question
            if part and not part.endswith("Response"):  # SurveyMonkey's word for a lone answer
                headings[index] = f"{question} [{part}]"
        return headings

    def _take_back_titles(self, rows: Iterable[Row]) -> None:
        """Without a header, short ballots at the top look like titles."""
        seen = {name_key(cell) for _, cells in rows for cell in cells if cell}
        self._first = self.line
        for at, (line, cells) in enumerate(self.titles):
            above_heading = any(announces_ranking(c[0]) for _, c in self.titles[at + 1 :])
            shares_names = not seen.isdisjoint(map(name_key, cells))
            if shares_names or (len(filled(cells)) > 1 and not above_heading):
                self._first, self.titles = line, self.titles[:at]
                break

    def _survey(self) -> None:
        rows = (row for row in self.table.rows() if row[0] >= self._first and self._is_ballot(row))
        while batch := list(islice(rows, 500)):
            self.size += len(batch)
            self._keep_lone_rows(batch)
            self._last = (self._last + batch)[-2:]
            self._lengths.update(len(cells) for _, cells in batch)
            width = min(max(self._lengths), MAX_COLUMNS)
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
        above = self._last[-1][0] if self._last else batch[0][0]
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
        if len(self._last) < 2:
            return
        line, cells = self._last[-1]
        first, *others = filled(cells)
        column = self.columns[cells.index(first)]
        if column.values[first] > 1 or not all(map(_FIGURE.fullmatch, others)):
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
        if self._last and self.is_left_out(self._last[-1][0]):
            self._last = []
        self.sample = [row for row in self.sample if not self.is_left_out(row[0])]
        return lines

    def check_shape(self, answers: Answers) -> None:
        """Refuse rows that have slipped sideways, and ask about a last row that is not whole."""
        width = len(self.header_cells)
        regular = self.headed and self._lengths[width] >= max(1, self.size - self.size // 10 - 1)
        beyond = [c for c in self.columns if c.index >= width and c.values and not c.heading]
        if self.headed and (beyond or (regular and max(self._lengths) > width)):
            for line, cells in self.table.rows():
                if line < self._first or len(cells) <= width or line in self._left_out:
                    continue
                if beyond and extent(cells) > width:
                    raise BallotFileError(
                        f"This row has {extent(cells)} cells, but the header has {width}. "
                        "A name that holds the separator needs quotation marks around it.",
                        line,
                    )
                if not beyond:
                    self.notes.append(f"Line {line} has more separators than the header. Check it.")
                    break
        if self.table.open_end and self._last:
            line, cells = self._last[-1]
            if self._is_cut(cells, regular and self._lengths[width] == self.size - 1):
                ask_if_complete(answers, "a row", line)
            self.notes.append(OPEN_END)

    def _is_cut(self, cells: list[str], others_are_full: bool) -> bool:
        if others_are_full and len(cells) < len(self.header_cells):
            return True
        end = name_key(cells[-1])
        if not end or end.isdigit() or end.endswith(";"):
            return False
        values = Counter[str]()
        for column in self.columns:
            for value, times in column.values.items():
                values[name_key(value)] += times
        # "Ann > Bo" is a whole ranking, though another goes on. "Ann > B" is none.
        rests = (value[len(end) :].lstrip() for value in values if value.startswith(end))
        longer = (rest and rest[0] not in ">;=" for rest in rests)
        return values[end] == 1 and not self.columns[len(cells) - 1].bookkeeping and any(longer)

    def ask_about_last_row(self, answers: Answers, doubtful: Callable[[list[str]], bool]) -> None:
        if len(self._last) < 2:
            return
        line, cells = self._last[-1]
        if not doubtful(cells) and not self._is_sum_of_weights(cells):
            return
        choices = {"last-row:ballot": "It is a ballot", "last-row:remark": "Leave it out"}
        question = f"The last row, {quoted(', '.join(filled(cells)))}, may be totals or a remark."
        if ask(answers, question, choices, line) == "last-row:remark":
            self.take_out([(line, cells)], "is no ballot")

    def _is_sum_of_weights(self, cells: list[str]) -> bool:
        first, *others = filled(cells)
        column = self.columns[cells.index(first)]
        if others or not is_weight(column.heading):
            return False
        total = sum((whole(value) or 0) * times for value, times in column.values.items())
        return total == 2 * (whole(first) or 0)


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
    return cells[0] in _TOTALS and all(map(_FIGURE.fullmatch, cells[1:]))


def short(text: str) -> str:
    """Text from the file as part of an answer's key, fit to be typed on a command line."""
    return "-".join(re.findall(r"\w+", clean(text[:300])))[:40].strip("-")


def span(columns: list[Column]) -> str:
    if len(columns) == 1:
        return columns[0].label
    return f"{columns[0].label} to {columns[-1].label}"
