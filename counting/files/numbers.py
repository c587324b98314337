"""Numbers in a ballot file: weights, candidates' numbers, and the totals that a header states."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from counting.ballots import BallotTally, Rank
from counting.errors import BallotFileError, CountingError
from counting.files.wording import quoted

SKIPPED_WORDS = frozenset({"", "-", "–", "—", "undervote", "$undervote", "under vote", "skipped"})
OVERVOTE_WORDS = frozenset({"overvote", "$overvote", "over vote"})

_WHOLE = re.compile(r"([0-9]{1,18})(?:[.,]0{1,2}|\.0{4,20})?")
_EXPONENT = re.compile(r"[0-9](\.[0-9]{1,15})?[eE]\+0?[0-2]")


def whole(text: str) -> int | None:
    """The whole number that this is. `1.0` is one; `1.000` might be a thousand, so it is none."""
    match = _WHOLE.fullmatch(text)
    if match:
        return int(match[1])
    # A spreadsheet's "1.2E+01" is 12, but its "1.2E+05" has lost digits to rounding.
    if _EXPONENT.fullmatch(text) and (number := Fraction(text)).denominator == 1:
        return int(number)
    return None


def read_weight(text: str, line: int) -> int:
    weight = whole(text)
    if weight is None:
        cause = f"The weight {quoted(text)} is not a whole number of ballots in plain digits."
        if text.isascii() and text.isdigit():
            cause = f"The weight {quoted(text)} is larger than the limit."
        raise BallotFileError(cause, line)
    return weight


def add_ballot(
    tally: BallotTally, line: int, weight: int, ranks: Sequence[Rank], *, overvote: bool = False
) -> None:
    try:
        tally.add(weight, ranks, overvote=overvote)
    except CountingError as error:
        raise BallotFileError(str(error), line) from error


class NumberedTally(BallotTally):
    """Takes rankings as the file spells them: `3`, `3=4` for equal ranks, `-` for a skipped one."""

    def __init__(self, numbers: Iterable[int]) -> None:
        super().__init__()
        self._index = {str(number): index for index, number in enumerate(numbers)}

    def candidate(self, word: str, line: int) -> int:
        number = whole(word.strip())
        if number is None:
            raise BallotFileError(f"{quoted(word)} is not a candidate's number.", line)
        if str(number) not in self._index:
            cause = f"There is no candidate number {number}: the file lists {len(self._index)}."
            raise BallotFileError(cause, line)
        return self._index[str(number)]

    def add_words(self, line: int, weight: int, words: Sequence[str]) -> None:
        ranks: list[Rank]
        overvote = False
        try:
            ranks = [self._index[word] for word in words]
        except KeyError:
            ranks = []
            for word in words:
                word = word.strip()
                if word.casefold() in OVERVOTE_WORDS:
                    overvote = True
                    break
                if word.casefold() in SKIPPED_WORDS:
                    ranks.append(())
                else:
                    ranks.append(tuple(self.candidate(part, line) for part in word.split("=")))
        add_ballot(self, line, weight, ranks, overvote=overvote)


def check_promise(number: int, promised: str, what: str, *found: int) -> None:
    if whole(promised.strip()) not in found:
        raise BallotFileError(
            f"The header gives the number of {what} as {quoted(promised)}, but the file holds "
            f"{found[0]}. It is cut short or was altered.",
            number,
        )
