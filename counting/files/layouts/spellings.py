"""The candidates of a table whose cells hold names, however each cell spells them."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from counting.ballots import Ballots, BallotTally, Rank, name_order, names_at
from counting.errors import BallotFileError
from counting.files.layouts.column import short
from counting.files.layouts.headings import MISSING, NO_CHOICE, NO_VOTE, REMARKS
from counting.files.layouts.remarks import withdraw_marked
from counting.files.layouts.sheet import BallotTable
from counting.files.names import check_name, clean, near_name_notes, usual_spelling
from counting.files.numbers import OVERVOTE_WORDS, add_ballot
from counting.files.wording import Answers, ask, quoted
from counting.limits import MAX_CANDIDATES
from counting.names import name_key

_WHOLE_FLOAT = re.compile(r"([0-9]+)\.0")
_NAME_OR_GAP = MISSING | NO_VOTE | REMARKS | {"0"}
_MARKS = re.compile(r"""[-.?*/_"“”„〃]+""")
_NUMBERED = re.compile(r"[0-9]+(?: ?[.):x×] | |[.):])([^\W\d].*)")


class NamedTally(BallotTally):
    """Takes rankings as names. It must be shown every spelling first, with how often it occurs.

    A `sample` of rankings can spare the question whether a word such as "NA" is a name.
    """

    def __init__(
        self,
        sheet: BallotTable,
        cells: Counter[str],
        answers: Answers,
        sample: Sequence[Sequence[str]] = (),
    ) -> None:
        super().__init__()
        self._sheet = sheet
        keys = {cell: _key(cell) for cell in cells}
        alone = set(keys.values())
        gaps = set(NO_CHOICE)
        for key in sorted(k for k in alone - gaps if k in _NAME_OR_GAP or _MARKS.fullmatch(k)):
            forms = sorted(cell for cell in cells if keys[cell] == key)
            if _is_gap(forms, sample, answers):
                gaps.add(key)
                sheet.notes.append(f"{quoted(forms[0])} was read as no choice, not as a name.")
        parts = {
            cell: _parts(cell, alone, gaps) for cell in cells if keys[cell] not in OVERVOTE_WORDS
        }
        spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for cell, names in parts.items():
            for name in names:
                spellings[_key(name)][_tidy(name)] += cells[cell]
        if len(spellings) > MAX_CANDIDATES:
            raise too_many_names(sheet.line)
        shown = {key: usual_spelling(forms, sheet.notes) for key, forms in spellings.items()}
        _ask_about_numbers(shown.values(), answers)
        self.names = sorted(shown.values(), key=name_order)
        index = {key: self.names.index(name) for key, name in shown.items()}
        self._ranks: dict[str, Rank] = {"": ()}
        self._overvotes = {cell for cell in cells if keys[cell] in OVERVOTE_WORDS}
        for cell, names in parts.items():
            numbers = tuple(index[_key(name)] for name in names)
            if cells[cell] > 1 or not _is_rows(cell):
                self._ranks[cell] = numbers[0] if len(numbers) == 1 else numbers
        for name in self.names:
            if re.search(r"\w ?[=|;] ?\w", name):
                sheet.notes.append(f"{quoted(name)} was read as one name, not as equal ranks.")
        if several := [cell for cell, names in parts.items() if len(names) > 1]:
            sheet.notes.append(f"Cells such as {quoted(several[0])} were read as equal ranks.")

    def add_names(self, line: int, weight: int, cells: Sequence[str]) -> None:
        """Add a ballot with one cell for each rank."""
        try:
            ranks = [self._ranks[cell] for cell in cells]
        except KeyError:
            self.add_groups(line, weight, [[cell] for cell in cells])
            return
        while ranks and ranks[-1] == ():
            ranks.pop()
        add_ballot(self, line, weight, ranks)

    def add_groups(self, line: int, weight: int, groups: Iterable[Sequence[str]]) -> None:
        """Add a ballot with any number of cells for each rank."""
        ranks: list[Rank] = []
        for cells in groups:
            if not self._overvotes.isdisjoint(cells):
                add_ballot(self, line, weight, ranks, overvote=True)
                return
            if unknown := [cell for cell in cells if cell not in self._ranks]:
                raise BallotFileError(f"{quoted(unknown[0])} cannot be read as a name.", line)
            names = tuple(c for cell in cells for c in names_at(self._ranks[cell]))
            ranks.append(names[0] if len(names) == 1 else names)
        add_ballot(self, line, weight, ranks)

    def finish_sheet(self) -> Ballots:
        for name in self.names:
            check_name(name, None)
        ballots = self.finish(self.names, title=self._sheet.title)
        notes = (*self._sheet.notes, *near_name_notes(ballots))
        return withdraw_marked(replace(ballots, notes=notes))


def _tidy(name: str) -> str:
    # Data tools turn candidate 7 into 7.0 in any column that has an empty cell.
    number = _WHOLE_FLOAT.fullmatch(name)
    return number[1] if number else " ".join(clean(name).split())


def _key(name: str) -> str:
    return name_key(_tidy(name))


def _is_gap(forms: list[str], sample: Sequence[Sequence[str]], answers: Answers) -> bool:
    """Whether these spellings of one word fill the ranks that a voter left empty."""
    times = [n for cells in sample if (n := sum(cell in forms for cell in cells))]
    repeated = sum(n > 1 for n in times)
    if not short(forms[0]):  # It may be a ditto mark, however often it stands in a row.
        repeated = 0
    key = short(forms[0]) or short(unicodedata.name(forms[0][0], "mark")).lower()
    choices = {f"name:{key}": "It is a candidate", f"gap:{key}": "It stands for no choice"}
    default = None
    if (repeated > 1 and 4 * repeated > len(times)) or {"nan", "NaN", "NULL"}.issuperset(forms):
        default = f"gap:{key}"
    elif not {"Nan", "Na", "Null"}.isdisjoint(forms):
        default = f"name:{key}"
    question = f"Is {quoted(forms[0])} a candidate?"
    return ask(answers, question, choices, default=default).startswith("gap")


def _ask_about_numbers(names: Iterable[str], answers: Answers) -> None:
    """A rank or a weight typed before the names would make several candidates of each person."""
    seen: dict[str, str] = {}
    for name in sorted(names):
        match = _NUMBERED.fullmatch(name)
        if match and (other := seen.setdefault(name_key(match[1]), name)) != name:
            question = (
                f"{quoted(other)} and {quoted(name)} differ only in their numbers. If those are "
                "ranks or weights, take them out of the names: weights need a column of their own."
            )
            ask(answers, question, {"numbered-names": "They are different candidates"})


def _parts(cell: str, alone: set[str], gaps: set[str]) -> list[str]:
    """The names in a cell. There are several if a separator parts names that also stand alone."""
    if _key(cell) in gaps:
        return []
    for separator, enough in (("|", any), ("=", any), (";", any), (",", all), ("/", all)):
        parts = [part.strip() for part in cell.split(separator)]
        if len(parts) > 1 and all(parts) and enough(_key(part) in alone for part in parts):
            return [part for part in parts if _key(part) not in gaps]
    return [cell]


def _is_rows(cell: str) -> bool:
    """Whether two stray quotation marks have made one cell out of several rows."""
    return "\n" in cell and any(separator in cell for separator in ",;\t")


def too_many_names(line: int) -> BallotFileError:
    return BallotFileError(
        f"The ballots name more than {MAX_CANDIDATES} candidates, the limit.", line
    )
