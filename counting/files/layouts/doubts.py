"""Questions about columns and words, where a table could mean two things."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import pairwise

from counting.errors import BallotFileError
from counting.files import names as naming
from counting.files.layouts import words
from counting.files.layouts.kinds import MARK, orderliness, overlaps, question_around, ranks_of
from counting.files.layouts.layout import Kind, Role, Use
from counting.files.layouts.reader import Reader, parts_of
from counting.files.layouts.sheet import CLEARLY, FEW, HALF, MANY, NEARLY_ALL, SAMPLE, Column, Sheet
from counting.files.layouts.tools import fits
from counting.files.layouts.words import key_of, numbered_name, ranks_in
from counting.files.numbers import OVERVOTE_WORDS, SKIPPED_WORDS, whole
from counting.files.wording import distinct_keys, quoted, short
from counting.limits import MAX_CANDIDATES

LONG_ID = 100_000  # No weight is as large as this in every row.
MISSING_CODES = {"77", "88", "97", "98", "99", "999"}  # Statisticians write these for no answer.

_NAME_OR_GAP = words.MISSING | words.NO_VOTE | words.REMARKS | {"0"}
_NO_NAME = re.compile(r"""[-.?*/_"“”„〃]+|-[0-9]+""")
_CODE = r"(q|qid|g[0-9]+q)[0-9]+([_.#][0-9a-z]+)*|(sq|ao)[0-9]{2,3}"
_ID_OR_WEIGHT: tuple[list[str], ...] = (["number"], ["no"], ["nr"], ["num"], ["total"], ["sum"], [])


def settle_ranks(sheet: Sheet) -> None:
    """A misspelt or missing heading must not cost the ballots a choice."""
    ranks = {column.use.rank: column for column in sheet.having(Role.RANK)}
    for step, edge in (-1, min), (1, max):
        while (rank := edge(ranks) + step) > 0:
            index = ranks[edge(ranks)].index + step
            column = sheet.columns[index % len(sheet.columns)]
            kept = column.use.role != Role.NOTHING or (column.bookkeeping and column.heading)
            other = column.ignored or kept or words.rank_heading(column.heading)
            if index != column.index or other or not column.holds_names:
                break
            choices = {f"next-rank:{column.key}": f"It is rank {rank}"}
            choices[f"ignore:{column.key}"] = "It is not part of the ranking"
            question = f"Candidates are also named in {column.label}."
            least = 0 if (words.CHOICES | words.RANKINGS) & set(column.words) else HALF
            if (
                not overlaps(column, ranks.values(), least)
                or sheet.ask(question, choices)[0] == "i"
            ):
                break
            ranks[rank] = column
    missing = [rank for rank in range(1, max(ranks)) if rank not in ranks]
    if missing and not any(c.ignored and words.rank_heading(c.heading) for c in sheet.columns):
        cause = f"The header has a column for rank {max(ranks)}, but none for rank {missing[0]}."
        raise BallotFileError(cause, sheet.line)
    for rank, column in ranks.items():
        column.use = Use(Role.RANK, rank + (0 in ranks))
    # A result sheet has the same headings, above each candidate's number of first choices.
    for c in sheet.columns[: ranks[min(ranks)].index]:
        names = (words.CHOICES - {"name"}).intersection(c.words[:1]) and c.holds_names
        if names and all(column.numeric for column in ranks.values()):
            question = f"The rows seem to be totals for each {c.label}, which cannot be counted."
            label = "Each row is a ballot, and gives candidates' numbers"
            sheet.ask(question, {"numbers-are-candidates": label})


