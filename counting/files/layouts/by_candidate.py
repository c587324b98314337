"""A column per candidate, with ranks in the cells."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial

from counting.ballots import Ballots, BallotTally, Rank, names_at
from counting.errors import BallotFileError
from counting.files.layouts import doubts
from counting.files.layouts.column import Column, short, span
from counting.files.layouts.doubts import Named
from counting.files.layouts.headings import RANKINGS, rank_heading, ranks_in, split_heading
from counting.files.layouts.remarks import ask_about_remarks, withdraw_marked
from counting.files.layouts.shape import ask_about_last_row
from counting.files.layouts.sheet import BallotTable, Reading
from counting.files.layouts.weights import Weights
from counting.files.names import check_candidates, check_name, clean, tell_apart, usual_spelling
from counting.files.numbers import add_ballot, whole
from counting.files.text import without_overrides
from counting.files.wording import Answers, quoted
from counting.names import name_key

_SPELLED_OUT = re.compile(r'Candidate [0-9]+( \(withdrawn\))?: (".*")')
# What somebody meant as a rank, though we cannot read it as one.
_MARK = re.compile(r"-?[0-9]{1,3}(?:[.,][0-9]+)?|[xX✓✔]|\$?overvote", re.IGNORECASE)


def readings(sheet: BallotTable, *, rivals: bool) -> Iterator[Reading]:
    """With `rivals`, another layout fits, so mere columns of small numbers are not enough."""
    groups: defaultdict[str, Named] = defaultdict(dict)
    parts = {column: split_heading(column.heading) for column in sheet.columns}
    ranks = {c: rank_heading(name) for c, (_, name) in parts.items() if whole(name) is None}
    questions = Counter(rank[1] for rank in ranks.values() if rank)
    for column, (question, name) in parts.items():
        rank = ranks.get(column)
        names_a_rank = name_key(name) in RANKINGS or (
            rank and (not rank[1] or questions[rank[1]] > 1)
        )
        if name and (question or not column.bookkeeping) and not names_a_rank:
            groups[question][column] = name
    if "" in groups:
        groups.update(_by_prefix(sheet, groups.pop("")))
    for question, group in groups.items():
        named = _candidate_columns(group)
        if len(named) < 2:
            continue
        orderly = doubts.orderliness(sheet, named)
        if (rivals or (not question and len(groups) > 1)) and orderly < 0.5:
            continue
        numbers = [whole(name) for name in named.values()]
        if all(n is not None and n <= len(named) for n in numbers) and not _numbered_from_one(
            named
        ):
            continue  # This is a first ballot rather than a header.
        sheet.rank_columns.update(named)
        yield Reading(
            sheet,
            f"candidates:{short(question)}".rstrip(":"),
            f"A column per candidate, {span(list(named))}, with ranks in the cells",
            partial(read_columns, sheet, named),
            sure=_is_sure(sheet, named, orderly),
        )


def spelled_out(sheet: BallotTable) -> Reading | None:
    """Our own form of heading, for names that a plain one cannot hold."""
    matches = {
        c: _SPELLED_OUT.fullmatch(sheet.header_cells[c.index])
        for c in sheet.columns
        if c.index < len(sheet.header_cells)
    }
    try:
        named = {
            column: without_overrides(json.loads(match[2]))
            for column, match in matches.items()
            if match
        }
    except ValueError:
        return None
    withdrawn = [n for n, match in enumerate(filter(None, matches.values())) if match[1]]

    def read(answers: Answers) -> Ballots:
        check_candidates(len(named), sheet.line)
        names, notes = tell_apart(list(named.values()))
        tally = _tally(sheet, {c: n for n, c in enumerate(named)}, answers, first_rank=1)
        return tally.finish(
            names, withdrawn=withdrawn, title=sheet.title, notes=sheet.notes + notes
        )

    return Reading(sheet, "candidates", "A column per candidate", read) if named else None


def _numbered_from_one(named: Named) -> bool:
    return list(named.values()) == [str(n + 1) for n in range(len(named))]


def _is_sure(sheet: BallotTable, named: Named, orderly: float) -> bool:
    ranked = [column for column in named if column.values]
    numbers = [whole(name) for name in named.values()]
    if None not in numbers:  # They could be a first ballot, or the ranks.
        low = sum(number <= len(named) for number in numbers if number is not None)
        return (low < 2 or 1 not in numbers) and len(ranked) > 1 and orderly >= 0.5
    # A member roll too has a few columns of small numbers, among many of text.
    texts = sum(bool(c.values) and not c.numeric and c not in named for c in sheet.columns)
    found = {rank for c in ranked for value in c.values for rank in ranks_in(value) or ()}
    in_range = all(1 <= rank <= len(named) for rank in found)
    return orderly >= 0.7 or (len(ranked) > 1 and (texts < 2 or in_range))


def _by_prefix(sheet: BallotTable, group: Named) -> dict[str, Named]:
    """Other services write "Question - Candidate"."""
    groups: defaultdict[str, Named] = defaultdict(dict)
    headings = _candidate_columns(group)
    # A name may hold a dash as well, so what the headings share comes first.
    first = next(iter(headings.values()), "")
    starts = (first[: mark.end()] for mark in re.finditer(" - |: ", first[:1000]))
    shared = [start for start in starts if all(h.startswith(start) for h in headings.values())]
    for column, heading in headings.items():
        question, _, name = heading.rpartition(" - " if " - " in heading else ": ")
        groups[question][column] = name
    if shared and (len(groups) == 1 or doubts.orderliness(sheet, headings) >= 0.5):
        return {
            shared[-1].rstrip(" -:"): {c: h.removeprefix(shared[-1]) for c, h in headings.items()}
        }
    # "Green - Ann Lee" is a party and a name. Only a question's columns are a ranking on their own.
    apart = all(q and len(n) > 1 and doubts.orderliness(sheet, n) > 0.7 for q, n in groups.items())
    if apart and doubts.orderliness(sheet, headings) < 0.5:
        return groups
    return {"": group}


def _candidate_columns(group: Named) -> Named:
    def is_mark(value: str) -> bool:
        ranks = ranks_in(value)
        return bool(_MARK.fullmatch(value)) if ranks is None else max(ranks, default=0) < 1000

    marked = [column for column in group if column.share(is_mark) >= 0.5]
    if not marked:
        return {}
    named = {}
    for column, name in group.items():
        inside = marked[0].index < column.index < marked[-1].index
        # A candidate whom nobody ranked has an empty column; so has an unanswered question.
        unranked = not column.values and len(name.split()) < 7 and not name.endswith(("?", ":"))
        if column in marked or unranked or (inside and column.share(is_mark)):
            named[column] = name
    return named


def read_columns(sheet: BallotTable, named: Named, answers: Answers) -> Ballots:
    ask_about_last_row(sheet, answers, partial(doubts.is_totals, named))
    ask_about_remarks(sheet, named, answers)
    named = doubts.settle_doubtful(sheet, named, answers)
    check_candidates(len(named), sheet.line)
    doubts.check_unnamed(sheet, named)
    doubts.check_unreadable(sheet, named, answers)
    first_rank = doubts.lowest_rank(sheet, named, answers)
    doubts.check_ranks(sheet, named, answers, first_rank)
    names, numbers = _candidates(sheet, named)
    if unranked := [quoted(name) for column, name in named.items() if not column.share(ranks_in)]:
        sheet.notes.append(f"Read as candidates, though nobody ranks them: {', '.join(unranked)}.")
    tally = _tally(sheet, numbers, answers, first_rank)
    return withdraw_marked(tally.finish(names, title=sheet.title, notes=sheet.notes))


def _candidates(sheet: BallotTable, named: Named) -> tuple[list[str], dict[Column, int]]:
    """Two columns of the very same name are namesakes; two spellings of a name are one person."""
    spellings: list[Counter[str]] = []
    latest: dict[str, int] = {}
    numbers = {}
    for column, heading in named.items():
        name = clean(heading)
        check_name(name, sheet.line)
        key = name_key(name)
        if key not in latest or name in spellings[latest[key]]:
            latest[key] = len(spellings)
            spellings.append(Counter())
        spellings[latest[key]][name] += 1
        numbers[column] = latest[key]
    names, notes = tell_apart([usual_spelling(forms, sheet.notes) for forms in spellings])
    sheet.notes += notes
    return names, numbers


def _tally(
    sheet: BallotTable, numbers: dict[Column, int], answers: Answers, first_rank: int
) -> BallotTally:
    weights = Weights(sheet, numbers, answers)
    tally = BallotTally()
    columns = [(column.index, candidate) for column, candidate in numbers.items()]
    past_the_last = 0
    for line, cells in sheet.rows():
        by_rank: dict[int, Rank] = {}
        for index, candidate in columns:
            if cell := cells[index]:
                ranks = ranks_in(cell)
                if ranks is None:
                    label = sheet.columns[index].label
                    raise BallotFileError(f"{quoted(cell)} under {label} is not a rank.", line)
                for rank in ranks:
                    by_rank[rank] = (
                        (*names_at(by_rank[rank]), candidate) if rank in by_rank else candidate
                    )
        if first_rank:
            by_rank.pop(0, None)
        order = sorted(by_rank)
        ranking = [by_rank[rank] for rank in order]
        if order and order[-1] - first_rank >= len(order):
            ranking.insert(0, ())  # One gap is enough to report the ballot.
            if order[-1] > len(columns):
                past_the_last = past_the_last or line
        add_ballot(tally, line, weights.of(cells, line), ranking)
    if past_the_last:
        sheet.notes.append(f"Line {past_the_last} has a rank past the number of candidates.")
    return tally
