"""BLT, the format of most STV programs, and the Scottish CSV that is derived from it."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files.names import check_candidates, clean, exact_comments, listed_names, plain
from counting.files.numbers import NumberedTally, read_weight, whole
from counting.files.text import NumberedLine, check_ballot_lines, filled_lines, unquote
from counting.files.wording import Answers, ask, quoted
from counting.limits import MAX_CANDIDATES

_HEADER = re.compile(r'"?([0-9]+)"?(?:\s*([,;])\s*|\s+)"?([0-9]+)"?\s*(?:#.*)?')
_END = re.compile(r'^[ "]*0[ \t",;]*(#.*)?$', re.MULTILINE)
_SCOTTISH_NAME = re.compile(r'^[ "]*Candidate 1[ "]*[,;\t]', re.MULTILINE | re.IGNORECASE)
_CLOSED = re.compile(r'[ ,;\t]"?0"?$')
_BALLOT_ID = re.compile(r"\([^)]*\)")
_OPTION = re.compile(r"\[\s*+(\w++)([^\[\]]*+)\]")
_EQUALS = re.compile(r" ?= ?")

NAME_COMMENT = re.compile(r"#\s*ALTERNATIVE\sNAME\s+([0-9]{1,9})\s*:(.*)", re.IGNORECASE)

_STRING = re.compile(r'"((?:[^"]|"")*+)"')
_STRINGS = re.compile(r'(?:"(?:[^"]|"")*+"[\s,;]*+)++')
_COMMENTED = re.compile(r'(".*")\s+#[^"]*')
_WITH_PARTY = re.compile(r'([^"]*)"([^"]*)"')
_BALLOT = re.compile(r"[0-9][0-9 =.,;\t-]*[ ,;\t]0")


def has_header(line: str) -> bool:
    return bool(_HEADER.fullmatch(line))


def is_blt(head: Sequence[str], text: str, *, certain: bool = False) -> bool:
    """Two numbers could also be a table's first row, unless a space parts them."""
    header = _HEADER.fullmatch(head[0])
    if not header:
        return False
    if not (certain or header[2] or "\t" in head[0]):
        return True
    return any(map(_CLOSED.search, head[1:])) and bool(_END.search(text))


def is_scottish(head: Sequence[str], text: str) -> bool:
    return has_header(head[0]) and bool(_SCOTTISH_NAME.search(text)) and not _END.search(text)


def read_blt(text: str, answers: Answers) -> Ballots:
    end = _END.search(text)
    check_ballot_lines(text[: end.start()] if end else text, besides=1)
    lines = filled_lines(text)
    number, candidates, seats, separator = _read_header(lines)
    tally = NumberedTally(range(1, candidates + 1))
    withdrawn: set[int] = set()
    notes = []
    for number, line in lines:
        words = _words(line, separator)
        if words == ["0"]:
            break
        if not words:
            continue
        if words[0][0] == "[":
            notes += _read_options(" ".join(words), number, tally, withdrawn)
        elif not tally.total and all(word[0] == "-" for word in words):
            withdrawn.update(tally.candidate(word[1:], number) for word in words)
        elif words[-1] == "0":
            tally.add_words(number, read_weight(words[0], number), words[1:-1])
        else:
            raise BallotFileError(
                f"{quoted(line)} is not a ballot that ends with 0. The file is cut short, "
                "or the line “0” that closes the ballots is missing.",
                number,
            )
    else:
        raise BallotFileError("The file is cut short: it ends among the ballots.", number)
    found, title = _read_names(lines, candidates, number, answers)
    names, namesakes = listed_names(found, text)
    return tally.finish(
        names, withdrawn=withdrawn, title=title, notes=notes + namesakes, seats=seats
    )


