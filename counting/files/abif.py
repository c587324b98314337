"""ABIF, the Aggregated Ballot Information Format: `12:Ann>Bo=Cy`."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from counting.ballots import Ballots, BallotTally, Rank, name_order, names_at
from counting.errors import BallotFileError
from counting.files import names, numbers
from counting.files.layouts.words import NO_CHOICE
from counting.files.names import near_name_notes
from counting.files.text import (
    NumberedLine,
    check_ballot_lines,
    ends_in_a_separator,
    filled_lines,
    note_open_end,
    unquote,
    without_overrides,
)
from counting.files.wording import Answers, ask, ask_if_complete, quoted, short
from counting.limits import MAX_CANDIDATES
from counting.names import name_key

_NAME = r'\[[^\[\]]*+\]|"[^"]*+"|[^\[\]"<>=,/#:]*+'
_DECLARATION = re.compile(rf"=\s*+({_NAME})\s*+:\s*+(\[.*\]|[^#\[]++)\s*+(?:#.*)?")
_BALLOT = re.compile(r"([-0-9.,]++)\s*+:(.*)")
_CHOICE = re.compile(
    rf"\s*+({_NAME})\s*+(?:/\s*+(-?[0-9]{{1,9}}(?:\.[0-9]{{1,9}})?)\s*+)?([>=,]|#.*|$)"
)
_FIELD = re.compile(
    r"""["']?\b(title|ballotcount|withdrawn)["']?\s*+:\s*+("(?:[^"\\]|\\.)*+"|[^,}]*+)"""
)
_YEAR_TITLE = re.compile(r"(?:19|20)[0-9]{2} *+: *+([^\[\]>=/]++)")
_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?( ?[APap][Mm])?[,;\t]")


def is_abif(head: Sequence[str]) -> bool:
    """One line is not enough: "2026: Regional list" may be the title of a table."""
    lines = [unquote(line) for line in head[:2]]
    if _TIME.match(lines[0]):
        return False
    if lines[0].startswith("{") or _DECLARATION.fullmatch(lines[0]):
        return True
    return (
        all(line.startswith(("{", "=")) or _BALLOT.fullmatch(line) for line in lines)
        and ":" in lines[0]
    )


@dataclass
class _Header:
    declared: dict[str, str] = field(default_factory=dict)  # each token's full name
    fields: dict[str, NumberedLine] = field(default_factory=dict)


def read_abif(text: str, answers: Answers) -> Ballots:
    text = _without_title(text, answers)
    check_ballot_lines(text)
    header = _read_header(text)
    spellings = Counter[str]()
    first_seen: dict[str, int] = {}
    for number, _, ranking in _ballot_lines(text):
        if not header.declared.keys() >= set(ranking.split(">")):
            for token in (token for rank in _ranks(ranking, number) for token in rank):
                spellings[token] += 1
                first_seen.setdefault(token, number)
            if len(spellings) > 4 * MAX_CANDIDATES:
                names.check_candidates(len(spellings), number)
    if not header.declared and (mark := _mark_within_names(text, spellings, answers)):
        lines = [""] * (text.count("\n") + 1)
        for number, line in _lines(text):
            count, colon, ranking = line.partition(":")
            parts = filter(
                None, map(str.strip, ranking.partition("#")[0].split(mark.strip() or None))
            )
            lines[number - 1] = line if line[0] == "{" else count + colon + ">".join(parts)
        if (split := "\n".join(lines)) != text:
            return read_abif(split, answers)
    found, index, notes = _candidates(header, spellings, first_seen, answers)
    tally = BallotTally()
    number = 1
    for number, weight, ranking in _ballot_lines(text):
        ranks: list[Rank]
        overvote = False
        try:
            ranks = [index[token] for token in ranking.split(">")]
        except KeyError:
            ranks = []
            for tokens in _ranks(ranking, number):
                if overvote := any(
                    t not in index and t.casefold() in numbers.OVERVOTE_WORDS for t in tokens
                ):
                    break
                ranks.append(tuple(index[token] for token in tokens if token in index))
        numbers.add_ballot(
            tally, number, numbers.read_weight(weight, number), ranks, overvote=overvote
        )
    _check_end(text, header, tally.total, spellings, number, answers)
    number, withdrawn = header.fields.get("withdrawn", (0, ""))
    if unknown := [token for token in withdrawn.split() if token not in index]:
        raise BallotFileError(f"The withdrawn {quoted(unknown[0])} is not a candidate.", number)
    listed, namesakes = names.listed_names(found, text, _shown)
    ballots = tally.finish(
        listed,
        withdrawn=[index[token] for token in withdrawn.split()],
        title=names.clean(header.fields.get("title", (0, ""))[1]),
        notes=notes + namesakes + note_open_end(text),
    )
    if header.declared:
        return ballots
    return replace(ballots, notes=(*ballots.notes, *near_name_notes(ballots)))


