"""Which rows are no ballots: a remark of the office, a response that was never submitted."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from counting.errors import BallotFileError
from counting.files.layouts import words
from counting.files.layouts.kinds import headed_by
from counting.files.layouts.layout import LIST, Kind, Role, Use
from counting.files.layouts.reader import parts_of
from counting.files.layouts.sheet import FEW, HALF, MANY, Column, Sheet
from counting.files.layouts.tools import fits
from counting.files.layouts.words import FIGURE, NO, YES, is_remark, key_of, ranks_in
from counting.files.numbers import whole
from counting.files.tables import Row, filled
from counting.files.wording import ask_if_complete, distinct_keys, quoted, short, some

_GOOD = words.VALID | words.APPROVED
_BAD = words.INVALID | words.SUSPECT
_CERTAIN = words.VALID | words.INVALID
_FILLERS = {"is", "this", "ballot", "vote", "paper", "stimme", "stem", "bulletin"} | YES | NO
_FOOTER = re.compile(r"(?i)(totals?|exported|generated|printed|source|notes?|end of)\b.|```$")
_ID = re.compile("[0-9@]")  # what ids, times, weights and addresses have, and remarks lack
_MOMENT = re.compile(r".*[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4}.*[0-9]:[0-9]{2}.*")
_ALL = {"all-ballots": "All such rows are ballots", "all-remarks": "Leave out all such rows"}
_ROWS_COMPARED = 100_000


def drop_footer(sheet: Sheet) -> None:
    if sheet.last and sheet.size > 1:
        first, *others = filled(cells := sheet.last[1])
        column = sheet.columns[min(cells.index(first), len(sheet.columns) - 1)]
        sentence = not others and column.numeric and len(first.split()) > 2
        figures = column.values[first] < 2 and all(map(FIGURE.fullmatch, others))
        if figures and (sentence or _FOOTER.match(first)):
            sheet.take_out([sheet.last])


def ask_if_cut(sheet: Sheet) -> None:
    if not (sheet.last and sheet.table.open_end):
        return
    rows = [sheet.last] if sheet.last[1][-1] else sheet.table.rows()  # A full row is not short.
    *lengths, length = [len(cells) for line, cells in rows if line >= sheet.line]
    end, column = key_of(sheet.last[1][length - 1]), sheet.columns[length - 1 : length]
    values = [key_of(value) for c in sheet.columns for value in c.values.elements()]
    # "Ann > Bo" is a whole ranking, though another goes on. "Ann > B" is none.
    rests = {value[len(end) :].lstrip()[:1] for value in values if value.startswith(end)}
    name = end and not end.isdigit() and end[-1] != ";" and not any(c.bookkeeping for c in column)
    cut = name and values.count(end) == 1 and rests - {"", ">", ";", "="}
    if cut or (sheet.headed and lengths[1:] and min(lengths) == max(lengths) > length):
        ask_if_complete(sheet.answers, "a row", sheet.last[0])
    for c in sheet.having(Role.RANKING):
        if [c] == column and end and end[-1] != ";" and c.share(lambda v: v.endswith(";")) > HALF:
            cause = "The file is cut short: its last ranking is not closed."
            raise BallotFileError(cause, sheet.last[0])


def ask_about_conditions(sheet: Sheet, ranks: Collection[Column]) -> None:
    """Rows that the table itself says may not count, as with "no" under "Valid"."""
    kept: set[int] = set()  # One answer serves where two columns doubt the same rows.
    free = [c for c in sheet.columns if c not in ranks and not c.ignored]
    for column in sorted(free, key=lambda c: c.words == ["progress"]):  # "Finished" says more.
        marks = dict(_marks(sheet, column))
        keys = (f"{column.key}:{short(m) or ('mark' if m else 'empty')}" for m in marks)
        for key, (mark, sure) in zip(distinct_keys(keys), marks.items(), strict=True):
            rows = [row for row in sheet.rows() if key_of(row[1][column.index]) == mark]
            rows = [row for row in rows if mark or not _is_lone_word(sheet, row[1])]
            choices = {f"leave-out:{key}": "Leave those rows out", f"keep:{key}": "Count them"}
            settled = f"keep:{key}" if kept.issuperset(line for line, _ in rows) else None
            shown = quoted(mark) if mark else "nothing"
            question = f"Some rows have {shown} under {column.label}: {len(rows):,} of them."
            question += " They may never have been submitted." if _is_date(column) else ""
            line, default = rows[0][0] if rows else 0, f"leave-out:{key}" if sure else settled
            if sheet.ask(f"{question} Do they count?", choices, line, default).startswith("keep"):
                kept.update(line for line, _ in rows)
            else:
                column.use = Use(Role.CONDITION, leave_out=(*column.use.leave_out, mark))
                sheet.take_out(rows, by_condition=True)
    for column in headed_by(sheet, words.CONTESTS) if sheet.settings.kind is Kind.CHOICES else ():
        if len(column.values) > 1:
            offered = distinct_keys([f"contest:{short(value)}" for value in column.values])[:50]
            contests = dict(zip(offered, column.values, strict=False))
            question = "The table holds several contests. Which is to be counted?"
            contest = contests[sheet.ask(question, {k: quoted(v) for k, v in contests.items()})]
            column.use = replace(column.use, role=Role.CONDITION, count_only=(contest,))
            return


def _is_lone_word(sheet: Sheet, cells: list[str]) -> bool:
    text, *others = filled(cells)
    return not (others or _ID.search(text)) and sum(c.values[text] for c in sheet.columns) < 2


def _is_date(column: Column) -> bool:
    said = words.SUBMITTED.intersection(column.words) and column.share(_ID.search) > 0
    # In any language, LimeSurvey has the time of submission second, after the id.
    second = column.index == 1 and column.share(_MOMENT.fullmatch) > HALF
    return bool(said and ("date" in column.words or not column.numeric)) or second


def _marks(sheet: Sheet, column: Column) -> Iterator[tuple[str, bool]]:
    """What in this column may strike a row out, and whether it surely does."""
    values = set(map(key_of, column.values))
    empty = {""} if 0 < column.values.total() < sheet.size else set()  # or too many to keep
    marks, blanks = sorted(values - words.BLANKS), sorted(values & words.BLANKS | empty)
    for heading, pattern in sheet.tool.doubtful:
        if fits(heading, column.heading):
            yield from ((mark, False) for mark in marks + blanks if re.fullmatch(pattern, mark))
    if _is_date(column):
        yield from ((mark, False) for mark in blanks)
    said = set(column.words) - (_FILLERS - _GOOD)
    # A longer heading is a question to the voter, such as "Include me in the newsletter".
    if (len(said) > 2 and not said & _CERTAIN) or "rank" in said:
        return
    good = bool(said & _GOOD) or (said == {"count"} and not column.numeric)
    good, bad = (bool(said & _BAD), good) if "not" in said else (good, bool(said & _BAD))
    if words.rank_heading(column.heading) or not (good or bad or said & words.VERDICTS):
        return
    # "Verified by" has names, "Reason rejected" has reasons, and "Valid votes" has weights.
    weighs = column.numeric and words.is_weight(column.heading)
    if good == bad or weighs or values.isdisjoint(YES | NO | _GOOD | _BAD):
        yield from ((m, False) for m in marks if (bad and not column.numeric) or _strikes_out(m))
        return
    column.own = True
    sure = said <= _CERTAIN  # "Valid" speaks of the ballot. "Valid e-mail" and "Verified" may not.
    for mark in marks:
        cross = mark == "x" and len(YES.intersection(marks)) > 1  # It stands beside ticks.
        if (mark not in YES | _GOOD or cross) if good else (mark not in NO | _GOOD):
            yield mark, sure and mark in (NO if good else YES) | words.INVALID
    if good and values & (YES | _GOOD):  # Only the good rows are ticked.
        yield from ((mark, False) for mark in blanks)


def _strikes_out(mark: str) -> bool:
    said = words.words_of(mark)
    denied = said[:1] in (["not"], ["nicht"], ["niet"], ["non"], ["no"], ["do"])
    verdicts = _GOOD | words.SUBMITTED | {"count"} if denied else _BAD | {"progress", "draft"}
    return len(said) <= FEW + 1 and not verdicts.isdisjoint(said[:3])


def ask_about_last_row(sheet: Sheet) -> None:
    """It may hold each candidate's total, or the sum of the weights."""
    if not sheet.last or sheet.size < 2:
        return
    (line, cells), named = sheet.last, sheet.having(Role.CANDIDATE)
    high = {v for c in named for v in c.values if (whole(v) or 0) > len(named)}
    own = [cells[column.index] for column in named if column.values]
    everywhere = sum(column.values[value] for column in named for value in high)
    totals = all(own) and everywhere == sum(cell in high for cell in own) > 1
    for c in sheet.columns:
        if words.is_weight(c.heading) and filled(cells) == cells[c.index : c.index + 1]:
            total = sum((whole(value) or 0) * times for value, times in c.values.items())
            totals = totals or total == 2 * (whole(cells[c.index]) or 0)
    choices = {"last-row:ballot": "It is a ballot", "last-row:remark": "Leave it out"}
    question = f"The last row, {quoted(', '.join(filled(cells)))}, may be totals or a remark."
    if sheet.ask(question, choices, line, None if totals else "last-row:ballot").endswith("remark"):
        sheet.take_out([sheet.last])


