"""Writing to a terminal. A user's text is never taken for markup or an escape, and never cut."""

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

# Control characters, line separators, and the marks that reverse the text which follows them.
UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
GAP = "  "


def plain(text: str) -> str:
    """The text with anything that a terminal would act on spelled out, as in \\x1b."""
    return UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def width() -> int:
    return shutil.get_terminal_size((100, 24)).columns


def cells(text: str) -> int:
    """How wide the text is on a terminal."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def say(text: str = "", *, indent: int = 0) -> None:
    """Print a paragraph. It is wrapped on a terminal only, so that grep finds a whole name."""
    text = " " * indent + plain(text)
    if sys.stdout.isatty():
        text = textwrap.fill(
            text,
            min(width(), 100),
            subsequent_indent=" " * indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
    click.echo(text)


def heading(text: str) -> None:
    click.echo()
    click.secho(plain(text), bold=True)


def table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], *, right: Collection[int] = ()
) -> None:
    """Print aligned columns. Those whose index is in `right` are aligned to the right."""
    lines = [[plain(str(cell)) for cell in row] for row in [headers, *rows]]
    widths = [max(map(cells, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * size for size in [*widths[:-1], min(widths[-1], 40)]])
    for line in lines:
        padded = []
        for index, (cell, size) in enumerate(zip(line, widths, strict=True)):
            space = " " * (size - cells(cell))
            padded.append(space + cell if index in right else cell + space)
        click.echo(GAP.join(padded).rstrip())


def print_json(data: object) -> None:
    """Print JSON in ASCII, which every reader decodes the same whatever its locale."""
    click.echo(json.dumps(data, indent=2))


def counted(number: int, one: str, many: str = "") -> str:
    """As in "1 ballot" and "1,200 ballots"."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def listed(names: Sequence[str], most: int | None = None) -> str:
    """As in "Ann, Bo and Cy". Past `most` names, the rest are given as a number."""
    if most is not None and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} others"]
    comma = "; " if any("," in name for name in names) else ", "
    return " and ".join(filter(None, [comma.join(names[:-1]), *names[-1:]]))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A callback for (done, total). It draws on standard error, and only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(plain(label)), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
