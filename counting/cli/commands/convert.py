import sys
from pathlib import Path

import click

from counting.ballots import Ballots
from counting.cli.reading import ballot_files
from counting.files.writing import FORMATS, write_ballots

ENDINGS = {
    ".blt": "blt",
    ".abif": "abif",
    ".csv": "csv",
    **dict.fromkeys([".soc", ".soi", ".toc", ".toi"], "preflib"),
}


@click.command()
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
def command(ballots: Ballots, kind: str | None, output: Path | None) -> None:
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
