"""Ballots in, list out. Only the names in `__all__` are public; see docs/counting/python.md."""

from counting.ballots import Ballots
from counting.composition.file import read_composition
from counting.errors import AmbiguousFileError, BallotFileError, CountingError
from counting.files.reading import read_ballots
from counting.listing import count
from counting.result import Result

__all__ = [
    "AmbiguousFileError",
    "BallotFileError",
    "Ballots",
    "CountingError",
    "Result",
    "count",
    "read_ballots",
    "read_composition",
]
