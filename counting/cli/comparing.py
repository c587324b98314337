"""The commands `compare` and `sets`, and `count` by one of the methods to compare with."""

from collections.abc import Sequence
from typing import Any

import click

from counting.ballots import Ballots
from counting.cli import options, report
from counting.cli.explain import TablePrinter, choose_rounds, table_json
from counting.cli.options import Command, ballot_files
from counting.cli.terminal import counted, heading, listed, print_json, progress_bar, say, table
from counting.errors import CountingError
from counting.figures import figures_json
from counting.methods import METHODS, Kind, Method, Outcome, replay, run
from counting.methods.coalitions import TooManySetsError, compliant_sets, conditions
from counting.methods.comparison import Finding, examine
from counting.methods.contest import Contest
from counting.methods.tables import CountTable
from counting.result import certificate_json

MANY_CANDIDATES = 100


@click.command("compare", cls=Command)
@ballot_files
@click.option(
    "--places",
    type=click.IntRange(min=1),
    metavar="N",
    help="Compare only the top N places, and up to N + 1 seats.",
)
@options.seed
@options.withdraw
@options.as_json
def compare_command(
    ballots: Ballots, places: int | None, seed: str | None, withdraw: tuple[str, ...], as_json: bool
) -> None:
    """Count by every method, side by side."""
    contest = Contest(ballots.withdraw(withdraw), seed=seed)
    contest.check_size()
    if places is None and len(contest.lot) > MANY_CANDIDATES:
        click.echo(
            f"Note: comparing all {len(contest.lot)} places is slow. --places N compares fewer.",
            err=True,
        )
    findings = []
    for number, method in enumerate(METHODS.values(), 1):
        with progress_bar(f"{method.name} ({number} of {len(METHODS)})") as progress:
            findings.append(examine(method, contest, places, progress))
    if as_json:
        methods = {finding.method.name: _json(finding, contest) for finding in findings}
        print_json(contest_json(contest) | {"methods": methods})
        return
    report.print_ballots(contest.ballots, contest.valid, contest.reading.tidied)
    _print_lists([finding for finding in findings if finding.method.makes_list], contest)
    for finding in findings:
        if not finding.method.makes_list:
            _print_sets(finding, contest)
    _print_certificates(findings, contest)
    _print_incoherences(findings, contest)


def _print_lists(findings: Sequence[Finding], contest: Contest) -> None:
    """One row for each candidate, since so many columns of names fit no terminal."""
    heading("Each candidate's place on each list")
    orders = [finding.outcomes[0].order for finding in findings]
    rows = [
        [*(order.index(c) + 1 if c in order else "-" for order in orders), contest.names[c]]
        for c in dict.fromkeys(c for order in orders for c in order)
    ]
    headers = [*(finding.method.name for finding in findings), "Candidate"]
    table(headers, rows, right=range(len(findings)))
    say(UNOFFICIAL)


def _print_sets(finding: Finding, contest: Contest) -> None:
    heading(f"{finding.method.name}: {finding.method.title}")
    if finding.method.kind is Kind.SINGLE:
        say(f"Elects {listed(contest.named(finding.winners(1)))}")
        return
    rows = []
    before: Sequence[int] = ()
    for seats, outcome in enumerate(finding.outcomes, 1):
        change = listed(contest.named(c for c in outcome.order if c not in before))
        if lost := [c for c in before if c not in outcome.order]:
            change += f", in place of {listed(contest.named(lost))}"
        rows.append([seats, change])
        before = outcome.order
    table(["Seats", "Elected, beside those of the row above"], rows, right={0})
    for seats, unseated in finding.unseatings:
        say(
            f"Alabama paradox: going from {counted(seats, 'seat')} to {seats + 1} unseats "
            f"{listed(contest.named(unseated))}"
        )
    if not finding.unseatings:
        say("One more seat never unseats anybody here.")


def _print_certificates(findings: Sequence[Finding], contest: Contest) -> None:
    heading("Droop certificates")
    rows = []
    for finding in findings:
        verdict = "Holds"
        if not finding.holds:
            where = "for top" if finding.method.makes_list else "with seats:"
            verdict = f"FAILS {where} {report.spans(finding.short_at)}"
        by_lot = any(outcome.rounds_by_lot for outcome in finding.outcomes)
        rows.append([finding.method.name, "yes" if by_lot else "no", verdict])
    table(["Method", "Lot used", "Certificate"], rows)
    for finding in findings:
        shortfalls = [s for outcome in finding.outcomes for s in outcome.droop.shortfalls]
        if shortfalls:
            say(f"{finding.method.name}:")
            report.print_shortfalls(shortfalls, contest.names, seats=not finding.method.makes_list)


def _print_incoherences(findings: Sequence[Finding], contest: Contest) -> None:
    cases = [(finding.method, case) for finding in findings for case in finding.incoherences]
    if cases:
        heading("New state paradox")
    for method, (seats, group, together, alone) in cases:
        say(
            f"{method.name}, {counted(seats, 'seat')}: of "
            f"{listed(contest.named(group), report.MOST_SHOWN)} it elects "
            f"{listed(contest.named(together))}. Without the ballots that rank none of them, "
            f"{counted(len(alone), 'seat')} would go to {listed(contest.named(alone))}."
        )


def _json(finding: Finding, contest: Contest) -> dict[str, Any]:
    outcomes = [outcome_json(outcome, contest) for outcome in finding.outcomes]
    data: dict[str, Any] = outcomes[0]
    if finding.method.kind is Kind.SET:
        data = {
            "sets": [{"seats": seats} | found for seats, found in enumerate(outcomes, 1)],
            "unseatings": [
                {"seats": seats, "unseated": contest.named(unseated)}
                for seats, unseated in finding.unseatings
            ],
        }
    data["incoherences"] = [
        {
            "seats": case.seats,
            "group": contest.named(case.group),
            "together": contest.named(case.together),
            "alone": contest.named(case.alone),
        }
        for case in finding.incoherences
    ]
    return data


@click.command("sets", cls=Command)
@ballot_files
@click.option(
    "--places", type=click.IntRange(min=1), required=True, metavar="N", help="The size of the sets."
)
@options.withdraw
@options.as_json
def sets_command(ballots: Ballots, places: int, withdraw: tuple[str, ...], as_json: bool) -> None:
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
    """`count --method`."""
    with progress_bar("Counting") as progress:
        outcome = run(method, contest, places, progress)
    explained = _rounds(method, contest, outcome, explain, rounds) if explain else None
    figures = contest.figures(outcome.order) if method.makes_list else None
    if as_json:
        data = {"method": method.name, **contest_json(contest), **outcome_json(outcome, contest)}
        if figures:
            data |= figures_json(figures, contest.names, contest.lot)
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
    if figures:
        report.print_required(figures, contest.names)
        report.print_represented(figures, contest.names, contest.lot)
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
) -> tuple[CountTable, int]:
    if place > len(outcome.order):
        raise CountingError(
            f"The count filled {counted(len(outcome.order), 'place')}, so no place {place}."
        )
    # One count fills all of a set's seats.
    number = place if method.makes_list else len(outcome.order)
    _, total = replay(method, contest, outcome.order, number, ())
    wanted = set(choose_rounds(which, total, UNFOLDED_ROUNDS, 10))
    return replay(method, contest, outcome.order, number, wanted)


def _print_rounds(rounds: CountTable, total: int, contest: Contest) -> None:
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
