"""Proposes a layout for each table that holds ballots, and asks where it cannot tell."""

from collections.abc import Sequence
from dataclasses import replace

from counting.errors import BallotFileError
from counting.files.layouts import doubts, rows
from counting.files.layouts.kinds import Option, options
from counting.files.layouts.layout import Kind, Layout, Role, Use
from counting.files.layouts.reader import Reader, parts_of
from counting.files.layouts.sheet import Sheet
from counting.files.tables import Table, filled
from counting.files.wording import Answers, Assumptions, ask, distinct_keys, quoted, short


def propose(
    tables: Sequence[Table], answers: Answers, header_row: int | None = None
) -> list[Reader]:
    """With `Assumptions` for answers it neither asks nor refuses, but lists what is unanswered."""
    sheets = [Sheet(table, answers, header_row) for table in tables]
    for sheet in sheets:
        rows.drop_footer(sheet)
    found = {s: options(s, header_is_known=header_row is not None) for s in sheets}
    holding = [sheet for sheet in sheets if found[sheet]] or sheets[:1]
    keys = distinct_keys([f"sheet:{short(sheet.table.name)}" for sheet in holding])
    labels = (f"Only {quoted(s.table.name)}, which has {s.size:,} rows" for s in holding)
    choices = dict(zip(keys, labels, strict=True)) | {"all-sheets": "All of them, counted as one"}
    question = "Several sheets hold ballots. Which are to be counted?"
    key = ask(answers, question, choices, default=None if keys[1:] else keys[0])
    chosen = holding if key == "all-sheets" else [holding[keys.index(key)]]
    return [_propose_one(sheet, found[sheet]) for sheet in chosen]


def _propose_one(sheet: Sheet, found: list[Option]) -> Reader:
    draft = sheet.answers if isinstance(sheet.answers, Assumptions) else None
    try:
        option = _choose(sheet, found)
        sheet = option.sheet
        _settle(option, found)
    except BallotFileError as refusal:
        if draft is None:
            raise
        draft.open.append(refusal.cause)
    unanswered = () if draft is None else tuple(draft.open)
    return Reader(sheet.table, replace(sheet.layout(), unanswered=unanswered), sheet.notes)


def _choose(sheet: Sheet, found: list[Option]) -> Option:
    if not found:
        first_row = quoted(", ".join(filled(sheet.header)))
        cause = (
            f"No ballots were found. {first_row} is not the start of a BLT, PrefLib or ABIF file, "
            "nor a header such as “Rank 1” and “Rank 2” above names, or names above ranks."
        )
        empty = f"The file holds no ballots: it ends after {first_row}."
        raise BallotFileError(cause if sheet.size else empty, sheet.line)
    question, default = "The table can be read in more than one way. Where are the ballots?", None
    if len(found) == 1:
        question = "The header does not say for certain how the table is to be read."
        default = found[0].key if found[0].sure else None
    key = sheet.ask(question, {option.key: option.label for option in found}, default=default)
    return next(option for option in found if option.key == key)


def _settle(option: Option, found: list[Option]) -> None:
    sheet, kind = option.sheet, option.kind
    sheet.state(kind=kind, separator=option.separator)
    for column, use in option.uses.items():
        column.use = use
    rivals = [other for other in found if other is not option and other.kind is Kind.CANDIDATES]
    other_contests = {column for other in rivals for column in other.uses}
    rows.ask_if_cut(sheet)
    rows.ask_about_conditions(sheet, other_contests | option.uses.keys())
    if not option.exact:
        if kind is Kind.RANKS:
            doubts.settle_ranks(sheet)
        rows.ask_about_last_row(sheet)
        rows.ask_about_remarks(sheet)
        if kind is Kind.CANDIDATES:
            doubts.settle_candidates(sheet, other_contests)
        if kind in (Kind.CANDIDATES, Kind.CHOICES):
            doubts.settle_numbers(sheet)
    doubts.settle_weight(sheet, other_contests)
    if kind is not Kind.CANDIDATES:
        doubts.settle_names(sheet)
    rows.note_repeated_voters(sheet)


def overruled(table: Table, layout: Layout, answers: Answers) -> Layout:
    """`ignore:` and `gap:` overrule a stated layout too."""
    if not answers:
        return layout
    columns = Sheet(table, answers, layout.header_row).columns
    ignored = {column.index + 1: Use() for column in columns if column.ignored}
    used = [c for c in columns if layout.columns.get(c.index + 1, Use()).role != Role.NOTHING]
    cells = (parts_of(v, layout.separator or "\n") or () for c in used for v in c.values)
    found = sorted({name for parts in cells for part in parts for name in part})
    gaps = [w for w in found if f"gap:{short(w)}" in answers or f"gap:{w}" in answers]
    return replace(layout, columns=layout.columns | ignored, unranked=(*layout.unranked, *gaps))