def _read_header(lines: Iterator[NumberedLine]) -> tuple[int, int, int | None, str | None]:
    number, line = next(entry for entry in lines if not entry[1].startswith("#"))
    header = _HEADER.fullmatch(line)
    candidates = whole(header[1]) if header else None
    if not header or not candidates:
        raise BallotFileError(f"{quoted(line)} gives no possible number of candidates.", number)
    check_candidates(candidates, number)
    return number, candidates, whole(header[3]), header[2]


def _words(line: str, separator: str | None) -> list[str]:
    line = line.partition("#")[0].replace('"', " ")
    if "(" in line and (ballot_id := _BALLOT_ID.match(line.lstrip())):
        line = line.lstrip()[ballot_id.end() :]
    # Only where the header has one: anywhere else "1,5" is a weight of one and a half.
    if separator:
        line = line.replace(separator, " ")
    if "=" in line:
        line = _EQUALS.sub("=", line)
    return line.split()


def _read_options(line: str, number: int, tally: NumberedTally, withdrawn: set[int]) -> list[str]:
    if _OPTION.sub("", line).strip():
        raise BallotFileError(f"{quoted(line)} is not an option such as [withdrawn 4].", number)
    notes = []
    for option in _OPTION.finditer(line):
        if option[1].casefold() == "withdrawn":
            withdrawn.update(tally.candidate(word, number) for word in option[2].split())
        else:
            notes.append(f"Line {number}: the option {quoted(option[0])} was not used.")
    return notes


def read_scottish(text: str) -> Ballots:
    check_ballot_lines(text, besides=1)
    lines = filled_lines(text)
    number, candidates, seats, separator = _read_header(lines)
    tally = NumberedTally(range(1, candidates + 1))
    separator = separator or "\t"
    tail = []
    for number, line in lines:
        if line.lstrip(' "')[:1].isalpha():
            tail = [(number, line), *islice(lines, candidates + 1)]
            break
        weight, *words = line.replace('"', "").split(separator)
        tally.add_words(number, read_weight(weight.strip(), number), words)
    found = []
    for position, (number, line) in enumerate(tail[:candidates], 1):
        cells = _cells(line, separator, number)
        if len(cells) < 2 or cells[0].strip().casefold() != f"candidate {position}":
            raise BallotFileError(f"“Candidate {position}” and a name should stand here.", number)
        found.append(cells[1])
    if len(tail) != candidates + 1 or tail[-1][1].lstrip('"').startswith("Candidate "):
        cause = f"The header promises {candidates} names and a title, but the file ends otherwise."
        raise BallotFileError(cause, number)
    number, line = tail[-1]
    if line.count('"') % 2:
        raise BallotFileError("The file is cut short: it ends inside its title.", number)
    names, notes = listed_names(found, text)
    title = clean(_cells(line, separator, number)[0])
    return tally.finish(names, title=title, notes=notes, seats=seats)


def _cells(line: str, separator: str, number: int) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise BallotFileError("This line is too long for a name.", number) from error


def write_blt(ballots: Ballots, *, seats: int = 1) -> bytes:
    """The same ballots always give the same bytes. Bundles rely on that, so change nothing."""
    lines = [f"{len(ballots.candidates)} {seats}"]
    if ballots.withdrawn:
        lines.append(" ".join(f"-{c + 1}" for c in sorted(ballots.withdrawn)))
    numbers = [str(c + 1) for c in range(len(ballots.candidates))]
    for weight, ranking in ballots.lines:
        ranks = [
            numbers[rank] if isinstance(rank, int) else "=".join(numbers[c] for c in rank)
            for rank in ranking
        ]
        lines.append(" ".join([str(weight), *ranks, "0"]))
    lines.append("0")
    lines += [f'"{plain(name)}"' for name in ballots.candidates]
    lines.append(f'"{plain(ballots.title) if ballots.title else ""}"')
    lines += exact_comments(ballots.candidates)
    return "\n".join([*lines, ""]).encode()


def _read_names(
    lines: Iterator[NumberedLine], candidates: int, last_line: int, answers: Answers
) -> tuple[list[str], str]:
    """The names and the title that end the file, in the many ways that programs write them."""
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
