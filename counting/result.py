"""The result of a count, and the plain data that stands for it in JSON."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from counting.ballots import Tidying
from counting.droop import Certificate, Coalition
from counting.guard import Protection
from counting.record import PlaceCount, Tie


@dataclass(frozen=True)
class Result:
    """A list with its evidence. Candidates are indexes into `candidates`, except in `order`."""

    candidates: tuple[str, ...]
    withdrawn: tuple[int, ...]
    lot: tuple[int, ...]
    total: int
    valid: int
    tidied: Mapping[Tidying, int]
    guard: bool
    counts: tuple[PlaceCount, ...] = field(repr=False)  # with the guard, of every place
    protections: tuple[Protection, ...]
    listed: tuple[int, ...]
    droop: Certificate

    @property
    def order(self) -> list[str]:
        """The names on the list, from the top."""
        return self.names(self.listed)

    @property
    def counted(self) -> tuple[int, ...]:
        """The list as the count left it, before the guard."""
        return tuple(count.winner for count in self.counts)

    @property
    def ties(self) -> list[Tie]:
        return [tie for count in self.counts for tie in count.ties()]

    def names(self, candidates: Iterable[int]) -> list[str]:
        return [self.candidates[c] for c in candidates]

    def as_json(self) -> dict[str, Any]:
        """What `count --json` prints."""
        return {
            "candidates": list(self.candidates),
            "withdrawn": self.names(self.withdrawn),
            "order": self.order,
            "ballots": {
                "total": self.total,
                "valid": self.valid,
                "tidied": {str(tidying): ballots for tidying, ballots in self.tidied.items()},
            },
            "droop": self.certificate_json(self.droop),
            "guard": {
                "on": self.guard,
                "counted": self.names(self.counted),
                "protections": [
                    {
                        "place": protection.place,
                        "candidate": self.candidates[protection.candidate],
                        "owed": protection.owed,
                        "coalition": self._coalition_json(protection.coalition),
                    }
                    for protection in self.protections
                ],
            },
            "lot": self.names(self.lot),
            "ties": [self._tie_json(tie) for tie in self.ties],
        }

    def certificate_json(self, certificate: Certificate) -> dict[str, Any]:
        return {
            "holds": certificate.holds,
            "places": certificate.places,
            "shortfalls": [
                {
                    **self._coalition_json(shortfall.coalition),
                    "short": [
                        {"places": gap.places, "owed": gap.owed, "has": gap.has}
                        for gap in shortfall.gaps
                    ],
                }
                for shortfall in certificate.shortfalls
            ],
        }

    def _coalition_json(self, coalition: Coalition) -> dict[str, Any]:
        return {"candidates": self.names(coalition.candidates), "ballots": coalition.ballots}

    def _tie_json(self, tie: Tie) -> dict[str, Any]:
        return {
            "place": tie.place,
            "tied": self.names(tie.tied),
            "rounds": [
                {
                    "round": number,
                    "candidate": self.candidates[decision.candidate],
                    "action": "exclude" if decision.excluded else "reduce",
                }
                for number, decision in zip(tie.rounds, tie.decisions, strict=True)
            ],
        }
