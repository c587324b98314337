"""A column per rank, with names in the cells."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from counting.ballots import Ballots
from counting.errors import BallotFileError
from counting.files.layouts.column import Column, short, span
from counting.files.layouts.headings import BLANKS, CHOICES, rank_heading, ranks_in, split_heading
from counting.files.layouts.remarks import ask_about_remarks
from counting.files.layouts.shape import ask_about_last_row
from counting.files.layouts.sheet import SAMPLE, BallotTable, Reading
from counting.files.layouts.spellings import NamedTally, too_many_names
from counting.files.layouts.weights import Weights
from counting.files.numbers import whole
from counting.files.tables import filled
from counting.files.wording import Answers, ask
from counting.names import name_key

_NUMBERED = re.compile(r"(.*?)([0-9]{1,3})\W?")


def readings(sheet: BallotTable) -> Iterator[Reading]:
    groups = _rank_groups(sheet)
    for question, ranks in groups:
        columns = [ranks[rank] for rank in sorted(ranks)]
        # "1, 2, 3" above numbers may be candidates, or a first ballot.
        bare = all(whole(c.heading) is not None and (c.numeric or not c.values) for c in columns)
        yield Reading(
            sheet,
            f"ranks:{short(question)}".rstrip(":"),
            f"A column per rank, {span(columns)}, with candidates in the cells",
            partial(_read_ranks, sheet, ranks),
            sure=not bare and (len(columns) > 1 or _stands_alone(columns[0])),
        )
    taken = {column for _, ranks in groups for column in ranks.values()}
    numbered = defaultdict(list)
    for column in sheet.columns:
        match = _NUMBERED.fullmatch(column.heading[-100:])
        if not match or column in taken or column.bookkeeping:
            continue
        if holds_names(column) or match[1].casefold() == "r":
            numbered[match[1]].append((int(match[2]), column))
    for stem, members in numbered.items():
        columns = [column for _, column in sorted(members, key=lambda member: member[0])]
        if len(sharing(columns)) > 1 and (not groups or not _overlap(columns, taken)):
            yield Reading(
                sheet,
                f"ranks:{short(stem)}".rstrip(":"),
                f"A column per rank, {span(columns)}, with candidates in the cells",
                partial(read_columns, sheet, columns),
                sure=False,
            )


def _stands_alone(column: Column) -> bool:
    """Whether a lone column is surely the first choice, unlike ranks under "First Choice Party"."""
    rank, rest = rank_heading(column.heading) or (0, "")
    return rank == 1 and not (rest and column.numeric)


def _rank_groups(sheet: BallotTable) -> list[tuple[str, dict[int, Column]]]:
    """The columns of each question, by rank."""
    found = [(named, column) for column in sheet.columns if (named := rank_heading(column.heading))]
    # In "Rank 1 to 5 [Ann]" the cells hold the ranks.
    found = [(named, column) for named, column in found if not _is_in_grid(column)]
    # Above numbers, "7" and "10" are candidates unless they count from 1.
    plain = [column for _, column in found if whole(column.heading) is not None]
    if [column.heading for column in plain] != [str(n + 1) for n in range(max(len(plain), 2))]:
        found = [(named, column) for named, column in found if column not in plain]
    # "Your first choice?" and "And your second choice?" are one question.
    if len({rank for (rank, _), _ in found}) == len(found):
        groups = [("", {rank: column for (rank, _), column in found})]
    else:
        groups = []
        latest: dict[str, dict[int, Column]] = {}
        for (rank, question), column in found:
            if question not in latest or rank in latest[question]:
                latest[question] = {}
                groups.append((question, latest[question]))
            latest[question][rank] = column
    return [group for group in groups if _name_candidates(list(group[1].values()))]


def _is_in_grid(column: Column) -> bool:
    question, name = split_heading(column.heading)
    return bool(question) and not rank_heading(name) and not holds_names(column)


def _name_candidates(columns: Sequence[Column]) -> bool:
    values = {value for column in columns for value in column.values}
    if all(ranks_in(value) and whole(value) is None for value in values):
        return False  # "1st" and "2nd" are ranks themselves.
    # Voting machines give each candidate and rank a column, with 0 or 1 for the mark.
    return not ("0" in values and values <= {"0", "1"})


def holds_names(column: Column) -> bool:
    return bool(column.values) and column.share(ranks_in) < 0.5 and not column.numeric


def sharing(columns: Sequence[Column]) -> list[Column]:
    """The columns that have values in common with the others, as ranks have and ids have not."""
    keys = {column: set(map(name_key, column.values)) - BLANKS for column in columns}
    spread = Counter(key for found in keys.values() for key in found)
    return [
        c for c in columns if keys[c] and 3 * sum(spread[k] > 1 for k in keys[c]) >= len(keys[c])
    ]


def _overlap(columns: Sequence[Column], others: set[Column]) -> bool:
    names = {name_key(value) for column in others for value in column.values} - BLANKS
    return any(column.share(lambda value: name_key(value) in names) > 0.5 for column in columns)


def _read_ranks(sheet: BallotTable, ranks: dict[int, Column], answers: Answers) -> Ballots:
    if missing := [rank for rank in range(1, max(ranks)) if rank not in ranks]:
        cause = f"The header has a column for rank {max(ranks)}, but none for rank {missing[0]}."
        raise BallotFileError(cause, sheet.line)
    columns = [ranks[rank] for rank in sorted(ranks)]
    _ask_if_totals(sheet, columns, answers)
    # A misspelt or missing heading must not cost the ballots their last choices.
    while (after := columns[-1].index + 1) < len(sheet.columns):
        column = sheet.columns[after]
        if column in columns or rank_heading(column.heading):
            break
        if not _is_further_rank(column, columns):
            break
        choices = {
            f"next-rank:{column.key}": f"It is rank {len(columns) + 1}",
            f"ignore:{column.key}": "It is not part of the ranking",
        }
        question = f"Candidates are also named in {column.label}."
        if ask(answers, question, choices, sheet.line).startswith("ignore"):
            break
        columns.append(column)
    return read_columns(sheet, columns, answers)


def _ask_if_totals(sheet: BallotTable, columns: list[Column], answers: Answers) -> None:
    """A result sheet has the same headings, above each candidate's number of first choices."""
    if not all(column.numeric for column in columns):
        return
    for column in sheet.columns[: columns[0].index]:
        if (CHOICES - {"name"}).intersection(column.words[:1]) and holds_names(column):
            question = (
                f"The rows seem to be totals for each {column.label}. "
                "Totals cannot be counted: that takes the ballots themselves."
            )
            label = "Each row is a ballot, and gives candidates' numbers"
            ask(answers, question, {"numbers-are-candidates": label}, sheet.line)


