"""Turns a table and its layout into ballots. It guesses nothing."""

import ast
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile
from typing import Any

from counting.ballots import Ballots, BallotTally, Rank, name_order, names_at
from counting.errors import BallotFileError
from counting.files import names as naming
from counting.files.layouts import words
from counting.files.layouts.layout import LIST, Kind, Layout, Role
from counting.files.layouts.words import key_of, tidy
from counting.files.numbers import OVERVOTE_WORDS, SKIPPED_WORDS, add_ballot, read_weight
from counting.files.tables import Row, Table, extent, filled
from counting.files.text import OPEN_END
from counting.files.wording import quoted, some
from counting.limits import MAX_CANDIDATES

Group = tuple[str, ...]  # the names at one rank, as the table spells them
Cast = tuple[int, int, Sequence[Group]]  # a ballot's line, weight and ranks
OVERVOTE: Group = ("",)
_TITLE, _HEADER = "as a title", "as part of the header"


class Reader:
    """Reads once. Afterwards `left_out` has the lines that did not count, by the reason."""

    def __init__(self, table: Table, layout: Layout, notes: Iterable[str] = ()) -> None:
        self.table, self.layout = table, layout
        self.notes = dict.fromkeys(notes)
        self.left_out: defaultdict[str, list[int]] = defaultdict(list)
        top = dict(takewhile(lambda row: row[0] <= layout.header_row, table.rows()))
        self.header = top.get(layout.header_row, [])
        self._unranked = set(map(key_of, layout.unranked))
        self._unread: set[int] = set()
        self._names_in = lru_cache(maxsize=100_000)(self._split)
        self._ranks_in = lru_cache(maxsize=4096)(self._numbers)

    def label(self, index: int) -> str:
        return words.column_label(index, "".join(self.header[index : index + 1]))

    def read(self) -> Ballots:
        listed = self.layout.having(Role.CANDIDATE).values()
        tally = _NamedTally([use.name for use in listed])
        for line, weight, groups in self.rankings():
            tally.add_groups(line, weight, groups)
        if self.left_out and not tally.total:
            raise BallotFileError("No ballot is left: none of the rows counts.")
        notes = [*self.table.notes, *self._notes_on_rows(), *self.notes]
        names = tally.settle_names(notes)
        marked = {use.name for use in listed if use.withdrawn}
        if not listed:
            marked = set(filter(words.WITHDRAWN.search, names))
            for name in (name for name in names if key_of(name) in words.NO_CHOICE):
                notes.append(f"{quoted(name)} is a candidate: it is not listed as unranked.")
        notes += [f"{quoted(name)} was read as withdrawn." for name in sorted(marked)]
        ballots = tally.finish(names, withdrawn=map(names.index, marked), title=self.layout.title)
        near = [] if listed else naming.near_name_notes(ballots)
        return replace(ballots, notes=(*notes, *near))

    def _notes_on_rows(self) -> Iterator[str]:
        for reason, lines in self.left_out.items():
            if reason == _TITLE:
                yield f"Everything down to line {lines[-1]} was read as a title."
            elif reason == _HEADER and len(lines) <= words.HEADER_ROWS:
                yield from (f"Line {n} goes on with the header and was left out." for n in lines)
            else:
                where = f"{len(lines):,} rows, on lines" if lines[1:] else "line"
                shown = some(list(map(str, lines)))
                yield f"Left out, and not in the total, {reason}: {where} {shown}."
        if unread := [self.label(index) for index in sorted(self._unread)]:
            yield f"Not read: {some(unread)}."
        for index in self.layout.having(Role.WEIGHT):
            yield f"Each row stands for as many ballots as {self.label(index)} says."
        if self.layout.best == "high":
            yield "The highest number was read as the first choice."
        if self.table.open_end:
            yield OPEN_END

    def rankings(self) -> Iterator[Cast]:
        layout = self.layout
        layout.check()
        for number, use in layout.columns.items():
            found = "".join(self.header[number - 1 : number])
            if use.heading and self.header and key_of(use.heading) != key_of(found):
                cause = f"The layout has {quoted(use.heading)} for column {number}"
                raise BallotFileError(f"{cause}, but the table {quoted(found)}.", layout.header_row)
        if layout.kind is Kind.CHOICES:
            yield from self._choices()
            return
        ranks = [i for _, i in sorted((u.rank, i) for i, u in layout.having(Role.RANK).items())]
        named: dict[int, Group] = {i: (u.name,) for i, u in layout.having(Role.CANDIDATE).items()}
        (at,) = layout.having(Role.RANKING) or layout.having(Role.OVERVOTE) or [None]
        for line, weight, cells in self._rows():
            if ranks:
                yield line, weight, [self._names_in(cells[index]) for index in ranks]
            elif named:
                marks = [(r, n) for i, n in named.items() for r in self._at(cells, i, line)]
                if at is not None:
                    marks += [(rank, OVERVOTE) for rank in self._at(cells, at, line) if rank]
                if marks and max(marks)[0] > len(named) and layout.best == "low":
                    self.notes["Some ranks go past the number of candidates."] = None
                yield line, weight, self._in_order(marks)
            elif at is not None:
                yield line, weight, self._ranking(cells[at], line)

    def _rows(self) -> Iterator[tuple[int, int, list[str]]]:
        """The line, weight and cells of each row that counts."""
        layout, width = self.layout, max(len(self.header), *self.layout.columns)
        conditions = [
            (index, set(map(key_of, use.leave_out)), set(map(key_of, use.count_only)))
            for index, use in layout.having(Role.CONDITION).items()
        ]
        read = {number - 1 for number, use in layout.columns.items() if use.role != Role.NOTHING}
        idle = set(range(width)) - read
        (weighs,) = layout.having(Role.WEIGHT) or [None]
        for line, cells in self.table.rows():
            if line < layout.first_ballot or line in layout.leave_out:
                self._pass_over((line, cells))
                continue
            if any(cells[width:]):
                cause = f"This row has {extent(cells)} cells, but the table has {width} columns."
                raise BallotFileError(f"{cause} A name with the delimiter needs quotes.", line)
            cells += [""] * (width - len(cells))
            for index, never, only in conditions:
                if (key := key_of(cells[index])) in never or (only and key not in only):
                    self.left_out[f"because of what {self.label(index)} says"].append(line)
                    break
            else:
                if idle:
                    self._unread.update(index for index in idle if cells[index])
                    idle -= self._unread
                yield line, 1 if weighs is None else read_weight(cells[weighs], line), cells

    def _pass_over(self, row: Row) -> None:
        line, first = row[0], filled(row[1])[0]
        if line >= self.layout.first_ballot:
            if (text := self.layout.leave_out[line]) and key_of(text) != key_of(first):
                cause = f"The layout leaves out {quoted(text)} here, but finds {quoted(first)}."
                raise BallotFileError(cause, line)
            self.left_out["as no ballot"].append(line)
        elif line != self.layout.header_row:
            self.left_out[_HEADER if 0 < self.layout.header_row < line else _TITLE].append(line)

    def _choices(self) -> Iterator[Cast]:
        ids = list(self.layout.having(Role.BALLOT))
        (rank,), (choice,) = self.layout.having(Role.RANK_NUMBER), self.layout.having(Role.CHOICE)
        # Millions of marks wait here until the last row, so equal ones share their memory.
        marks: dict[tuple[int, Group], tuple[int, Group]] = {}
        ballots: dict[str, list[Any]] = {}
        unranked: set[Group] = set()
        for line, weight, cells in self._rows():
            identity = [cells[index] for index in ids]
            if not any(identity):
                raise BallotFileError(f"This row has nothing under {self.label(ids[0])}.", line)
            own = ballots.setdefault("\0".join(identity), [line, weight])
            if own[1] != weight:
                raise BallotFileError(f"This ballot had another weight on line {own[0]}.", line)
            names, numbers = self._names_in(cells[choice]), self._at(cells, rank, line)
            own += [marks.setdefault((number, names), (number, names)) for number in numbers]
            if names and not numbers:  # Some exports list every candidate for every ballot.
                unranked.add(names)
                self.notes["A name without a rank was read as not ranked."] = None
        yield from ((0, 0, [names]) for names in unranked)
        for line, weight, *own in ballots.values():
            yield line, weight, self._in_order(own)

    def _ranking(self, cell: str, line: int) -> list[Group]:
        if not cell or (len(cell) < words.LONGEST_WORD and self._is_gap(cell)):
            return []
        if (parts := parts_of(cell, self.layout.separator)) is None:
            raise BallotFileError(f'{quoted(cell)} is not a list such as ["Ann", "Bo"].', line)
        if not self.layout.numbered:
            return [sum(map(self._names_in, part), ()) for part in parts]
        marks = []
        for entry in filter(self._names_in, (entry for part in parts for entry in part)):
            if not (found := words.numbered_name(entry)):
                raise BallotFileError(f"{quoted(entry)} is not a name with its rank.", line)
            marks.append((found[0], self._names_in(found[1])))
        return self._in_order(marks)

    def _in_order(self, marks: Iterable[tuple[int, Group]]) -> list[Group]:
        by_rank: dict[int, Group] = {}
        for rank, names in marks:
            by_rank[rank] = by_rank.get(rank, ()) + names
        order = sorted(by_rank, reverse=self.layout.best == "high")
        skips = order and self.layout.best == "low" and order[-1] - min(order[0], 1) >= len(order)
        gap: list[Group] = [()] if skips else []  # One is enough to report the ballot.
        return gap + [by_rank[rank] for rank in order]

    def _at(self, cells: list[str], index: int, line: int) -> Sequence[int]:
        if (ranks := self._ranks_in(cells[index])) is None:
            cause = f"{quoted(cells[index])} under {self.label(index)} is not a rank."
            raise BallotFileError(cause, line)
        return ranks

    def _numbers(self, cell: str) -> Sequence[int] | None:
        ranks = () if self._is_gap(cell) else words.rank_numbers(cell)
        return ranks and [rank for rank in ranks if not self._is_gap(str(rank))]

    def _split(self, cell: str) -> Group:
        parts = [cell]
        if cell not in self.layout.whole_names and not self._is_gap(cell):
            mark = next((mark for mark in self.layout.equal if mark in cell), None)
            parts = [part.strip() for part in cell.split(mark)] if mark else parts
        names = (part for part in parts if not self._is_gap(part))
        return tuple("" if key_of(name) in OVERVOTE_WORDS else name for name in names)

    def _is_gap(self, cell: str) -> bool:
        key = key_of(cell)
        if cell and key in self._unranked:
            self.notes[f"{quoted(tidy(cell))} was read as no choice."] = None
        return key in self._unranked or key in SKIPPED_WORDS


