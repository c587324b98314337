"""Phragmén's procedure on ranked ballots, which three of the methods share."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from counting.methods.contest import Piles
from counting.methods.tables import Cell, Figure
from counting.table import Mark


class Phragmen:
    """A ballot supports its highest hopeful, whose priority is V / (1 + S).

    An election gives one load to all the ballots that it moves, so only whole numbers of ballots
    flow between piles. Each 1 + S is kept as `shares[c] / unit`, which spares reducing fractions.
    """

    def __init__(self, piles: Piles, hopefuls: Iterable[int]) -> None:
        """`hopefuls` are in lot order."""
        self.piles = piles
        self.hopefuls = list(hopefuls)
        self.elected: list[int] = []
        self.votes = piles.votes()
        self.shares = [1] * len(self.votes)
        self.unit = 1

    def priority(self, candidate: int) -> Fraction:
        return Fraction(self.votes[candidate] * self.unit, self.shares[candidate])

    def load(self, pile: int) -> Fraction:
        """S: the seats that the ballots in this pile have filled."""
        return Fraction(self.shares[pile], self.unit) - 1

    def highest(self) -> tuple[int, bool]:
        """The hopeful with the highest priority, and whether the lot chose them."""
        return self._first(self.hopefuls, 1)

    def lowest(self) -> tuple[int, bool]:
        return self._first(self.hopefuls[::-1], -1)

    def _first(self, candidates: Sequence[int], sign: int) -> tuple[int, bool]:
        votes, shares = self.votes, self.shares
        best, tied = candidates[0], False
        for c in candidates[1:]:
            lead = sign * (votes[c] * shares[best] - votes[best] * shares[c])
            if lead >= 0:
                best, tied = (c, False) if lead else (best, True)
        return best, tied

    def elect(self, candidate: int) -> None:
        """Set the load of each supporting ballot to one over the priority, and pass them on."""
        self.hopefuls.remove(candidate)
        self.elected.append(candidate)
        flows = self.piles.votes(self.piles.pass_on(candidate))
        votes, share = self.votes[candidate], self.shares[candidate]
        if votes:
            self.unit *= votes
            self.shares = [s * votes + f * share for s, f in zip(self.shares, flows, strict=True)]
            self.votes = [v + f for v, f in zip(self.votes, flows, strict=True)]

    def figures(self) -> dict[int | Figure, Cell]:
        figures: dict[int | Figure, Cell] = {c: self.priority(c) for c in self.hopefuls}
        figures.update(dict.fromkeys(self.elected, Mark.ELECTED))
        return figures
