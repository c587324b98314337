"""What the commands share: their options, their ballot files, and how they refuse."""

import errno
import functools
import io
import shlex
import sys
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

import click

from counting.cli.terminal import plain
from counting.errors import AmbiguousFileError, CountingError
from counting.files.reading import read_ballots

seed = click.option(
    "--seed",
    metavar="TEXT",
    help="Draw the lot order, which settles ties, from this text. "
    "Without it, the lot order is the file's order of candidates.",
)
withdraw = click.option(
    "--withdraw",
    metavar="NAME",
    multiple=True,
    help="Count as if this candidate had not stood. May be repeated.",
)
encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="The encoding of a text file, if its accents come out wrong: cp1250 for Polish or Czech, "
    "mac-roman, cp1252, cp1251, utf-8, or any other that Python knows.",
)
as_json = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, and nothing else, on standard output."
)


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
    @click.option(
        "--layout",
        metavar="LAYOUT.toml",
        multiple=True,
        help="Read tables by this layout, which the command `layout` proposes. "
        "FILE=LAYOUT.toml gives it for one of several files.",
    )
    @encoding
    @functools.wraps(command)
    def reading(
        *args: Any,
        files: tuple[Path, ...],
        read_as: tuple[str, ...],
        layout: tuple[str, ...],
        encoding: str | None,
        **options: Any,
    ) -> None:
        try:
            layouts = _layouts(layout, files)
            ballots = read_ballots(*files, read_as=read_as, encoding=encoding, layout=layouts)
        except AmbiguousFileError as question:
            raise click.ClickException(_with_options(question)) from question
        for note in ballots.notes:
            click.echo(f"Note: {plain(note)}", err=True)
        command(*args, ballots=ballots, **options)

    return reading


def _layouts(given: tuple[str, ...], files: tuple[Path, ...]) -> dict[str | PathLike[str], str]:
    general = [each for each in given if "=" not in each or Path(each).is_file()]
    if len(general) > 1:
        raise click.UsageError("Give one --layout for all the files, or FILE=LAYOUT.toml for each.")
    own = [each.rpartition("=") for each in given if each not in general]
    return {file: each for each in general for file in files} | {f: path for f, _, path in own}


def _with_options(question: AmbiguousFileError) -> str:
    lines = [plain(question.placed()), "To answer, add one of these options:"]
    for key, label in question.choices:
        key = plain(f"{question.file}={key}" if question.file else key)
        lines += [f"  --read-as {shlex.quote(key)}", f"      {label}"]
    return "\n".join([*lines, question.advice]).rstrip()


class Command(click.Command):
    """Turns whatever a user can cause into a message, under any parent group."""

    def invoke(self, ctx: click.Context) -> Any:
        if sys.stdout is None:
            raise click.ClickException("Standard output is closed, so there is nowhere to print.")
        if isinstance(sys.stdout, io.TextIOWrapper):
            # Where the terminal lacks a letter, "\u0141" still tells two names apart; "?" does not.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except CountingError as error:
            raise click.ClickException(_plain_lines(str(error))) from error
        except click.ClickException as error:
            error.message = _plain_lines(error.message)  # type: ignore[misc]
            raise
        except MemoryError as error:
            raise click.ClickException("This computer ran out of memory.") from error
        except OSError as error:
            if error.errno == errno.EPIPE:
                raise  # The reader has gone, and click leaves quietly.
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(plain(f"{where}{error.strerror or error}.")) from error


def _plain_lines(message: str) -> str:
    return "\n".join(map(plain, message.split("\n")))
