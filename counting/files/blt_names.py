"""The end of a BLT file: the names and the title, in the many ways that programs write them."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from counting.errors import BallotFileError
from counting.files.names import clean
from counting.files.questions import Answers, ask
from counting.files.text import NumberedLine, quoted, unquote
from counting.limits import MAX_CANDIDATES

NAME_COMMENT = re.compile(r"#\s*ALTERNATIVE\sNAME\s+([0-9]{1,9})\s*:(.*)", re.IGNORECASE)

_STRING = re.compile(r'"((?:[^"]|"")*+)"')
_STRINGS = re.compile(r'(?:"(?:[^"]|"")*+"[\s,;]*+)++')
_COMMENTED = re.compile(r'(".*")\s+#[^"]*')
_WITH_PARTY = re.compile(r'([^"]*)"([^"]*)"')
_BALLOT = re.compile(r"[0-9][0-9 =.,;\t-]*[ ,;\t]0")


def read_names(
    lines: Iterator[NumberedLine], candidates: int, last_line: int, answers: Answers
) -> tuple[list[str], str]:
    tail = list(islice(lines, 4 * MAX_CANDIDATES))
    last_line = tail[-1][0] if tail else last_line
    for number, line in tail:
        if _BALLOT.fullmatch(line):
            raise BallotFileError("A ballot stands after the “0” that closes the ballots.", number)
    entries = _entries([line for _, line in tail], candidates)
    if entries and entries[-1].startswith('"') and entries[-1].count('"') == 1:
        raise BallotFileError("The file is cut short: it ends inside quotation marks.", last_line)
    if len(entries) < candidates:
        cause = f"The header promises {candidates} candidates, but only {len(entries)} are named."
        raise BallotFileError(f"{cause} The file may be cut short.", last_line)
    if len(entries) == candidates:
        ask(
            answers,
            f"The header promises {candidates} names and a title, but one of them is missing. "
            "The file may be cut short.",
            {"no-title": f"The file has no title, and {quoted(_text(entries[-1]))} is a candidate"},
            last_line,
        )
    if len(entries) > candidates + 1:
        title = quoted(_text(entries[candidates]))
        ask(
            answers,
            f"The header promises {candidates} names and a title, but more lines follow.",
            {"remarks": f"{title} is the title, and the lines after it are remarks"},
            last_line,
        )
    title = _text(entries[candidates]) if len(entries) > candidates else ""
    return _without_parties(entries[:candidates]), clean(title)


def _entries(lines: Sequence[str], candidates: int) -> list[str]:
    """One entry for each name and one for the title, with their quoting still on."""
    comments = {int(m[1]): m[2].strip() for m in map(NAME_COMMENT.fullmatch, lines) if m}
    entries = [
        match[1] if (match := _COMMENTED.fullmatch(line)) else line
        for line in lines
        if not line.startswith("#")
    ]
    if comments and len(entries) <= 1:
        return [comments[n] for n in range(1, len(comments) + 1) if n in comments] + entries
    if len(entries) > candidates:
        return entries
    if len(lines) == candidates + 1 and not any(line.startswith("# ") for line in lines):
        return list(lines)  # An unquoted name may begin with a hash.
    # Several names to a line. Two strings on every line are a name and a party instead.
    strings = [_strings(entry) or [entry] for entry in entries]
    if candidates > 2 and len(strings) > 1 and all(len(found) == 2 for found in strings[:-1]):
        return entries
    return [string for found in strings for string in found]


def _strings(entry: str) -> list[str]:
    """The quoted strings of an entry that holds nothing else."""
    for form in (unquote(entry).strip(), entry):
        if _STRINGS.fullmatch(form):
            return [string[0] for string in _STRING.finditer(form)]
    return []


def _text(entry: str) -> str:
    text = unquote(entry)
    if text == entry and len(entry) > 1 and entry[0] == '"' == entry[-1] and not _strings(entry):
        return entry[1:-1]  # "Robin "Red" Tull", whose inner marks nobody doubled
    return unquote(text.strip()).strip()


def _without_parties(entries: Sequence[str]) -> list[str]:
    """Drop the party where it is plain which part is the name. Otherwise keep both."""
    pairs: dict[int, tuple[str, str]] = {}
    names = []
    for index, entry in enumerate(entries):
        strings = _strings(entry)
        if len(strings) > 1:
            pairs[index] = _text(strings[0]), _text(strings[1])
            names.append(pairs[index][0] or pairs[index][1])
        else:
            names.append(_text(entry))
            if match := _WITH_PARTY.fullmatch(names[-1]):
                pairs[index] = match[1].strip(), match[2].strip()
    first, second = (sum(_is_official(pair[side]) for pair in pairs.values()) for side in (0, 1))
    if max(first, second) * 2 > len(entries) and first != second:
        for index, pair in pairs.items():
            names[index] = pair[second > first] or names[index]
    return names


def _is_official(name: str) -> bool:
    """Returning officers write "John LIND" or "Ann McNAB", which no party's name looks like."""
    words = name.split()
    return len(words) > 1 and words[-1][-3:].isupper() and not words[0].isupper()