def ask_about_remarks(sheet: Sheet) -> None:
    """A row that shares no name with another would pass for a blank, or for a new candidate."""
    strange, doubtful = _strange_rows(sheet)
    unnamed = any(not words.announces_ranking(c.heading) for c in sheet.having(Role.RANKING))
    first = sheet.sample[0][0] if sheet.size > 2 else 0
    for text, rows in strange.items():
        line, key = rows[0][0], short(text)
        choices = {f"ballot:{key}": "It is a ballot", f"remark:{key}": "Leave it out"}
        answered = any(choice in sheet.answers for choice in choices)
        question = f"{quoted(text)} is like no other row, so it may be a heading or a remark."
        # Below a title, a heading that we do not know looks like a vote for one more candidate.
        top = {f"line-{line}:ballot": "It is a ballot", f"line-{line}:heading": "Leave it out"}
        heads = unnamed and line == first and text == max(rows[0][1]) and not answered
        many = len(doubtful) >= FEW or not _ALL.keys().isdisjoint(sheet.answers)
        if heads or not top.keys().isdisjoint(sheet.answers):
            choices, doubtful = top, [*doubtful, text]
        elif many and not answered:
            question += f" The rows of this kind: {some(list(map(quoted, doubtful)), 40)}."
            choices |= _ALL if text in doubtful else {}
        vouched = sheet.last in rows and "last-row:ballot" in sheet.answers
        default = None if text in doubtful and not vouched else f"ballot:{key}"
        answer = sheet.ask(question, choices, line, default)
        if answer in (f"remark:{key}", f"line-{line}:heading", "all-remarks"):
            sheet.take_out(rows)
    names = {v for c in sheet.having(Role.RANK, Role.RANKING, Role.CHOICE) for v in c.values}
    lone = [quoted(text) for text in strange if text in names and text not in doubtful]
    if lone and len(lone) < sheet.size:
        sheet.notes.append(f"Read as candidates, though only ever alone in a row: {some(lone)}.")


