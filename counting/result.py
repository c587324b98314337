"""The result of a count, and the plain data that stands for it in JSON."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from counting.balance.file import as_data
from counting.balance.outcome import Balanced, Cause, Kind
from counting.ballots import Tidying
from counting.droop import Certificate, Coalition
from counting.guard import Protection
from counting.record import PlaceCount, Tie


@dataclass(frozen=True)
class Result:
    """A list with its evidence. People are indexes into `people`, except in `order`.

    `listed` and `droop` are the final list and its certificate. `balanced` has the stages between.
    """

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
    places: int | None = None  # as asked for
    seed: str | None = None
    balanced: Balanced | None = field(default=None, repr=False)

    @property
    def people(self) -> tuple[str, ...]:
        """The candidates, then the fixed names that are not on the ballot."""
        return self.candidates + (self.balanced.outsiders if self.balanced else ())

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
        """Those of the count. `Balanced.ties` has those of recounted places."""
        return [tie for count in self.counts for tie in count.ties()]

    def names(self, candidates: Iterable[int]) -> list[str]:
        people = self.people
        return [people[c] for c in candidates]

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
            "droop": certificate_json(self.droop, self.candidates),
            "guard": {
                "on": self.guard,
                "counted": self.names(self.counted),
                "protections": [
                    {
                        "place": protection.place,
                        "candidate": self.candidates[protection.candidate],
                        "owed": protection.owed,
                        "coalition": _coalition_json(protection.coalition, self.candidates),
                    }
                    for protection in self.protections
                ],
            },
            "lot": self.names(self.lot),
            "ties": [self._tie_json(tie) for tie in self.ties],
            **({"composition": self._balanced_json(self.balanced)} if self.balanced else {}),
        }

    def _balanced_json(self, balanced: Balanced) -> dict[str, Any]:
        people = self.people

        def name(person: int | None) -> str | None:
            return None if person is None else people[person]

        def causes(causes: Iterable[Cause]) -> list[dict[str, int | str]]:
            return [{str(kind): n + 1 if kind == Kind.RULE else people[n]} for kind, n in causes]

        return {
            "rules": as_data(balanced.rules),
            "not_on_ballot": list(balanced.outsiders),
            "rejected": [{"name": people[c], "ballots": n} for c, n in balanced.rejected],
            "count": self.names(balanced.elected),
            "count_droop": certificate_json(balanced.count_droop, people),
            "counted_list": self.names(balanced.counted),
            "places": [
                {
                    "place": placement.place,
                    "name": people[placement.person],
                    "how": str(placement.how),
                    "passed_over": name(placement.passed_over),
                    "causes": causes(placement.causes),
                }
                for placement in balanced.placements
            ],
            "moves": [
                {
                    "name": people[move.person],
                    "count": move.elected,
                    "counted_list": move.counted,
                    "final": move.final,
                    "causes": causes(move.causes),
                }
                for move in balanced.moves
            ],
            "dropped": [
                {"rule": d.rule + 1, "first": d.first, "last": d.last, "name": name(d.person)}
                for d in balanced.dropped
            ],
            "ties": [self._tie_json(tie) for tie in balanced.ties()],
        }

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


def certificate_json(certificate: Certificate, names: Sequence[str]) -> dict[str, Any]:
    return {
        "holds": certificate.holds,
        "places": certificate.places,
        "shortfalls": [
            {
                **_coalition_json(shortfall.coalition, names),
                "short": [
                    {"places": gap.places, "owed": gap.owed, "has": gap.has}
                    for gap in shortfall.gaps
                ],
            }
            for shortfall in certificate.shortfalls
        ],
    }


def _coalition_json(coalition: Coalition, names: Sequence[str]) -> dict[str, Any]:
    return {"candidates": [names[c] for c in coalition.candidates], "ballots": coalition.ballots}
