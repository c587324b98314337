"""Finds every way to read a file's tables as ballots, and asks if there is more than one."""

from collections.abc import Sequence
from dataclasses import replace

from counting.ballots import Ballots
from counting.errors import AmbiguousFileError, BallotFileError
from counting.files.layouts import by_candidate, by_choice, by_rank, in_one_cell, unheaded
from counting.files.layouts.column import short
from counting.files.layouts.shape import check_shape
from counting.files.layouts.sheet import BallotTable, Reading
from counting.files.layouts.validity import leave_out_invalid
from counting.files.merging import merge
from counting.files.names import clean
from counting.files.tables import Table, filled
from counting.files.wording import Answers, ask, distinct_keys, quoted


def read_table_ballots(tables: Sequence[Table], answers: Answers) -> Ballots:
    sheets = [BallotTable(table) for table in tables]
    found = {sheet: readings for sheet in sheets if (readings := _readings(sheet))}
    if not found:
        raise _no_ballots(sheets[0])
    chosen = _choose_sheets(list(found), answers)
    parts = [(sheet.table.name, _read(sheet, found[sheet], answers)) for sheet in chosen]
    ballots = merge(parts)
    unread = [
        f"The sheet {quoted(sheet.table.name)} was not read."
        for sheet in sheets
        if sheet not in chosen
    ]
    return replace(ballots, notes=(*ballots.notes, *unread))


def _readings(sheet: BallotTable) -> list[Reading]:
    if own := by_candidate.spelled_out(sheet):
        return [own]
    found = [*by_rank.readings(sheet), *by_choice.readings(sheet), *in_one_cell.readings(sheet)]
    found += by_candidate.readings(sheet, rivals=any(reading.sure for reading in found))
    if not any(reading.sure for reading in found):
        found += unheaded.readings(sheet)
    keys = distinct_keys([reading.key for reading in found])
    return [replace(reading, key=key) for reading, key in zip(found, keys, strict=True)]


def _choose_sheets(sheets: list[BallotTable], answers: Answers) -> list[BallotTable]:
    keys = distinct_keys([f"sheet:{short(sheet.table.name)}" for sheet in sheets])
    choices = {
        key: f"Only {quoted(sheet.table.name)}, which has {sheet.size:,} rows"
        for key, sheet in zip(keys, sheets, strict=True)
    }
    choices["all-sheets"] = "All of these sheets, counted as one"
    question = "Several sheets hold ballots. Which are to be counted?"
    key = ask(answers, question, choices, default=None if keys[1:] else keys[0])
    return sheets if key == "all-sheets" else [sheets[keys.index(key)]]


def _read(sheet: BallotTable, readings: list[Reading], answers: Answers) -> Ballots:
    try:
        return _read_chosen(sheet, readings, answers)
    except AmbiguousFileError as question:
        rows = [sheet.header_cells[:40], *(cells[:40] for _, cells in sheet.sample[:4])]
        width = max(map(len, rows))
        question.excerpt = [
            [clean(cell[:60]) for cell in cells] + [""] * (width - len(cells)) for cells in rows
        ]
        raise


def _read_chosen(sheet: BallotTable, readings: list[Reading], answers: Answers) -> Ballots:
    question, default = "The table can be read in more than one way. Where are the ballots?", None
    if len(readings) == 1:
        question = "The header does not say for certain how the table is to be read."
        default = readings[0].key if readings[0].sure else None
    key = ask(answers, question, {r.key: r.label for r in readings}, sheet.line, default)
    reading = next(r for r in readings if r.key == key)
    sheet = reading.sheet
    check_shape(sheet, answers)
    leave_out_invalid(sheet, answers)
    if sheet.titles:
        last = sheet.titles[-1][0]
        sheet.notes.append(f"Everything down to line {last} was read as a title.")
    return reading.read(answers)


def _no_ballots(sheet: BallotTable) -> BallotFileError:
    first_row = quoted(", ".join(filled(sheet.header_cells)))
    if not sheet.size:
        return BallotFileError(f"The file holds no ballots: it ends after {first_row}.", sheet.line)
    return BallotFileError(
        f"No ballots were found. {first_row} is not the start of a BLT, PrefLib or ABIF file, nor "
        "the header of a ballot table. A table needs headings such as “Rank 1” and “Rank 2” above "
        "names, or candidates' names above ranks.",
        sheet.line,
    )
