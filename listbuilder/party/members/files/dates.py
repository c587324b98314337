"""Joining dates. They decide who may vote, so 03/04/2020 is asked about and never guessed."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from enum import StrEnum

from listbuilder.party.members.identity import fold


class DateOrder(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


_MONTHS = [
    "january januar janner januari janvier enero",
    "february februar februari fevrier febrero",
    "march marz maerz mrz maart mrt mars marzo",
    "april avril abril",
    "may mai mei mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august augustus aout agosto",
    "september septembre septiembre setiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
]
_TIME = re.compile(r"(?:t|,? +)\d{1,2}:\d\d.*")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d)\2(\d\d)|(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_SERIAL = re.compile(r"([1-5]\d{4})(?:[.,]\d+)?")  # a spreadsheet's count of days
_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|del|of)\b|^[a-z]+day\b")


def read_date(text: str, order: DateOrder | None) -> date | None:
    """The date, or None if it is none or if it depends on an order that is not given."""
    readings = _readings(text)
    if order:
        return readings.get(order)
    dates = set(readings.values())
    return dates.pop() if len(dates) == 1 else None


def order_shown_by(texts: Iterable[str]) -> DateOrder | None:
    """The order that a column proves with dates such as 25/04/2020, if all of them agree."""
    proofs = {order for r in map(_readings, texts) if len(r) == 1 for order in r}
    return proofs.pop() if len(proofs) == 1 else None


def is_ambiguous(text: str) -> bool:
    return len(set(_readings(text).values())) == 2


def _readings(text: str) -> dict[DateOrder, date]:
    text = _TIME.sub("", fold(text[:60]))
    if found := _YEAR_LAST.fullmatch(text):
        first, separator, second, year = found.groups()
        day_first, month_first = _date(year, second, first), _date(year, first, second)
        if separator == ".":  # Where dates are written with dots, the day comes first.
            month_first = day_first
    elif found := _YEAR_FIRST.fullmatch(text):
        day_first = month_first = _date(*(p for p in found.groups() if p and p.isdecimal()))
    elif found := _SERIAL.fullmatch(text):
        day_first = month_first = date(1899, 12, 30) + timedelta(days=int(found[1]))
    else:
        day_first = month_first = _with_month_name(text)
    both = {DateOrder.DAY_FIRST: day_first, DateOrder.MONTH_FIRST: month_first}
    return {order: day for order, day in both.items() if day}


def _with_month_name(text: str) -> date | None:
    text = _FILLERS.sub(" ", text)
    words, numbers = re.findall("[a-z]+", text), re.findall(r"\d+", text)
    if len(words) != 1 or len(words[0]) < 3 or len(numbers) != 2:
        return None
    months = [n for n, names in enumerate(_MONTHS, 1) if f" {words[0]}" in f" {names}"]
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _date(year, str(months[0]), day) if len(months) == 1 else None


def _date(year: str, month: str, day: str) -> date | None:
    number = int(year)
    if len(year) == 2:  # Nobody joins in the distant future.
        number += 2000 if 2000 + number <= date.today().year + 1 else 1900
    try:
        return date(number, int(month), int(day)) if 1900 <= number < 2200 else None
    except (ValueError, OverflowError):
        return None
