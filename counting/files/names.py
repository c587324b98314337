"""Candidates' names: tidied on the way in, compared, and kept exactly on the way out."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import combinations, islice

from counting.ballots import Ballots, names_at
from counting.errors import BallotFileError
from counting.files.wording import Answers, ask, quoted, some
from counting.limits import MAX_CANDIDATES, MAX_NAME_LENGTH
from counting.names import name_key

_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff]")
_EXACT = re.compile(r'^# EXACT NAME ([0-9]{1,4}): (".*")', re.MULTILINE)


def clean(name: str) -> str:
    return unicodedata.normalize("NFC", _UNWRITABLE.sub(" ", name)).strip()


def check_candidates(count: int, line: int | None) -> None:
    if count > MAX_CANDIDATES:
        cause = f"There are {count:,} candidates; the limit is {MAX_CANDIDATES}."
        raise BallotFileError(cause, line)


def check_name(name: str, line: int | None) -> None:
    if len(name) > MAX_NAME_LENGTH:
        cause = f"The name {quoted(name)} is longer than {MAX_NAME_LENGTH} characters, the limit."
        raise BallotFileError(cause, line)


def plain(name: str) -> str:
    """The nearest name that any program can read from a line. Bundles rely on this rule."""
    return clean(name.replace('"', "'"))[:MAX_NAME_LENGTH].rstrip(" ,;\xa0").strip() or "?"


def exact_comments(names: Iterable[str], shown: Callable[[str], str] = plain) -> list[str]:
    """Comments that spell out each name which a line cannot hold as it is."""
    return [
        f"# EXACT NAME {number}: {json.dumps(name)}"
        for number, name in enumerate(names, 1)
        if shown(name) != name
    ]


def listed_names(
    found: Sequence[str], text: str, shown: Callable[[str], str] = plain
) -> tuple[list[str], list[str]]:
    """The names of a file's numbered candidates, all different, with notes on namesakes."""
    names = [clean(name) or f"Candidate {number}" for number, name in enumerate(found, 1)]
    for name in names:
        check_name(name, None)
    for comment in _EXACT.finditer(text) if "# EXACT NAME" in text else ():
        index = int(comment[1]) - 1
        try:
            exact = json.loads(comment[2])
        except ValueError:
            continue
        # The comment can only refine the name that people see, never put another in its place.
        if 0 <= index < len(names) and shown(exact) == names[index]:
            names[index] = exact
    return tell_apart(names)


def tell_apart(names: Sequence[str]) -> tuple[list[str], list[str]]:
    distinct: list[str] = []
    notes = []
    for name in names:
        shown, number = name, 1
        while shown in distinct or (number > 1 and shown in names):
            number += 1
            shown = f"{name} ({number})"
        if number > 1:
            notes.append(f"Two candidates are called “{name}”. The later is shown as “{shown}”.")
        distinct.append(shown)
    return distinct, notes


def usual_spelling(forms: Counter[str], notes: list[str]) -> str:
    """The commonest form, but "Ada Lenz" before "ADA LENZ" and "ada lenz" however rare."""
    usual = min(forms, key=lambda form: (form.isupper() or form.islower(), -forms[form], form))
    if len(forms) > 1:
        others = ", ".join(quoted(form) for form in sorted(forms)[:6] if form != usual)
        notes.append(f"{quoted(usual)} is also spelled {others}. They count as one candidate.")
    return usual


_BETWEEN_NAMES = ">;,|/\t "


def ask_if_rankings(names: Sequence[str], answers: Answers, line: int, *, alone: bool) -> str:
    """Ask about a name that seems to be a whole ranking. Returns the mark to split at, if any.

    Such a name is made of other names. If every ballot has one name `alone`, it is enough that
    most names are made of words which the others have too.
    """
    words = {name: re.findall(f"[^{_BETWEEN_NAMES}]+", name_key(name)) for name in names}
    spread = Counter(word for own in words.values() for word in set(own))
    mixed = [name for name, own in words.items() if own[1:] and all(spread[w] > 1 for w in own)]
    if not (alone and len(mixed) > 1 and 2 * len(mixed) > sum(len(w) > 1 for w in words.values())):
        mixed = [name for name in mixed[:MAX_CANDIDATES] if _is_made_of(name, words)]
    if not mixed:
        return ""
    example = max(mixed, key=len)
    mark = next(mark for mark in _BETWEEN_NAMES if mark in example or mark == " ")
    between = "spaces" if mark == " " else quoted(mark)
    choices = {}
    if alone:
        parts = {part.strip() for name in names for part in name.split(mark)} - {""}
        found = some([quoted(part) for part in sorted(parts)])
        choices["split-names"] = f"It is a ranking, and the candidates are {found}"
    choices["whole-names"] = "It is one candidate's name"
    question = f"{quoted(example)} looks like a whole ranking, with {between} between the names."
    return mark if ask(answers, question, choices, line) == "split-names" else ""


def _is_made_of(name: str, words: dict[str, list[str]]) -> bool:
    text = " ".join(["", *words[name], ""])
    parts = [own for own in words.values() if own != words[name] and f" {' '.join(own)} " in text]
    return len(parts) > 1 and {word for own in parts for word in own} == set(words[name])


MOST_NOTES = 20
NEARLY_MATCH = " nearly match"  # by which the preview knows these notes


def near_name_notes(ballots: Ballots) -> list[str]:
    """Names in one file that may be one person spelled twice. They are reported, never merged.

    Two names that a voter has ranked together are two people.
    """
    pairs = set(islice(near_pairs(ballots.candidates), 200))
    involved = {c for pair in pairs for c in pair}
    for _, ranking in islice(ballots.lines, 50_000):
        if not pairs:
            break
        ranked = {c for rank in ranking for c in names_at(rank)} & involved
        if len(ranked) > 1:
            pairs = {pair for pair in pairs if not ranked.issuperset(pair)}
    names = ballots.candidates
    return [near_note(quoted(names[a]), quoted(names[b])) for a, b in sorted(pairs)[:MOST_NOTES]]


def near_note(one: str, other: str) -> str:
    return (
        f"{one} and {other}{NEARLY_MATCH}, but count as two candidates. "
        "If they are one person, spell the name alike everywhere."
    )


def near_pairs(
    names: Sequence[str], possible: Callable[[int, int], bool] = lambda a, b: True
) -> Iterator[tuple[int, int]]:
    words = [_bare_words(name) for name in names]
    for a, b in combinations(range(len(names)), 2):
        if possible(a, b) and _are_near(words[a], words[b]):
            yield a, b


def _bare_words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name_key(name[:60]))
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _are_near(one: list[str], other: list[str]) -> bool:
    if not one or not other:
        return False
    if set(one) <= set(other) or set(other) <= set(one):  # a middle name, a party, another order
        return True
    a, b = "".join(one), "".join(other)
    if one[-1] == other[-1] and (a.startswith(other[0]) or b.startswith(one[0])):  # "J. Smith"
        return one[0] != other[0] or len(one) != len(other) or len(one[0]) > 1
    if abs(len(a) - len(b)) > 3 or len(set(a) ^ set(b)) > 4:
        return False
    if all(
        len(word) == 1 or word.isdigit() for word in set(one) ^ set(other)
    ):  # "List A", "List B"
        return False
    return sorted(a) == sorted(b) or SequenceMatcher(None, a, b).ratio() >= 0.8
