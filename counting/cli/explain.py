"""`count --explain`: which stage gave a place to its holder, and the rounds behind that."""

import re
from collections.abc import Sequence
from typing import Any

from counting.ballots import Profile
from counting.cli.report import MOST_SHOWN, protection_words, span, tie_words
from counting.cli.tables import TablePrinter
from counting.cli.terminal import counted, heading, listed, say, table
from counting.errors import CountingError
from counting.methods.tables import Heading, Table, top_down_table
from counting.record import PlaceCount
from counting.result import Result
from counting.rounds import round_table
from counting.table import Column, two_decimals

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
        # Where the guard moved the holder, the rounds that matter are those that they won.
        self.count = result.counts[result.counted.index(self.holder)]
        self.numbers = choose_rounds(rounds, self.count)
        self.folded = rounds is None and len(self.numbers) < len(self.count.decisions)

    @property
    def stage(self) -> str:
        if self.count.place != self.place:
            return "guard"
        if not self.count.decisions:
            return "last"
        return "lot" if self.count.decisions[-1].tie else "count"

    def table(self, numbers: Sequence[int]) -> Table:
        rounds = [round_table(self.profile, self.result.lot, self.count, n) for n in numbers]
        return top_down_table(self.count, rounds)

    def as_json(self) -> dict[str, Any]:
        return {
            "place": self.place,
            "candidate": self.result.candidates[self.holder],
            "stage": self.stage,
            "counted_place": self.count.place,
            "rounds": len(self.count.decisions),
            "rows": table_json(self.table(self.numbers), self.result.candidates),
        }

    def print(self) -> None:
        names = self.result.candidates
        heading(f"Place {self.place}: {names[self.holder]}")
        if self.stage == "guard":
            say(f"The guard gave this place. The count alone gave place {self.count.place}.")
            low, high = sorted((self.place, self.count.place))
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
                f"The lot gave place {count.place}. In the last round {name} and {rival} were "
                f"level at a priority of {two_decimals(own)}, and {name} is earlier in the lot."
            )
        shown = [two_decimals(own), two_decimals(other)]
        if shown[0] == shown[1]:
            shown = [f"exactly {own}", f"exactly {other}"]
        return (
            f"The count gave place {count.place}. In the last round {name} had a priority of "
            f"{shown[0]}, against {shown[1]} for {rival}, who was excluded."
        )

    def _print_exclusions(self) -> None:
        heading(f"The exclusions for place {self.count.place}")
        rows = []
        for stage in self.count.stages():
            decision = self.count.decisions[stage[-1] - 1]
            by_lot = " (by lot)" if decision.tie else ""
            rows.append([span(stage), self.result.candidates[decision.candidate] + by_lot])
        table(["Rounds", "Excluded in the last of them"], rows)
        say(f"Only the last round follows. For others, add for instance --rounds {rows[0][0]}.")

    def _print_rounds(self) -> None:
        count = self.count
        heading(f"Rounds for place {count.place}")
        if count.elected:
            say(f"Previously elected: {listed(self.result.names(count.elected))}.")
        say("The figures are priorities. A number after a hopeful is their rank on the ballot.")
        printer = TablePrinter(self.result.candidates)
        printer.print_key(count.elected + count.hopefuls)
        # Each of many rounds has columns of its own, and can be printed as soon as it is known.
        together = len(count.decisions) <= UNFOLDED_ROUNDS or count.place == 1
        for numbers in [self.numbers] if together else [[n] for n in self.numbers]:
            printer.print_table(self.table(numbers))


def choose_rounds(text: str | None, count: PlaceCount) -> list[int]:
    """The rounds that --rounds names: "all", or numbers and ranges such as "3,10-12"."""
    every = range(1, len(count.decisions) + 1)
    if text is None:
        return list(every if len(every) <= UNFOLDED_ROUNDS else every[-1:])
    if text == "all":
        return list(every)
    chosen: set[int] = set()
    for part in text.split(","):
        if not (found := re.fullmatch(r"\s*([0-9]{1,9})(?:-([0-9]{1,9}))?\s*", part)):
            raise CountingError(f"--rounds takes “all” or numbers such as 3,10-12, not “{text}”.")
        first, last = sorted((int(found[1]), int(found[2] or found[1])))
        if first not in every or last not in every:
            raise CountingError(
                f"Place {count.place} has {counted(len(every), 'round')}, "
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
                {**column(heading), "value": str(line.cells[heading])}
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