def _mark_within_names(text: str, spellings: Counter[str], answers: Answers) -> str:
    """In "3: Ann Bo Cy" only spaces part the names. Brackets around a name leave no doubt."""
    tokens = [token for token in spellings if token == _bare(token) and ";" not in token]
    alone = not any(re.search(r'[>=,/\["]', ranking) for _, _, ranking in _ballot_lines(text))
    first = next((number for number, _, _ in _ballot_lines(text)), 1)
    return names.ask_if_rankings(tokens, answers, first, alone=alone)


def _without_title(text: str, answers: Answers) -> str:
    """The title "2026: Regional list" is also 2,026 ballots for somebody whom nobody else ranks."""
    number, line = next(_lines(text), (0, ""))
    match = _YEAR_TITLE.fullmatch(line)
    if not match or text.count(match[1]) > 1:
        return text
    choices = {f"line-{number}:ballot": "It is a ballot", f"line-{number}:heading": "Leave it out"}
    question = f"No other ballot names {quoted(match[1])}, so this line may be a title."
    is_ballot = ask(answers, question, choices, number).endswith("ballot")
    return text if is_ballot else text.replace(line, "", 1)


def _lines(text: str) -> Iterator[NumberedLine]:
    for number, line in filled_lines(text):
        line = unquote(line) if line[0] == '"' else line
        if line and line[0] != "#":
            yield number, line


def _read_header(text: str) -> _Header:
    header = _Header()
    for number, line in _lines(text):
        if line[0] == "{":
            if "}" not in line:
                raise BallotFileError("The brace that opens this line is not closed.", number)
            for key, value in _FIELD.findall(line):
                header.fields[key] = number, _value(value.strip())
        elif line[0] == "=":
            match = _DECLARATION.fullmatch(line)
            if not match:
                cause = f"{quoted(line)} is not a candidate such as “=Ann:[Ann Lee]”."
                raise BallotFileError(cause, number)
            token = _bare(match[1].strip())
            if token in header.declared or not token:
                raise BallotFileError(f"The token {quoted(token)} is empty or used twice.", number)
            header.declared[token] = _bare(match[2].strip())
            names.check_candidates(len(header.declared), number)
    return header


def _value(text: str) -> str:
    try:
        return without_overrides(json.loads(text)) if text.startswith('"') else text
    except ValueError:
        return text.strip('"')


def _bare(token: str) -> str:
    return token[1:-1].strip() if token[:1] + token[-1:] in ("[]", '""') else token


def _ballot_lines(text: str) -> Iterator[tuple[int, str, str]]:
    for number, line in _lines(text):
        if line[0] not in "{=":
            match = _BALLOT.fullmatch(line)
            if not match:
                raise BallotFileError(f"{quoted(line)} is not a ballot such as “12:A>B”.", number)
            yield number, match[1], match[2].strip()


def _ranks(ranking: str, number: int) -> list[list[str]]:
    """The tokens at each rank. Where commas part them, the higher score ranks first."""
    choices: list[tuple[str, str, str]] = []
    at = 0
    while True:
        match = _CHOICE.match(ranking, at)
        if not match or (not match[1].strip() and choices and match[3][:1] in ("", "#")):
            raise BallotFileError(f"The ranking {quoted(ranking)} is broken or cut short.", number)
        choices.append((match[1].strip(), match[2], match[3][:1]))
        at = match.end()
        if match[3][:1] in ("", "#"):
            break
    if any(after == "," for _, _, after in choices):
        if not all(score for _, score, _ in choices):
            cause = "Commas give no order. Write “>” between the names, or a score after each."
            raise BallotFileError(cause, number)
        scored = sorted((-float(score), token) for token, score, _ in choices)
        return [[token for _, token in same] for _, same in groupby(scored, lambda pair: pair[0])]
    ranks: list[list[str]] = [[]]
    for token, _, after in choices:
        ranks[-1].append(token)
        if after == ">":
            ranks.append([])
    return ranks


