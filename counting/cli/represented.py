"""The figures that explain a list, in plain words."""

from collections.abc import Sequence

from counting.cli.terminal import counted, heading, listed, say, table
from counting.figures import Figures
from counting.rounds import rounded

# Past so many rows or requirements, the JSON has the rest.
MOST_SHOWN = 10

BY_PARTS = {
    True: "This is also the list of top-down-by-parts.",
    False: "Top-down-by-parts gives another list: see --method top-down-by-parts.",
    None: "Count every place to learn whether top-down-by-parts gives this list too.",
}


def print_represented(figures: Figures, names: Sequence[str], lot: Sequence[int]) -> None:
    if not figures.representation or not figures.ballots:
        return

    def share(ballots: int) -> str:
        return f"{ballots:,} ({ballots / figures.ballots:.0%})"

    heading("Who is represented")
    by_votes = sorted(lot, key=lambda c: -figures.first_choices[c])
    say(f"First choices: {listed([f'{names[c]} {figures.first_choices[c]:,}' for c in by_votes])}.")
    rows = [
        [
            row.places,
            share(row.first_choice),
            share(row.first_three),
            "nobody"
            if row.passed_over is None
            else f"{names[row.passed_over]}, by {share(row.passed_over_ballots)}",
        ]
        for row in figures.representation[:MOST_SHOWN]
    ]
    headers = ["Top", "Has first choice", "Has one of first three", "Most preferred to all of them"]
    table(headers, rows, right={0, 1, 2})
    if len(figures.representation) > MOST_SHOWN:
        say(f"--json goes on to the top {len(figures.representation)}.")
    over = figures.over_quota()
    for places, _, _, passed_over, ballots in over[:MOST_SHOWN]:
        assert passed_over is not None
        say(
            f"{names[passed_over]} is not in the top {places}, yet is preferred to everybody in it "
            f"by {counted(ballots, 'ballot')}: more than the quota of "
            f"{rounded(figures.quota(places))}."
        )
    if more := len(over[MOST_SHOWN:]):
        say(f"The same is true at {counted(more, 'more length')} of the list.")
    if not over:
        say("Nobody outside any top was preferred to all in it by more ballots than a place takes.")


def print_required(figures: Figures, names: Sequence[str]) -> None:
    """What the certificate asked of the list, to follow its verdict."""
    if not figures.required:
        say("It required nothing here: any list of this length would have passed.")
        return
    if free := figures.required[0].places - 1:
        top = "first place: anybody" if free == 1 else f"top {free}: any names in any order"
        say(f"It required nothing of the {top} would have passed there.")
    say("It required:")
    for places, owed, coalition in figures.required[:MOST_SHOWN]:
        inside = [names[c] for c in coalition.candidates]
        who = listed(inside, MOST_SHOWN)
        say(
            f"{who if owed == len(inside) else f'{owed} of {who}'} in the top {places}, "
            f"ranked above all others by {counted(coalition.ballots, 'ballot')}.",
            indent=2,
        )
    if more := len(figures.required[MOST_SHOWN:]):
        say(f"And {more:,} more. --json lists them all.", indent=2)
