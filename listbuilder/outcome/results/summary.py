"""What a member reads first: who is represented by a list, and who came next for a place."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import Any, NamedTuple

from counting.figures import Figures
from listbuilder.outcome.results.contests import Contest
from listbuilder.outcome.results.figures import figures_of, margin_of, runoff_of, visible_figures
from listbuilder.outcome.results.reader import LEAST_BALLOTS, Reader

TOP_TOLD_FIRST = 3
TOPS_IN_VIEW = 10
HOLDERS_NAMED = 5
SOURCES_NAMED = 5


class Share(NamedTuple):
    ballots: int  # whole ones
    percent: float


class Top(NamedTuple):
    """Who is represented by the first so many places."""

    places: int
    first_choice: Share
    first_three: Share
    passed_over: str  # empty where no ballot prefers anybody else to them all
    passed_over_ballots: Share
    quota: Share | None  # None where the ballots filled none of these places

    @property
    def over_quota(self) -> bool:
        return self.quota is not None and self.passed_over_ballots.ballots > self.quota.ballots


@dataclass(frozen=True)
class Summary:
    ballots: int
    first_choices: list[tuple[str, int]]  # of those in the count: the list, then the others
    tops: list[Top]
    told: Top  # the one that is put into sentences
    holders: list[str]  # of its places, if they are few
    balanced: bool  # whether a balance rule, a fixed place or a step down had a say
    names_skipped: bool  # whether a ballot's first choice may be one that stood lower on it

    @property
    def in_view(self) -> list[Top]:
        return self.tops[:TOPS_IN_VIEW]

    @property
    def folded(self) -> list[Top]:
        return self.tops[TOPS_IN_VIEW:]

    @property
    def over_quota(self) -> list[Top]:
        """The tops that leave out somebody with more than a quota, the told one first."""
        return sorted(
            (top for top in self.tops if top.over_quota), key=lambda top: top != self.told
        )


def summary_context(reader: Reader, asked: str = "", usual: int = 0) -> dict[str, Any]:
    """For parts/summary.html. It tells of the top that was `asked` for, or else of the `usual`."""
    result, figures = reader.version.result, visible_figures(reader)
    if not result.listed:
        return {}
    if figures is None:
        waiting = reader.figures and figures_of(reader.version) is None
        return {"summary_waits": waiting, "too_few": 0 if reader.figures else LEAST_BALLOTS}
    tops = _tops(figures, result.people)
    standing = result.standing
    others = [c for c in standing if c not in result.listed]
    others.sort(key=lambda c: -figures.first_choices[c])
    if not usual:
        # Whoever is left off a list asks about all of it. Otherwise its end says little.
        usual = len(tops) if others else max(1, min(TOP_TOLD_FIRST, len(tops) // 2))
    told = next((top for top in tops if str(top.places) == asked), tops[usual - 1])
    summary = Summary(
        figures.ballots,
        [
            (result.people[c], figures.first_choices[c])
            for c in (*result.listed, *others)
            if c in standing
        ],
        tops,
        told,
        holders=result.order[: told.places] if told.places <= HOLDERS_NAMED else [],
        balanced=bool(result.balanced and any(p.causes for p in result.balanced.placements)),
        names_skipped=len(standing) < len(result.candidates),
    )
    return {"summary": summary}


def _tops(figures: Figures, names: Sequence[str]) -> list[Top]:
    def share(ballots: int | Fraction) -> Share:
        return Share(floor(ballots), float(100 * ballots / figures.ballots))

    return [
        Top(
            row.places,
            share(row.first_choice),
            share(row.first_three),
            "" if row.passed_over is None else names[row.passed_over],
            share(row.passed_over_ballots),
            share(quota) if (quota := figures.quota(row.places)) < figures.ballots else None,
        )
        for row in figures.representation
    ]


def runoff_context(reader: Reader, contest: Contest) -> dict[str, Any]:
    """For parts/runoff.html."""
    if not contest.rounds:
        return {}
    names = reader.version.result.candidates
    context: dict[str, Any] = {"runner_up": names[contest.count.decisions[-1].candidate]}
    if not reader.figures:
        return context | {"too_few": LEAST_BALLOTS}
    if (runoff := runoff_of(contest)) is None:
        return context
    won, lost = runoff.winner, runoff.runner_up
    # Where no ballot carries a place, none weighs less, and the ballots themselves are the margin.
    weighed = bool(won.served or lost.served)
    plain = {"winner": won.ballots, "runner_up": lost.ballots, "level": won.ballots == lost.ballots}
    margin = margin_of(contest) if weighed else plain
    return context | {
        "sides": [
            {"name": names[candidate], "ballots": n, "served": served, "fresh": n - served}
            for candidate, n, served in (won, lost)
        ],
        "longest": max(won.ballots, lost.ballots, 1),
        "weighed": weighed,
        "margin": margin and margin | {"lead": round(margin["winner"] - margin["runner_up"], 2)},
        "sources": [(names[c], n) for c, n in runoff.sources[:SOURCES_NAMED]],
        "other_sources": sum(n for _, n in runoff.sources[SOURCES_NAMED:]),
    }


def requirements(reader: Reader) -> dict[str, Any]:
    """What the list's certificate required. A small group's choices could give a voter away."""
    result, figures = reader.version.result, figures_of(reader.version)
    if figures is None:
        return {"waiting": True, "by_parts": None}
    every = reader.figures and reader.ballots
    shown = [each for each in figures.required if every or each.coalition.ballots >= LEAST_BALLOTS]
    standing = result.standing
    in_count = [person for person in result.listed if person in standing]
    return {
        "nothing": not figures.required,
        "free_top": figures.required[0].places - 1 if figures.required else 0,
        "hidden": len(figures.required) - len(shown),
        "least": LEAST_BALLOTS,
        "by_parts": figures.by_parts,
        "rows": [
            {
                "top": places,
                "owed": owed,
                "names": result.names(coalition.candidates),
                "ballots": coalition.ballots,
                "has": len(set(in_count[:places]).intersection(coalition.candidates)),
            }
            for places, owed, coalition in shown
        ],
    }
