"""Reading a table of candidates. It touches no database, so one table can serve many elections.

`read_sheet` finds the cells, `guess_columns` proposes what each column is, and `read_people`
reads the rows by what the officer then says that they are.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from counting.errors import CountingError
from counting.files.tables import Row, Table, read_tables, split_header
from counting.limits import MAX_CANDIDATES
from listbuilder.core.errors import Refusal
from listbuilder.core.languages.bilingual import name_of
from listbuilder.core.languages.names import language_called
from listbuilder.party.members.identity import fold
from listbuilder.setup.candidates.forms import CandidateForm, answer_field, tidy_name
from listbuilder.setup.candidates.models import Question
from listbuilder.setup.rolls.forms import AddressField

MAX_MEGABYTES = 10
MAX_ROWS = 2000
MAX_COLUMNS = 100
MAX_CHARACTERS = 2_000_000  # The preview's form carries them all.
MAX_TAG_LENGTH = 60

# What a column can be. A question's column is "answer_" and its id.
KINDS = {
    "": gettext_lazy("Leave out"),
    "name": gettext_lazy("Name"),
    "first_name": gettext_lazy("First name"),
    "last_name": gettext_lazy("Last name"),
    "statement": gettext_lazy("Statement"),
    "email": gettext_lazy("E-mail address"),
    "tags": gettext_lazy("Tags"),
    "tag": gettext_lazy("One tag, as yes or no"),
    "advice": gettext_lazy("Advised place"),
}
SECOND = "statement_second"  # Only an election with a second language offers this kind.
LIST = "list"  # Only a table for several elections offers this kind.

# Headings as `_key` gives them, in the members' languages.
_HEADINGS = {
    "name": "name fullname candidate candidates candidatename nameontheballot nominee naam nom"
    " nombre kandidat kandidaat candidat candidato enw",
    "first_name": "first firstname givenname forename vorname voornaam prenom",
    "last_name": "last lastname surname familyname nachname achternaam apellido apellidos"
    " nomdefamille",
    "statement": "statement statements candidatestatement personalstatement bio biography about"
    " motivation manifesto vorstellung motivatie presentation declaracion datganiad",
    "email": "email mail emailaddress address emailadresse emailadres courriel correo"
    " correoelectronico",
    "tags": "tag tags labels gender geschlecht geslacht genre genero",
    "advice": "advice advisedplace advisoryorder advisoryplace advies stemadvies",
    "places": "places placessought seeks",
    LIST: "list lists liste lijst lista",
}
_KIND_OF = {heading: kind for kind, words in _HEADINGS.items() for heading in words.split()}
_YES = {"yes", "y", "x", "1", "true", "ja", "oui", "si", "wahr", "✓", "✔"}
_NO = {"", "no", "n", "-", "0", "false", "nein", "nee", "non", "falsch"}
_SUMS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totaal"}
_TITLE_ROWS = 10
_LONGEST_USUAL_NAME = 5  # words


@dataclass(frozen=True)
class Sheet:
    headings: list[str]  # each is empty if the table has no header
    rows: list[Row]  # as wide as the headings
    notes: list[str]

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _number, cells in self.rows if cells[column]]


@dataclass
class Person:
    """One row. An empty cell says nothing, so it never removes what is stored."""

    row: int
    name: str = ""
    statement: str = ""
    statement_second: str = ""
    email: str = ""
    tags: list[str] = field(default_factory=list)
    advised_place: int | None = None
    answers: dict[str, str] = field(default_factory=dict)
    lists: str = ""  # the cell of the LIST column
    problems: list[str] = field(default_factory=list)


def read_sheet(data: bytes, encoding: str | None = None) -> Sheet:
    """A file, or pasted rows. Of a workbook it takes the first sheet with a heading for names."""
    if len(data) > MAX_MEGABYTES * 1024**2:
        raise Refusal(_("The file is larger than %(limit)d MB.") % {"limit": MAX_MEGABYTES})
    try:
        tables = read_tables(data, _is_heading, encoding=encoding)
        headed = (t for t in tables if any(map(_is_heading, split_header(t, _is_heading)[1][1])))
        table = next(headed, tables[0])
        above, (_number, headings), below = split_header(table, _is_heading)
        if not any(map(_is_heading, headings)):
            above, headings, below = _under_a_title(table)
        rows = list(islice(below, MAX_ROWS + 1))
    except CountingError as error:
        raise Refusal(str(error)) from error
    if not rows:
        raise Refusal(_("The table has headings, but no candidates under them."))
    width = max(len(cells) for cells in (headings, *(cells for _number, cells in rows)))
    size = sum(len(cell) for _number, cells in rows for cell in cells)
    if len(rows) > MAX_ROWS or width > MAX_COLUMNS or size > MAX_CHARACTERS:
        raise Refusal(
            _("A table may have %(rows)d rows, %(columns)d columns and %(size)d characters.")
            % {"rows": MAX_ROWS, "columns": MAX_COLUMNS, "size": MAX_CHARACTERS}
        )
    notes = list(table.notes)
    if len(tables) > 1:
        notes.append(_("Only the sheet “%(name)s” was read.") % {"name": table.name})
    if above:
        notes.append(_("Rows above the headings, left out: %(count)d.") % {"count": len(above)})
    padded = [(number, cells + [""] * (width - len(cells))) for number, cells in rows]
    rows = [row for row in padded if row[1][: len(headings)] != headings or not headings]
    return Sheet(headings + [""] * (width - len(headings)), rows, notes)


def _under_a_title(table: Table) -> tuple[list[Row], list[str], Iterator[Row]]:
    """A title may be as wide as the headings below it. Without any, every row is a candidate."""
    head = list(islice(table.rows(), _TITLE_ROWS))
    for at, (_number, cells) in enumerate(head):
        if sum(map(_is_heading, cells)) > 1:
            return head[:at], cells, islice(table.rows(), at + 1, None)
    return [], [], table.rows()


def _key(heading: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", fold(heading))


def _is_heading(cell: str) -> bool:
    return _KIND_OF.get(_key(cell[:200])) in ("name", "first_name", "last_name", "email")


def kinds_for(questions: Sequence[Question], second_language: str = "") -> dict[str, str]:
    answers = {f"answer_{q.pk}": _("Answer: %(question)s") % {"question": q} for q in questions}
    second = (
        {SECOND: f"{KINDS['statement']} – {name_of(second_language)}"} if second_language else {}
    )
    return {kind: str(label) for kind, label in KINDS.items()} | second | answers


def guess_columns(
    sheet: Sheet,
    questions: Sequence[Question] = (),
    *,
    with_lists: bool = False,
    second_language: str = "",
) -> list[str]:
    known = _KIND_OF | {_key(str(q)): f"answer_{q.pk}" for q in questions}
    places = next((f"answer_{q.pk}" for q in questions if q.asks_places), "")
    kinds: list[str] = []
    for column, heading in enumerate(sheet.headings):
        cells, kind = sheet.cells(column), known.get(_key(heading), "")
        if second_language and (language := _language_of_statements(heading)) is not None:
            is_second = language == second_language or (not language and "statement" in kinds)
            kind = SECOND if is_second else "statement"
        elif kind == "email" and not any("@" in cell for cell in cells):
            kind = ""  # a postal address
        elif kind == "places":
            kind = places
        elif kind == LIST and not with_lists:
            kind = ""
        elif not kind and cells:
            kind = _kind_by_cells(cells, heading, kinds, headed=any(sheet.headings))
        kinds.append("" if kind in kinds and kind not in ("tag", "tags") else kind)
    # “Name” beside “First name” is the last name, and beside “Surname” the first.
    missing = {"first_name", "last_name"} - set(kinds)
    if "name" in kinds and len(missing) == 1:
        at = kinds.index("name")
        if not all(" " in name for name in sheet.cells(at)):
            kinds[at] = missing.pop()
    return kinds


def _language_of_statements(heading: str) -> str | None:
    """As in “Statement (Welsh)”. Empty if it names none, and None for any other heading."""
    words = re.findall(r"[^\W\d_]+", fold(heading))
    if "statement" not in map(_KIND_OF.get, [_key(heading), *words]):
        return None
    named = next(filter(None, map(language_called, words)), "")
    return named or ("" if _KIND_OF.get(_key(heading).rstrip("2")) == "statement" else None)


def _kind_by_cells(cells: list[str], heading: str, earlier: list[str], *, headed: bool) -> str:
    if 2 * sum("@" in cell and " " not in cell for cell in cells) > len(cells):
        return "email"
    if headed:
        words = set(map(fold, cells))
        is_ticked = words <= _YES | _NO and bool(words & _YES - {"1"})
        return "tag" if heading and is_ticked else ""
    if not any(letter.isalpha() for cell in cells for letter in cell):
        return ""
    if not {"name", "first_name"} & set(earlier):
        return "name" if any(" " in cell for cell in cells) else "first_name"
    is_prose = any(len(c.split()) > _LONGEST_USUAL_NAME or c[-1] in ".!" for c in cells)
    if is_prose:
        return "statement"
    if earlier[-1] == "first_name" and all(cell != cell.lower() for cell in cells):
        return "last_name"
    return "tags" if all(cell == cell.lower() for cell in cells) else "statement"


def read_people(
    sheet: Sheet, kinds: Sequence[str], questions: Sequence[Question] = ()
) -> list[Person]:
    """Every row, each with its own problems. It refuses columns that make no sense."""
    if not {"name", "first_name", "last_name"} & set(kinds):
        raise Refusal(_("Say which column holds the names."))
    for kind, heading in zip(kinds, sheet.headings, strict=True):
        if kind not in ("", "tag", "tags") and kinds.count(kind) > 1:
            label = (kinds_for(questions) | {SECOND: _("Statement in the second language")}).get(
                kind, kind
            )
            raise Refusal(_("Only one column can be “%(kind)s”.") % {"kind": label})
        if kind == "tag" and not heading:
            raise Refusal(_("A column of yes and no needs a heading, which names the tag."))
    fields: dict[str, forms.Field] = {
        "statement": CandidateForm.base_fields["statement"],
        SECOND: CandidateForm.base_fields["statement"],
        "email": AddressField(required=False),
        "advice": forms.IntegerField(required=False, min_value=1, max_value=MAX_CANDIDATES),
        **{f"answer_{question.pk}": answer_field(question) for question in questions},
    }
    return [_read_person(row, kinds, sheet.headings, fields) for row in sheet.rows]


def _read_person(
    row: Row, kinds: Sequence[str], headings: list[str], fields: dict[str, forms.Field]
) -> Person:
    person, cells = Person(row[0]), dict(zip(kinds, row[1], strict=True))
    parts = f"{cells.get('first_name', '')} {cells.get('last_name', '')}"
    person.name, person.lists = tidy_name(cells.get("name") or parts), cells.get(LIST, "")
    if not any(letter.isalpha() for letter in person.name):
        person.problems.append(_("It has no name."))
    elif _key(person.name) in _SUMS or _is_heading(person.name):
        person.problems.append(_("This looks like a heading or a total. Take the row out."))
    values, tags = {}, []
    for column, (kind, heading, cell) in enumerate(zip(kinds, headings, row[1], strict=True), 1):
        try:
            if kind in fields:
                values[kind] = fields[kind].clean(cell)
            elif kind == "tags":
                tags += re.split(r"[,;|\n]", cell)
            elif kind == "tag" and fold(cell) in _YES:
                tags.append(heading)
            elif kind == "tag" and fold(cell) not in _NO:
                raise forms.ValidationError(_("Write yes or no."))
        except forms.ValidationError as error:
            where = heading or _("Column %(number)d") % {"number": column}
            person.problems.append(f"{where}: {' '.join(error.messages)}")
    person.tags = [tag for tag in dict.fromkeys(map(tidy_name, tags)) if tag not in ("", "-")]
    if any(len(tag) > MAX_TAG_LENGTH for tag in person.tags):
        person.problems.append(
            _("A tag may have %(limit)d characters.") % {"limit": MAX_TAG_LENGTH}
        )
    person.statement, person.email = values.pop("statement", ""), values.pop("email", "")
    person.statement_second = values.pop(SECOND, "")
    person.advised_place = values.pop("advice", None)
    person.answers = {kind.removeprefix("answer_"): text for kind, text in values.items() if text}
    return person
