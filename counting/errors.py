"""The refusals that a user can cause. Any other exception is a fault of ours."""

from collections.abc import Iterable
from typing import NamedTuple

STATE_THE_LAYOUT = (
    "To say yourself what the table is, run “python -m counting layout FILE > layout.toml”, "
    "correct that file, and add “--layout layout.toml”."
)


class CountingError(ValueError):
    """Input that cannot be counted. The message names the cause and is meant for the user."""


class BallotFileError(CountingError):
    """A file that cannot be read as ballots, with the line at fault where there is one."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line
        self.file = ""  # named only where several files are read together
        self.advice = ""  # for a table: how to state its layout

    def __str__(self) -> str:
        return f"{self.placed()}\n{self.advice}".rstrip("\n")

    def placed(self) -> str:
        """The cause, after the file and the line."""
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}" if self.file else f"Line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class Choice(NamedTuple):
    key: str  # what to pass in `read_as`
    label: str


class AmbiguousFileError(BallotFileError):
    """A question instead of a guess. Read the file again with the key of one of the choices."""

    def __init__(self, cause: str, line: int | None = None, choices: Iterable[Choice] = ()) -> None:
        super().__init__(cause, line)
        self.choices = tuple(choices)

    def __str__(self) -> str:
        choices = (f"  {key}: {label}" for key, label in self.choices)
        return "\n".join([self.placed(), *choices, self.advice]).rstrip("\n")
