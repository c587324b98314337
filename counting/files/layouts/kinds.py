"""The ways in which a table could hold ballots, by its headings and what stands under them."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile

from counting.files.layouts import words
from counting.files.layouts.layout import LIST, Kind, Role, Use
from counting.files.layouts.reader import parts_of
from counting.files.layouts.sheet import CLEARLY, HALF, NEARLY_ALL, TOP, Column, Sheet
from counting.files.layouts.words import BLANKS, RANKINGS, key_of, rank_heading, ranks_in
from counting.files.numbers import whole
from counting.files.tables import filled
from counting.files.text import without_overrides
from counting.files.wording import distinct_keys, quoted, short
from counting.limits import MAX_CANDIDATES

SOME = 0.3  # a share of rows or values that is no accident
QUESTION_WORDS = 3  # So many words, the same in every heading, are no part of a name.
NAME_WORDS = 6  # With more, the heading of an empty column is a question that nobody answered.

_SPELLED_OUT = re.compile(r'Candidate [0-9]+( \(withdrawn\))?: (".*")')
_QUESTION_ENDS = re.compile(r"!!| [-–|/] |: |\? | ?[(\[]| [“\"]|_")
_STEM = re.compile(rf"^(?:.*?(?: - |: | \()|(?:\S+ ){{{QUESTION_WORDS}}})")
# What somebody meant as a rank, though we cannot read it as one.
MARK = re.compile(r"(?i)[0-9]{1,3}(?:[.,][0-9]+)?|[xX✓✔]|\$?overvote")


@dataclass(frozen=True)
class Option:
    sheet: Sheet
    key: str
    label: str
    kind: Kind
    uses: dict[Column, Use]
    sure: bool = True  # If not, it is put as a question even where it is the only one.
    separator: str = ""
    exact: bool = False  # We wrote the table ourselves.


def options(sheet: Sheet, *, header_is_known: bool) -> list[Option]:
    if own := _spelled_out(sheet):
        return [own]
    columns = [column for column in sheet.columns if not (column.ignored or column.own)]
    found = [*_by_rank(sheet, columns), *_by_choice(sheet), *_in_one_cell(sheet, columns)]
    found += _by_candidate(sheet, columns, rivals=any(option.sure for option in found))
    if not any(option.sure for option in found):
        found += _unheaded(sheet, header_is_known)
    keys = distinct_keys([option.key.rstrip(":") for option in found])
    return [replace(option, key=key) for option, key in zip(found, keys, strict=True)]


def _span(columns: Sequence[Column]) -> str:
    return columns[0].label + (f" to {columns[-1].label}" if columns[1:] else "")


def _ranks(sheet: Sheet, key: str, ranks: dict[int, Column], sure: bool, label: str = "") -> Option:
    columns = [ranks[rank] for rank in sorted(ranks)]
    label = label.format(_span(columns))
    label = label or f"A column per rank, {_span(columns)}, with candidates in the cells"
    uses = {column: Use(Role.RANK, rank) for rank, column in ranks.items()}
    return Option(sheet, key, label, Kind.RANKS, uses, sure)


def _by_rank(sheet: Sheet, columns: list[Column]) -> Iterator[Option]:
    found = {column: named for column in columns if (named := rank_heading(column.heading))}
    # Above numbers, "7" and "10" are candidates unless they count from 1.
    plain = [column for column in found if whole(column.heading) is not None]
    counting = [c.heading for c in plain] == [str(n + 1) for n in range(max(len(plain), 2))]
    # In "Give one rank to each - Ann" the rank is in the question, and the cells hold the ranks.
    asking = [column for column in found if not column.holds_names]
    same = len(asking) > 1 and len({found[column][0] for column in asking}) == 1
    groups: list[tuple[str, dict[int, Column]]] = []
    for column, (rank, question) in found.items():
        grid, name = split_heading(column.heading)
        in_question = column in asking and (same or (grid and not rank_heading(name)))
        if not in_question and (counting or column not in plain):
            if not (latest := [g for q, g in groups if q == question][-1:]) or rank in latest[0]:
                groups.append((question, {}))
            next(g for q, g in reversed(groups) if q == question)[rank] = column
    joined = {rank: column for _, ranks in groups for rank, column in ranks.items()}
    if groups and len(joined) == sum(len(ranks) for _, ranks in groups):
        groups = [("", joined)]  # "Your first choice?" and "And your second?" are one question.
    taken: list[Column] = []
    for question, ranks in groups:
        values = {value for column in ranks.values() for value in column.values}
        # "1st" is itself a rank, and voting machines mark each candidate and rank with 0 or 1.
        if all(ranks_in(v) and whole(v) is None for v in values) or {"0"} <= values <= {"0", "1"}:
            continue
        taken += (own := list(ranks.values()))
        bare = all(column in plain and not column.holds_names for column in own)
        first = min(ranks) == 1 and not (found[own[0]][1] and own[0].numeric)
        yield _ranks(sheet, f"ranks:{short(question)}", ranks, not bare and (len(own) > 1 or first))
    stems: defaultdict[str, dict[int, Column]] = defaultdict(dict)
    for column in columns:
        match = re.fullmatch(r"(.*?)([0-9]{1,3})\W?", column.heading[-100:])
        free = column not in taken and not column.bookkeeping
        if match and free and (column.holds_names or match[1].casefold() == "r"):
            stems[match[1]][int(match[2])] = column
    for stem, ranks in stems.items():
        own = [ranks[number] for number in sorted(ranks)]
        if len(_sharing(own)) > 1 and not any(overlaps(column, taken) for column in own):
            yield _ranks(sheet, f"ranks:{short(stem)}", dict(enumerate(own, 1)), sure=False)


def _sharing(columns: Sequence[Column]) -> list[Column]:
    """The columns that have values in common with the others, as ranks have and ids have not."""
    keys = {column: set(map(key_of, column.values)) - BLANKS for column in columns}
    spread = Counter(key for found in keys.values() for key in found)
    return [c for c in columns if sum(spread[k] > 1 for k in keys[c]) > SOME * len(keys[c])]


def overlaps(column: Column, others: Iterable[Column], share: float = HALF) -> bool:
    names = {key_of(value) for other in others for value in other.values} - BLANKS
    return column.share(lambda value: key_of(value) in names) > share


def headed_by(sheet: Sheet, vocabulary: frozenset[str]) -> list[Column]:
    allowed = vocabulary | {"number", "no", "nr", "id", "name", "vote", "ballot"}
    found = [c for c in sheet.columns if vocabulary & set(c.words) and allowed >= set(c.words)]
    return [c for c in found if c.values and not c.ignored and not rank_heading(c.heading)]


def _by_choice(sheet: Sheet) -> Iterator[Option]:
    ranks = [c for c in headed_by(sheet, words.RANKINGS) if c.share(ranks_in) > HALF]
    # Beside "Candidate", a plain "Name" is the voter's; and a name says more than its id.
    names = headed_by(sheet, words.CHOICES)
    names = [c for c in names if c.words != ["name"]] or names
    names = [c for c in names if not c.numeric] or names
    others = words.PLACES | words.CONTESTS | words.CHOICES | words.WEIGHTS | {"style", "type"}
    kept = [c for c in sheet.columns if c.values and not c.ignored and c not in ranks]
    ids = [c for c in kept if words.VOTERS & set(c.words) and not others & set(c.words)]
    # An id that differs in every row numbers the rows. Each precinct may number its ballots anew.
    ids = [column for column in ids if len(column.values) < column.values.total()] or ids[:1]
    places = [c for c in kept if c.bookkeeping and words.PLACES & set(c.words)]
    for ballot, name in ((b, n) for b in ids[:5] for n in names[:5] if ranks):
        uses = dict.fromkeys([ballot, *places], Use(Role.BALLOT))
        uses |= {ranks[0]: Use(Role.RANK_NUMBER), name: Use(Role.CHOICE)}
        label = f"A row per choice: {ballot.label} is the ballot, and {name.label} the candidate"
        yield Option(sheet, f"rows:{ballot.key}:{name.key}", label, Kind.CHOICES, uses)


def _in_one_cell(sheet: Sheet, columns: list[Column]) -> Iterator[Option]:
    for column in columns:
        announced = words.announces_ranking(column.heading)
        if column.bookkeeping and column.heading and not announced:
            continue
        # Commas and spaces also stand within names, so they come last and are never a sure sign.
        marks = [LIST, "\n", *(";>|, " if announced else ";>")]
        mark = next((m for m in marks if _holds_rankings(column, m, announced)), "")
        if not mark or (rank_heading(column.heading) and mark not in (LIST, "\n")):
            continue
        heading = set(map(key_of, words.JOINTS.split(column.heading))) - {""}
        if not any(heading & set(map(key_of, words.JOINTS.split(v))) for v in column.values):
            example = quoted(max(column.values, key=lambda value: value.count(mark)))
            label = f"A whole ranking in each cell of {column.label}, such as {example}"
            label += ", with spaces between the names" if mark == " " else ""
            uses, sure = {column: Use(Role.RANKING)}, mark not in ", "
            yield Option(sheet, f"ranking:{column.key}", label, Kind.CELL, uses, sure, mark)


def _holds_rankings(column: Column, mark: str, announced: bool) -> bool:
    if mark == LIST:
        several = not {",", '"', "'"}.isdisjoint("".join(column.values))
        return several and column.share(words.BRACKETED.fullmatch) > HALF
    split = column.share(lambda value: mark in value)
    if mark == "\n" and column.share(lambda value: ";" in value or ">" in value) > split:
        return False
    if not split or (announced and mark not in ", "):
        return bool(split)
    if mark == ";" and column.share(lambda value: value.endswith(";")) > NEARLY_ALL:
        return True
    # The same few names come again and again, which the clauses of a comment do not.
    entries = [part[0] for value in column.values for part in parts_of(value, mark) or ()]
    parts = Counter((words.numbered_name(entry) or (0, entry))[1] for entry in entries)
    return split > SOME and len(parts) <= parts.total() * CLEARLY


def ranks_of(cells: list[str], columns: Iterable[Column]) -> list[int]:
    return sorted(rank for c in columns for rank in ranks_in(cells[c.index]) or () if rank)


def orderliness(sheet: Sheet, columns: Iterable[Column]) -> float:
    """Which part of the rows ranks 1, 2, 3 in these columns, with no gap and nothing twice."""
    columns = list(columns)
    rankings = [ranks_of(cells, columns) for _, cells in sheet.sample[:TOP]]
    return sum(r == list(range(1, len(r) + 1)) for r in rankings) / (len(rankings) or 1)


def split_heading(heading: str) -> tuple[str, str]:
    """The question and the candidate, where a tool marks them: "Question [Ann]", "Race!!Ann"."""
    match = re.fullmatch(r"(.*)\[(.*\S.*)\]|(.*?)!!(.+)", heading[-1000:])
    if not match:
        return "", heading
    return (match[1] or match[3] or "").strip() or " ", (match[2] or match[4]).strip()


def _by_candidate(sheet: Sheet, columns: list[Column], *, rivals: bool) -> Iterator[Option]:
    """With `rivals`, another kind fits, so mere columns of small numbers are not enough."""
    groups: defaultdict[str, dict[Column, str]] = defaultdict(dict)
    parts = {column: split_heading(column.heading) for column in columns}
    ranks = {c: rank_heading(name) for c, (_, name) in parts.items() if whole(name) is None}
    stems = {c: "".join(_STEM.findall(c.heading[:1000])) for c in columns}
    questions = Counter(rank[1] for rank in ranks.values() if rank)
    for column, (question, name) in parts.items():
        rank = ranks.get(column)
        a_rank = rank and (not rank[1] or questions[rank[1]] > 1)
        # A question may mention an id or a ballot, and then does so in every one of its columns.
        asks = question or (stems[column] and list(stems.values()).count(stems[column]) > 1)
        if name and (asks or not column.bookkeeping) and not (a_rank or key_of(name) in RANKINGS):
            groups[question][column] = name
    groups.update(_by_question(sheet, _holding_ranks(groups.pop("", {}))))
    ignored = [column for column in sheet.columns if column.ignored]
    for question, group in groups.items():
        named = _holding_ranks(group)
        orderly = max(orderliness(sheet, named), orderliness(sheet, [*named, *ignored]))
        if len(named) < 2 or ((rivals or (not question and len(groups) > 1)) and orderly < HALF):
            continue
        numbers, ranked = [whole(name) for name in named.values()], [c for c in named if c.values]
        low = [number for number in numbers if number is not None and number <= len(named)]
        shuffled = len(low) == len(named) and low != list(range(1, len(named) + 1))
        if shuffled or not any(column.share(ranks_in) for column in named):
            continue  # This is a first ballot rather than a header.
        if None not in numbers:  # They could be a first ballot, or the ranks.
            sure = (len(low) < 2 or 1 not in low) and len(ranked) > 1 and orderly >= HALF
        else:  # A member roll too has a few columns of small numbers, among many of text.
            texts = sum(column.holds_names and column not in named for column in sheet.columns)
            found = {rank for c in ranked for value in c.values for rank in ranks_in(value) or ()}
            in_range = all(1 <= rank <= len(named) for rank in found)
            sure = orderly >= CLEARLY or (len(ranked) > 1 and (texts < 2 or in_range))
        label = f"A column per candidate, {_span(list(named))}, with ranks in the cells"
        label += f": the question {quoted(question)}" if question.strip() else ""
        uses = {column: Use(Role.CANDIDATE, name=name) for column, name in named.items()}
        yield Option(sheet, f"candidates:{short(question)}", label, Kind.CANDIDATES, uses, sure)


def _holding_ranks(group: dict[Column, str]) -> dict[Column, str]:
    # A word among the ranks of several columns, or the only word among a column's, is a filler.
    texts = {c: [v for v in c.values if ranks_in(v) is None] for c in group if c.share(ranks_in)}
    spread = Counter(text for found in texts.values() for text in found)
    fillers = {t for c, found in texts.items() for t in found if spread[t] > 1 or not found[1:]}

    def is_mark(value: str) -> bool:
        if (ranks := ranks_in(value)) is None:
            return value in fillers or bool(MARK.fullmatch(value.removeprefix("-")))
        return max(ranks, default=0) < 2 * MAX_CANDIDATES

    marked = [column for column in group if column.share(is_mark) >= HALF]
    named = {}
    for column, name in group.items() if marked else ():
        inside = marked[0].index < column.index < marked[-1].index
        unranked = not column.values and len(name.split()) <= NAME_WORDS and name[-1] not in "?:"
        if column in marked or unranked or (inside and column.share(is_mark)):
            named[column] = name
    return named


def _by_question(sheet: Sheet, named: dict[Column, str]) -> dict[str, dict[Column, str]]:
    """Headings such as "Chair - Ann" or "Chair (Ann)", by their question."""
    question = question_around(list(named.values()))[0]
    groups: defaultdict[str, dict[Column, str]] = defaultdict(dict)
    for column, heading in named.items():
        starts = [heading[: mark.end()] for mark in _QUESTION_ENDS.finditer(heading[:1000])]
        shared = [s for s in starts if sum(h.startswith(s) for h in named.values()) > 1]
        groups[shared[-1].strip(" -:([_") if shared else ""][column] = heading
    # "Green - Ann" is a party and a name. Only a question's columns are a ranking on their own.
    own = [orderliness(sheet, group) for start, group in groups.items() if start]
    together = orderliness(sheet, named)
    if own and min(own) > max(CLEARLY, together) and (own[1:] or together < HALF):
        return groups
    return {question.strip(" -:(["): named}


def question_around(headings: list[str]) -> tuple[str, str]:
    """What stands before and after the name in every heading."""

    def is_question(text: str) -> bool:
        found = words.words_of(text)
        return len(found) >= QUESTION_WORDS or not words.RANKINGS.isdisjoint(found)

    start = _common_start([heading[:-1] for heading in headings])
    glued = is_question(start) or all(re.search(r"_[A-Z][a-z]", h) for h in headings)
    marks = [mark for mark in _QUESTION_ENDS.finditer(start) if mark[0] != "_" or glued]
    cut = marks[-1].end() if marks else start.rfind(" ") + 1
    start = start[:cut] if marks or is_question(start[:cut]) else ""
    end = _common_start([heading.removeprefix(start)[:0:-1] for heading in headings])[::-1]
    opened = start.endswith(("(", "[", "“", '"'))
    mark = re.search(r'[)\]”"](?![)\]])', end) if opened else _QUESTION_ENDS.search(end)
    end = end[found.start() :] if (found := mark or re.search(r" |\?$", end)) else ""
    return start, end if opened or is_question(end) or (start and end.endswith("?")) else ""


def _common_start(texts: list[str]) -> str:
    same = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return "".join(letters[0] for letters in same) if texts[1:] else ""


def _spelled_out(sheet: Sheet) -> Option | None:
    """Our own form of heading, for names that a plain one cannot hold."""
    uses = {}
    for column, cell in zip(sheet.columns, sheet.header, strict=False):
        if (match := _SPELLED_OUT.fullmatch(cell)) and not column.ignored:
            with suppress(ValueError):
                name = without_overrides(json.loads(match[2]))
                uses[column] = Use(Role.CANDIDATE, name=name, withdrawn=bool(match[1]))
    label = "A column per candidate"
    return Option(sheet, "candidates", label, Kind.CANDIDATES, uses, exact=True) if uses else None


def _unheaded(headed: Sheet, header_is_known: bool) -> Iterator[Option]:
    """The first row tells us nothing: it is a ballot, or a header in words that we do not know."""
    first_row = filled(headed.header)
    texts = [cell for cell in first_row if whole(cell) is None]
    later = {key_of(value) for column in headed.columns for value in column.values}
    again = sum(key_of(cell) in later for cell in texts)
    if headed.headed and not again and (ranks := _name_columns(headed)):
        shown = quoted(", ".join(first_row)).replace("{", "{{").replace("}", "}}")
        label = f"The first row, {shown}, is a header, and {{}} are the ranks in order"
        yield _ranks(headed, "header", ranks, False, label)
    if headed.headed and (header_is_known or (not again and any(map(words.is_known, first_row)))):
        return
    sheet = Sheet(headed.table, headed.answers, 0)
    columns = [column for column in sheet.columns if column.values and not column.ignored]
    if ranks := _name_columns(sheet):
        sheet.notes.append("There is no header. The ranks were read from left to right.")
        sure = again == len(texts) and all(c.numeric for c in columns if c not in ranks.values())
        label = "Every row is a ballot, and {} are the ranks in order"
        yield _ranks(sheet, "no-header", ranks, sure, label)
        return
    yield from _in_one_cell(sheet, columns) if headed.headed else ()
    # In "2, 3, 1" the first choice is candidate 2 by one reading, and candidate 3 by the other.
    if columns[1:] and all(c.numeric for c in columns) and orderliness(sheet, columns) >= SOME:
        label = "There is no header, and each row gives candidates' numbers from the first choice"
        yield _ranks(sheet, "numbers-are-candidates", dict(enumerate(columns, 1)), False, label)
        label = "There is no header, each column is a candidate, and the numbers are ranks"
        uses = {c: Use(Role.CANDIDATE, name=f"Candidate {n}") for n, c in enumerate(columns, 1)}
        yield Option(sheet, "numbers-are-ranks", label, Kind.CANDIDATES, uses, sure=False)


def _name_columns(sheet: Sheet) -> dict[int, Column]:
    """The neighbouring columns that share their names, if a row hardly ever repeats one."""
    kept = [c for c in sheet.columns if not c.ignored]
    shared = _sharing([c for c in kept if c.holds_names and not (c.heading and c.bookkeeping)])
    columns = [c for c in kept if shared[1:] and shared[0].index <= c.index <= shared[-1].index]
    rows = [[key_of(cells[c.index]) for c in columns] for _, cells in sheet.sample[:TOP]]
    repeating = sum(len(set(row) - BLANKS) < sum(k not in BLANKS for k in row) for row in rows)
    return dict(enumerate(columns, 1)) if repeating < len(rows) * HALF else {}
