"""Ballots in, list out. Only the names in `__all__` are public; docs/python.md describes them."""

from counting.ballots import Ballots
from counting.errors import BallotFileError, CountingError
from counting.listing import count
from counting.result import Result

__all__ = ["BallotFileError", "Ballots", "CountingError", "Result", "count"]
