"""`count --explain`: which stage gave a place to its holder, and the rounds behind that."""

import re
from collections.abc import Iterable, Sequence
from string import ascii_uppercase
from typing import Any

from counting.balance.outcome import How
from counting.ballots import Profile
from counting.cli import terminal
from counting.cli.report import MOST_SHOWN, print_placement, protection_words, span, tie_words
from counting.cli.terminal import counted, listed, say
from counting.errors import CountingError
from counting.methods.tables import Action, CountTable, Figure, Heading, Line, Verb, top_down_table
from counting.record import PlaceCount
from counting.result import Result
from counting.rounds import Column, Mark, exact, round_table, rounded

# A place with more rounds than this is folded to its exclusions and its last round.
UNFOLDED_ROUNDS = 12


class Explanation:
    """Why one place of a top-down list went to its holder."""

    def __init__(self, result: Result, profile: Profile, place: int, rounds: str | None) -> None:
        if place > len(result.listed):
            raise CountingError(
                f"The list has {counted(len(result.listed), 'place')}, so no place {place}."
            )
        self.result, self.profile, self.place = result, profile, place
        self.holder = result.listed[place - 1]
        self.placement = result.balanced.placements[place - 1] if result.balanced else None
        self.recount = self.placement.recount if self.placement else None
        # Where a later stage moved the holder, the rounds that matter are those that they won.
        own = next((count for count in result.counts if count.winner == self.holder), None)
        self.counted_place = own.place if own else None
        self.count = self.recount or own or PlaceCount((), (), self.holder, ())
        self.rounds_place = place if self.recount else self.count.place
        elected = result.balanced.elected if result.balanced else result.listed
        self.guarded_place = elected.index(self.holder) + 1 if own else None
        self.numbers = choose_rounds(rounds, len(self.count.decisions), UNFOLDED_ROUNDS, 1)
        self.folded = rounds is None and len(self.numbers) < len(self.count.decisions)

    @property
    def stage(self) -> str:
        if self.placement and (
            self.placement.how != How.COUNTED or self.guarded_place != self.place
        ):
            return "composition"
        if self.count.place != self.place:
            return "guard"
        if not self.count.decisions:
            return "last"
        return "lot" if self.count.decisions[-1].tie else "count"

    def table(self, numbers: Sequence[int]) -> CountTable:
        rounds = [round_table(self.profile, self.result.lot, self.count, n) for n in numbers]
        return top_down_table(self.count, rounds)

    def as_json(self) -> dict[str, Any]:
        return {
            "place": self.place,
            "candidate": self.result.people[self.holder],
            "stage": self.stage,
            "counted_place": self.counted_place,
            "rounds": len(self.count.decisions),
            "rows": table_json(self.table(self.numbers), self.result.candidates),
        }

    def print(self) -> None:
        names = self.result.people
        terminal.heading(f"Place {self.place}: {names[self.holder]}")
        if self.placement and self.result.balanced and self.stage == "composition":
            print_placement(self.placement, self.result, self.result.balanced)
        if self.guarded_place is None:
            say(f"{names[self.holder]} was not in the count.")
            return
        if self.guarded_place != self.count.place and not self.recount:
            which = "this place" if self.stage == "guard" else f"place {self.guarded_place}"
            say(f"The guard gave {which}. The count alone gave place {self.count.place}.")
            low, high = sorted((self.guarded_place, self.count.place))
            for protection in self.result.protections:
                if low <= protection.place <= high:
                    say(protection_words(protection, names))
        say(self._last_round())
        ties = list(self.count.ties())
        for tie in ties[-MOST_SHOWN:]:
            say(f"Tie in {tie_words(tie, names)}")
        if earlier := len(ties[:-MOST_SHOWN]):
            say(f"Before these came {counted(earlier, 'more tie')}. --json lists them all.")
        if self.folded:
            self._print_exclusions()
        if self.numbers:
            self._print_rounds()

    def _last_round(self) -> str:
        count, name = self.count, self.result.candidates[self.holder]
        if not count.decisions:
            return f"{name} was the only candidate left for place {count.place}."
        last = round_table(self.profile, self.result.lot, count, len(count.decisions))
        rival = self.result.candidates[last.decision.candidate]
        own, other = last.priority(self.holder), last.priority(last.decision.candidate)
        if last.decision.tie:
            return (
                f"The lot gave place {self.rounds_place}. In the last round {name} and {rival} "
                f"were level at a priority of {rounded(own)}, and {name} is earlier in the "
                "lot."
            )
        shown = [rounded(own), rounded(other)]
        if shown[0] == shown[1]:
            shown = [f"exactly {own}", f"exactly {other}"]
        stage = count.stages()[-1]
        reductions = sum(count.decisions[n - 1].candidate == last.decision.candidate for n in stage)
        after = f" after {counted(reductions - 1, 'reduction')}" if reductions > 1 else ""
        return (
            f"The count gave place {self.rounds_place}. In the last round {name} had a priority of "
            f"{shown[0]}, against {shown[1]}{after} for {rival}, who was excluded."
        )

    def _print_exclusions(self) -> None:
        terminal.heading(f"The exclusions for place {self.rounds_place}")
        rows = []
        for stage in self.count.stages():
            decision = self.count.decisions[stage[-1] - 1]
            by_lot = " (by lot)" if decision.tie else ""
            rows.append([span(stage), self.result.candidates[decision.candidate] + by_lot])
        terminal.table(["Rounds", "Excluded in the last of them"], rows)
        say(f"Only the last round follows. For others, add for instance --rounds {rows[0][0]}.")

    def _print_rounds(self) -> None:
        count = self.count
        terminal.heading(f"Rounds for place {self.rounds_place}")
        if count.elected:
            say(f"Previously elected: {listed(self.result.names(count.elected))}")
        say("The figures are priorities. A number after a hopeful is their rank on the ballot.")
        printer = TablePrinter(self.result.candidates)
        printer.print_key(count.elected + count.hopefuls)
        # Each of many rounds has columns of its own, and can be printed as soon as it is known.
        together = len(count.decisions) <= UNFOLDED_ROUNDS or count.place == 1
        for numbers in [self.numbers] if together else [[n] for n in self.numbers]:
            printer.print_table(self.table(numbers))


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
    """Prints rounds, in blocks of columns if the terminal is too narrow for all of them.

    Names are too long to head columns, so each candidate gets letters, explained in a key.
    """

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        short = all(name.isalpha() and len(name) <= 3 for name in names)
        self.letters = names if short else [_letters(c) for c in range(len(names))]

    def print_key(self, candidates: Iterable[int]) -> None:
        if self.letters is not self.names:
            terminal.table(
                ["Key", "Candidate"], [[self.letters[c], self.names[c]] for c in sorted(candidates)]
            )

    def print_table(self, table: CountTable) -> None:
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


def table_json(table: CountTable, names: Sequence[str]) -> list[dict[str, Any]]:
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
