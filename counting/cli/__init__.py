"""The command line. Each module in `commands` holds one click command, called `command`."""

import errno
import functools
import io
import pkgutil
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

import click

from counting.cli import commands
from counting.cli.terminal import plain
from counting.errors import CountingError


class Commands(click.Group):
    """Imports a command only when it is asked for, so that a small count starts fast."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(cmd_name) if cmd_name in self.list_commands(ctx) else None


@functools.cache
def _load(name: str) -> click.Command:
    command: click.Command = import_module(f"{commands.__name__}.{name}").command
    assert command.callback
    command.name = name
    command.callback = _refusing(command.callback)
    return command


def _refusing(callback: Callable[..., Any]) -> Callable[..., Any]:
    """Turn whatever a user can cause into a message. It works under any parent group."""

    @functools.wraps(callback)
    def run(*args: Any, **options: Any) -> Any:
        if sys.stdout is None:
            raise click.ClickException("Standard output is closed, so there is nowhere to print.")
        if isinstance(sys.stdout, io.TextIOWrapper):
            # Where the terminal lacks a letter, "\u0141" still tells two names apart; "?" does not.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return callback(*args, **options)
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

    return run


def _plain_lines(message: str) -> str:
    return "\n".join(map(plain, message.split("\n")))


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
def main() -> None:
    """Count ranked ballots into a party list, and check the count."""
