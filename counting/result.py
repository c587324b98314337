"""The result of a count, with its two forms as data: the printed JSON and the stored record."""

import gzip
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from counting import display
from counting.balance.file import as_data, from_data
from counting.balance.outcome import Balanced, Cause, Dropped, How, Kind, Move, Placement, Rejection
from counting.ballots import Tidying
from counting.droop import Certificate, Coalition, Gap, Protection, Shortfall
from counting.errors import CountingError
from counting.figures import Figures, dump_figures, figures_json, load_figures
from counting.record import Decision, PlaceCount, Tie
from counting.representation import Represented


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
    figures: Figures | None = field(default=None, repr=False)  # release 0.1 stored none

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

    @property
    def representation(self) -> tuple[Represented, ...]:
        """Who is represented by the top 1, the top 2 and so on."""
        return self.figures.representation if self.figures else ()

    @property
    def standing(self) -> tuple[int, ...]:
        """Those whom the certificate's ballots may rank, in lot order."""
        return tuple(c for c in self.lot if not self.balanced or c in self.balanced.counted)

    @property
    def decided_by_lot(self) -> list[int]:
        """The places of the final list whose holder won the last round by the lot."""
        return [place for place, count in self._final_contests() if count.decisions[-1].tie]

    @property
    def level_at_the_end(self) -> list[int]:
        """Those, and the places whose runner-up lost any other round of the last two by the lot."""
        return [
            place
            for place, count in self._final_contests()
            if any(
                made.tie and made.candidate == count.decisions[-1].candidate
                for made in count.decisions[count.stages()[-1].start - 1 :]
            )
        ]

    def _final_contests(self) -> list[tuple[int, PlaceCount]]:
        """The places of the final list whose holder beat somebody, each with that count."""
        won: dict[int, PlaceCount | None] = {count.winner: count for count in self.counts}
        for placement in self.balanced.placements if self.balanced else ():
            if placement.how not in (How.COUNTED, How.HIGHEST_ABLE):
                won[placement.person] = placement.recount
        return [
            (place, count)
            for place, person in enumerate(self.listed, 1)
            if (count := won.get(person)) and count.decisions
        ]

    def names(self, candidates: Iterable[int]) -> list[str]:
        people = self.people
        return [people[c] for c in candidates]

    @property
    def heading(self) -> str:
        return "Top-down Phragmén" + ", guarded" * self.guard + ", balanced" * bool(self.balanced)

    def __str__(self) -> str:
        return display.as_text(*self._table())

    def _repr_html_(self) -> str:
        return display.as_html(*self._table())

    def _table(self) -> tuple[str, list[list[str]], str]:
        rows = [["Place", "Candidate", *["First choices"] * bool(self.figures)]]
        for place, person in enumerate(self.listed, 1):
            first = [f"{self.figures.first_choices[person]:,}"] if self.figures else []
            rows.append([str(place), self.people[person], *first])
        verdict = f"The Droop certificate {'holds' if self.droop.holds else 'fails'}."
        return self.heading, rows, f"Valid ballots: {self.valid:,} of {self.total:,}. {verdict}"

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
            "decided_by_lot": self.decided_by_lot,
            **(self._figures_json(self.figures) if self.figures else {}),
            **({"composition": self._balanced_json(self.balanced)} if self.balanced else {}),
        }

    def _figures_json(self, figures: Figures) -> dict[str, Any]:
        data = figures_json(figures, self.people, self.standing)
        return data | {"same_as_by_parts": figures.by_parts}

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


# The stored record of a count is gzipped JSON. Every later release must open every version.
VERSION = 1


def dump_result(result: Result) -> bytes:
    record = {
        "version": VERSION,
        "candidates": result.candidates,
        "withdrawn": result.withdrawn,
        "lot": result.lot,
        "total": result.total,
        "valid": result.valid,
        "tidied": dict(result.tidied),
        "guard": result.guard,
        "counts": [dump_count(count) for count in result.counts],
        "protections": [
            [p.place, p.candidate, p.coalition.candidates, p.coalition.ballots, p.owed]
            for p in result.protections
        ],
        "listed": result.listed,
        "droop": dump_certificate(result.droop),
        "places": result.places,
        "seed": result.seed,
        "composed": result.balanced and _dump_balanced(result.balanced),
        "figures": result.figures and dump_figures(result.figures),
    }
    return gzip.compress(json.dumps(record, separators=(",", ":")).encode(), 6, mtime=0)