def _candidates(
    header: _Header, spellings: Counter[str], first_seen: dict[str, int], answers: Answers
) -> tuple[list[str], dict[str, int], list[str]]:
    """The names, the candidate that each token stands for, and notes."""
    found = list(header.declared.values())
    index = {token: number for number, token in enumerate(header.declared)}
    by_key: defaultdict[str, set[int]] = defaultdict(set)
    for token, number in index.items():
        by_key[name_key(token)].add(number)
        by_key[name_key(found[number])].add(number)
    notes: list[str] = []
    undeclared: defaultdict[str, list[str]] = defaultdict(list)
    for token in spellings:
        key = name_key(_bare(token))
        if _bare(token) in header.declared:
            index[token] = index[_bare(token)]
        elif len(by_key[key]) == 1:
            (index[token],) = by_key[key]
        elif by_key[key]:
            raise BallotFileError(f"{quoted(token)} fits two candidates.", first_seen[token])
        elif f"gap:{short(token)}" in answers or key in NO_CHOICE - numbers.SKIPPED_WORDS:
            notes.append(f"{quoted(token)} was read as no choice.")
        elif key not in numbers.SKIPPED_WORDS | numbers.OVERVOTE_WORDS:
            if ";" in token and token == _bare(token):
                cause = f"{quoted(token)} is not one name. Write “>” between the names."
                raise BallotFileError(cause, first_seen[token])
            if header.declared and token == _bare(token):
                question = f"A ballot ranks {quoted(token)}, who is not among the candidates."
                choices = {"undeclared": "Names that are not declared are candidates too"}
                ask(answers, question, choices, first_seen[token])
            undeclared[key].append(token)
    extra = {}
    for tokens in undeclared.values():
        forms = Counter[str]()
        for token in tokens:
            forms[names.clean(_bare(token))] += spellings[token]
        extra[names.usual_spelling(forms, notes)] = tokens
    for name in sorted(extra, key=name_order):
        index.update(dict.fromkeys(extra[name], len(found)))
        found.append(name)
    names.check_candidates(len(found), None)
    return found, index, notes


def _check_end(
    text: str, header: _Header, total: int, spellings: Counter[str], last: int, answers: Answers
) -> None:
    if "ballotcount" in header.fields:
        numbers.check_promise(*header.fields["ballotcount"], "ballots", total)
    if ends_in_a_separator(text):
        ask_if_complete(answers, "a ballot", last)
    end = re.split("[>=:\n]", text[-500:])[-1].strip()
    if header.declared or spellings[end] != 1 or not end:
        return
    if any(other.startswith(end) and other != end for other in spellings):
        ask_if_complete(answers, "a name", last)


def _shown(name: str) -> str:
    return names.plain(name).replace("[", "(").replace("]", ")")


def write_abif(ballots: Ballots) -> bytes:
    tokens = [f"c{number}" for number in range(1, len(ballots.candidates) + 1)]
    fields: dict[str, object] = {"version": "0.1", "ballotcount": ballots.total}
    if ballots.title:
        fields["title"] = names.plain(ballots.title)
    if ballots.withdrawn:
        fields["withdrawn"] = " ".join(tokens[c] for c in sorted(ballots.withdrawn))
    lines = [json.dumps({key: value}, ensure_ascii=False) for key, value in fields.items()]
    lines += [f"={tokens[c]}:[{_shown(name)}]" for c, name in enumerate(ballots.candidates)]
    lines += names.exact_comments(ballots.candidates, _shown)
    for weight, ranking in ballots.lines:
        ranks = ("=".join(tokens[c] for c in names_at(rank)) for rank in ranking)
        lines.append(f"{weight}:{'>'.join(ranks)}")
    return "\n".join([*lines, ""]).encode()
