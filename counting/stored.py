"""The stored record of a count: gzipped JSON. Every later release must open every version."""

import gzip
import json
from typing import Any

from counting.balance.file import as_data, from_data
from counting.balance.outcome import (
    Balanced,
    Cause,
    Dropped,
    How,
    Kind,
    Move,
    Placement,
    Rejection,
)
from counting.ballots import Tidying
from counting.droop import Certificate, Coalition, Gap, Shortfall
from counting.errors import CountingError
from counting.guard import Protection
from counting.record import Decision, PlaceCount
from counting.result import Result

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