def _is_further_rank(column: Column, columns: list[Column]) -> bool:
    if column.heading and (column.bookkeeping or column.numeric):
        return False
    return holds_names(column) and _overlap([column], set(columns))


def read_columns(sheet: BallotTable, columns: Sequence[Column], answers: Answers) -> Ballots:
    """Read these columns as the first choice, the second and so on."""
    ask_about_last_row(sheet, answers, partial(_is_doubtful, columns))
    ask_about_remarks(sheet, columns, answers)
    weights = Weights(sheet, columns, answers)
    indexes = [column.index for column in columns]
    sample = [[cells[index] for index in indexes] for _, cells in sheet.sample]
    tally = NamedTally(sheet, _spellings(sheet, columns), answers, sample)
    for line, cells in sheet.rows():
        tally.add_names(line, weights.of(cells, line), [cells[index] for index in indexes])
    return tally.finish_sheet()


def _spellings(sheet: BallotTable, columns: Sequence[Column]) -> Counter[str]:
    spellings = Counter[str]()
    if all(len(column.values) < SAMPLE for column in columns):
        for column in columns:
            spellings.update(column.values)
        return spellings
    # The first pass gave up counting. Equal ranks can make so many different cells.
    for line, cells in sheet.rows():
        spellings.update(cells[column.index] for column in columns)
        if len(spellings) > 25 * SAMPLE:
            raise too_many_names(line)
    return spellings


def _is_doubtful(columns: Sequence[Column], cells: list[str]) -> bool:
    """Numbers among names are totals, and a lone sentence that nobody else wrote is a remark."""
    own = filled([cells[column.index] for column in columns if column.index < len(cells)])
    if not own or any(sum(column.values[cell] for column in columns) > len(own) for cell in own):
        return False
    if all(whole(cell) is not None for cell in own):
        return not columns[0].numeric and columns[0].values.total() > 2
    return len(filled(cells)) == 1 and (len(own[0].split()) > 4 or ":" in own[0])
