"""From a sheet's rows to members, with a problem for each line that needs the office's eye."""

import re
import sys
import unicodedata
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _

from counting.files.tables import extent
from counting.files.wording import quoted
from listbuilder.core.languages.names import language_called
from listbuilder.party.members.addresses import bare_address
from listbuilder.party.members.files.columns import Matching, MemberTable
from listbuilder.party.members.files.dates import is_ambiguous, order_shown_by, read_date
from listbuilder.party.members.files.headings import EMAILS, NAME_PARTS, Field
from listbuilder.party.members.identity import name_key

LONGEST_NUMBER = 64
LONGEST_TEXT = 200

# Common endings of domains that are not the start of a more common one, as "co" is.
_ENDING = re.compile(
    "com|org|net|edu|gov|info|eu|uk|ie|de|at|ch|nl|be|fr|es|it|ca|au|nz|us|io|me|test|invalid"
)
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d", re.IGNORECASE)
_NO_VALUE = re.compile(r"#[^\d]+(?:0!)?|n/?a|nan|null|none|[-?–]+", re.IGNORECASE)
_WITH_DECIMALS = re.compile(r"\d+[.,]00?")
_AS_TEXT = re.compile(r'="([^"]*)"|\'(\d+)')
_UNSEEN = re.compile("[\u200b\u2060\ufeff\u202a-\u202e\u2066-\u2069]")
_BREAKS = re.compile("\\s*[\x00-\x1f\x7f-\x9f\u2028\u2029]+\\s*")


@dataclass(slots=True)
class Person:
    number: str
    name: str
    email: str
    region: str = ""
    joined: date | None = None
    other: dict[str, str] = field(default_factory=dict)
    lapsed: bool = False
    language: str = ""
    line: int = field(default=0, compare=False)  # 0 for a member who is not from this file


@dataclass(frozen=True, slots=True)
class Problem:
    lines: list[int]
    why: str
    left_out: bool = False


@dataclass
class Reading:
    matching: Matching
    headings: list[str]
    people: dict[str, Person] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # What could be read of the lines that were left out. Those members do not lapse.
    left_out: list[Person] = field(default_factory=list)
    # A date whose day and month could be either way round. Nothing is imported until we are told.
    ambiguous_date: str = ""

    @property
    def unticked(self) -> set[str]:
        return {self.headings[at] for at in self.matching.ignored}

    def report(self, lines: list[int], why: str, *, left_out: bool = False) -> None:
        self.problems.append(Problem(lines, why, left_out))


def tidy(cell: str) -> str:
    """The cell on one line, with nothing in it that cannot be seen."""
    if cell.isascii() and cell.isprintable():
        return cell
    return unicodedata.normalize("NFC", _BREAKS.sub(" ", _UNSEEN.sub("", cell))).strip()


def read_members(
    tables: list[MemberTable], matching: Matching, progress: Callable[[], None] = lambda: None
) -> Reading:
    table = tables[matching.sheet]
    reading = Reading(matching, table.headings, notes=list(table.source.notes))
    if len(tables) > 1:
        note = _("The file has several sheets. Only “%(name)s” was read.")
        reading.notes.append(note % {"name": table.source.name})
    if not table.headed:
        note = _("The file has no headings, so line %d is a member too. Check the columns.")
        reading.notes.append(note % table.first_line)
    taken = {*matching.columns.values(), *matching.ignored}
    others = [(at, heading) for at, heading in enumerate(table.headings) if at not in taken]

    by_number: dict[str, list[Person]] = defaultdict(list)
    cells_of: dict[int, tuple[str, str]] = {}
    other_languages: dict[str, list[int]] = defaultdict(list)
    for line, cells in _rows(table, reading):
        progress()
        values = {name: cells[at] for name, at in matching.columns.items()}
        if len(written := [values[name] for name in EMAILS if name in values]) > 1:
            values[Field.EMAIL] = next(filter(bare_address, written), max(written, key=bool))
        person = _person(line, values, matching)
        if fault := _fault(person):
            reading.report([line], fault, left_out=True)
            reading.left_out.append(person)
            continue
        person.other = {heading: sys.intern(cells[at][:LONGEST_TEXT]) for at, heading in others}
        by_number[person.number].append(person)
        cells_of[line] = values.get(Field.EMAIL, ""), values.get(Field.JOINED, "")
        if values.get(Field.LANGUAGE) and not person.language:
            other_languages[values[Field.LANGUAGE]].append(line)

    for text, lines in other_languages.items():
        why = _("%(text)s is not a language that we offer, so the election’s is used.")
        reading.report(lines, why % {"text": quoted(text)})
    _settle_numbers(reading, by_number)
    if table.source.open_end:
        _check_end(table, reading)
    _check_details(reading, {line: email for line, (email, _joined) in cells_of.items()})
    _read_dates(reading, {line: joined for line, (_email, joined) in cells_of.items()})
    reading.problems.sort(key=lambda problem: problem.lines)
    return reading


