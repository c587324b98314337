"""The refusals that a user can cause. Any other exception is a fault of ours."""


class CountingError(ValueError):
    """Input that cannot be counted. The message names the cause and is meant for the user."""


class BallotFileError(CountingError):
    """A file that cannot be read as ballots, with the line at fault where there is one."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"Line {line}: {cause}")
        self.cause = cause
        self.line = line
