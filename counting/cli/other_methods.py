"""`count --method`: a count by one of the methods to compare with."""

from typing import Any

from counting.cli import report
from counting.cli.tables import TablePrinter, choose_rounds, table_json
from counting.cli.terminal import counted, heading, print_json, progress_bar, say, table
from counting.errors import CountingError
from counting.methods.catalogue import Method
from counting.methods.contest import Contest
from counting.methods.running import Outcome, replay, run
from counting.methods.tables import Table
from counting.result import certificate_json

UNFOLDED_ROUNDS = 60
UNOFFICIAL = "For comparison only: the top-down count alone makes an official list."


def count_by(
    method: Method,
    contest: Contest,
    *,
    places: int | None,
    explain: int | None,
    rounds: str | None,
    as_json: bool,
) -> None:
    with progress_bar("Counting") as progress:
        outcome = run(method, contest, places, progress)
    explained = _rounds(method, contest, outcome, explain, rounds) if explain else None
    if as_json:
        data = {"method": method.name, **contest_json(contest), **outcome_json(outcome, contest)}
        if explain and explained:
            data["explain"] = {
                "place": explain,
                "candidate": contest.names[outcome.order[explain - 1]],
                "rounds": explained[1],
                "rows": table_json(explained[0], contest.names),
            }
        print_json(data)
        return
    report.print_ballots(contest.ballots, contest.valid, contest.reading.tidied)
    heading(f"{'The list' if method.makes_list else 'Elected'}, by {method.name}: {method.title}")
    table(
        ["Place" if method.makes_list else "Order", "Candidate"],
        [[number, contest.names[c]] for number, c in enumerate(outcome.order, 1)],
        right={0},
    )
    say(UNOFFICIAL)
    report.print_certificate(outcome.droop, contest.names, seats=not method.makes_list)
    heading("Ties")
    if outcome.rounds_by_lot:
        say(f"The lot settled a tie in {counted(outcome.rounds_by_lot, 'round')}.")
        report.print_lot(contest.lot, contest.names)
    else:
        say(report.NO_TIES)
    if explain and explained:
        holder = contest.names[outcome.order[explain - 1]]
        heading(f"Rounds for place {explain}: {holder}" if method.makes_list else "Rounds")
        _print_rounds(*explained, contest)


def _rounds(
    method: Method, contest: Contest, outcome: Outcome, place: int, which: str | None
) -> tuple[Table, int]:
    if place > len(outcome.order):
        raise CountingError(
            f"The count filled {counted(len(outcome.order), 'place')}, so no place {place}."
        )
    # One count fills all of a set's seats.
    number = place if method.makes_list else len(outcome.order)
    _, total = replay(method, contest, outcome.order, number, ())
    wanted = set(choose_rounds(which, total, UNFOLDED_ROUNDS, 10))
    return replay(method, contest, outcome.order, number, wanted)


def _print_rounds(rounds: Table, total: int, contest: Contest) -> None:
    if not total:
        say("Only one candidate was left, so nothing had to be counted.")
        return
    if len(rounds.lines) < total:
        say(f"These are {len(rounds.lines)} of {total:,} rounds. Choose others with --rounds.")
    printer = TablePrinter(contest.names)
    printer.print_key(contest.lot)
    printer.print_table(rounds)


def contest_json(contest: Contest) -> dict[str, Any]:
    reading = contest.reading
    return {
        "candidates": list(contest.names),
        "withdrawn": contest.named(sorted(contest.ballots.withdrawn)),
        "ballots": {"total": reading.total, "valid": reading.valid, "tidied": dict(reading.tidied)},
        "lot": contest.named(contest.lot),
    }


def outcome_json(outcome: Outcome, contest: Contest) -> dict[str, Any]:
    return {
        "order": contest.named(outcome.order),
        "droop": certificate_json(outcome.droop, contest.names),
        "rounds_by_lot": outcome.rounds_by_lot,
    }