def _strange_rows(sheet: Sheet) -> tuple[dict[str, list[Row]], list[str]]:
    """The rows that share nothing with a ballot, by their text; and the texts to ask about."""
    used = sheet.having(Role.RANK, Role.CANDIDATE, Role.RANKING, Role.CHOICE)
    separator, numeric = sheet.settings.separator, sheet.settings.kind is Kind.CANDIDATES

    @cache
    def names_in(cell: str) -> frozenset[str]:
        parts = parts_of(cell, separator) if separator in (LIST, ",", " ") else None
        entries = [name for part in parts for name in part] if parts else words.JOINTS.split(cell)
        named = ((words.numbered_name(entry.strip()) or (0, entry))[1] for entry in entries)
        return frozenset(key_of(name) for name in named if not words.names_nobody(name))

    times = Counter[str]()
    for column in used:
        for value, count in column.values.items():
            times.update(dict.fromkeys(names_in(value), count))
    full = [c for c in sheet.columns if c.values.total() > len(sheet.sample) * HALF]
    ids = [column for column in full if column not in used and column.share(_ID.search) > HALF]
    labels = {v for c in ids[:1] if c.numeric for v in c.values if _is_label(v, c)}
    values = {v for c in used for v in c.values if not (numeric and ranks_in(v) is not None)}
    signs = labels | {v for v in values if 0 < max([0, *(times[n] for n in names_in(v))]) <= MANY}
    found: defaultdict[str, list[Row]] = defaultdict(list)
    any_blank = all(column.values.total() < sheet.size for column in used)
    for line, cells in sheet.rows() if signs or any_blank else ():
        lone = cells.count("") == len(cells) - 1 and not any(cells[c.index] for c in used)
        if lone or not signs.isdisjoint(cells):
            found[", ".join(filled(cells))].append((line, cells))
    ballots = [[n for c in used for n in names_in(cells[c.index])] for _, cells in sheet.sample]
    longer = sum(len(names) > 1 for names in ballots)
    single = Counter(names[0] for names in ballots if len(names) == 1)
    plumping = any(times[name] > single[name] for name in single)
    strange, doubtful = {}, []
    for text, rows in found.items():
        cells = rows[0][1]
        held = [name for column in used for name in names_in(cells[column.index])]
        labelled = any(_is_label(cells[column.index], column) for column in ids)
        known = any(times[name] > len(rows) * held.count(name) for name in held)
        known = any(ranks_in(cells[c.index]) for c in used) and not labelled if numeric else known
        has_id = not labelled and any(cells[column.index] for column in ids)
        if known or has_id or (held and text.endswith(";")):
            continue
        strange[text] = rows
        figure = any(whole(name) is not None for name in held) and not used[0].numeric
        worded = any(map(is_remark, cells)) or len(text.split()) > FEW * max(len(held), 1)
        # So many longer ballots all lack this name: the fewer, if nobody else gives just one name.
        unlikely = len(rows) == 1 and longer >= (MANY if plumping or held[1:] else FEW)
        # A blank ballot still has its voter's name or branch.
        beside = [c.values[text] for c in full if not held and text in c.values]
        odd = worded and beside == [1] if beside else worded or (unlikely and len(text) > 2)
        if ids or figure or odd or (held and numeric):
            doubtful.append(text)
    return strange, doubtful


