"""The count for one place, or its recount under the balance rules, with its tables on demand."""

import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from hashlib import sha256
from typing import NamedTuple

from counting.ballots import Profile
from counting.record import Decision, PlaceCount
from counting.rounds import Column, RoundTable, Row, round_table
from listbuilder.outcome.results.models import ListVersion, StoredRound
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.tables import fits_paper_layout, rounded
from listbuilder.vote.ballots.models import BallotSet

COUNT, RECOUNT = "count", "recount"

# A page shows as many rounds as can be worked out by reading this many ballots in all.
WORK_PER_PAGE = 20_000
MAX_ROUNDS_PER_PAGE = 20
# Ballots times candidates. Up to here a table takes a web process some hundredths of a second.
MAX_SIZE_IN_REQUEST = 50_000


@dataclass(frozen=True)
class LastRound:
    winner: str
    loser: str
    winner_priority: Fraction
    loser_priority: Fraction
    by_lot: bool
    reduced: bool  # whether the loser was reduced after the last exclusion

    @property
    def figures(self) -> tuple[str, str]:
        return rounded(self.winner_priority), rounded(self.loser_priority)

    @property
    def looks_level(self) -> bool:
        return not self.by_lot and self.figures[0] == self.figures[1]


@dataclass(frozen=True)
class Contest:
    version: ListVersion
    stage: str
    place: int  # for a recount, on the final list

    @cached_property
    def count(self) -> PlaceCount:
        result = self.version.result
        if self.stage == COUNT:
            return result.counts[self.place - 1]
        assert result.balanced is not None
        recount = result.balanced.placements[self.place - 1].recount
        assert recount is not None
        return recount

    @property
    def winner(self) -> str:
        return self.version.result.candidates[self.count.winner]

    @property
    def rounds(self) -> int:
        return len(self.count.decisions)

    @property
    def tied_rounds(self) -> int:
        return sum(1 for decision in self.count.decisions if decision.tie)

    @property
    def won_by_lot(self) -> bool:
        return bool(self.count.decisions and self.count.decisions[-1].tie)

    @property
    def rounds_per_page(self) -> int:
        if not fits_paper_layout(self.count):
            return 1
        return max(1, min(MAX_ROUNDS_PER_PAGE, WORK_PER_PAGE // len(self._profile)))

    def table(self, number: int) -> RoundTable:
        return _table(self, number)

    def key(self, number: int) -> str:
        """The key of this round's StoredRound."""
        result, count = self.version.result, self.count
        inputs = self.version.election_id, result.withdrawn, result.lot, count.elected
        return sha256(f"{inputs} {count.hopefuls} {number}".encode()).hexdigest()

    def summary_rounds(self, reader: Reader) -> set[int]:
        """The rounds that `last_round` reads, and `last_two` if this reader is shown that."""
        if not self.rounds:
            return set()
        return {self.rounds, self.count.stages()[-1][0]} if reader.ballots else {self.rounds}

    def unstored(self, numbers: Iterable[int]) -> list[int]:
        return [n for n in numbers if not StoredRound.objects.filter(key=self.key(n)).exists()]

    def last_round(self) -> LastRound | None:
        """None where there was only one hopeful, and so nothing to count."""
        names = self.version.result.candidates
        return last_round_of(self.table(self.rounds), self.count, names) if self.rounds else None

    def last_two(self) -> tuple[str, str]:
        """The winner's priority and the last loser's when only they were left, none reduced."""
        table, loser = self.table(self.count.stages()[-1][0]), self.count.decisions[-1].candidate
        return rounded(table.priority(self.count.winner)), rounded(table.priority(loser))

    @property
    def _profile(self) -> Profile:
        ballot_set = self.version.election.ballot_set
        return _profile(ballot_set, ballot_set.sha256, self.version.result.withdrawn)


class TiedRound(NamedTuple):
    contest: Contest
    number: int
    decision: Decision

    @property
    def loser(self) -> str:
        return self.contest.version.result.candidates[self.decision.candidate]

    @property
    def tied(self) -> list[str]:
        return self.contest.version.result.names(self.decision.tied)


def contests(reader: Reader) -> list[Contest]:
    """Those that this reader may see: each place of the count, then each recounted place."""
    version, result = reader.version, reader.version.result
    found = [Contest(version, COUNT, count.place) for count in result.counts]
    if result.balanced and reader.recounts:
        recounted = (each.place for each in result.balanced.placements if each.recount)
        found += [Contest(version, RECOUNT, place) for place in recounted]
    return found


def needs_worker(reader: Reader) -> bool:
    """Whether this reader gets only stored tables, so that visitors cannot hold up the voters."""
    ballot_set = reader.version.election.ballot_set
    return reader.public and ballot_set.total * len(ballot_set.candidates) > MAX_SIZE_IN_REQUEST


def dump_rows(table: RoundTable) -> bytes:
    """Each priority stands once, as most recur in many rows, and in hex, which has no limit."""
    numbers: dict[Fraction, int] = {}
    rows = [
        (
            [(*x, numbers.setdefault(value, len(numbers))) for x, value in row.priorities.items()],
            sorted(row.promoted_before),
            row.promotions,
        )
        for row in table.rows
    ]
    fractions = [(hex(value.numerator), hex(value.denominator)) for value in numbers]
    return zlib.compress(json.dumps([fractions, rows]).encode())


def _load_rows(data: bytes) -> tuple[Row, ...]:
    fractions, rows = json.loads(zlib.decompress(data))
    values = [Fraction(int(above, 16), int(below, 16)) for above, below in fractions]
    return tuple(
        Row(
            {Column(candidate, rank): values[index] for candidate, rank, index in priorities},
            frozenset(promoted),
            tuple(map(Column._make, promotions)),
        )
        for priorities, promoted, promotions in rows
    )


def tied_rounds(among: list[Contest]) -> Iterator[TiedRound]:
    for contest in among:
        for number, decision in enumerate(contest.count.decisions, 1):
            if decision.tie:
                yield TiedRound(contest, number, decision)


def last_round_of(table: RoundTable, count: PlaceCount, names: tuple[str, ...]) -> LastRound:
    loser = table.decision.candidate
    return LastRound(
        winner=names[count.winner],
        loser=names[loser],
        winner_priority=table.priority(count.winner),
        loser_priority=table.priority(loser),
        by_lot=bool(table.decision.tie),
        reduced=any(count.decisions[n - 1].candidate == loser for n in count.stages()[-1][:-1]),
    )


@lru_cache(maxsize=2)
def _profile(ballot_set: BallotSet, digest: str, withdrawn: tuple[int, ...]) -> Profile:
    ballots = ballot_set.load()
    return ballots.withdraw(ballots.candidates[c] for c in withdrawn).read().profile


@lru_cache(maxsize=8)
def _table(contest: Contest, number: int) -> RoundTable:
    stored = StoredRound.objects.filter(key=contest.key(number)).first()
    if stored is None:
        return round_table(contest._profile, contest.version.result.lot, contest.count, number)
    *before, decision = contest.count.decisions[:number]
    excluded = frozenset(each.candidate for each in before if each.excluded)
    return RoundTable(number, excluded, _load_rows(bytes(stored.rows)), decision)
