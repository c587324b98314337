"""A first look at a table: its header, what each column holds, and the proposal as it grows."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, zip_longest

from counting.errors import BallotFileError
from counting.files.layouts import words
from counting.files.layouts.layout import Layout, Role, Use
from counting.files.layouts.tools import fits, tool_of
from counting.files.layouts.words import FIGURE, is_known, key_of, ranks_in
from counting.files.names import clean
from counting.files.numbers import OVERVOTE_WORDS, whole
from counting.files.tables import Row, Table, filled, split_header
from counting.files.wording import Answers, ask, short
from counting.limits import MAX_COLUMNS, MAX_TABLE_CELLS

SAMPLE = 2_000  # rows by which a table is judged, and different values kept for each column
TOP = 300  # rows in which to find the header, and to try columns as a ranking
# Shares of rows or cells. Voters make slips, so no rule asks for all of them.
HALF, CLEARLY, NEARLY_ALL = 0.5, 0.7, 0.9
FEW, MANY = 4, 20  # Up to FEW rows fall into any pattern by chance; MANY rows hardly do.

_RULE = re.compile(r"[-=_*:+| ]{3,}")
_HINT = re.compile(
    r"(?i)[(\[<][^,]*[)\]>]|required|optional|text|string|int(eger)?|numeric|(dd|mm|yyyy|hh)[-./:].*"
)
_FIGURES = re.compile(r"(?i)[0-9][-0-9.,:/ T+Z]*(?:[ap]m.*)?")
_CODE = re.compile(r"[^\W\d]\S*[0-9]( [0-9]+)?\]?")


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    own: bool = False  # The tool that wrote the file keeps its books here.
    ignored: bool = False  # The user said so.
    values: Counter[str] = field(default_factory=Counter)  # without the empty cells
    use: Use = field(default_factory=Use)

    def __post_init__(self) -> None:
        self.label = words.column_label(self.index, self.heading)
        self.key = short(self.heading) or f"column-{self.index + 1}"  # its name in an answer
        self.words = words.words_of(self.heading)
        self.bookkeeping = self.own or words.is_bookkeeping(self.heading)

    def share(self, test: Callable[[str], object]) -> float:
        """Which part of the filled cells passes the test."""
        passing = sum(times for value, times in self.values.items() if test(value))
        return passing / (self.values.total() or 1)

    @cached_property
    def numeric(self) -> bool:
        return self.share(FIGURE.fullmatch) > HALF

    @cached_property
    def holds_names(self) -> bool:
        return bool(self.values) and self.share(ranks_in) < HALF and not self.numeric

    @cached_property
    def serial(self) -> bool:
        """Whether it counts 1, 2, 3 down the rows."""
        numbers = [whole(value) for value in self.values]
        if len(numbers) < 2 or numbers[0] is None or len(numbers) < self.values.total():
            return False
        return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


class Sheet:
    """`header_row` is 0 if every row is a ballot, and None if it has to be found."""

    def __init__(self, table: Table, answers: Answers, header_row: int | None = None) -> None:
        self.table, self.answers, self.headed = table, answers, header_row != 0
        titles, header, below = split_header(table, is_known)
        top, at = [*titles, header, *islice(below, TOP)], len(titles)
        if header_row:
            at = next((at for at, row in enumerate(top) if row[0] >= header_row), len(top) - 1)
        else:
            at = at + _header_of_rankings(top[at:]) if self.headed else _first_ballot(top, at)
        self.line, self.header = top[at]
        self.tool = tool_of(self.header if self.headed else [])
        rows, headings, first = top[at + 1 :], list[str](), self.line
        if self.headed:
            headings, taken = self._headings([cells for _, cells in rows])
            first = rows[taken - 1][0] + 1 if taken else first + 1
        self.columns = [Column(index, " ".join(h.split())) for index, h in enumerate(headings)]
        for column, cell in zip(self.columns, self.header, strict=False):
            if fits(self.tool.signs, cell) or fits(self.tool.own, cell):
                column.own = column.bookkeeping = True
        title = clean(filled(top[0][1])[0])[:200] if at else ""
        self.settings = Layout(encoding=table.encoding, delimiter=table.delimiter, sheet=table.name)
        self.state(title=title, header_row=self.line if self.headed else 0, first_ballot=first)
        self.notes, self.size = list[str](), 0
        self.last: Row | None = None
        self.sample: list[Row] = []
        self._gone: set[int] = set()
        self._survey([cells for _, cells in rows])

    def state(self, **settings: object) -> None:
        self.settings = replace(self.settings, **settings)  # type: ignore[arg-type]

    def layout(self) -> Layout:
        cells = zip_longest(self.columns, self.header if self.headed else [], fillvalue="")
        uses = [replace(c.use, heading=cell) for c, cell in cells if isinstance(c, Column)]
        return replace(self.settings, columns=dict(enumerate(uses, 1)))

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.use.role in roles]

    def ask(
        self, question: str, choices: Mapping[str, str], line: int = 0, default: str | None = None
    ) -> str:
        return ask(self.answers, question, choices, line or self.line, default)

    def rows(self) -> Iterator[Row]:
        """The rows of ballots, each at least as long as there are columns."""
        for line, cells in self.table.rows():
            if line >= self.settings.first_ballot and line not in self._gone:
                yield line, cells + [""] * (len(self.columns) - len(cells))

    def take_out(self, rows: Iterable[Row], *, by_condition: bool = False) -> None:
        for line, cells in rows:
            self._gone.add(line)
            self.size -= 1
            if not by_condition:
                self.settings.leave_out[line] = filled(cells)[0]
            for column, cell in zip(self.columns, cells, strict=False):
                column.values[cell] -= 1
                if column.values[cell] <= 0:
                    del column.values[cell]
        self.sample = [row for row in self.sample if row[0] not in self._gone]
        self.last = None if self.last and self.last[0] in self._gone else self.last

    def _headings(self, below: list[list[str]]) -> tuple[list[str], int]:
        """The wording of each column, and how many rows below the header belong to it."""
        headings, taken = list(self.header), 0
        if len(below) > 1 and _is_wording(self.header, below, self.tool.wording_below):
            headings, taken = below[0], 2 if below[1][0].startswith('{"ImportId"') else 1
        elif len(below) > 1 and _names_under_questions(self.header, below):
            headings += [""] * (len(below[0]) - len(headings))
            question, taken = "", 1
            for index, part in enumerate(below[0]):
                question = headings[index] or question
                if part and not part.endswith("Response"):  # SurveyMonkey's for a lone answer
                    headings[index] = f"{question} [{part}]"
        while taken < min(words.HEADER_ROWS, len(below) - 1):
            if not _is_sub_heading(headings, below[taken], below[taken + 1 :]):
                break
            taken += 1
        return headings, taken

    def _survey(self, top: list[list[str]]) -> None:
        # Sum and Mean are surnames too. They are taken for such if they stand among other names.
        names = (cell for cells in top if not _is_totals(cells) for cell in cells)
        surnames = set(names).difference(self.header) if self.headed else set(names)
        rows = (row for row in self.rows() if self._is_ballot(row, surnames))
        while batch := list(islice(rows, TOP)):
            self.size += len(batch)
            self.last = batch[-1]
            width = 0 if self.headed else min(max(len(cells) for _, cells in batch), MAX_COLUMNS)
            self.columns += [Column(index, "") for index in range(len(self.columns), width)]
            if self.size * len(self.columns) > MAX_TABLE_CELLS:
                cause = f"The table has more than {MAX_TABLE_CELLS:,} cells, the limit."
                raise BallotFileError(cause, batch[-1][0])
            by_column = zip_longest(*(cells for _, cells in batch), fillvalue="")
            for column, cells in zip(self.columns, by_column, strict=False):
                if len(column.values) < SAMPLE:
                    column.values.update(filter(None, cells))
        self.sample = list(islice(self.rows(), min(SAMPLE, 100_000 // (len(self.columns) or 1))))
        keys = Counter(column.key for column in self.columns)  # Long questions begin alike.
        for c in self.columns:
            ends = (short(name) for name in re.split(r"\[|\(| - |: |!!", c.heading)[1:][-1:])
            given = {c.heading, f"column-{c.index + 1}", *ends, *[c.key] * (keys[c.key] == 1)}
            c.ignored = sum(f"ignore:{name}" in self.answers for name in given) > 0

    def _is_ballot(self, row: Row, surnames: set[str]) -> bool:
        """Ruled lines, totals and the header again are left out unasked."""
        line, cells = row
        first = next(filter(None, cells))
        ruled = first[:4] in ("----", "====", "____", "****") and _is_rule(cells)
        if again := self.headed and cells[0].casefold() == self.header[0].casefold():
            header = list(map(key_of, filled(self.header)))
            again = list(map(key_of, filled(cells))) == header and not "".join(header).isdigit()
        if ruled or again or (first not in surnames and _is_totals(cells)):
            self._gone.add(line)
            self.settings.leave_out[line] = first
        return line not in self._gone


def _is_totals(cells: list[str]) -> bool:
    first = next(filter(None, cells)).casefold().removesuffix(":")
    return first in words.TOTALS and all(map(FIGURE.fullmatch, filled(cells)[1:]))


def _is_rule(cells: list[str]) -> bool:
    return all(map(_RULE.fullmatch, filled(cells)))


def _is_figure(cell: str) -> bool:
    return bool(_FIGURES.fullmatch(cell) or ranks_in(cell))


def _names_in(rows: Iterable[list[str]]) -> set[str]:
    return {key_of(part) for cells in rows for cell in cells for part in words.JOINTS.split(cell)}


def _header_of_rankings(top: list[Row]) -> int:
    """Above one or two columns a title passes for the header. The true one speaks of a ranking."""
    for at, (_, cells) in enumerate(top[1:10] if sum(map(is_known, top[0][1])) < 2 else [], 1):
        if any(cell.endswith(";") or ">" in cell for cell in cells):
            break
        for index, cell in enumerate(cells[:MANY]):
            if words.announces_ranking(cell) and ";" not in cell:
                below = [key_of(row[index]) for _, row in top[at + 1 :] if index < len(row)]
                rankings = sum(";" in value or ">" in value for value in below)
                if rankings > len(below) * HALF and not any(key_of(cell) in v for v in below):
                    return at
    return 0


def _first_ballot(top: list[Row], titles: int) -> int:
    """Without a header, short ballots at the top look like titles."""
    seen = _names_in(filled(cells) for _, cells in top[titles:]) - {""}
    for at, (_, cells) in enumerate(top[:titles]):
        heads = any(words.announces_ranking(row[0]) for _, row in top[at + 1 : titles])
        if seen & _names_in([cells]) or (len(filled(cells)) > 1 and not heads):
            return at
    return titles


def _is_wording(header: list[str], below: list[list[str]], expected: bool) -> bool:
    """Whether the header has questions' codes, and the next row what they stand for."""
    texts = filled(below[0])
    if below[1][0].startswith('{"ImportId"'):
        return True
    if len(texts) < 2 or any(_FIGURES.fullmatch(t) and whole(t) is None for t in texts):
        return False
    coded = [index for index, cell in enumerate(header[: len(below[0])]) if _CODE.fullmatch(cell)]
    wording = {key_of(below[0][index]) for index in coded}
    if len(wording) < 2 or wording & (_names_in(below[1:]) | {""}) or any(map(whole, wording)):
        return expected and all(map(is_known, texts[:2])) and not any(map(whole, texts))
    cells = filled([row[index] for row in below[1:] for index in coded if index < len(row)])
    above_ranks = sum(ranks_in(cell) is not None for cell in cells) > len(cells) * HALF
    hints, ranks = any(map(_HINT.fullmatch, wording)), all(map(words.rank_heading, wording))
    return expected or (above_ranks and any(map(ranks_in, cells)) and not hints) or ranks