def settle_candidates(sheet: Sheet, ranks: Collection[Column]) -> None:
    """A column of small ids spoils the rankings, and a candidate called Ward completes them."""
    named = sheet.having(Role.CANDIDATE)
    outside = [c for c in sheet.having(Role.NOTHING) if c.heading and c.bookkeeping]
    outside = [c for c in outside if c.share(ranks_in) > NEARLY_ALL and c not in ranks]
    outside = [c for c in outside if not (c.own or c.ignored)]
    for column in dict.fromkeys(named[:FEW] + named[-FEW:] + outside[:MANY]):
        keys = yes, no = f"candidate:{column.key}", f"ignore:{column.key}"
        default = None if _is_in_doubt(sheet, column) else yes if column in named else no
        choices = dict(zip(keys, ["It is a candidate", "It is no candidate"], strict=True))
        if sheet.ask(f"Is {column.label} a candidate?", choices, default=default) == no:
            column.use = Use()
        elif column not in named:
            column.use = Use(Role.CANDIDATE, name=column.heading)
    named = sheet.having(Role.CANDIDATE)
    # A candidate whose ranks we cannot read leaves gaps just where their cells are filled.
    gappy = [cells for _, cells in sheet.sample if (r := ranks_of(cells, named)) and r[-1] > len(r)]
    for column in sheet.columns[max(named[0].index - 1, 0) : named[-1].index + 2]:
        if column in named or column.ignored or not column.values:
            continue
        nameless = sheet.headed and not column.heading and column.index > named[0].index
        fits_in = orderliness(sheet, [*named, column]) >= orderliness(sheet, named)
        if nameless and column.share(ranks_in) > HALF and fits_in:
            cause = f"Column {column.index + 1} holds ranks, but its heading names no candidate."
            raise BallotFileError(cause, sheet.line)
        filling = sum(bool(cells[column.index]) for cells in gappy)
        few = len(column.values) <= len(named) + 2 and not (column.bookkeeping or column.numeric)
        if few and filling >= max(len(gappy) * CLEARLY, len(sheet.sample) / FEW):
            example = quoted(next(iter(column.values)))
            question = f"{column.label} may be a candidate, but {example} there is not a rank."
            sheet.ask(question, {f"ignore:{column.key}": "It is no candidate"})
    marks = [c for c in sheet.having(Role.NOTHING) if fits(sheet.tool.overvote, c.heading)]
    # With several contests, the tool writes the last one's overvotes into every such column.
    if marks and marks[-1].index == named[-1].index + 1 and not marks[-1].ignored:
        marks[-1].use = Use(Role.OVERVOTE)
    _name_candidates(sheet, named)


def _is_in_doubt(sheet: Sheet, column: Column) -> bool:
    """Whether the heading says one thing and the numbers another."""
    others = [c for c in sheet.columns if c.use.role is Role.CANDIDATE and c is not column]
    ignored = [c for c in sheet.columns if c.ignored and c is not column]
    without, with_it = orderliness(sheet, others), orderliness(sheet, [*others, column])
    with_it = max(with_it, orderliness(sheet, [*others, *ignored, column]))
    full = all(cells[column.index] for _, cells in sheet.sample)
    if column.bookkeeping and column.use.role is not Role.CANDIDATE:
        if column.words[-1:] == ["id"] or (column.serial and full):
            return False
        fits_in = with_it >= max(without, NEARLY_ALL) and not words.is_weight(column.heading)
        return fits_in or with_it > without + (1 - NEARLY_ALL)

    def outgrows(c: Column) -> bool:
        high = c.share(lambda v: (whole(v) or 0) > len(others) + 1 and v not in MISSING_CODES)
        return c.values.total() >= FEW and high > HALF

    counts_rows = column.serial and full and sheet.size > len(others) + 1
    stands_out = outgrows(column) and not any(map(outgrows, others))
    # Without a real candidate, every ballot that ranks them above somebody would have a gap.
    spoils = counts_rows or stands_out or ((full or sheet.size > FEW) and without >= NEARLY_ALL)
    return len(others) > 1 and with_it <= CLEARLY and spoils


def _name_candidates(sheet: Sheet, named: list[Column]) -> None:
    """Two columns of the very same name are namesakes; two spellings of a name are one person."""
    start, end = question_around([column.use.name for column in named])
    people: list[Counter[str]] = []
    latest: dict[str, int] = {}
    numbers = []
    for column in named:
        name = naming.clean(column.use.name.removeprefix(start).removesuffix(end))
        if key_of(name) not in latest or name in people[latest[key_of(name)]]:
            latest[key_of(name)] = len(people)
            people.append(Counter())
        numbers.append(latest[key_of(name)])
        people[numbers[-1]][name] += 1
    names, notes = naming.tell_apart([naming.usual_spelling(f, sheet.notes) for f in people])
    for column, number in zip(named, numbers, strict=True):
        withdrawn = bool(words.WITHDRAWN.search(names[number]))
        column.use = Use(Role.CANDIDATE, name=names[number], withdrawn=withdrawn)
    if unranked := ", ".join(quoted(c.use.name) for c in named if not c.share(ranks_in)):
        notes.append(f"Read as candidates, though nobody ranks them: {unranked}.")
    sheet.notes += notes
    _ask_about_codes(sheet, names)


def _ask_about_codes(sheet: Sheet, names: Collection[str]) -> None:
    if len(names) > 1 and all(fits(_CODE, n) or fits(sheet.tool.codes, n) for n in names):
        question = f"Names such as {quoted(min(names))} look like a survey's codes. Export the "
        question += "answers with their full wording, or name each candidate in the layout."
        sheet.ask(question, {"codes-are-names": "Count them under these codes"})


