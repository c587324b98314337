"""PrefLib's orders (.soc, .soi, .toc, .toi), in today's layout and the one before 2022."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from counting.ballots import Ballots, names_at
from counting.errors import BallotFileError
from counting.files.blt import NAME_COMMENT
from counting.files.names import check_candidates, clean, exact_comments, listed_names, plain
from counting.files.numbers import NumberedTally, check_promise, read_weight, whole
from counting.files.text import (
    PADDING,
    NumberedLine,
    check_ballot_lines,
    ends_in_a_separator,
    filled_lines,
    note_open_end,
    unquote,
)
from counting.files.wording import Answers, ask_if_complete, quoted

_FIELD = re.compile(r"#\s*([A-Za-z ]{1,30}):(.*)")
_OWN_FIELD = re.compile(r'^[ \t"]*#\s*(ALTERNATIVE\sNAME|NUMBER\sALTERNATIVES)', re.M | re.I)
_OLD_START = re.compile(r"[0-9]+\n[01] ?[,;\t]")
_GROUP = re.compile(r"\{([^{}]*)\}")
_COMMAS = str.maketrans({";": ",", "\t": ",", '"': None})
_FIELDS = {
    "TITLE",
    "DATA TYPE",
    "NUMBER ALTERNATIVES",
    "NUMBER VOTERS",
    "NUMBER UNIQUE ORDERS",
    "WITHDRAWN",
}


def is_preflib(text: str) -> bool:
    start = text[:100_000]
    return start.lstrip(PADDING + '\n"').startswith("#") and bool(_OWN_FIELD.search(start))


def is_old_preflib(text: str) -> bool:
    return bool(_OLD_START.match("\n".join(line for _, line in islice(filled_lines(text), 2))))


def read_preflib(text: str, answers: Answers) -> Ballots:
    check_ballot_lines(text)
    fields, listed, lines = _read_header(filled_lines(text))
    _check_field(fields, "NUMBER ALTERNATIVES", "candidates", len(listed))
    number, kind = fields.get("DATA TYPE", (0, "toi"))
    kind = kind.lower()
    if kind not in ("soc", "soi", "toc", "toi", ""):
        raise BallotFileError(f"PrefLib data of type {quoted(kind)} holds no rankings.", number)
    numbers = sorted(listed)
    tally = NumberedTally(numbers)
    orders, ranked = 0, len(listed)
    for number, line in lines:
        if line.startswith("#"):
            continue
        weight, colon, ranking = line.replace('"', "").partition(":")
        if not colon:
            cause = f"{quoted(line)} is not a ballot such as “12: 3,1,2”."
            raise BallotFileError(cause, number)
        tally.add_words(number, read_weight(weight.strip(), number), _words(ranking, number))
        orders, ranked = orders + 1, ranking.translate(_COMMAS).count(",") + 1
    if kind.endswith("c") and ranked < len(listed) and not text.endswith("\n"):
        raise BallotFileError("The file is cut short: its last ranking is not complete.", number)
    _check_field(fields, "NUMBER VOTERS", "ballots", tally.total)
    names, notes = listed_names([unquote(listed[n]) for n in numbers], text)
    mark_line, withdrawn = fields.get("WITHDRAWN", (0, ""))
    ballots = tally.finish(
        names,
        withdrawn=[
            tally.candidate(word, mark_line) for word in withdrawn.replace(",", " ").split()
        ],
        title=clean(fields.get("TITLE", (0, ""))[1]),
        notes=notes + note_open_end(text),
    )
    # Some files give one order on several lines, and count it once.
    _check_field(fields, "NUMBER UNIQUE ORDERS", "different rankings", orders, len(ballots.lines))
    _check_end(text, orders - len(ballots.lines), number, answers)
    return ballots


def _read_header(
    lines: Iterator[NumberedLine],
) -> tuple[dict[str, NumberedLine], dict[int, str], Iterator[NumberedLine]]:
    fields: dict[str, NumberedLine] = {}
    listed: dict[int, str] = {}
    for number, line in lines:
        line = unquote(line)
        if not line.startswith("#"):
            return fields, listed, chain([(number, line)], lines)
        if name := NAME_COMMENT.fullmatch(line):
            if int(name[1]) in listed:
                raise BallotFileError(f"Candidate {name[1]} is named twice.", number)
            listed[int(name[1])] = name[2].strip()
            check_candidates(len(listed), number)
        elif (field := _FIELD.fullmatch(line)) and field[1].strip().upper() in _FIELDS:
            fields[field[1].strip().upper()] = number, field[2].strip()
    return fields, listed, lines


def _check_field(fields: dict[str, NumberedLine], field: str, what: str, *found: int) -> None:
    if field in fields:
        check_promise(*fields[field], what, *found)


def _check_end(text: str, doubles: int, number: int, answers: Answers) -> None:
    """A cut in the last ranking keeps the totals right, but often repeats a shorter ranking."""
    if ends_in_a_separator(text) or (doubles == 1 and not text.endswith("\n")):
        ask_if_complete(answers, "a ranking", number)


def _words(ranking: str, number: int) -> list[str]:
    ranking = ranking.strip().translate(_COMMAS)
    if "{" in ranking:
        ranking = _GROUP.sub(lambda group: group[1].replace(",", "="), ranking)
    if "{" in ranking or "}" in ranking:
        raise BallotFileError("The braces around equal ranks do not match.", number)
    return ranking.split(",") if ranking else []


def read_old_preflib(text: str, answers: Answers) -> Ballots:
    lines = filled_lines(text)
    number, line = next(lines)
    candidates = whole(line)
    if not candidates:
        raise BallotFileError(f"{quoted(line)} gives no possible number of candidates.", number)
    check_candidates(candidates, number)
    check_ballot_lines(text, besides=candidates + 2)
    listed: dict[int, str] = {}
    for number, line in islice(lines, candidates):
        label, *name = re.split("[,;\t]", line, maxsplit=1)
        own = whole(label.strip())
        if own is None or own in listed or own > candidates:
            raise BallotFileError("A candidate's number and name should stand here.", number)
        listed[own] = unquote("".join(name).strip())
    totals_line, line = next(lines, (number, ""))
    totals = line.translate(_COMMAS).split(",")
    if len(totals) != 3:
        cause = f"After {candidates} names, the three totals should follow. Is the file cut short?"
        raise BallotFileError(cause, totals_line)
    tally = NumberedTally(listed)
    orders = 0
    for number, line in lines:
        weight, *words = _words(line, number) or [""]
        tally.add_words(number, read_weight(weight.strip(), number), words)
        orders += 1
    names, notes = listed_names(list(listed.values()), text)
    ballots = tally.finish(names, notes=notes + note_open_end(text))
    check_promise(totals_line, totals[1], "ballots", tally.total)
    check_promise(totals_line, totals[2], "different rankings", orders, len(ballots.lines))
    _check_end(text, orders - len(ballots.lines), number, answers)
    return ballots


def write_preflib(ballots: Ballots) -> bytes:
    size = len(ballots.candidates)
    strict = all(tuple not in map(type, ranking) for _, ranking in ballots.lines)
    complete = all(sum(map(len, map(names_at, ranking))) == size for _, ranking in ballots.lines)
    lines = [
        f"# TITLE: {plain(ballots.title) if ballots.title else ''}",
        f"# DATA TYPE: {'s' if strict else 't'}o{'c' if complete else 'i'}",
        f"# NUMBER ALTERNATIVES: {size}",
        f"# NUMBER VOTERS: {ballots.total}",
        f"# NUMBER UNIQUE ORDERS: {len(ballots.lines)}",
        *(f"# ALTERNATIVE NAME {n}: {plain(name)}" for n, name in enumerate(ballots.candidates, 1)),
        *exact_comments(ballots.candidates),
    ]
    if ballots.withdrawn:
        lines.append("# WITHDRAWN: " + ",".join(str(c + 1) for c in sorted(ballots.withdrawn)))
    for weight, ranking in sorted(ballots.lines, key=lambda line: -line[0]):
        ranks = (
            str(rank + 1) if isinstance(rank, int) else f"{{{','.join(str(c + 1) for c in rank)}}}"
            for rank in ranking
        )
        lines.append(f"{weight}: {','.join(ranks)}")
    return "\n".join([*lines, ""]).encode()
