"""The FILE... arguments and the reading options that every command on ballots shares."""

import functools
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from counting.cli.terminal import plain
from counting.errors import AmbiguousFileError
from counting.files.reading import read_ballots


def ballot_files(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command its files. It is called with `ballots`; the notes go to standard error."""

    @click.argument(
        "files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path)
    )
    @click.option(
        "--read-as",
        metavar="CHOICE",
        multiple=True,
        help="Answer a question about a file that can be read in several ways.",
    )
    @functools.wraps(command)
    def reading(
        *args: Any, files: tuple[Path, ...], read_as: tuple[str, ...], **options: Any
    ) -> None:
        try:
            ballots = read_ballots(*files, read_as=read_as)
        except AmbiguousFileError as question:
            raise click.ClickException(_with_options(question)) from question
        for note in ballots.notes:
            click.echo(f"Note: {plain(note)}", err=True)
        command(*args, ballots=ballots, **options)

    return reading


def _with_options(question: AmbiguousFileError) -> str:
    lines = [plain(str(question).partition("\n")[0]), "To answer, add one of these options:"]
    for key, label in question.choices:
        key = plain(f"{question.file}={key}" if question.file else key)
        lines += [f"  --read-as {shlex.quote(key)}", f"      {label}"]
    return "\n".join(lines)
