"""Candidates' names: tidied on the way in, and kept exactly on the way out."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from counting.errors import BallotFileError
from counting.files.text import quoted
from counting.limits import MAX_CANDIDATES, MAX_NAME_LENGTH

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
