"""The form that chooses a roll, with its rows for dates, tags and exceptions."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from django import forms
from django.core.cache import cache
from django.utils.translation import gettext as _

from listbuilder.core.form_pages import PlainTextField
from listbuilder.core.jobs.chunks import CHUNK
from listbuilder.party.members.files.dates import is_ambiguous, order_shown_by, read_date
from listbuilder.party.members.models import Register
from listbuilder.setup.rolls.conditions import (
    ANSWERS,
    DATE_TESTS,
    FIELDS,
    OTHER,
    Condition,
    Test,
    column_name,
    tags_in,
)
from listbuilder.setup.rolls.forms import EligibilityForm
from listbuilder.setup.rolls.models import Eligibility
from listbuilder.setup.rolls.services.drawing import cells_of

EMPTY_ROWS = 3
PARTS = ("mode", "column", "test", "value")


def _headings(register: Register) -> list[str]:
    """It takes a pass over all members, and a register never gains a column."""

    def read() -> list[str]:
        rows = register.members.values_list("other", flat=True).iterator(CHUNK)
        return sorted({heading for other in rows for heading in other})

    return cache.get_or_set(f"headings:{register.created_at.isoformat()}", read, None) or []


class RollForm(EligibilityForm):
    """Row N has the fields ifN_mode, _column, _test and _value, and one for each question asked."""

    def __init__(self, data: Any, *, register: Register, selection: Eligibility) -> None:
        super().__init__(data, register=register, selection=selection)
        self.register, self.stored = register, selection.conditions
        self.rows = [f"if{n}" for n in range(1, len(self.stored) + EMPTY_ROWS + 1)]
        self.conditions: list[Condition] = []
        self.warnings: list[str] = []
        has = {"region": register.regions, "joined": register.has_joining_dates, "number": True}
        columns = [
            *(name for name in FIELDS if has[name]),
            *(OTHER + heading for heading in _headings(register)),
            *(condition.column for condition in self.stored),
        ]
        for row, condition in zip_longest(self.rows, self.stored):
            self._add_row(row, dict.fromkeys(columns), condition or Condition("", Test.IS, ""))

    def _add_row(self, row: str, columns: dict[str, None], shown: Condition) -> None:
        def choice(label: str, choices: list[Any], initial: str) -> forms.ChoiceField:
            return forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)

        modes = [("", _("Only members")), ("except", _("Except members"))]
        named = [("", "—"), *((column, column_name(column)) for column in columns)]
        self.fields |= {
            f"{row}_mode": choice(_("Who"), modes, "except" if shown.excepted else ""),
            f"{row}_column": choice(_("Whose column"), named, shown.column),
            f"{row}_test": choice(_("Comparison"), list(Test.choices), shown.test),
            f"{row}_value": PlainTextField(
                label=_("Value or date"), max_length=500, initial=shown.value, required=False
            ),
        }
        for name in ANSWERS:
            if getattr(shown, name) or self.data.get(f"{row}_{name}"):
                self._ask(row, name, getattr(shown, name))

    def _ask(self, row: str, name: str, initial: str = "") -> None:
        self.fields[f"{row}_{name}"] = forms.ChoiceField(
            label=_("How to read this column"),
            choices=[(answer, str(told).capitalize()) for answer, told in ANSWERS[name].items()],
            widget=forms.RadioSelect,
            initial=initial,
            required=False,
        )

    def main_fields(self) -> list[forms.BoundField]:
        return [each for each in super().main_fields() if each.name.split("_")[0] not in self.rows]

    def condition_rows(self) -> Iterator[tuple[list[forms.BoundField], list[forms.BoundField]]]:
        for row in self.rows:
            asked = [f"{row}_{name}" for name in ANSWERS if f"{row}_{name}" in self.fields]
            yield [self[f"{row}_{part}"] for part in PARTS], [self[name] for name in asked]

    def clean(self) -> dict[str, Any]:
        for row, stored in zip_longest(self.rows, self.stored):
            if not any(self.has_error(f"{row}_{part}") for part in PARTS):
                self._read_row(row, stored)
        return self.cleaned_data

    def _read_row(self, row: str, stored: Condition | None) -> None:
        mode, column, test, value = (self.cleaned_data[f"{row}_{part}"] for part in PARTS)
        if not column:
            if value and not (stored and stored.value == value):  # or the row is being removed
                self.add_error(f"{row}_column", _("Choose a column."))
            return
        if not tags_in(value):
            self.add_error(f"{row}_value", _("Enter a value or a date."))
            return
        answers = {name: self.cleaned_data.get(f"{row}_{name}", "") for name in ANSWERS}
        condition = Condition(column, test or Test.IS.value, value, mode == "except", **answers)
        cells = cells_of(self.register.members.all(), column)
        if not cells:
            self.add_error(f"{row}_column", _("No member has this column any more."))
            return
        checked = self._dated(row, condition, cells) if test in DATE_TESTS else condition
        if checked is None:
            return
        for name, question in checked.open_questions(cells).items():
            self._ask(row, name)
            self.add_error(f"{row}_{name}", question)
        if not any(map(checked.fits, cells)):
            self.warnings.append(_("No member’s cell fits this condition: %s.") % checked)
        self.conditions.append(checked)

    def _dated(self, row: str, condition: Condition, cells: set[str]) -> Condition | None:
        day = read_date(condition.value, None)
        if day is None or str(day.year) not in condition.value:
            self.add_error(f"{row}_value", _("Enter a date like 2027-03-31 or 31 March 2027."))
            return None
        if not any(read_date(cell, None) or is_ambiguous(cell) for cell in cells):
            self.add_error(f"{row}_column", _("This column holds no dates."))
            return None
        proved = order_shown_by(cells)
        return replace(condition, value=day.isoformat(), order=str(proved or condition.order))

    def selection(self) -> Eligibility:
        return replace(super().selection(), conditions=self.conditions)