def load_result(data: bytes) -> Result:
    record = json.loads(gzip.decompress(data))
    if record["version"] > VERSION:
        raise CountingError("This count was stored by a newer release of listbuilder.")
    return Result(
        candidates=tuple(record["candidates"]),
        withdrawn=tuple(record["withdrawn"]),
        lot=tuple(record["lot"]),
        total=record["total"],
        valid=record["valid"],
        tidied={Tidying(name): ballots for name, ballots in record["tidied"].items()},
        guard=record["guard"],
        counts=tuple(map(load_count, record["counts"])),
        protections=tuple(
            Protection(place, candidate, Coalition(tuple(names), ballots), owed)
            for place, candidate, names, ballots, owed in record["protections"]
        ),
        listed=tuple(record["listed"]),
        droop=load_certificate(record["droop"]),
        places=record["places"],
        seed=record["seed"],
        balanced=record["composed"] and _load_balanced(record["composed"]),
        figures=load_figures(record["figures"]) if record.get("figures") else None,
    )


def _dump_balanced(balanced: Balanced) -> dict[str, Any]:
    return {
        "rules": as_data(balanced.rules),
        "outsiders": balanced.outsiders,
        "reopen": balanced.reopen,
        "rejected": balanced.rejected,
        "left": balanced.left,
        "elected": balanced.elected,
        "count_droop": dump_certificate(balanced.count_droop),
        "count_ballots": balanced.count_ballots,
        "final_ballots": balanced.final_ballots,
        "counted": balanced.counted,
        "placements": [
            [p.place, p.person, p.how, p.causes, p.passed_over, p.recount and dump_count(p.recount)]
            for p in balanced.placements
        ],
        "moves": [[m.person, m.elected, m.counted, m.final, m.causes] for m in balanced.moves],
        "dropped": [[d.rule, d.first, d.last, d.person] for d in balanced.dropped],
    }


def _load_balanced(data: dict[str, Any]) -> Balanced:
    def causes(pairs: list[tuple[str, int]]) -> tuple[Cause, ...]:
        return tuple(Cause(Kind(kind), subject) for kind, subject in pairs)

    return Balanced(
        rules=from_data(data["rules"]),
        outsiders=tuple(data["outsiders"]),
        reopen=data["reopen"],
        rejected=tuple(map(Rejection._make, data["rejected"])),
        left=tuple(data["left"]),
        elected=tuple(data["elected"]),
        count_droop=load_certificate(data["count_droop"]),
        count_ballots=data["count_ballots"],
        final_ballots=data["final_ballots"],
        counted=tuple(data["counted"]),
        placements=tuple(
            Placement(place, person, How(how), causes(why), passed, count and load_count(count))
            for place, person, how, why, passed, count in data["placements"]
        ),
        moves=tuple(
            Move(person, elected, counted, final, causes(why))
            for person, elected, counted, final, why in data["moves"]
        ),
        dropped=tuple(Dropped(*dropped) for dropped in data["dropped"]),
    )


def dump_count(count: PlaceCount) -> dict[str, Any]:
    return {
        "elected": count.elected,
        "hopefuls": count.hopefuls,
        "winner": count.winner,
        "decisions": count.decisions,
    }


def load_count(data: dict[str, Any]) -> PlaceCount:
    decisions = tuple(map(Decision._make, data["decisions"]))
    return PlaceCount(tuple(data["elected"]), tuple(data["hopefuls"]), data["winner"], decisions)


def dump_certificate(certificate: Certificate) -> dict[str, Any]:
    return {
        "places": certificate.places,
        "coalitions": certificate.coalitions,
        "shortfalls": [
            [
                shortfall.coalition.candidates,
                shortfall.coalition.ballots,
                [[gap.places, gap.owed, gap.has] for gap in shortfall.gaps],
            ]
            for shortfall in certificate.shortfalls
        ],
    }


def load_certificate(data: dict[str, Any]) -> Certificate:
    shortfalls = tuple(
        Shortfall(Coalition(tuple(names), ballots), tuple(Gap(*gap) for gap in gaps))
        for names, ballots, gaps in data["shortfalls"]
    )
    return Certificate(data["places"], data["coalitions"], shortfalls)
