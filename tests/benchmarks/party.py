"""Made-up ballots of any size for the benchmarks."""

import numpy as np

from counting import Ballots

FACTIONS = 5


def party(members, candidates, seed=1, *, full=False):
    """Members like their own faction and the well known. One in four ranks everybody, or all do."""
    rng = np.random.default_rng(seed)
    strength = np.arange(FACTIONS, 0, -1) / sum(range(FACTIONS + 1))
    theirs = rng.choice(FACTIONS, candidates, p=strength)
    mine = rng.choice(FACTIONS, (members, 1), p=strength)
    liking = (
        rng.normal(0, 0.7, candidates) - abs(mine - theirs) + rng.normal(size=(members, candidates))
    )
    lengths = 2 + rng.poisson(7, members)
    lengths[:: 1 if full else 4] = candidates
    names = [f"Candidate {number}" for number in range(1, candidates + 1)]
    rankings = zip(np.argsort(-liking).tolist(), lengths, strict=True)
    return Ballots.from_pairs(((1, [names[c] for c in r[:n]]) for r, n in rankings), names)
