"""The figures that explain a list. They decide nothing, and no audit bundle states them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from counting.ballots import Packed
from counting.droop import Coalition, Requirement, requirements
from counting.representation import Represented, first_choices, represent


@dataclass(frozen=True)
class Figures:
    """They come from the ballots as the list's certificate reads them."""

    ballots: int  # the V of that certificate
    first_choices: tuple[int, ...]  # for each person
    representation: tuple[Represented, ...]  # for the top 1, the top 2 and so on
    required: tuple[Requirement, ...]  # by the certificate, from the top
    uncounted: tuple[int, ...] = ()  # the places of fixed names, which the certificate leaves out
    by_parts: bool | None = None  # is it the list of top-down by parts too? None if not known

    def quota(self, places: int) -> Fraction:
        """One of the top `places` takes more than so many ballots."""
        fixed = sum(place <= places for place in self.uncounted)
        return Fraction(self.ballots, places - fixed + 1)

    def over_quota(self) -> list[Represented]:
        """The tops to which more than a quota of ballots prefer one and the same outsider."""
        return [r for r in self.representation if r.passed_over_ballots > self.quota(r.places)]


def figures_of(
    listed: Sequence[int],
    ballots: Packed,
    coalitions: Sequence[Coalition],
    lot: Sequence[int],
    people: int,
) -> Figures:
    """`lot` holds those who are in the count, and so on these ballots."""
    valid = int(ballots.weights.sum())
    uncounted = tuple(place for place, person in enumerate(listed, 1) if person not in lot)
    return Figures(
        valid,
        first_choices(ballots, people),
        represent(ballots, listed, lot),
        requirements(coalitions, len(listed) - len(uncounted), len(lot), valid),
        uncounted,
    )


def figures_json(figures: Figures, names: Sequence[str], lot: Sequence[int]) -> dict[str, Any]:
    return {
        "first_choices": {names[c]: figures.first_choices[c] for c in sorted(lot)},
        "representation": [
            row._asdict()
            | {"passed_over": None if row.passed_over is None else names[row.passed_over]}
            for row in figures.representation
        ],
        "required": [
            {
                "places": places,
                "owed": owed,
                "candidates": [names[c] for c in coalition.candidates],
                "ballots": coalition.ballots,
            }
            for places, owed, coalition in figures.required
        ],
    }


def dump_figures(figures: Figures) -> dict[str, Any]:
    return {
        "ballots": figures.ballots,
        "first_choices": figures.first_choices,
        "representation": figures.representation,
        "required": [[n, owed, c.candidates, c.ballots] for n, owed, c in figures.required],
        "uncounted": figures.uncounted,
        "by_parts": figures.by_parts,
    }


def load_figures(data: dict[str, Any]) -> Figures:
    return Figures(
        data["ballots"],
        tuple(data["first_choices"]),
        tuple(map(Represented._make, data["representation"])),
        tuple(
            Requirement(places, owed, Coalition(tuple(names), ballots))
            for places, owed, names, ballots in data["required"]
        ),
        tuple(data["uncounted"]),
        data["by_parts"],
    )
