"""How a reader speaks to the user: asking when a file has two readings, and quoting from it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from counting.errors import AmbiguousFileError, Choice

# The keys of the choices that the user has made.
Answers = Collection[str]


class GivenAnswers:
    """The answers for one file. It remembers which of them a question has taken up."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._keys = frozenset(keys)
        self.used: set[object] = set()

    def __contains__(self, key: object) -> bool:
        if key in self._keys:
            self.used.add(key)
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


class Assumptions(GivenAnswers):
    """For a draft that a person will correct: an open question takes its first choice."""

    def __init__(self, keys: Iterable[str]) -> None:
        super().__init__(keys)
        self.open: list[str] = []


def ask(
    answers: Answers,
    question: str,
    choices: Mapping[str, str],
    line: int | None = None,
    default: str | None = None,
) -> str:
    """The key of the user's choice. Without that or a default, the question is raised."""
    chosen = [key for key in choices if key in answers]
    if not chosen and default:
        return default
    if len(chosen) > 1:
        question += f" Only one of {' and '.join(chosen)} can be the answer."
    if len(chosen) != 1 and isinstance(answers, Assumptions):
        first = next(iter(choices))
        answers.open.append(f"{question} Assumed: {choices[first]}.")
        return first
    if len(chosen) != 1:
        raise AmbiguousFileError(question, line, map(Choice._make, choices.items()))
    return chosen[0]


def ask_if_complete(answers: Answers, inside: str, line: int) -> None:
    question = f"The file ends in the middle of {inside}, so it seems to be cut short."
    ask(answers, question, {"complete": "The file is complete as it is"}, line)


def distinct_keys(keys: Iterable[str]) -> list[str]:
    """Two columns or sheets may be called alike; the later ones get a number."""
    seen = Counter[str]()
    distinct = []
    for key in keys:
        seen[key] += 1
        distinct.append(key if seen[key] == 1 else f"{key}:{seen[key]}")
    return distinct


def short(text: str) -> str:
    """Text from the file as part of an answer's key, fit to be typed on a command line."""
    return "-".join(re.findall(r"\w+", unicodedata.normalize("NFC", text[:300])))[:40].strip("-")


def quoted(text: str) -> str:
    """A piece of the file, short and harmless enough for a message."""
    shown = "".join(c if c.isprintable() else " " for c in text[:60])
    return f"“{shown}…”" if len(text) > 60 else f"“{shown}”"


def some(items: Sequence[str], most: int = 12) -> str:
    """A list for a note, cut short if it is long."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
