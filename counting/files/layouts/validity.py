"""Rows that the table itself says must not count, as with "no" in a column headed "Valid"."""

from collections.abc import Iterator

from counting.errors import BallotFileError
from counting.files.layouts import headings
from counting.files.layouts.column import Column, short
from counting.files.layouts.headings import NO, YES
from counting.files.layouts.sheet import BallotTable
from counting.files.wording import Answers, ask, distinct_keys, quoted, some
from counting.names import name_key

_GOOD = headings.VALID | headings.APPROVED
_BAD = headings.INVALID | headings.SUSPECT
_VERDICTS = YES | NO | _GOOD | _BAD
_FILLERS = {"is", "this", "ballot", "vote", "paper", "stimme", "stem", "bulletin"}
_FILLERS |= (YES | NO) - _GOOD


def leave_out_invalid(sheet: BallotTable, answers: Answers) -> None:
    for column in sheet.columns:
        gone = set()
        marks = dict(_marks(sheet, column))
        keys = (f"{column.key}:{short(m) or ('mark' if m else 'empty')}" for m in marks)
        for key, (mark, sure) in zip(distinct_keys(keys), marks.items(), strict=True):
            choices = {f"leave-out:{key}": "Leave those rows out", f"keep:{key}": "Count them"}
            shown = quoted(mark) if mark else "nothing"
            question = f"Some rows have {shown} under {column.label}. Do they count?"
            default = f"leave-out:{key}" if sure else None
            if ask(answers, question, choices, sheet.line, default).startswith("leave-out"):
                gone.add(mark)
        if gone:
            rows = (row for row in sheet.rows() if name_key(row[1][column.index]) in gone)
            lines = sheet.take_out(rows)
            if not sheet.size:
                cause = f"No ballot is left: {column.label} says that none of the rows counts."
                raise BallotFileError(cause, sheet.line)
            where = f"{len(lines):,} rows, on lines" if lines[1:] else "line"
            sheet.notes.append(
                f"Left out, and not in the total, because of what {column.label} says: "
                f"{where} {some(list(map(str, lines)))}."
            )


def _marks(sheet: BallotTable, column: Column) -> Iterator[tuple[str, bool]]:
    """What in this column may strike a row out, and whether it surely does."""
    words = set(column.words) - _FILLERS
    # A longer heading is a question to the voter, such as "Include me in the newsletter".
    if len(words) > 2 and words.isdisjoint(headings.VALID | headings.INVALID):
        return
    if column in sheet.rank_columns or headings.rank_heading(column.heading):
        return
    good, bad = not words.isdisjoint(_GOOD), not words.isdisjoint(_BAD)
    good = good or (words == {"count"} and not column.numeric)
    if "not" in words:
        good, bad = bad, good
    if not (good or bad or words & headings.VERDICTS):
        return
    marks = sorted({name_key(value) for value in column.values} - headings.BLANKS)
    # "Verified by" has names, "Reason rejected" has reasons, and "Valid votes" has weights.
    weighs = column.numeric and headings.is_weight(column.heading)
    if good == bad or weighs or not column.share(_is_verdict):
        yield from ((m, False) for m in marks if (bad and not column.numeric) or _strikes_out(m))
        return
    sheet.verdict_columns.add(column)
    # "Valid" speaks of the ballot. "Valid e-mail" and "Verified" may not.
    sure = words <= headings.VALID | headings.INVALID
    for mark in marks:
        cross = mark == "x" and len(YES.intersection(marks)) > 1  # It stands beside ticks.
        if good and (mark not in YES | _GOOD or cross):
            yield mark, sure and mark in NO | headings.INVALID
        elif bad and mark not in NO | _GOOD:
            yield mark, sure and mark in YES | headings.INVALID
    # Where only the good rows are ticked, the others are struck out by having nothing.
    if good and not (YES | _GOOD).isdisjoint(marks):
        blanks = {name_key(value) for value in column.values} & headings.BLANKS
        blanks |= {""} if column.values.total() < sheet.size else set()
        yield from ((mark, False) for mark in sorted(blanks))


def _is_verdict(cell: str) -> bool:
    return name_key(cell) in _VERDICTS


def _strikes_out(mark: str) -> bool:
    words = headings.words_of(mark)
    denied = words[:1] in (["not"], ["nicht"], ["niet"], ["non"], ["no"], ["do"])
    return len(words) < 6 and not (_GOOD | {"count"} if denied else _BAD).isdisjoint(words[:3])
