"""The single transferable vote, the two lists that repeat it, and instant runoff.

Rule numbers are those of Schedule 1 to the Scottish Local Government Elections Order 2007.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction

import numpy as np

from counting.methods.contest import EXHAUSTED, Contest
from counting.methods.tables import Action, Cell, Figure, Log, Verb, act
from counting.rounds import Mark

# Rule 48(3) works to five decimal places, so values are whole numbers of this part of a vote.
DECIMALS = 5
VOTE = 10**DECIMALS


def scottish(contest: Contest, seats: int, log: Log) -> list[int]:
    count = Stv(contest, contest.lot, seats, log)
    count.run()
    return count.elected


class Stv:
    """One count among `candidates`, in lot order, on the ballots that rank any of them."""

    def __init__(self, contest: Contest, candidates: Sequence[int], seats: int, log: Log) -> None:
        self.candidates, self.seats, self.log = tuple(candidates), seats, log
        self.continuing = list(candidates)
        self.elected: list[int] = []
        # Rule 45: sort the papers by first preference.
        self.piles = contest.piles(candidates)
        *first, unusable = self.piles.votes()
        valid = contest.valid - unusable
        self.totals = [votes * VOTE for votes in [*first, 0]]
        self.standing = dict.fromkeys(candidates, 0)
        # Rule 46.
        self.quota = (valid // (seats + 1) + 1) * VOTE
        # A value times a surplus must not overflow. Python's own integers never do.
        exact = np.int64 if valid * VOTE**2 < 2**63 else object
        self.values = np.full(len(contest.weights), VOTE, exact)

    def run(
        self, protected: Collection[int] = (), until: Callable[[], bool] = lambda: False
    ) -> None:
        """Count until the seats are filled, or `until` holds. The `protected` are not excluded."""
        while True:
            self._update_standing()
            actions = self._elect([c for c in self.continuing if self.totals[c] >= self.quota])
            giver = None
            if not until() and 0 < self._vacancies < len(self.continuing):
                giver, action = self._surplus() or self._exclusion(protected)
                actions.append(action)
            # Rule 52: fill the last vacancies, with no further transfer.
            if not until() and self._vacancies == len(self.continuing):
                actions += self._elect(self.continuing)
            self.log.round(self._figures, *actions)
            if until() or not self._vacancies:
                return
            assert giver is not None
            self._transfer(giver)

    @property
    def _vacancies(self) -> int:
        return self.seats - len(self.elected)

    def _elect(self, candidates: Collection[int]) -> list[Action]:
        """Rule 47: reaching the quota elects. The highest is named first."""
        chosen = sorted(candidates, key=self.standing.__getitem__, reverse=True)
        for candidate in chosen:
            self.continuing.remove(candidate)
            self.elected.append(candidate)
            self.piles.close(candidate)
        return [act(Verb.ELECT, chosen)] if chosen else []

    def _surplus(self) -> tuple[int, Action] | None:
        """Rule 49: the largest surplus goes first."""
        above = [c for c in self.candidates if self.totals[c] > self.quota]
        if not above:
            return None
        first, *level = self._level_at(max, above)
        return first, act(Verb.TRANSFER, [first], bool(level))

    def _exclusion(self, protected: Collection[int]) -> tuple[int, Action]:
        """Rules 50 and 51: with no surplus left, the lowest is excluded."""
        *level, last = self._level_at(min, [c for c in self.continuing if c not in protected])
        self.continuing.remove(last)
        return last, act(Verb.EXCLUDE, [last], bool(level))

    def _update_standing(self) -> None:
        """Rules 49(2) and 51(2): equal totals are ordered by the latest stage where they differed.

        So two candidates have the same standing only if they were level at every stage.
        """
        records = {c: (self.totals[c], before) for c, before in self.standing.items()}
        ranks = {record: rank for rank, record in enumerate(sorted(set(records.values())))}
        self.standing = {c: ranks[record] for c, record in records.items()}

    def _level_at(self, end: Callable[[list[int]], int], candidates: list[int]) -> list[int]:
        """Those who share the highest or the lowest standing."""
        extreme = end([self.standing[c] for c in candidates])
        return [c for c in candidates if self.standing[c] == extreme]

    def _transfer(self, giver: int) -> None:
        moved = self.piles.pass_on(giver)
        total = self.totals[giver]
        kept = self.quota if giver in self.elected else 0
        if kept:
            # Rule 48(3): value × surplus / total, with any remainder ignored.
            self.values[moved] = self.values[moved] * (total - kept) // total
        gains = np.zeros(len(self.totals), self.values.dtype)
        np.add.at(gains, self.piles.holder[moved], self.values[moved] * self.piles.weights[moved])
        self.totals = [held + gain for held, gain in zip(self.totals, gains.tolist(), strict=True)]
        self.totals[giver] = kept
        # What the remainders lost is shown with the non-transferable votes, so each stage adds up.
        self.totals[EXHAUSTED] += total - kept - int(gains.sum())

    def _figures(self) -> dict[int | Figure, Cell]:
        figures: dict[int | Figure, Cell] = {
            Figure.QUOTA: Fraction(self.quota, VOTE),
            Figure.NON_TRANSFERABLE: Fraction(self.totals[EXHAUSTED], VOTE),
        }
        for c in self.candidates:
            gone = not self.totals[c] and c not in self.continuing and c not in self.elected
            figures[c] = Mark.EXCLUDED if gone else Fraction(self.totals[c], VOTE)
        return figures


def rosenstiel(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    """Rosenstiel's bottom-up STV: elect all but one of those left, who takes the lowest place."""
    left = contest.without(settled)
    while len(left) > 1:
        count = Stv(contest, left, len(left) - 1, log)
        count.run()
        (loser,) = set(left).difference(count.elected)
        yield loser
        left.remove(loser)
    yield from left


def otten(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    """Otten's top-down STV: for place N, count N seats and exclude nobody who is already placed."""
    placed = set(settled)
    while len(placed) < len(contest.lot):
        winner = _next_place(contest, placed, log)
        yield winner
        placed.add(winner)


def _next_place(contest: Contest, placed: set[int], log: Log) -> int:
    """The first other candidate to be elected: by reaching the quota, or as the last one left."""
    count = Stv(contest, contest.lot, len(placed) + 1, log)
    count.run(protected=placed, until=lambda: not placed.issuperset(count.elected))
    winner, *rivals = (c for c in count.elected if c not in placed)
    if rivals and count.standing[rivals[0]] == count.standing[winner]:
        log.mark_by_lot()
    return winner


def instant_runoff(contest: Contest, seats: int, log: Log) -> list[int]:
    """Instant runoff: exclude the candidate with the fewest votes until one is left."""
    assert seats == 1
    hopefuls = list(contest.lot)
    piles = contest.piles(hopefuls)

    def figures() -> dict[int, Cell]:
        return {c: Fraction(votes[c]) if c in hopefuls else Mark.EXCLUDED for c in contest.lot}

    while len(hopefuls) > 1:
        votes = piles.votes()
        fewest = min(votes[c] for c in hopefuls)
        *level, lowest = (c for c in hopefuls if votes[c] == fewest)
        actions = [act(Verb.EXCLUDE, [lowest], bool(level))]
        if len(hopefuls) == 2:
            actions.append(act(Verb.ELECT, set(hopefuls) - {lowest}))
        log.round(figures, *actions)
        hopefuls.remove(lowest)
        piles.pass_on(lowest)
    return hopefuls