def _rows(table: MemberTable, reading: Reading) -> Iterator[tuple[int, list[str]]]:
    """The rows that fit the header, without the header itself where each page repeats it."""
    for line, cells in table.rows():
        if len(cells) > table.width and extent(cells) > table.width:
            why = _("This line has more cells than the header, so they may have slipped sideways.")
            reading.report([line], why, left_out=True)
            reading.left_out += [Person(cell, cell, "", line=line) for cell in cells if cell]
        elif not table.headed or cells[: len(table.header)] != table.header:
            yield line, [tidy(cell) for cell in table.fit(cells)]


def _check_end(table: MemberTable, reading: Reading) -> None:
    """A text file has no closing mark, so a cut shows only in what is left of the last line."""
    reading.notes.append(_("The last line has no line end. Check that the file was not cut short."))
    for line, cells in deque(table.rows(), maxlen=1):
        ends_in = {name for name, at in reading.matching.columns.items() if at == len(cells) - 1}
        last = next((person for person in reading.people.values() if person.line == line), None)
        others = [person for person in reading.people.values() if person is not last]
        doubtful = cut = False
        if last and ends_in.intersection(EMAILS) and _is_used(cells[-1], last):
            doubtful, cut = _is_cut_address(last.email, [person.email for person in others])
        elif last and Field.NUMBER in ends_in and len(others) > 1:
            doubtful = all(len(person.number) > len(last.number) for person in others)
        if last and cut:  # A voting link must not go to a stranger's domain.
            del reading.people[last.number]
            reading.left_out.append(last)
        if doubtful:
            why = _(
                "The file seems to be cut short inside %(text)s. If that is whole, "
                "add a line end after it."
            )
            reading.report([line], why % {"text": quoted(cells[-1])}, left_out=cut)
        elif len(cells) < len(table.header):
            why = _("The last line is incomplete. The file may have been cut short.")
            reading.report([line], why)


def _is_used(cell: str, person: Person) -> bool:
    return bool(cell) and person.email in ("", bare_address(cell))


def _is_cut_address(address: str, others: list[str]) -> tuple[bool, bool]:
    """Whether it may be the start of a longer address, and whether another line shows that."""
    domain = address.rpartition("@")[2]
    domains = {other.rpartition("@")[2] for other in others}
    if not address or domain in domains:
        return not address, False
    ending = domain.rpartition(".")[2]
    unusual = not _ENDING.fullmatch(ending) and not any(d.endswith(f".{ending}") for d in domains)
    begins_another = any(other.startswith(domain) for other in domains)
    return unusual or begins_another, unusual and begins_another


def _person(line: int, values: dict[Field, str], matching: Matching) -> Person:
    number, email = values[Field.NUMBER], bare_address(values.get(Field.EMAIL, ""))
    if matching.columns[Field.NUMBER] == matching.columns.get(Field.EMAIL):
        number = email
    elif marked := _AS_TEXT.fullmatch(number):  # how exports keep a spreadsheet off their zeros
        number = marked[1] or marked[2] or ""
    name = values.get(Field.NAME) or " ".join(filter(None, map(values.get, NAME_PARTS)))
    region = sys.intern(values.get(Field.REGION, "")[:LONGEST_TEXT])
    language = language_called(values.get(Field.LANGUAGE, "")[:LONGEST_TEXT])
    return Person(number, name, email, region, language=language, line=line)


