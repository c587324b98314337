"""The command `layout`."""

import sys
from pathlib import Path

import click

from counting.cli import options
from counting.cli.terminal import plain
from counting.files.layouts.layout import as_toml
from counting.files.reading import Start, draft
from counting.files.text import load
from counting.files.wording import Assumptions

LEGEND = """\
# How this table would be read. Correct it, and give it to `count` with --layout.
# kind: column-per-rank, column-per-candidate, ranking-in-a-cell or row-per-choice.
# header_row is 0 if there is none. best is "low" for ranks, and "high" for scores.
# unranked lists the words that mean no choice. A ranking in a cell needs a separator.
# A column's role: "nothing", "weight", "rank" with rank = 1, "candidate" with name = "Ann",
#   "ranking", or "ballot", "rank-number" and "choice" for a row per choice. A "condition" has
#   leave_out = ["no"] or count_only = ["yes"], where "" is an empty cell.
# Under [leave_out], a line such as 12 = "" leaves out row 12.
"""


@click.command("layout", cls=options.Command)
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--read-as", metavar="CHOICE", multiple=True, help="Answer a question about the file."
)
@click.option("--sheet", metavar="NAME", default="", help="The sheet of a workbook.")
@click.option(
    "--header-row",
    type=click.IntRange(min=0),
    metavar="N",
    help="The row that holds the headings, or 0 if there is none.",
)
@options.encoding
def layout_command(
    file: Path, read_as: tuple[str, ...], sheet: str, header_row: int | None, encoding: str | None
) -> None:
    """Print how a table would be read. Correct this TOML, and give it to --layout."""
    answers = Assumptions(read_as)
    readers = draft(load(file), answers, encoding, start=Start(sheet, header_row))
    if not readers:
        raise click.ClickException(
            "This is a counting program's file, which needs no layout. "
            "If it is a table all the same, add --header-row N."
        )
    if unused := [key for key in read_as if key not in answers.used]:
        raise click.ClickException(f"“{unused[0]}” answers no question about this file.")
    toml = as_toml([reader.layout for reader in readers])
    sys.stdout.buffer.write(f"{LEGEND}\n{toml}".encode(errors="replace"))
    for note in (note for reader in readers for note in (*reader.table.notes, *reader.notes)):
        click.echo(f"Note: {plain(note)}", err=True)
    for doubt in answers.open:
        click.echo(f"Unanswered: {plain(doubt)}", err=True)
    if answers.open:
        click.echo("Check the layout, then delete its line “unanswered”.", err=True)