def _is_label(cell: str, ids: Column) -> bool:
    """Whether this cell among ids is none, unlike "P12" or the "paper" of every paper ballot."""
    if ids.values[cell] >= FEW or words.names_nobody(cell):
        return False
    if _ID.search(cell):
        return ("/" in cell and ids.share(str.isdigit) > HALF) or (ids.numeric and is_remark(cell))
    # A random code may happen to have no digit, but it is as long as the others.
    return ids.numeric or " " in cell or ids.share(lambda other: len(other) == len(cell)) <= HALF


def note_repeated_voters(sheet: Sheet) -> None:
    """Open forms let a person vote twice. Which ballot counts is not for a reader to decide."""
    ids = [c for c in sheet.having(Role.NOTHING) if {"id", "email", "mail"} & set(c.words)]
    ids = [c for c in ids if len(c.values) > c.values.total() * HALF]
    for column in [c for c in ids if words.PLACES.isdisjoint(c.words)][:3]:
        first_line: dict[str, int] = {}
        for line, cells in islice(sheet.rows(), _ROWS_COMPARED):
            cell = cells[column.index].casefold()
            if cell and first_line.setdefault(cell, line) != line:
                lines = f"Lines {first_line[cell]} and {line}"
                sheet.notes.append(f"{lines} have the same {column.label}. Every row was counted.")
                break