def _fault(person: Person) -> str:
    """Why this line cannot be a member, if it cannot."""
    number = {"number": quoted(person.number)}
    if not person.number or _NO_VALUE.fullmatch(person.number):
        return _("This line has no member number.")
    if len(person.number) > LONGEST_NUMBER:
        return _("The member number is longer than 64 characters, the limit.")
    if len(person.name) > LONGEST_TEXT:
        return _("The name is longer than 200 characters, the limit.")
    if _ROUNDED.fullmatch(person.number):
        return (
            _(
                "A spreadsheet has rounded the member number to %(number)s. "
                "Export the file again with that column as text."
            )
            % number
        )
    if not person.email and not any(map(str.isalpha, person.name)):
        return _("%(number)s has neither a name nor an e-mail address.") % number
    return ""


def _settle_numbers(reading: Reading, by_number: dict[str, list[Person]]) -> None:
    if all(map(_WITH_DECIMALS.fullmatch, by_number)):  # a numeric column, saved as 1001.0
        people = [person for rows in by_number.values() for person in rows]
        by_number = defaultdict(list)
        for person in people:
            person.number = person.number.rstrip("0")[:-1]
            by_number[person.number].append(person)
    digits = sum(any(map(str.isdigit, number)) for number in by_number)
    for number, rows in by_number.items():
        lines, values = [row.line for row in rows], {"number": quoted(number)}
        if len({(row.name, row.email) for row in rows}) > 1:
            why = _("Member number %(number)s is given with different names or addresses.")
            reading.report(lines, why % values, left_out=True)
            reading.left_out += rows
        elif 2 * digits > len(by_number) and not rows[0].email and not re.search(r"\d", number):
            why = _("%(number)s looks like a remark or a total, not like a member number.")
            reading.report(lines, why % values, left_out=True)
            reading.left_out += rows
        else:
            reading.people[number] = rows[0]
            if len(rows) > 1:
                why = _("Member %(number)s is listed more than once. The first line is used.")
                reading.report(lines, why % values)


def _check_details(reading: Reading, written: dict[int, str]) -> None:
    has_addresses = Field.EMAIL in reading.matching.columns
    has_names = not reading.matching.columns.keys().isdisjoint(NAME_PARTS)
    if not has_addresses:
        reading.notes.append(_("No column is read as e-mail addresses."))
    if not has_names:
        reading.notes.append(_("No column is read as names."))
    sharing: dict[str, list[Person]] = defaultdict(list)
    for person in reading.people.values():
        if has_names and not person.name:
            why = _("Member %(number)s has no name.") % {"number": quoted(person.number)}
            reading.report([person.line], why)
        if person.email:
            sharing[person.email].append(person)
        elif text := written[person.line]:
            why = _("%(text)s is not an e-mail address, so this member has none.")
            if text.count("@") > 1:
                why = _("%(text)s holds more than one address, so this member has none.")
            reading.report([person.line], why % {"text": quoted(text)})
        elif has_addresses:
            why = _("Member %(number)s has no e-mail address.") % {"number": quoted(person.number)}
            reading.report([person.line], why)
    for address, people in sharing.items():
        # Those who also share their name are reported as perhaps one person, by `compare`.
        if len(people) > 1 and len({name_key(p.name) or p.number for p in people}) > 1:
            why = _("These members share %(address)s. Each will get a link of their own.")
            reading.report([person.line for person in people], why % {"address": address})


def _read_dates(reading: Reading, written: dict[int, str]) -> None:
    texts = set(written.values()) - {""}
    order = reading.matching.date_order or order_shown_by(texts)
    dates = {text: read_date(text, order) for text in texts}
    for person in reading.people.values():
        text = written[person.line]
        person.joined = dates.get(text)
        if not text or person.joined:
            continue
        if order or not is_ambiguous(text):
            why = _("%(text)s is not a date, so this member has no joining date.")
            reading.report([person.line], why % {"text": quoted(text)})
        elif not reading.ambiguous_date:
            reading.ambiguous_date = text
            why = _("The file does not show whether the day or the month is first in %(text)s.")
            reading.report([person.line], why % {"text": quoted(text)})
