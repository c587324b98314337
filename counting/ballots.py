"""A ballot set as it was cast, the one rule by which every ballot is read, and the lot order."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from hashlib import sha256
from itertools import chain
from numbers import Real
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from counting.errors import CountingError
from counting.limits import MAX_BALLOTS, MAX_CANDIDATES, MAX_LINES
from counting.names import as_name, name_key

# A candidate is an index into Ballots.candidates. A tuple of them shares one rank.
Rank = int | tuple[int, ...]
Line = tuple[int, tuple[Rank, ...]]

# What a count reads: (weight, candidates from first to last), with no blank and no equal ranks.
Profile = Sequence[tuple[int, tuple[int, ...]]]

_LETTERS = re.compile("[A-Z]+|[a-z]+")  # a ranking as the paper writes it: "ADCB"


class Tidying(StrEnum):
    """What reading can do to a ballot."""

    WITHDRAWN = "withdrawn"  # a withdrawn candidate was removed
    SKIPPED = "skipped"  # a skipped rank was closed up
    REPEATED = "repeated"  # a candidate stood again, and the first mention counted
    EQUAL_RANKS = "equal_ranks"  # the ballot ended above equal ranks or an overvote
    BLANK = "blank"  # nobody was left


@dataclass(frozen=True)
class Reading:
    """The valid ballots of a set, and how many ballots each kind of tidying touched."""

    profile: Profile
    total: int
    valid: int
    tidied: Mapping[Tidying, int]


@dataclass(frozen=True)
class Ballots:
    """A frozen ballot set. Equal ballots are merged and sorted, so their order says nothing.

    It keeps equal ranks and withdrawn names, because a withdrawal is applied before a ballot is
    cut at equal ranks. `tidied` counts what was mended for good on the way in, and `notes` holds
    whatever else a reader has to tell about its file.
    """

    candidates: tuple[str, ...]
    lines: tuple[Line, ...] = field(repr=False)
    withdrawn: frozenset[int] = frozenset()
    title: str = field(default="", compare=False)
    tidied: Mapping[Tidying, int] = field(default_factory=dict, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    seats: int | None = field(default=None, compare=False)  # a BLT's; only `convert` uses it

    @classmethod
    def from_pairs(
        cls,
        pairs: Iterable[tuple[int, Iterable[Any]]],
        candidates: Iterable[str | int] | None = None,
        *,
        title: str = "",
    ) -> "Ballots":
        """Build ballots from (weight, names) pairs. A set or list of names shares one rank.

        Without `candidates`, they are the names on the ballots in `name_order`. Whole numbers
        become names, and stand in their own order.
        """
        if isinstance(pairs, str | PathLike):
            raise CountingError("These are not ballots. To count a file, use `read_ballots` first.")
        if not np.iterable(pairs):
            raise CountingError(
                f"A {type(pairs).__name__} cannot be counted. Give its ballots as (weight, ranking)"
                " pairs."
            )
        read = [_read_pair(pair) for pair in pairs]
        ballots = [
            (weight, [[name for name in map(_name, rank) if name] for rank in ranking])
            for weight, ranking in read
        ]
        seen = {name for _, ranking in ballots for rank in ranking for name in rank}
        names = sorted(seen, key=name_order) if candidates is None else list(map(_name, candidates))
        given = (name for _, ranking in read for rank in ranking for name in rank)
        if candidates is None and not any(isinstance(name, str) and name for name in given):
            names.sort(key=int)
        if unknown := sorted(seen.difference(names)):
            raise CountingError(f"A ballot ranks “{unknown[0]}”, who is not a candidate.")
        number = {name: index for index, name in enumerate(names)}
        tally = BallotTally()
        for weight, ranking in ballots:
            tally.add(weight, [tuple(number[name] for name in rank) for rank in ranking])
        return tally.finish(names, title=title)

    @property
    def total(self) -> int:
        return sum(weight for weight, _ in self.lines)

    @property
    def standing(self) -> tuple[int, ...]:
        """The candidates who have not withdrawn."""
        return tuple(c for c in range(len(self.candidates)) if c not in self.withdrawn)

    def number(self, name: str | int) -> int:
        """The candidate of this name. It may be spelled otherwise, if that leaves only one."""
        name = _name(name)
        if name in self.candidates:
            return self.candidates.index(name)
        wanted = name_key(name)
        found = [c for c, other in enumerate(self.candidates) if name_key(other) == wanted]
        if len(found) != 1:
            known = "; ".join(self.candidates)
            raise CountingError(f"No candidate is called “{name}”. The candidates are: {known}.")
        return found[0]

    def withdraw(self, names: Iterable[str]) -> "Ballots":
        """The same ballots with these candidates withdrawn as well."""
        return replace(self, withdrawn=self.withdrawn.union(map(self.number, names)))

    def read(self) -> Reading:
        """Remove the withdrawn, end each ballot above equal ranks, and set the blanks aside."""
        tidied = Counter(self.tidied)
        profile = []
        for weight, ranking in self.lines:
            choices: tuple[int, ...]
            if self.withdrawn or tuple in map(type, ranking):
                choices, touched = _read_ranking(ranking, self.withdrawn)
                for tidying in touched:
                    tidied[tidying] += weight
            else:
                choices = ranking  # type: ignore[assignment]
            if choices:
                profile.append((weight, choices))
            else:
                tidied[Tidying.BLANK] += weight
        total = self.total
        report = {tidying: tidied[tidying] for tidying in Tidying if tidied[tidying]}
        return Reading(profile, total, total - tidied[Tidying.BLANK], report)


class BallotTally:
    """Collects ballots one by one within the limits, closing gaps and dropping repeats."""

    def __init__(self) -> None:
        self._weights: Counter[tuple[Rank, ...]] = Counter()
        self._tidied: Counter[Tidying] = Counter()
        self._lines = 0
        self.total = 0

    def add(self, weight: int, ranks: Sequence[Rank], *, overvote: bool = False) -> None:
        """Add `weight` ballots. An empty tuple is a skipped rank.

        `overvote` says that the file cut the ballot after these ranks, at names it does not give.
        """
        weight = _whole_weight(weight)
        self._lines += 1
        self.total += weight
        if self._lines > MAX_LINES:
            raise CountingError(f"There are more than {MAX_LINES:,} lines of ballots, the limit.")
        if self.total > MAX_BALLOTS:
            raise CountingError(f"There are more than {MAX_BALLOTS:,} ballots, the limit.")
        if not weight:
            return
        ranking = tuple(ranks)
        if tuple in map(type, ranking) or len(set(ranking)) < len(ranking):
            ranking, touched = _close_up(ranking)
            for tidying in touched:
                self._tidied[tidying] += weight
        # Reading counts a ballot that holds equal ranks; do not count that one twice.
        if overvote and tuple not in map(type, ranking):
            self._tidied[Tidying.EQUAL_RANKS] += weight
        self._weights[ranking] += weight

    def finish(
        self,
        candidates: Sequence[str],
        *,
        withdrawn: Iterable[int] = (),
        title: str = "",
        notes: Iterable[str] = (),
        seats: int | None = None,
    ) -> Ballots:
        if len(candidates) > MAX_CANDIDATES:
            raise CountingError(
                f"There are {len(candidates):,} candidates; the limit is {MAX_CANDIDATES}."
            )
        if twice := [name for name, times in Counter(candidates).items() if times > 1]:
            raise CountingError(f"Two candidates are called “{twice[0]}”.")
        plain = sorted(r for r in self._weights if tuple not in map(type, r))
        equal = sorted(
            (r for r in self._weights if tuple in map(type, r)),
            key=lambda ranking: [names_at(rank) for rank in ranking],
        )
        lines = tuple((self._weights[ranking], ranking) for ranking in plain + equal)
        return Ballots(
            tuple(candidates),
            lines,
            frozenset(withdrawn),
            title,
            dict(self._tidied),
            tuple(notes),
            seats,
        )


def name_order(name: str) -> tuple[str, str]:
    """The order of candidates where a file gives none: case-folded, by code point."""
    return name.casefold(), name


def names_at(rank: Rank) -> tuple[int, ...]:
    return rank if isinstance(rank, tuple) else (rank,)


def _name(value: object) -> str:
    if (name := as_name(value)) is None:
        raise CountingError(f"Names must be text or whole numbers, unlike {value!r}.")
    return name


def _read_pair(pair: Any) -> tuple[int, list[list[object]]]:
    """Python iterates over a name's letters and a set's members too, which would be miscounted."""
    try:
        weight, ranking = pair
        ranks = [[r] if isinstance(r, str) or not np.iterable(r) else list(r) for r in ranking]
    except (TypeError, ValueError):
        raise CountingError(f"A ballot is a weight and a list of names, not {pair!r}.") from None
    if isinstance(ranking, bytes) or _holds_ranks(ranking):
        raise CountingError(f"Give each ranking as a list of names, best first, not {ranking!r}.")
    if isinstance(ranking, set | frozenset) and len(ranking) > 1:
        raise CountingError("A set has no order. Give each ranking as a list of names.")
    if isinstance(ranking, str) and len(ranking) > 1 and not _LETTERS.fullmatch(ranking):
        raise CountingError(f"Give each ranking as a list of names, as in [{ranking!r}].")
    return weight, ranks


def _holds_ranks(ranking: object) -> bool:
    """In {"Bo": 2, "Ann": 1}, the order of the keys is not the ranking."""
    values = list(ranking.values()) if isinstance(ranking, Mapping) else []
    return any(values) and values != list(range(1, len(values) + 1))


def _whole_weight(weight: object) -> int:
    if type(weight) is int and weight >= 0:
        return weight
    if not isinstance(weight, Real) or weight < 0 or weight % 1 != 0:
        raise CountingError(f"The weight {weight} is not a whole number of ballots.")
    return int(weight)  # type: ignore[call-overload, no-any-return]


def _close_up(ranks: Iterable[Rank]) -> tuple[tuple[Rank, ...], set[Tidying]]:
    ranking: list[Rank] = []
    seen: set[int] = set()
    touched = set()
    gap = False
    for rank in ranks:
        names = names_at(rank)
        if not names:
            gap = True
            continue
        if gap:  # Empty ranks at the end of a ballot skip nothing.
            touched.add(Tidying.SKIPPED)
        fresh = sorted(set(names) - seen)
        if len(fresh) < len(names):
            touched.add(Tidying.REPEATED)
        if fresh:
            ranking.append(fresh[0] if len(fresh) == 1 else tuple(fresh))
            seen.update(fresh)
    return tuple(ranking), touched


def _read_ranking(
    ranking: Iterable[Rank], withdrawn: frozenset[int]
) -> tuple[tuple[int, ...], set[Tidying]]:
    choices: list[int] = []
    touched = set()
    for rank in ranking:
        names = names_at(rank)
        standing = [c for c in names if c not in withdrawn]
        if len(standing) < len(names):
            touched.add(Tidying.WITHDRAWN)
        if len(standing) > 1:
            touched.add(Tidying.EQUAL_RANKS)
        if Tidying.EQUAL_RANKS not in touched:
            choices += standing
    return tuple(choices), touched


def lot_order(
    ballots: Ballots, *, seed: str | None = None, lot: Sequence[str] | None = None
) -> tuple[int, ...]:
    """The standing candidates, with the winner of any tie first.

    That is the order of the names in `lot`, or the one drawn from `seed`, or the ballots' own.
    """
    if seed is not None and lot is not None:
        raise CountingError("Give a seed or a lot order, not both.")
    if seed is not None:
        return tuple(sorted(ballots.standing, key=lambda c: ticket(seed, ballots.candidates[c])))
    if lot is None:
        return ballots.standing
    order = tuple(c for c in map(ballots.number, lot) if c not in ballots.withdrawn)
    if tuple(sorted(order)) != ballots.standing:
        raise CountingError("The lot order must name every standing candidate once.")
    return order


def ticket(seed: str, name: str) -> str:
    """SHA-256, in hex, of the seed, a line feed and the name in UTF-8. The lowest comes first."""
    return sha256(f"{seed}\n{name}".encode(errors="surrogateescape")).hexdigest()


class Packed(NamedTuple):
    """A profile as flat arrays: ballot i ranks names[starts[i]:starts[i + 1]]."""

    names: NDArray[np.int16]
    starts: NDArray[np.int64]
    weights: NDArray[np.int64]


def pack(profile: Profile | Packed) -> Packed:
    if isinstance(profile, Packed):
        return profile
    rankings = [ranking for _, ranking in profile]
    starts = np.cumsum([0, *map(len, rankings)], dtype=np.int64)
    names = np.fromiter(chain.from_iterable(rankings), np.int16, starts[-1])
    return Packed(names, starts, np.array([weight for weight, _ in profile], np.int64))
