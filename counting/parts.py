"""Top-down by parts: split the candidates, guard each part's list, and merge the lists.

docs/counting/methods.md has the rule and its proof.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from counting.ballots import Packed, Profile, pack
from counting.droop import guard_list, solid_coalitions
from counting.record import mask, members

# A part's names from the top, each with its strength.
Strengths = dict[int, Fraction]


def split(profile: Profile | Packed) -> list[tuple[int, ...]]:
    """The ranked candidates, split as finely as can be with no ballot ranking from two parts."""
    names, starts, _ = pack(profile)
    size = int(names.max(initial=0)) + 1
    # linked[a, b]: some ballot begins with a and ranks b.
    linked = np.zeros((size, size), np.bool_)
    linked[np.repeat(names[starts[:-1]], np.diff(starts)), names] = True
    parts: list[int] = []
    for links in {mask(np.flatnonzero(row).tolist()) for row in linked if row.any()}:
        joined = links | sum(part for part in parts if part & links)
        parts = [part for part in parts if not part & links] + [joined]
    return sorted(map(members, parts))


def ballots_of(part: Iterable[int], profile: Profile) -> Profile:
    inside = set(part)
    return [(weight, ranking) for weight, ranking in profile if ranking[0] in inside]


def strengths(guarded: Sequence[int], own: Profile) -> Strengths:
    """The j-th name has V / j, but no more than the ballots that rank the part's first name."""
    valid = sum(weight for weight, _ in own)
    most = Fraction(sum(weight for weight, ranking in own if guarded[0] in ranking))
    return {c: min(Fraction(valid, j), most) for j, c in enumerate(guarded, 1)}


def merge(parts: Sequence[Strengths], lot: Sequence[int]) -> Iterator[tuple[int, Strengths]]:
    """Each place's holder, with the parts' next names that it was chosen from.

    Whoever is in `lot` but in no part is on no ballot, and so a part alone, of strength 0.
    """
    ranked = {c: strength for part in parts for c, strength in part.items()}
    waiting = [*map(deque, parts), *(deque([c]) for c in lot if c not in ranked)]
    turn = {c: index for index, c in enumerate(lot)}
    while waiting := [names for names in waiting if names]:
        waiting.sort(key=lambda names: turn[names[0]])
        heads = {names[0]: ranked.get(names[0], Fraction(0)) for names in waiting}
        yield max(waiting, key=lambda names: heads[names[0]]).popleft(), heads


def list_by_parts(
    parts: Iterable[Sequence[int]], profile: Profile, counted: Sequence[int], lot: Sequence[int]
) -> tuple[int, ...]:
    """This method's list, from a count of every place on all the ballots.

    That count is coherent, so it has each part in the order of the part's own count.
    """
    found = []
    for part in parts:
        own = ballots_of(part, profile)
        coalitions, valid = solid_coalitions(own, len(part)), sum(weight for weight, _ in own)
        guarded, _ = guard_list(sorted(part, key=counted.index), coalitions, valid)
        found.append(strengths(guarded, own))
    return tuple(winner for winner, _ in merge(found, lot))
