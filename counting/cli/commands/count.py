import click

from counting.ballots import Ballots
from counting.cli import options, report
from counting.cli.explain import Explanation
from counting.cli.reading import ballot_files
from counting.cli.terminal import print_json, progress_bar
from counting.listing import count
from counting.methods.catalogue import METHODS, TOP_DOWN, Kind


@click.command()
@ballot_files
@click.option(
    "--places",
    type=click.IntRange(min=1),
    metavar="N",
    help="Fill only the top N places. For a method that elects a set, the number of seats.",
)
@click.option("--guard", is_flag=True, help="Mend the list where its Droop certificate would fail.")
@options.seed
@options.withdraw
@click.option(
    "--method",
    type=click.Choice(list(METHODS), case_sensitive=False),
    default=TOP_DOWN.name,
    metavar="NAME",
    help=f"One of {', '.join(METHODS)}. Only top-down, the default, makes an official list.",
)
@click.option(
    "--explain",
    type=click.IntRange(min=1),
    metavar="PLACE",
    help="Say which stage gave this place, and print its rounds.",
)
@click.option(
    "--rounds", metavar="WHICH", help="The rounds that --explain prints: all, or as in 3,10-12."
)
@options.as_json
def command(
    ballots: Ballots,
    places: int | None,
    guard: bool,
    seed: str | None,
    withdraw: tuple[str, ...],
    method: str,
    explain: int | None,
    rounds: str | None,
    as_json: bool,
) -> None:
    """Count ballots into a list, with its Droop certificate."""
    if rounds is not None and explain is None:
        raise click.UsageError("--rounds needs --explain PLACE.")
    ballots = ballots.withdraw(withdraw)
    if method != TOP_DOWN.name:
        from counting.cli.other_methods import count_by
        from counting.methods.contest import Contest

        if guard:
            raise click.UsageError("--guard belongs to the top-down count alone.")
        if METHODS[method].kind is Kind.SET and places is None:
            raise click.UsageError(f"{method} elects a set. Give its seats with --places N.")
        contest = Contest(ballots, seed=seed)
        count_by(
            METHODS[method], contest, places=places, explain=explain, rounds=rounds, as_json=as_json
        )
        return

    with progress_bar("Counting") as progress:
        result = count(ballots, places, guard, seed=seed, progress=progress)
    explanation = Explanation(result, ballots.read().profile, explain, rounds) if explain else None
    if as_json:
        explained = {"explain": explanation.as_json()} if explanation else {}
        print_json({"method": method} | result.as_json() | explained)
        return
    report.print_ballots(ballots, result.valid, result.tidied)
    report.print_list(result)
    report.print_certificate(result.droop, result.candidates)
    report.print_guard(result)
    report.print_ties(result)
    if explanation:
        explanation.print()
