"""A row per choice: the ballot's id, a rank and a name."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files.layouts import headings
from counting.files.layouts.column import Column, short
from counting.files.layouts.doubts import ask_about_zero
from counting.files.layouts.remarks import ask_about_remarks
from counting.files.layouts.sheet import BallotTable, Reading
from counting.files.layouts.spellings import NamedTally, too_many_names
from counting.files.layouts.weights import Weights
from counting.files.wording import Answers, ask, distinct_keys, quoted
from counting.limits import MAX_CANDIDATES
from counting.names import name_key

_FILLERS = {"number", "no", "nr", "id", "name", "vote", "ballot"}
_SPELLINGS = 8 * MAX_CANDIDATES


def readings(sheet: BallotTable) -> Iterator[Reading]:
    ranks = [c for c in _headed(sheet, headings.RANKINGS) if c.share(headings.ranks_in) > 0.5]
    names = [c for c in _headed(sheet, headings.CHOICES) if c.values]
    # Beside "Candidate", a plain "Name" is the voter's; and a name says more than its id.
    names = [c for c in names if c.words != ["name"]] or names
    names = [c for c in names if not c.numeric] or names
    ids = [
        column
        for column in sheet.columns
        if column.values
        and not headings.VOTERS.isdisjoint(column.words)
        and (headings.PLACES | headings.CONTESTS | headings.CHOICES).isdisjoint(column.words)
        and column.words[-1] not in ("style", "type", *headings.WEIGHTS)
        and column not in ranks
    ]
    # An id that differs in every row numbers the rows, not the ballots.
    ids = [column for column in ids if len(column.values) < column.values.total()] or ids[:1]
    for ballot in ids[:5] if ranks else ():
        for name in names[:5]:
            yield Reading(
                sheet,
                f"rows:{ballot.key}:{name.key}",
                f"A row per choice: {ballot.label} is the ballot, and {name.label} the candidate",
                partial(_read, sheet, ballot, ranks[0], name),
            )


def _headed(sheet: BallotTable, vocabulary: frozenset[str]) -> list[Column]:
    return [
        column
        for column in sheet.columns
        if not vocabulary.isdisjoint(column.words)
        and vocabulary.union(_FILLERS).issuperset(column.words)
        and not headings.rank_heading(column.heading)
    ]


def _read(
    sheet: BallotTable, ballot: Column, rank: Column, name: Column, answers: Answers
) -> Ballots:
    ask_about_remarks(sheet, [name], answers)
    # Each precinct or batch may number its ballots from 1.
    places = [c for c in sheet.columns if c.bookkeeping and headings.PLACES.intersection(c.words)]
    contest = _contest(sheet, answers)
    first_rank = ask_about_zero(sheet, answers) if "0" in rank.values else 1
    weights = Weights(sheet, [ballot, rank, name, *places], answers)
    identity = [column.index for column in (ballot, *places)]
    # A mark is one small number, since millions of them wait here until the last row.
    cells_seen: dict[str, int] = {}
    spellings = Counter[str]()
    marks: dict[str, list[int]] = {}
    unranked = 0
    for line, cells in sheet.rows():
        if contest and cells[contest[0]] != contest[1]:
            continue
        if not cells[ballot.index]:
            raise BallotFileError(f"This row has nothing under {ballot.label}.", line)
        weight = weights.of(cells, line)
        own = marks.setdefault("\0".join([cells[index] for index in identity]), [line, weight])
        if own[1] != weight:
            raise BallotFileError(f"This ballot had another weight on line {own[0]}.", line)
        choice, ranks = cells[name.index], headings.ranks_in(cells[rank.index])
        if ranks is None:
            raise BallotFileError(f"{quoted(cells[rank.index])} is not a rank.", line)
        if not ranks and name_key(choice) not in headings.NO_CHOICE:
            # Some exports list every candidate for every ballot, ranked or not.
            spellings[choice] += 1
            unranked = unranked or line
        for position in ranks:
            spellings[choice] += 1
            if position >= first_rank:
                own.append(position * _SPELLINGS + cells_seen.setdefault(choice, len(cells_seen)))
        if len(spellings) >= _SPELLINGS:
            raise too_many_names(line)
    if unranked:
        sheet.notes.append(f"A name without a rank, as on line {unranked}, was read as not ranked.")
    tally = NamedTally(sheet, spellings, answers)
    choices = list(cells_seen)
    for line, weight, *own in marks.values():
        tally.add_groups(line, weight, _groups(own, choices, first_rank))
    return tally.finish_sheet()


def _groups(marks: Sequence[int], choices: Sequence[str], first_rank: int) -> list[list[str]]:
    by_rank = defaultdict(list)
    for mark in sorted(marks):
        by_rank[mark // _SPELLINGS].append(choices[mark % _SPELLINGS])
    gap: list[list[str]] = [[]] if max(by_rank, default=0) - first_rank >= len(by_rank) else []
    return gap + list(by_rank.values())


def _contest(sheet: BallotTable, answers: Answers) -> tuple[int, str] | None:
    """The column that tells several contests apart, and the one to count."""
    for column in _headed(sheet, headings.CONTESTS):
        if len(column.values) > 1:
            keys = distinct_keys([f"contest:{short(value)}" for value in column.values])
            contests = dict(zip(keys[:50], column.values, strict=False))
            choices = {key: quoted(value) for key, value in contests.items()}
            question = "The table holds several contests. Which is to be counted?"
            return column.index, contests[ask(answers, question, choices, sheet.line)]
    return None
