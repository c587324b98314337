"""Tells that a file of members has no header, and then its columns by their cells."""

from collections.abc import Callable, Sequence

from listbuilder.party.members.addresses import bare_address
from listbuilder.party.members.files.dates import DateOrder, read_date
from listbuilder.party.members.files.headings import EMAILS, Field, fields_named

Rows = Sequence[Sequence[str]]


def is_member(first: Sequence[str], below: Rows) -> bool:
    """Whether the first row holds an address, or numbers wherever the rows below it do."""
    if len(fields_named(first)) > 1:
        return False
    if any(map(bare_address, first)):
        return True
    columns = zip(first, *below, strict=False)
    above_numbers = [top for top, *cells in columns if _mostly(_is_number, cells)]
    return bool(above_numbers) and all(map(_is_number, above_numbers))


def guess_by_cells(sample: Rows) -> dict[Field, int]:
    """The rows are equally wide. A joining date is never guessed: it may be a date of birth."""
    columns = list(zip(*sample, strict=True))

    def holding(kind: Callable[[str], object]) -> list[int]:
        return [at for at, cells in enumerate(columns) if _mostly(kind, cells)]

    found = dict(zip(EMAILS, holding(bare_address), strict=False))
    # Further right, a number may as well be a postcode or a telephone's.
    numbers = [at for at in holding(_is_number) if _varies(columns[at])]
    if numbers and (numbers[0] == 0 or len(numbers) == 1):
        found[Field.NUMBER] = numbers[0]
    names = [at for at in holding(_is_name) if _varies(columns[at])]
    if names and names[0] + 1 in names and not _mostly(lambda c: " " in c, columns[names[0]]):
        found |= {Field.FIRST_NAME: names[0], Field.LAST_NAME: names[0] + 1}
    elif names:
        found[Field.NAME] = names[0]
    return found


def _mostly(kind: Callable[[str], object], cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(kind(cell)) for cell in filled) > len(filled)


def _varies(cells: Sequence[str]) -> bool:
    """Unlike a title or a year's fee, most of the values differ."""
    return 2 * len(set(cells) - {""}) > len(cells)


def _is_number(cell: str) -> bool:
    is_date = not cell.isdigit() and any(read_date(cell, order) for order in DateOrder)
    return any(map(str.isdecimal, cell)) and not is_date and not {"@", " ", "+"} & set(cell)


def _is_name(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not any(c.isdecimal() or c == "@" for c in cell)
