"""A roll's conditions on a column: a value, a tag among several, or a date.

They decide who may vote, so a cell that can be read in two ways, or not at all, is asked about.
"""

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from django.db import models
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.party.members.files.dates import DateOrder, is_ambiguous, read_date
from listbuilder.party.members.files.reading import LONGEST_TEXT, Person
from listbuilder.party.members.models import Member

# A column is one of these fields, or OTHER followed by the heading that it has in the file.
FIELDS = {
    "region": gettext_lazy("Region"),
    "joined": gettext_lazy("Joining date"),
    "number": gettext_lazy("Member number"),
}
OTHER = "other:"

# A year such as 29 may be an expiry in 2029 or a birth in 1929. Further ahead it is not an expiry.
YEARS_AHEAD = 50
_SPREADSHEET_DAYS = re.compile(r"\d{5}([.,]\d+)?")


class Test(models.TextChoices):
    IS = "is", gettext_lazy("is")
    CONTAINS = "contains", gettext_lazy("contains")
    ON_OR_AFTER = "on_or_after", gettext_lazy("is on or after")
    AFTER = "after", gettext_lazy("is after")
    ON_OR_BEFORE = "on_or_before", gettext_lazy("is on or before")
    BEFORE = "before", gettext_lazy("is before")


DATE_TESTS = {
    Test.ON_OR_AFTER.value: operator.ge,
    Test.AFTER.value: operator.gt,
    Test.ON_OR_BEFORE.value: operator.le,
    Test.BEFORE.value: operator.lt,
}

# The questions that cells can raise, and how each answer is told in the log.
ANSWERS = {
    "order": {
        DateOrder.DAY_FIRST.value: gettext_lazy("the day comes first"),
        DateOrder.MONTH_FIRST.value: gettext_lazy("the month comes first"),
    },
    "century": {
        "future": gettext_lazy("short years may lie in the future"),
        "past": gettext_lazy("short years lie in the past"),
    },
    "unreadable": {
        "fits": gettext_lazy("cells that cannot be read fit the condition"),
        "fails": gettext_lazy("cells that cannot be read do not fit the condition"),
    },
}


@dataclass(frozen=True)
class Condition:
    column: str
    test: str
    value: str  # a date in ISO form, or values between commas of which any one will do
    excepted: bool = False  # those who fit are left out
    order: str = ""
    century: str = ""
    unreadable: str = ""

    def admits(self, member: Member | Person) -> bool:
        return self.fits(cell_of(member, self.column)) != self.excepted

    def fits(self, cell: str) -> bool:
        """An empty cell fits no condition."""
        answer = self._answer(cell) if cell else False
        return self.unreadable == "fits" if answer is None else answer

    def _answer(self, cell: str) -> bool | None:
        if self.test in DATE_TESTS:
            day = _read(cell, self.order)
            if day and self.century == "future" and _may_be_a_century_later(cell, day):
                day = day.replace(year=day.year + 100)
            return DATE_TESTS[self.test](day, date.fromisoformat(self.value)) if day else None
        if self.test == Test.IS:
            return _plain(cell) in {_plain(self.value), *tags_in(self.value)}
        if len(cell) < LONGEST_TEXT:
            return not set(tags_in(cell)).isdisjoint(tags_in(self.value))
        # The import may have cut this cell, within its last tag or before further ones.
        return True if set(tags_in(cell)[:-1]) & set(tags_in(self.value)) else None

    def open_questions(self, cells: Iterable[str]) -> dict[str, str]:
        """What an officer must still answer about these cells, by its key in ANSWERS."""
        questions: dict[str, str] = {}
        for cell in sorted(filter(None, cells)):
            if doubt := self._doubt(cell):
                name, question = doubt
                values = {"column": column_name(self.column), "cell": cell[:40]}
                questions.setdefault(name, question % values)
        return questions

    def _doubt(self, cell: str) -> tuple[str, str] | None:
        if self.test in DATE_TESTS:
            day = _read(cell, self.order)
            if day is None and not self.order and is_ambiguous(cell):
                return "order", _("“%(column)s” holds “%(cell)s”, which can be read in two ways.")
            if day and not self.century and _may_be_a_century_later(cell, day):
                return "century", _("“%(column)s” holds “%(cell)s”, whose century is unclear.")
        if self.unreadable or self._answer(cell) is not None:
            return None
        if self.test in DATE_TESTS:
            return "unreadable", _("“%(column)s” holds “%(cell)s”, which cannot be read as a date.")
        return "unreadable", _("“%(column)s” has cells that were too long to import whole.")

    def __str__(self) -> str:
        is_date = self.test in DATE_TESTS
        value = date_format(date.fromisoformat(self.value)) if is_date else f"“{self.value}”"
        text = f"{column_name(self.column)} {Test(self.test).label} {value}"
        notes = [
            str(told[getattr(self, key)]) for key, told in ANSWERS.items() if getattr(self, key)
        ]
        text += f" ({', '.join(notes)})" if notes else ""
        return _("Except where %s") % text if self.excepted else text


def column_name(column: str) -> str:
    return str(FIELDS.get(column, column.removeprefix(OTHER)))


def cell_of(member: Member | Person, column: str) -> str:
    if column in FIELDS:
        return str(getattr(member, column) or "")
    return str(member.other.get(column.removeprefix(OTHER), ""))


def tags_in(cell: str) -> list[str]:
    """Whole tags, so that “paid” is never found in “unpaid” or in “paid late”."""
    return [tag for tag in map(_plain, re.split("[,;|]", cell)) if tag]


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


@lru_cache(maxsize=50_000)
def _read(cell: str, order: str) -> date | None:
    return read_date(cell, DateOrder(order) if order else None)


def _may_be_a_century_later(cell: str, day: date) -> bool:
    written_short = str(day.year) not in cell and not _SPREADSHEET_DAYS.fullmatch(cell)
    return written_short and day.year + 100 <= date.today().year + YEARS_AHEAD
