"""One column of a table, and how questions and answers name it."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from counting.files.layouts.headings import is_bookkeeping, words_of
from counting.files.names import clean
from counting.files.numbers import whole
from counting.files.wording import quoted

FIGURE = re.compile(r"[0-9][0-9.,% ]*")


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    values: Counter[str] = field(default_factory=Counter)  # without the empty cells

    @property
    def label(self) -> str:
        return quoted(self.heading) if self.heading else f"column {self.index + 1}"

    @property
    def key(self) -> str:
        """How an answer names this column."""
        return short(self.heading) or f"column-{self.index + 1}"

    @cached_property
    def words(self) -> list[str]:
        return words_of(self.heading)

    @cached_property
    def bookkeeping(self) -> bool:
        return is_bookkeeping(self.heading)

    def share(self, test: Callable[[str], object]) -> float:
        """Which part of the filled cells passes the test."""
        passing = sum(times for value, times in self.values.items() if test(value))
        return passing / (self.values.total() or 1)

    @cached_property
    def numeric(self) -> bool:
        return self.share(FIGURE.fullmatch) > 0.5

    @cached_property
    def serial(self) -> bool:
        """Whether it counts 1, 2, 3 down the rows."""
        numbers = [whole(value) for value in self.values]
        if len(numbers) < 2 or numbers[0] is None or len(numbers) < self.values.total():
            return False
        return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def short(text: str) -> str:
    """Text from the file as part of an answer's key, fit to be typed on a command line."""
    return "-".join(re.findall(r"\w+", clean(text[:300])))[:40].strip("-")


def span(columns: list[Column]) -> str:
    if len(columns) == 1:
        return columns[0].label
    return f"{columns[0].label} to {columns[-1].label}"
