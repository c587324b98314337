"""`count --explain`: which stage gave a place to its holder, and the rounds behind that."""

from collections.abc import Sequence
from typing import Any

from counting.balance.outcome import How
from counting.ballots import Profile
from counting.cli.balance import print_placement
from counting.cli.report import MOST_SHOWN, protection_words, span, tie_words
from counting.cli.tables import TablePrinter, choose_rounds, table_json
from counting.cli.terminal import counted, heading, listed, say, table
from counting.errors import CountingError
from counting.methods.tables import Table, top_down_table
from counting.record import PlaceCount
from counting.result import Result
from counting.rounds import round_table
from counting.table import rounded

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

    def table(self, numbers: Sequence[int]) -> Table:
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
        heading(f"Place {self.place}: {names[self.holder]}")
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
        heading(f"The exclusions for place {self.rounds_place}")
        rows = []
        for stage in self.count.stages():
            decision = self.count.decisions[stage[-1] - 1]
            by_lot = " (by lot)" if decision.tie else ""
            rows.append([span(stage), self.result.candidates[decision.candidate] + by_lot])
        table(["Rounds", "Excluded in the last of them"], rows)
        say(f"Only the last round follows. For others, add for instance --rounds {rows[0][0]}.")

    def _print_rounds(self) -> None:
        count = self.count
        heading(f"Rounds for place {self.rounds_place}")
        if count.elected:
            say(f"Previously elected: {listed(self.result.names(count.elected))}")
        say("The figures are priorities. A number after a hopeful is their rank on the ballot.")
        printer = TablePrinter(self.result.candidates)
        printer.print_key(count.elected + count.hopefuls)
        # Each of many rounds has columns of its own, and can be printed as soon as it is known.
        together = len(count.decisions) <= UNFOLDED_ROUNDS or count.place == 1
        for numbers in [self.numbers] if together else [[n] for n in self.numbers]:
            printer.print_table(self.table(numbers))
