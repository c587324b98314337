"""The commands `count` and `convert`."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from counting.balance.file import read_balance
from counting.ballots import Ballots
from counting.bundle import write_bundle
from counting.cli import options, report
from counting.cli.comparing import count_by
from counting.cli.explain import Explanation
from counting.cli.options import Command, ballot_files
from counting.cli.terminal import heading, plain, print_json, progress_bar, say
from counting.files.names import near_note, near_pairs
from counting.files.writing import FORMATS, write_ballots
from counting.listing import count
from counting.methods import METHODS, TOP_DOWN, Kind
from counting.methods.contest import Contest
from counting.result import Result


@click.command("count", cls=Command)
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
    "--balance",
    "--composition",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="RULES.toml",
    help="Apply these balance rules: quotas, fixed places, Re-Open Nominations.",
)
@click.option(
    "--bundle",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="OUT.zip",
    help="Also write an audit bundle, which `verify` checks.",
)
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
def count_command(
    ballots: Ballots,
    places: int | None,
    guard: bool,
    seed: str | None,
    withdraw: tuple[str, ...],
    balance: Path | None,
    bundle: Path | None,
    method: str,
    explain: int | None,
    rounds: str | None,
    as_json: bool,
) -> None:
    """Count ballots into a list, with its certificate."""
    if rounds is not None and explain is None:
        raise click.UsageError("--rounds needs --explain PLACE.")
    if method != TOP_DOWN.name:
        for option, given in ("guard", guard), ("balance", balance), ("bundle", bundle):
            if given:
                raise click.UsageError(f"--{option} belongs to the top-down count alone.")
        if METHODS[method].kind is Kind.SET and places is None:
            raise click.UsageError(f"{method} elects a set. Give its seats with --places N.")
        contest = Contest(ballots.withdraw(withdraw), seed=seed)
        count_by(
            METHODS[method], contest, places=places, explain=explain, rounds=rounds, as_json=as_json
        )
        return

    rules = read_balance(balance) if balance else None
    if bundle:
        _require_room_for(bundle)
    with progress_bar("Counting") as progress:
        result = count(
            ballots,
            places,
            guard,
            seed=seed,
            withdraw=withdraw,
            balance=rules,
            progress=progress,
        )
    _note_near_names(result)
    standing = replace(ballots, withdrawn=frozenset(result.withdrawn))
    explanation = Explanation(result, standing.read().profile, explain, rounds) if explain else None
    extras: dict[str, object] = {}
    if bundle:
        content, extras["fingerprint"] = write_bundle(ballots, result)
        bundle.write_bytes(content)
    if as_json:
        extras |= {"explain": explanation.as_json()} if explanation else {}
        print_json({"method": method} | result.as_json() | extras)
        return
    report.print_ballots(standing, result.valid, result.tidied)
    if result.balanced:
        report.print_balanced(result, result.balanced)
    else:
        report.print_list(result)
        report.print_certificate(result.droop, result.candidates)
        report.print_figures(result)
        report.print_guard(result)
        report.print_ties(result)
    if explanation:
        explanation.print()
    if bundle:
        heading("Audit bundle")
        say(f"Written to {bundle}. Its fingerprint:")
        click.echo(extras["fingerprint"])
        if rules and rules.private_tags:
            say("It holds private tags, so give it to auditors only.")


def _note_near_names(result: Result) -> None:
    """A misspelt fixed name passes for somebody off the ballot, and so stands on the list twice."""
    people, on_ballot = result.people, len(result.candidates)
    if len(people) > on_ballot:
        for candidate, fixed in near_pairs(people, lambda a, b: a < on_ballot <= b):
            note = near_note(f"The fixed name “{people[fixed]}”", f"“{people[candidate]}”")
            click.echo(f"Note: {plain(note)}", err=True)


def _require_room_for(bundle: Path) -> None:
    """Before a long count, and so that a slip of the hand cannot overwrite the ballots."""
    if not bundle.parent.is_dir():
        raise click.UsageError(f"--bundle: there is no folder {bundle.parent}.")
    if bundle.is_file() and bundle.stat().st_size and bundle.suffix.lower() != ".zip":
        raise click.UsageError(
            f"--bundle would overwrite {bundle}, whose name does not end in .zip."
        )


ENDINGS = {
    ".blt": "blt",
    ".abif": "abif",
    ".csv": "csv",
    **dict.fromkeys([".soc", ".soi", ".toc", ".toi"], "preflib"),
}


@click.command("convert", cls=Command)
@ballot_files
@click.option(
    "--to", "kind", type=click.Choice(FORMATS, case_sensitive=False), help="The format to write."
)
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The new file. Its ending gives the format. Without it, print to standard output.",
)
def convert_command(ballots: Ballots, kind: str | None, output: Path | None) -> None:
    """Write ballots as BLT, PrefLib, ABIF or CSV. Several files become one."""
    kind = kind or ENDINGS.get(output.suffix.lower() if output else "")
    if output and not kind:
        raise click.UsageError(
            f"The ending of “{output.name}” is not one of {', '.join(ENDINGS)}. "
            "Change it, or name the format with --to."
        )
    if not kind:
        raise click.UsageError("Name the format with --to, or the new file with --output.")
    inputs = click.get_current_context().params["files"]
    if output and output.exists() and any(map(output.samefile, inputs)):
        raise click.UsageError("That would overwrite the original ballots. Choose another name.")
    data, notes = write_ballots(ballots, kind)
    if output:
        output.write_bytes(data)
    else:
        sys.stdout.buffer.write(data)
    for note in notes:
        click.echo(f"Note: {note}", err=True)
