from collections.abc import Sequence
from typing import Any

import click

from counting.ballots import Ballots
from counting.cli import options, report, terminal
from counting.cli.other_methods import UNOFFICIAL, contest_json, outcome_json
from counting.cli.reading import ballot_files
from counting.cli.terminal import counted, heading, listed, print_json, progress_bar, say
from counting.methods.catalogue import METHODS, Kind
from counting.methods.comparison import Finding, examine
from counting.methods.contest import Contest

MANY_CANDIDATES = 100


@click.command()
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
def command(
    ballots: Ballots, places: int | None, seed: str | None, withdraw: tuple[str, ...], as_json: bool
) -> None:
    """Count by every method, and set the results side by side."""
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
    """One row for each candidate, since seven columns of names fit no terminal."""
    heading("Each candidate's place on each list")
    orders = [finding.outcomes[0].order for finding in findings]
    rows = [
        [*(order.index(c) + 1 if c in order else "-" for order in orders), contest.names[c]]
        for c in dict.fromkeys(c for order in orders for c in order)
    ]
    headers = [*(finding.method.name for finding in findings), "Candidate"]
    terminal.table(headers, rows, right=range(len(findings)))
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
    terminal.table(["Seats", "Elected, beside those of the row above"], rows, right={0})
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
    terminal.table(["Method", "Lot used", "Certificate"], rows)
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
