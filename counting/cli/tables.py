"""Prints a table of rounds, in blocks of columns where it is wider than the terminal."""

import re
from collections.abc import Iterable, Sequence
from string import ascii_uppercase
from typing import Any

from counting.cli import terminal
from counting.cli.terminal import counted, say
from counting.errors import CountingError
from counting.methods.tables import Action, Figure, Heading, Line, Table, Verb
from counting.table import Column, Mark, exact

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


def choose_rounds(text: str | None, rounds: int, unfolded: int, ending: int) -> list[int]:
    """The rounds that --rounds names: "all", or numbers and ranges such as "3,10-12".

    Without it, that is all of up to `unfolded` rounds, and otherwise the last `ending`.
    """
    every = range(1, rounds + 1)
    if text is None:
        return list(every if rounds <= unfolded else every[-ending:])
    if text == "all":
        return list(every)
    chosen: set[int] = set()
    for part in text.split(","):
        if not (found := re.fullmatch(r"\s*([0-9]{1,9})(?:-([0-9]{1,9}))?\s*", part)):
            raise CountingError(f"--rounds takes “all” or numbers such as 3,10-12, not “{text}”.")
        first, last = sorted((int(found[1]), int(found[2] or found[1])))
        if first not in every or last not in every:
            raise CountingError(
                f"That count has {counted(rounds, 'round')}, "
                f"so no round {last if first in every else first}."
            )
        chosen.update(range(first, last + 1))
    return sorted(chosen)


def table_json(table: Table, names: Sequence[str]) -> list[dict[str, Any]]:
    """The rows with their exact figures, as text such as "4005/134". Cells of 0 are left out."""

    def column(heading: Heading) -> dict[str, Any]:
        if not isinstance(heading, Column):
            return {"figure": heading.value}
        rank = {"rank": heading.rank} if heading.rank else {}
        return {"candidate": names[heading.candidate], **rank}

    return [
        {
            "row": line.label,
            "cells": [
                {**column(heading), "value": exact(line.cells[heading])}
                for heading in table.headings
                if line.cells.get(heading)
            ],
            "actions": [
                {"action": verb.value, "who": list(map(column, who)), "by_lot": by_lot}
                for verb, who, by_lot in line.actions
            ],
        }
        for line in table.lines
    ]
