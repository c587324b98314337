"""What an office types among its ballots: a branch's name above them, a signature below."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from counting.ballots import Ballots
from counting.files.layouts.headings import is_remark, ranks_in
from counting.files.layouts.sheet import Column, Sheet, short
from counting.files.names import name_key
from counting.files.questions import Answers, ask
from counting.files.tables import filled
from counting.files.text import quoted

_WITHDRAWN = re.compile(
    r"\S ?(?:[(\[]|[-–] )(?:withdrawn|withdrew|zurückgezogen|teruggetrokken|retirée?|retirad[oa])"
    r"[)\]]?$",
    re.IGNORECASE,
)


def ask_about_remarks(sheet: Sheet, used: Collection[Column], answers: Answers) -> None:
    """A row with one cell would pass for a blank ballot, or for a vote for one more candidate."""
    for text in _doubtful(sheet, used):
        rows = sheet.lone_rows[text]
        choices = {
            f"ballot:{short(text)}": "It is a ballot",
            f"remark:{short(text)}": "Leave it out",
        }
        question = f"{quoted(text)} stands alone in its row, so it may be a heading or a remark."
        if ask(answers, question, choices, rows[0][0]).startswith("remark"):
            for row in rows:
                sheet.take_out(row, "is no ballot")


def _doubtful(sheet: Sheet, used: Collection[Column]) -> list[str]:
    names = Counter[str]()
    for column in used if sheet.lone_rows else ():
        for value, times in column.values.items():
            for name in re.split("[;>=|]", value):
                names[name_key(name)] += times
    lone = {}
    for text, rows in sheet.lone_rows.items():
        line, cells = rows[0]
        column = sheet.columns[cells.index(text)]
        if sheet.is_left_out(line) or re.search("[;>=|]", text) or ranks_in(text) is not None:
            continue
        if names[name_key(text)] <= len(rows) if column in used else column.numeric:
            lone[text] = line, column
    # Where most ballots fill several cells, an empty row above sets a lone one apart.
    wide = 2 * sum(len(filled(cells)) > 1 for _, cells in sheet.sample) > len(sheet.sample)
    parted = {line for line, _ in lone.values() if wide and line in sheet.below_a_gap}
    if parted:
        parted.add(sheet.sample[0][0])
    return [
        text
        for text, (line, column) in lone.items()
        if is_remark(text) or line in parted or (column not in used and " " in text)
    ]


def withdraw_marked(ballots: Ballots) -> Ballots:
    """A table has no place for withdrawals, so an office writes "Bo Lee (withdrawn)"."""
    marked = [at for at, name in enumerate(ballots.candidates) if _WITHDRAWN.search(name)]
    if not marked:
        return ballots
    notes = (f"{quoted(ballots.candidates[at])} was read as withdrawn." for at in marked)
    return replace(ballots, withdrawn=frozenset(marked), notes=(*ballots.notes, *notes))