def settle_numbers(sheet: Sheet) -> None:
    """What the cells that hold ranks mean. Scores and ticks look like ballots of equal ranks."""
    named = sheet.having(Role.CANDIDATE)
    columns = named or sheet.having(Role.RANK_NUMBER)
    cells = sum((column.values for column in columns), Counter[str]())
    size = len(named) + sum(column.ignored for column in sheet.columns)
    for cell, times in cells.items():
        ranks, key = ranks_in(cell), key_of(cell)
        odd = key in MISSING_CODES and named and int(key) > 2 * size
        doubted = times > 1 and (odd or (ranks is None and not MARK.fullmatch(cell)))
        usual = ranks == () or key in ("none", "blank", "abstain")
        question = f"{quoted(cell)} stands among the ranks. What does it mean?"
        _ask_if_gap(sheet, [cell], question, "gap" if usual else None if doubted else "name", odd)
    gaps = set(map(key_of, sheet.settings.unranked))
    rows = [["" if key_of(cell) in gaps else cell for cell in row] for _, row in sheet.sample]
    if any(ranks_in(cell) == (0,) for cell in cells) and "0" not in gaps:
        # 0 usually marks a candidate who was not ranked, but some programs count from it.
        zeros = [[ranks_in(row[c.index]) for c in named] for row in rows]
        once = [ranks.count((0,)) == 1 for ranks in zeros if set(ranks) - {()}]
        choices = {"zero:first": "0 is the first choice", "zero:unranked": "0 is not ranked at all"}
        default = None if sum(once) >= len(once) * NEARLY_ALL else "zero:unranked"
        if sheet.ask("What does rank 0 mean?", choices, default=default) == "zero:first":
            return
        sheet.state(unranked=(*sheet.settings.unranked, "0"))
    rankings = [own for row in rows if len(own := ranks_of(row, named)) > 1]
    # Some tools give the last rank to everybody whom the voter left at the bottom.
    tied = sum(len(set(r) - {size}) < len(r) - r.count(size) for r in rankings)
    void = sum(r[0] == r[1] for r in rankings)
    high = sum(r[-1] > size for r in rankings)
    ticks = all(r[-1] == 1 for r in rankings) and (tied > 2 or tied >= len(rows) * HALF)
    many = max(void, high) > len(rows) * HALF or tied > len(rows) * NEARLY_ALL
    downs = (sorted(whole(value) or 0 for value in c.values.elements()) for c in named)
    sideways = len(rows) > 2 and all(down == list(range(1, len(down) + 1)) for down in downs)
    said = {word for column in named[:1] for word in column.words}
    scores = said & words.SCORES and not said & words.RANKINGS and len(said) > 2
    odd = ticks or void == len(rows) > 1 or (len(rows) > FEW and many)
    question = (
        "The numbers do not look like ranks: they are called scores, or many rows repeat a number "
        "or go past the number of candidates. Ticks and a column per voter cannot be counted."
    )
    choices = {"as-ranks": "Each row is a ballot, and the lowest number is its first choice"}
    choices["as-scores"] = "The highest number is the first choice; a ballot ends at equal numbers"
    default = None if named and (odd or scores or (sideways and (tied or high))) else "as-ranks"
    if sheet.ask(question, choices, default=default) == "as-scores":
        sheet.state(best="high")


def _ask_if_gap(
    sheet: Sheet, forms: list[str], question: str, default: str | None, nameable: object = True
) -> None:
    """`forms` are the spellings of one word. `gap:` and `name:` overrule any default."""
    key = short(forms[0]) or short(unicodedata.name(forms[0][0], "mark")).lower()
    spelled = {key, *forms, *map(short, forms)}
    given = {k for k in ("name", "gap") for form in spelled if f"{k}:{form}" in sheet.answers}
    label = "It is a rank" if forms[0] in MISSING_CODES else "It is a candidate"
    choices = {f"name:{key}": label} if nameable else {}
    choices[f"gap:{key}"] = "It stands for no choice"
    default = given.pop() if len(given) == 1 else default
    if sheet.ask(question, choices, default=default and f"{default}:{key}").startswith("gap"):
        sheet.state(unranked=(*sheet.settings.unranked, forms[0]))


