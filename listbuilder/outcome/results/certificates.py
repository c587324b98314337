"""The Droop certificates of a result, ready to be put into words."""

from dataclasses import dataclass

from counting.droop import Certificate, Gap
from counting.result import Result


@dataclass(frozen=True)
class Shortfall:
    names: list[str]
    ballots: int
    gaps: tuple[Gap, ...]


@dataclass(frozen=True)
class Verdict:
    stage: str  # "list" or "count"
    holds: bool
    places: int
    valid: int
    shortfalls: list[Shortfall]


def verdicts(result: Result) -> list[Verdict]:
    """That of the final list, then that of the count wherever the list departs from the count."""
    composed = result.composed
    if composed is None:
        return [_verdict("list", result.droop, result.valid, result)]
    found = [_verdict("list", result.droop, composed.final_ballots, result)]
    if result.listed != composed.elected[: len(result.listed)]:
        found.append(_verdict("count", composed.count_droop, composed.count_ballots, result))
    return found


def _verdict(stage: str, certificate: Certificate, valid: int, result: Result) -> Verdict:
    shortfalls = [
        Shortfall(result.names(each.coalition.candidates), each.coalition.ballots, each.gaps)
        for each in certificate.shortfalls
    ]
    shortfalls.sort(key=lambda shortfall: (shortfall.gaps[0].places, len(shortfall.names)))
    return Verdict(stage, certificate.holds, certificate.places, valid, shortfalls)
