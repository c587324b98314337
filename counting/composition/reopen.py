"""Re-Open Nominations, and striking names from ballots that have been read."""

from collections import Counter
from collections.abc import Collection, Iterable

from counting.ballots import Profile
from counting.composition.outcome import Rejection


def rejections(profile: Profile, reopen: int, candidates: Iterable[int]) -> tuple[Rejection, ...]:
    """Those whom more than half of all valid ballots rank below it. Unranked is below ranked."""
    valid = ranked = 0
    above: Counter[int] = Counter()
    for weight, ranking in profile:
        valid += weight
        if reopen in ranking:
            ranked += weight
            for candidate in ranking[: ranking.index(reopen)]:
                above[candidate] += weight
    against = (Rejection(c, ranked - above[c]) for c in sorted(candidates))
    return tuple(rejection for rejection in against if 2 * rejection.ballots > valid)


def strike(profile: Profile, struck: Collection[int]) -> Profile:
    """The ballots without these names, less the ballots that rank nobody else."""
    if not struck:
        return profile
    weights: Counter[tuple[int, ...]] = Counter()
    for weight, ranking in profile:
        weights[tuple(c for c in ranking if c not in struck)] += weight
    return [(weight, ranking) for ranking, weight in sorted(weights.items()) if ranking]