def settle_weight(sheet: Sheet, ranks: Collection[Column]) -> None:
    free = [c for c in sheet.having(Role.NOTHING) if c.values and not c.own]
    # As an answer to "Is it a candidate?", `ignore:` leaves open whether it is the weight.
    asked = sheet.settings.kind is Kind.CANDIDATES
    free = [c for c in free if not c.ignored or (asked and _is_in_doubt(sheet, c))]
    named = [column for column in free if words.is_weight(column.heading)]
    sure = len(named) == 1 and not (named[0].serial and sheet.size > FEW)
    # A table with weights tends to have each ranking once; single ballots are bound to agree.
    used = [column for column in sheet.columns if column.use.role is not Role.NOTHING]
    rankings = {tuple(cells[column.index] for column in used) for _, cells in sheet.sample}
    summed = not sheet.headed or len(rankings) >= len(sheet.sample) * NEARLY_ALL
    possible = named or [c for c in free if c not in ranks and _could_weigh(sheet, c, summed)]
    possible += [c for c in free if c not in possible and f"weight:{c.key}" in sheet.answers]
    columns = dict(zip(distinct_keys(f"weight:{c.key}" for c in possible), possible, strict=True))
    choices = {key: f"As many as {column.label} says" for key, column in columns.items()}
    choices["no-weights"] = "Each row is one ballot"
    default = next(iter(choices)) if sure or not possible else None
    key = sheet.ask("How many ballots does a row stand for?", choices, default=default)
    if key in columns:
        columns[key].use = Use(Role.WEIGHT)


def _could_weigh(sheet: Sheet, column: Column, summed: bool) -> bool:
    numbers = [number for value in column.values if (number := whole(value)) is not None]
    if not numbers or not column.numeric or column.serial or words.rank_heading(column.heading):
        return False
    if not words.WEIGHTS.isdisjoint(column.words):
        return True
    if column.heading.endswith("?") or (column.bookkeeping and column.words not in _ID_OR_WEIGHT):
        return False
    # An index that has lost some rows still rises.
    rising = len(numbers) == column.values.total() > FEW and numbers == sorted(numbers)
    if (rising and sheet.headed and column.bookkeeping) or min(numbers) >= LONG_ID:
        return False
    return summed or column.share(lambda value: whole(value) == 1) > HALF


def settle_names(sheet: Sheet) -> None:
    """Which of the words in the cells are candidates."""
    entries = _entries(sheet)
    if sheet.settings.kind is Kind.CELL and _carry_ranks(sheet):
        sheet.state(numbered=True)
        entries = {(numbered_name(entry) or (0, entry))[1] for entry in entries}
    spellings: defaultdict[str, list[str]] = defaultdict(list)
    for name in sorted(_split_equal_ranks(sheet, entries)):
        spellings[key_of(name)].append(name)
    alone, repeated, ballots, fillers = _habits(sheet, set(spellings))
    for key, forms in spellings.items():
        doubled = repeated[key] > max(1, ballots[key] / FEW)
        usual = key in words.NO_CHOICE or {"nan", "NaN", "NULL"}.issuperset(forms)
        person = not doubled and not {"Nan", "Na", "Null"}.isdisjoint(forms)
        unsure = (key in _NAME_OR_GAP and not person) or key in fillers or _NO_NAME.fullmatch(key)
        gap = usual or (key in _NAME_OR_GAP and doubled)
        default = "gap" if gap else None if unsure else "name"
        if default == "name" and repeated[key] > max(1, ballots[key] * HALF):
            sheet.notes.append(f"{quoted(forms[0])} is a candidate, though ballots repeat it.")
        if key and key not in OVERVOTE_WORDS:
            _ask_if_gap(sheet, forms, f"Is {quoted(forms[0])} a candidate?", default)
    gaps = {*map(key_of, sheet.settings.unranked), *SKIPPED_WORDS, *OVERVOTE_WORDS}
    names = [forms[0] for key, forms in spellings.items() if key not in gaps]
    numbered = {name: key_of(found[1]) for name in names if (found := numbered_name(name))}
    if alike := [name for name, key in numbered.items() if list(numbered.values()).count(key) > 1]:
        question = f"{quoted(alike[0])} differs from another name only by a rank or a weight."
        sheet.ask(question, {"numbered-names": "They are different candidates"})
        return
    _ask_about_codes(sheet, names)
    used = sheet.having(Role.RANK, Role.RANKING)
    splits = len(used) == 1 and all(key_of(name) in alone for name in names)
    if mark := naming.ask_if_rankings(names, sheet.answers, sheet.line, alone=splits):
        used[0].use = Use(Role.RANKING)
        sheet.state(kind=Kind.CELL, separator=mark, equal=(), whole_names=())