def _names_under_questions(header: list[str], below: list[list[str]]) -> bool:
    """Whether a question spans several columns, and the next row has its candidates."""
    later = {cell for cells in below[1:3] for cell in cells}
    spans = any(part and not above for above, part in zip_longest(header, below[0]))
    fresh = not any(part in later or whole(part) is not None for part in filled(below[0]))
    return spans and fresh and not below[0][0]


def _is_sub_heading(headings: list[str], cells: list[str], below: list[list[str]]) -> bool:
    """Units, hints, parties or a translation: they have nothing in common with the ballots."""
    later, texts = _names_in(below), filled(cells)
    if _is_rule(cells):
        return later.isdisjoint(texts)
    later |= words.BLANKS | words.NO_VOTE | OVERVOTE_WORDS
    misplaced = []  # the headings under which this row has a word, and the ballots have figures
    for index, (heading, cell) in enumerate(zip_longest(headings, cells, fillvalue="")):
        column = filled([row[index] for row in below if index < len(row)])
        figures = sum(map(_is_figure, column)) > len(column) * HALF
        if set(texts) == {"-"}:  # Even a blank ballot has its id, time or weight.
            if figures and words.is_bookkeeping(heading) and len(column) == len(below):
                return True
        elif (figures or not column) if _is_figure(cell) else cell and key_of(cell) in later:
            return False
        elif figures and len(cell) > 1:
            misplaced.append(heading)
    listed = any(words.BRACKETED.fullmatch(cell) for cell in below[0])
    if all(map(_HINT.fullmatch, texts)) and not listed:
        return True
    # A single word may be a vote for Ward, a slip of the pen, or the name of a branch.
    several = len(texts) > 1 and not any(words.JOINTS.search(cell) for cell in texts)
    odd = len(misplaced) > 1 or any(map(words.is_bookkeeping, misplaced))
    return several and (odd or all(map(is_known, texts)))
