"""Ballots in, list out. Only the names in `__all__` are public; see docs/counting/python.md."""

from counting.balance.file import read_balance
from counting.ballots import Ballots
from counting.errors import AmbiguousFileError, BallotFileError, CountingError
from counting.files.reading import read_ballots
from counting.frames import read_frame
from counting.interface import count
from counting.result import Result

read_composition = read_balance  # its name in release 0.1

__all__ = [
    "AmbiguousFileError",
    "BallotFileError",
    "Ballots",
    "CountingError",
    "Result",
    "count",
    "read_balance",
    "read_ballots",
    "read_composition",
    "read_frame",
]