def _entries(sheet: Sheet) -> set[str]:
    """Everything that stands in the place of a name."""
    used = sheet.having(Role.RANK, Role.RANKING, Role.CHOICE)
    cells: Iterable[str] = [value for column in used for value in column.values]
    if any(len(column.values) >= SAMPLE for column in used):
        cells = (row[column.index] for _, row in sheet.rows() for column in used)
    entries: set[str] = set()
    for cell in cells:
        splits = sheet.settings.separator and key_of(cell) not in words.BLANKS
        for part in parts_of(cell, sheet.settings.separator) or () if splits else [[cell]]:
            entries.update(filter(None, part))
        if len(entries) > MANY * MAX_CANDIDATES:
            break  # The reader refuses so many.
    return entries


def _carry_ranks(sheet: Sheet) -> bool:
    """Whether the numbers in "1: Ann, 2: Bo" are ranks, rather than each candidate's own."""
    (column,), separator = sheet.having(Role.RANKING), sheet.settings.separator
    cells = [parts_of(cell, separator) or [] for cell in column.values if ranks_in(cell) != ()]
    found = [[numbered_name(name) for part in cell for name in part if name] for cell in cells]
    marks = [[mark for mark in cell if mark] for cell in found]
    if marks != found or separator == ">" or "numbered-names" in sheet.answers:
        return False
    numbers = [[number for number, _ in cell] for cell in marks]
    varying = len({m for cell in marks for m in cell}) > len({m[1] for c in marks for m in c})
    ranked = [(sorted(n) if varying else n) == list(range(1, len(n) + 1)) for n in numbers]
    return any(marks) and sum(ranked) >= len(ranked) * (CLEARLY if varying else 1)


def _split_equal_ranks(sheet: Sheet, entries: set[str]) -> set[str]:
    """A mark parts equal ranks if what it parts also stands alone. Returns the names."""
    keys, names, equal, kept = set(map(key_of, entries)), set(), dict[str, str](), []
    marks = ("|", any), ("=", any), (";", any), (",", all), ("/", all)
    for entry in sorted(entries):
        for mark, enough in marks:
            parts = [part.strip() for part in entry.split(mark)]
            certain = mark == "=" and sheet.settings.separator == ">"
            if parts[1:] and all(parts) and (certain or enough(key_of(p) in keys for p in parts)):
                equal.setdefault(mark, entry)
                names.update(parts)
                break
        else:
            kept.append(entry)
    whole_names = tuple(name for name in kept if any(mark in name for mark in equal))
    sheet.state(equal=tuple(m for m, _ in marks if m in equal), whole_names=whole_names)
    sheet.notes += [f"Cells such as {quoted(e)} were read as equal ranks." for e in equal.values()]
    for name in [name for name in kept if re.search(r"\w ?[=|;] ?\w", name)][:MANY]:
        sheet.notes.append(f"{quoted(name)} was read as one name, not as equal ranks.")
    return names.union(kept)


def _habits(sheet: Sheet, keys: set[str]) -> tuple[set[str], Counter[str], Counter[str], set[str]]:
    """The words that share no ballot with another; on how many ballots each is repeated, and on
    how many it stands; and those that never stand first or above a name, though often below."""
    alone, low = set(keys), keys - words.BLANKS - OVERVOTE_WORDS
    repeated, ballots, trailing = Counter[str](), Counter[str](), Counter[str]()
    places: defaultdict[str, set[int]] = defaultdict(set)
    layout = replace(sheet.layout(), unranked=tuple(words.NO_CHOICE))
    for number, (_, weight, groups) in enumerate(Reader(sheet.table, layout).rankings()):
        if (number > SAMPLE and not low) or len(keys) > FEW * MAX_CANDIDATES:
            break
        names = [key_of(name) for group in groups for name in group]
        if number > SAMPLE and low.isdisjoint(names):
            continue
        times = Counter(names)
        ballots.update(times.keys())
        repeated.update(key for key in times if times[key] > 1)
        alone -= times.keys() if len(times) > 1 else set()
        if len(times) > 1:
            low -= {above for above, below in pairwise(names) if above != below}
            trailing[names[-1]] += weight * (times[names[-1]] > 1)
            places[names[-1]].add(names.index(names[-1]))
        elif len(names) < max(len(groups), 2):  # A blank ballot has the filler at every rank.
            low -= times.keys()
    often = {k for k in low if ballots[k] >= (FEW if trailing[k] else MANY) and len(places[k]) > 1}
    return alone, repeated, ballots, often | {key for key in low if trailing[key] > 1}
