"""What an office types among its ballots: a branch's name above them, a signature below."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache

from counting.ballots import Ballots
from counting.files.layouts.column import Column, short
from counting.files.layouts.headings import JOINTS, is_remark, names_nobody, ranks_in
from counting.files.layouts.sheet import BallotTable
from counting.files.tables import Row, filled
from counting.files.wording import Answers, ask, quoted, some
from counting.names import name_key

# Each text, and the rows that hold it.
Found = dict[str, list[Row]]

_WITHDRAWN = re.compile(
    r"\S ?(?:[(\[]|[-–] )(?:withdrawn|withdrew|zurückgezogen|teruggetrokken|retirée?|retirad[oa])"
    r"[)\]]?$",
    re.IGNORECASE,
)
_ID = re.compile("[0-9@]")  # what ids, times, weights and addresses have, and headings lack
# A name that so many longer ballots all lack is doubtful: the fewer, if nobody else gives one name.
_FEW, _MANY = 4, 20
_ALL = {
    "all-ballots": "It is a ballot, and so are the other rows of this kind",
    "all-remarks": "Leave out all the rows of this kind",
}


def ask_about_remarks(sheet: BallotTable, used: Collection[Column], answers: Answers) -> None:
    """A remark would pass for a blank ballot, or for a vote for one more candidate."""
    names = Counter[str]()
    for column in used:
        for value, times in column.values.items():
            for name in _names_in(value):
                names[name] += times
    found = _lone_rows(sheet, used, names) | _strange_rows(sheet, used, names)
    texts = sorted(found, key=lambda text: found[text][0][0])
    for text in texts:
        choices = {
            f"ballot:{short(text)}": "It is a ballot",
            f"remark:{short(text)}": "Leave it out",
        }
        question = f"{quoted(text)} is like no other row, so it may be a heading or a remark."
        if len(texts) > 3 and not any(key in answers for key in choices):
            question += f" The rows of this kind: {some(list(map(quoted, texts)), 40)}."
            choices |= _ALL
        if ask(answers, question, choices, found[text][0][0]).startswith(("remark", "all-remarks")):
            sheet.take_out(found[text], "is no ballot")


@lru_cache(maxsize=4096)
def _names_in(cell: str) -> frozenset[str]:
    return frozenset(name_key(name) for name in JOINTS.split(cell) if not names_nobody(name))


def _lone_rows(sheet: BallotTable, used: Collection[Column], names: Counter[str]) -> Found:
    """The rows with one cell that no ballot explains. Where that is no surprise, a note will do."""
    lone, outside = {}, {}
    for text, rows in sheet.lone_rows.items():
        line, cells = rows[0]
        column = sheet.columns[cells.index(text)]
        if sheet.is_left_out(line) or ranks_in(text) is not None:
            continue
        if column not in used:
            if _is_out_of_place(text, column):
                outside[text] = rows
        elif len(own := _names_in(text)) == 1 and ";" not in text and names[min(own)] <= len(rows):
            lone[text] = rows
    if not lone:
        return outside
    others = [cells for _, cells in sheet.sample if max(cells) not in lone]
    lengths = [sum(len(_names_in(cells[c.index])) for c in used) for cells in others]
    longer = sum(length > 1 for length in lengths)
    # Every ballot has its id or time, but this row has not.
    numbered = len(others) > 1 and all(
        any(cell and c not in used for c, cell in zip(sheet.columns, cells, strict=False))
        for cells in others
    )
    # Where most ballots fill several cells, an empty row above sets a lone one apart.
    wide = 2 * sum(len(filled(cells)) > 1 for _, cells in sheet.sample) > len(sheet.sample)
    parted = {rows[0][0] for rows in lone.values() if wide and rows[0][0] in sheet.below_a_gap}
    if parted:
        parted.add(sheet.sample[0][0])
    unlikely = longer >= (_MANY if 1 in lengths else _FEW)
    doubtful = {
        text: rows
        for text, rows in lone.items()
        if is_remark(text)
        or numbered
        or rows[0][0] in parted
        or (unlikely and len(rows) == 1 and len(text) > 2)
    }
    if longer:
        rest = [text for text in lone if text not in doubtful]
        _note(sheet, "Read as candidates, though only ever alone in a row", rest)
    return outside | doubtful


def _is_out_of_place(text: str, column: Column) -> bool:
    """Whether the only cell of a row is something else than the id or time of a blank ballot."""
    others = [value for value in column.values if value != text]
    if not others:
        return True
    ids = [value for value in others if _ID.search(value)]
    if 2 * len(ids) <= len(others):
        return is_remark(text) and not any(map(is_remark, others))
    if 2 * sum(not any(map(str.isalpha, value)) for value in ids) > len(ids):
        return True
    # A random code may happen to have no digit, but it is as long as the others.
    if 2 * sum(len(value) == len(text) for value in ids) > len(ids) and " " not in text:
        return False
    return not _ID.search(text) or (" " in text and 2 * sum(" " in v for v in ids) < len(ids))


def _strange_rows(sheet: BallotTable, used: Collection[Column], names: Counter[str]) -> Found:
    """Rows such as "Checked by, Jo" or "Subtotal, 12", which share no name with a ballot."""
    numeric = all(column.share(ranks_in) > 0.5 or not column.values for column in used)
    ids = [c for c in sheet.columns if c not in used and c.share(_ID.search) > 0.5]
    ids = [c for c in ids if 2 * c.values.total() > len(sheet.sample)]
    values = {v for c in used for v in c.values if not numeric or ranks_in(v) is None}
    suspects = {v for v in values if (own := _names_in(v)) and all(names[n] == 1 for n in own)}
    suspects |= set(filter(is_remark, values))
    labels = {v for c in ids[:1] if c.numeric for v in c.values if _is_label(v, c)}
    found: Found = {}
    for line, cells in sheet.rows() if suspects or labels else ():
        if not (suspects.isdisjoint(cells) and labels.isdisjoint(cells)):
            found.setdefault(", ".join(filled(cells)), []).append((line, cells))
    doubtful, rest = {}, []
    for text, rows in found.items():
        cells = rows[0][1]
        held = [name for column in used for name in _names_in(cells[column.index])]
        labelled = bool(ids) and cells[ids[0].index] in labels
        known = any(names[name] > len(rows) * held.count(name) for name in held)
        if text in sheet.lone_rows or (known and not (numeric and labelled)):
            continue
        if not labelled and any(_ID.search(cells[column.index]) for column in ids):
            continue
        figure = not numeric and any(not any(map(str.isalpha, name)) for name in held)
        if ids or figure or any(map(is_remark, cells)) or sheet.size > _MANY:
            doubtful[text] = rows
        else:
            rest.append(text)
    _note(sheet, "Read as ballots, though no other row has these names", rest)
    return doubtful


def _is_label(cell: str, numbers: Column) -> bool:
    """Whether this cell among ids is none, unlike "P12" or the "paper" of every paper ballot."""
    dated = "/" in cell and numbers.share(str.isdigit) > 0.5
    wordy = not re.search("[0-9]", cell) or is_remark(cell)
    return numbers.values[cell] == 1 and (dated or wordy) and not names_nobody(cell)


def _note(sheet: BallotTable, what: str, texts: list[str]) -> None:
    if texts:
        sheet.notes.append(f"{what}: {some(list(map(quoted, texts)))}.")


def withdraw_marked(ballots: Ballots) -> Ballots:
    """A table has no place for withdrawals, so an office writes "Bo Lee (withdrawn)"."""
    marked = [at for at, name in enumerate(ballots.candidates) if _WITHDRAWN.search(name)]
    if not marked:
        return ballots
    notes = (f"{quoted(ballots.candidates[at])} was read as withdrawn." for at in marked)
    return replace(ballots, withdrawn=frozenset(marked), notes=(*ballots.notes, *notes))