def parts_of(cell: str, separator: str) -> list[list[str]] | None:
    """What stands at each rank of a ranking in one cell. None for a broken list."""
    if separator != LIST:
        return [[part.strip()] for part in cell.split(None if separator == " " else separator)]
    if not words.BRACKETED.fullmatch(cell):
        return None
    for parse in json.loads, ast.literal_eval:  # Python writes ['Ann', 'Bo'].
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            items = parse(f"[{cell[1:-1]}]")
            ranks = [item if isinstance(item, list) else [item] for item in items]
            if all(isinstance(name, str | int | None) for rank in ranks for name in rank):
                return [[str(name).strip() for name in rank if name is not None] for rank in ranks]
    if re.search(r"""[\[\]{}]|(^|,) *['"]""", cell[1:-1]):
        return None
    return parts_of(cell[1:-1], ",")


class _NamedTally(BallotTally):
    """Numbers the names as they come. Unless they are listed, spellings of a name are one."""

    def __init__(self, listed: Sequence[str]) -> None:
        super().__init__()
        self._listed = list(dict.fromkeys(listed))
        naming.check_candidates(len(self._listed), None)
        self._numbers = {name: number for number, name in enumerate(self._listed)}
        self._ranks: dict[Group, Rank] = {}
        self._times = Counter[Group]()

    def add_groups(self, line: int, weight: int, groups: Sequence[Group]) -> None:
        self._times.update(groups)
        try:
            ranks, overvote = [self._ranks[group] for group in groups], False
        except KeyError:
            every = [self._rank(group, line) for group in groups]
            ranks = every[: next((at for at, group in enumerate(groups) if "" in group), None)]
            overvote = len(ranks) < len(every)
        while ranks and ranks[-1] == ():
            ranks.pop()
        add_ballot(self, line, weight, ranks, overvote=overvote)

    def _rank(self, group: Group, line: int) -> Rank:
        keys = [name if self._listed else key_of(name) for name in group if name]
        numbers = tuple(self._numbers.setdefault(key, len(self._numbers)) for key in keys)
        if len(self._numbers) > MAX_CANDIDATES:
            cause = f"The ballots name more than {MAX_CANDIDATES} candidates, the limit."
            raise BallotFileError(cause, line)
        for name in () if self._listed else group:
            if "\n" in name and re.search("[,;\t]", name):  # Stray quotation marks joined rows.
                raise BallotFileError(f"{quoted(name)} cannot be read as a name.", line)
        rank = numbers[0] if len(numbers) == 1 else numbers
        return rank if "" in group else self._ranks.setdefault(group, rank)

    def settle_names(self, notes: list[str]) -> list[str]:
        """The candidates in their order. The ballots are renumbered to it."""
        names = self._listed
        if not names:
            spellings = {key: Counter[str]() for key in self._numbers}
            for group, times in self._times.items():
                for name in filter(None, group):
                    spellings[key_of(name)][tidy(name)] += times
            shown = [naming.usual_spelling(forms, notes) for forms in spellings.values()]
            names = sorted(shown, key=name_order)
            new: dict[Rank, Rank] = dict(enumerate(map(names.index, shown)))
            for tied in {r for ranking in self._weights for r in ranking if r not in new}:
                new[tied] = tuple(sorted(names.index(shown[c]) for c in names_at(tied)))
            before, self._weights = self._weights, Counter()
            while before:
                ranking, weight = before.popitem()
                self._weights[tuple(map(new.__getitem__, ranking))] = weight
        for name in names:
            naming.check_name(name, None)
        return names
