"""Names that may be one person spelled twice. They are reported, and never merged."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import combinations, islice

from counting.ballots import Ballots, names_at
from counting.files.text import quoted
from counting.names import name_key

MOST_NOTES = 20
NEARLY_MATCH = " nearly match"  # by which the preview knows these notes


def near_name_notes(ballots: Ballots) -> list[str]:
    """Within one file. Two names that a voter has ranked together are two people."""
    pairs = set(islice(near_pairs(ballots.candidates), 200))
    involved = {c for pair in pairs for c in pair}
    for _, ranking in islice(ballots.lines, 50_000):
        if not pairs:
            break
        ranked = {c for rank in ranking for c in names_at(rank)} & involved
        if len(ranked) > 1:
            pairs = {pair for pair in pairs if not ranked.issuperset(pair)}
    names = ballots.candidates
    return [near_note(quoted(names[a]), quoted(names[b])) for a, b in sorted(pairs)[:MOST_NOTES]]


def near_note(one: str, other: str) -> str:
    return (
        f"{one} and {other}{NEARLY_MATCH}, but count as two candidates. "
        "If they are one person, spell the name alike everywhere."
    )


def near_pairs(
    names: Sequence[str], possible: Callable[[int, int], bool] = lambda a, b: True
) -> Iterator[tuple[int, int]]:
    words = [_bare_words(name) for name in names]
    for a, b in combinations(range(len(names)), 2):
        if possible(a, b) and _are_near(words[a], words[b]):
            yield a, b


def _bare_words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name_key(name[:60]))
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _are_near(one: list[str], other: list[str]) -> bool:
    if not one or not other:
        return False
    if set(one) <= set(other) or set(other) <= set(one):  # a middle name, a party, another order
        return True
    a, b = "".join(one), "".join(other)
    if one[-1] == other[-1] and (a.startswith(other[0]) or b.startswith(one[0])):  # "J. Smith"
        return one[0] != other[0] or len(one) != len(other) or len(one[0]) > 1
    if abs(len(a) - len(b)) > 3 or len(set(a) ^ set(b)) > 4:
        return False
    if all(
        len(word) == 1 or word.isdigit() for word in set(one) ^ set(other)
    ):  # "List A", "List B"
        return False
    return sorted(a) == sorted(b) or SequenceMatcher(None, a, b).ratio() >= 0.8
