import signal
from pathlib import Path

import click

from counting.cli.terminal import plain
from counting.limits import MAX_CANDIDATES, MAX_VERIFIABLE_ROLL
from listbuilder.core import libsodium

MAX_VOTERS = 200_000
MAX_LISTS = 100
SHOWN_ERRORS = 5


@click.command("rehearse")
@click.option(
    "--voters",
    type=click.IntRange(1, MAX_VOTERS),
    default=100,
    show_default=True,
    metavar="N",
    help="How many made-up members vote.",
)
@click.option(
    "--candidates",
    type=click.IntRange(2, MAX_CANDIDATES),
    default=12,
    show_default=True,
    metavar="M",
    help="How many made-up candidates stand.",
)
@click.option(
    "--paper",
    type=click.IntRange(0, MAX_VOTERS),
    default=0,
    metavar="K",
    help="How many of the voters vote on paper, some of them online too.",
)
@click.option(
    "--lists",
    type=click.IntRange(2, MAX_LISTS),
    metavar="K",
    help="Play a selection of a national list and K − 1 regional ones, with two ballots a voter.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    metavar="DIR",
    help="The folder for cast.blt, counted.blt, bundle.zip, report.json and server.log.",
)
@click.option(
    "--seed", type=int, default=1, show_default=True, help="The same seed gives the same ballots."
)
@click.option(
    "--database-url",
    metavar="URL",
    help="An empty PostgreSQL database. With it, gunicorn and Celery workers are run.",
)
@click.option("--redis-url", metavar="URL", help="The Redis that goes with --database-url.")
@click.option(
    "--faults", is_flag=True, help="Kill the rehearsal's web server and workers as they work."
)
@click.option(
    "--verifiable", is_flag=True, help="Hold a verifiable vote, and also leave its election.bel."
)
def rehearse(
    voters: int,
    candidates: int,
    paper: int,
    lists: int | None,
    out: Path,
    seed: int,
    database_url: str | None,
    redis_url: str | None,
    faults: bool,
    verifiable: bool,
) -> None:
    """Play a made-up election, and check every ballot.

    It touches neither your installation nor your mail server, and fails unless the ballots that
    were counted are exactly those that were cast.
    """
    from listbuilder.hosting.rehearsal.installation import Services
    from listbuilder.hosting.rehearsal.running import run_rehearsal
    from listbuilder.hosting.rehearsal.script import write_script

    if (database_url is None) != (redis_url is None):
        raise click.UsageError("Give both --database-url and --redis-url, or neither.")
    services = None if database_url is None else Services(database_url, redis_url or "")
    if paper > voters:
        raise click.BadParameter(f"there are only {voters} voters.", param_hint="--paper")
    if verifiable and voters > MAX_VERIFIABLE_ROLL:
        message = f"a verifiable vote takes at most {MAX_VERIFIABLE_ROLL:,}."
        raise click.BadParameter(message, param_hint="--voters")
    if lists and lists - 1 > voters:
        problem = f"each of the {lists - 1} regions needs a voter, but there are only {voters}."
        raise click.BadParameter(problem, param_hint="--lists")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it tidies up as on Ctrl-C
    script = write_script(voters=voters, candidates=candidates, seed=seed).by_post(paper)
    if verifiable:
        script = script.encrypted()
    try:
        report = run_rehearsal(
            script=script, out=out, say=click.echo, services=services, faults=faults, lists=lists
        )
    except OSError as error:
        raise click.ClickException(f"The rehearsal cannot go on: {error}") from error
    if report["errors"]:
        for message in report["error_messages"][:SHOWN_ERRORS]:
            click.echo(plain(message), err=True)
        raise click.ClickException(
            f"The rehearsal failed. Errors: {report['errors']}. See {out / 'report.json'}."
        )
    click.echo(f"\nBallots cast: {report['cast']:,}. The box gave exactly those, with no error.")
    if lists:
        click.echo(f"Lists: {lists}. Invitations: {report['invitations']:,}.")
    if faults:
        click.echo(f"Processes killed and started again: {report['kills']}.")
    if report["timed_casts"]:
        click.echo(
            f"A second: {report['casts_per_second']:,.0f} casts, "
            f"{report['minimal_posts_per_second']:,.0f} minimal POSTs, "
            f"{report['journeys_per_second']:,.0f} whole journeys "
            f"(timed on {report['timed_casts']:,} of the voters)."
        )
    if verifiable:
        click.echo("The proofs in election.bel hold.")
        if not libsodium.is_there():
            click.echo("Before a real verifiable vote, run: listbuilder fetch-libsodium")
    if services:
        click.echo("The database now holds the rehearsal. Drop it, and use another for real votes.")
    click.echo(f"The ballots, the bundle and the report are in {out}")
