"""How the hopefuls for a place fell away: a bar for each, as long as they stayed in the count."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from counting.record import PlaceCount

WIDTH = 1000  # of the drawing, which the page stretches to fit


@dataclass(frozen=True)
class Bar:
    name: str
    length: int
    reductions: str  # an SVG path with a mark for each
    excluded_in: int | None  # a round; None for the winner
    by_lot: bool


def bars(count: PlaceCount, names: Sequence[str]) -> list[Bar]:
    """The winner first, then the others from the last to be excluded to the first."""
    steps = len(count.decisions) + 1
    marks: defaultdict[int, set[int]] = defaultdict(set)
    found = []

    def bar(candidate: int, excluded_in: int | None, by_lot: bool) -> Bar:
        path = "".join(f"M{x} 0v10" for x in sorted(marks[candidate]))
        length = max(4, (excluded_in or steps) * WIDTH // steps)
        return Bar(names[candidate], length, path, excluded_in, by_lot)

    for number, decision in enumerate(count.decisions, 1):
        if decision.excluded:
            found.append(bar(decision.candidate, number, bool(decision.tie)))
        else:
            marks[decision.candidate].add(number * WIDTH // steps)
    return [bar(count.winner, None, False), *reversed(found)]
