"""Prints a table of rounds, in blocks of columns where it is wider than the terminal."""

from collections.abc import Iterable, Sequence
from string import ascii_uppercase

from counting.cli import terminal
from counting.cli.terminal import say
from counting.methods.tables import Action, Figure, Heading, Line, Mark, Table, Verb
from counting.table import Column

FIGURES = {
    Figure.QUOTA: "Quota",
    Figure.NON_TRANSFERABLE: "Non-transferable",
    Figure.BALLOTS: "Ballots",
    Figure.PLACED: "Placed",
    Figure.PRIORITY: "Priority",
}
VERBS = {
    Verb.ELECT: "Elect {}",
    Verb.EXCLUDE: "Exclude {}",
    Verb.PROMOTE: "Promote {}",
    Verb.REDUCE: "Reduce {}",
    Verb.TRANSFER: "Transfer the surplus of {}",
    Verb.NARROW: "Narrow to {}",
    Verb.PLACE: "{} takes the place",
}
MARKS = {Mark.ELECTED: "E: elected.", Mark.PROMOTED: "P: promoted.", Mark.EXCLUDED: "X: excluded."}


class TablePrinter:
    """Names are too long to head columns, so each candidate gets letters, explained in a key."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        short = all(name.isalpha() and len(name) <= 3 for name in names)
        self.letters = names if short else [_letters(c) for c in range(len(names))]

    def print_key(self, candidates: Iterable[int]) -> None:
        if self.letters is not self.names:
            terminal.table(
                ["Key", "Candidate"], [[self.letters[c], self.names[c]] for c in sorted(candidates)]
            )

    def print_table(self, table: Table) -> None:
        columns = [
            [self._heading(heading), *(table.text(line, heading) for line in table.lines)]
            for heading in table.headings
        ]
        labels = ["Round", *(line.label for line in table.lines)]
        blocks = _blocks(columns, terminal.width() - _width(labels) - 20)
        blocks[-1].append(["Actions", *map(self._actions, table.lines)])
        for block in blocks:
            say()
            headers, *rows = zip(labels, *block, strict=True)
            terminal.table(headers, rows, right=range(1, len(block) + (block is not blocks[-1])))
        cells = [cell for line in table.lines for cell in line.cells.values()]
        if marks := [words for mark, words in MARKS.items() if any(c is mark for c in cells)]:
            say(" ".join(marks))

    def _heading(self, heading: Heading) -> str:
        if isinstance(heading, Column):
            return f"{self.letters[heading.candidate]}{heading.rank or ''}"
        return FIGURES[heading]

    def _actions(self, line: Line) -> str:
        return ". ".join(map(self._action, line.actions))

    def _action(self, action: Action) -> str:
        words = VERBS[action.verb].format(", ".join(map(self._heading, action.who)))
        return f"{words} (by lot)" if action.by_lot else words


def _letters(candidate: int) -> str:
    """A to Z, then AA, AB and so on."""
    high, low = divmod(candidate, 26)
    return (_letters(high - 1) if high else "") + ascii_uppercase[low]


def _width(column: Iterable[str]) -> int:
    return max(map(terminal.cells, column)) + len(terminal.GAP)


def _blocks(columns: Iterable[list[str]], room: int) -> list[list[list[str]]]:
    blocks: list[list[list[str]]] = [[]]
    used = 0
    for column in columns:
        if blocks[-1] and used + _width(column) > room:
            blocks.append([])
            used = 0
        blocks[-1].append(column)
        used += _width(column)
    return blocks
