import click

from counting.ballots import Ballots
from counting.cli import options, report
from counting.cli.reading import ballot_files
from counting.cli.terminal import counted, heading, listed, print_json, say
from counting.methods.compliant_sets import TooManySetsError, compliant_sets, conditions
from counting.methods.contest import Contest


@click.command()
@ballot_files
@click.option(
    "--places", type=click.IntRange(min=1), required=True, metavar="N", help="The size of the sets."
)
@options.withdraw
@options.as_json
def command(ballots: Ballots, places: int, withdraw: tuple[str, ...], as_json: bool) -> None:
    """List the Droop compliant sets of N candidates."""
    contest = Contest(ballots.withdraw(withdraw))
    seats = min(places, len(contest.lot))
    if as_json:
        print_json([contest.named(found) for found in compliant_sets(contest, seats)])
        return
    report.print_ballots(contest.ballots, contest.valid, contest.reading.tidied)
    heading(f"What a set of {seats} must hold")
    needs = conditions(contest, seats)
    for coalition, owed in needs:
        say(f"{report.coalition_words(coalition, contest.names)}: owed {counted(owed, 'seat')}.")
    if not needs:
        say("No group of voters is owed a seat that it could miss, so any set will do.")
    heading("Droop compliant sets")
    try:
        sets = compliant_sets(contest, seats)
    except TooManySetsError as error:
        say(str(error))
        return
    for found in sets:
        say(listed(contest.named(found)))
    say(f"{counted(len(sets), 'set')} in all.")
