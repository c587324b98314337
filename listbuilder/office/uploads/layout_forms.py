"""The forms in which an officer says where a table is, and what it holds."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from counting import BallotFileError
from counting.files.layouts.layout import NEEDED, Kind, Role, from_data
from counting.files.reading import Start
from counting.limits import MAX_NAME_LENGTH
from listbuilder.core.form_pages import PlainTextField, set_choices
from listbuilder.office.uploads.tables import ROLES, SEPARATORS

COUNT_ONLY = "count-only"  # a condition that names the rows to count, not those to leave out
EMPTY = "(empty)"


def _encoded(mark: str) -> str:
    """Browsers change white space in a value, so a mark travels as its code."""
    return mark.encode().hex()


class StartForm(forms.Form):
    sheet = forms.ChoiceField(label=_("Sheet"))
    delimiter = forms.ChoiceField(label=_("Between the cells of a row"))
    header_row = forms.IntegerField(
        label=_("Row with the headings"),
        help_text=_("Enter 0 if there are none, or nothing to have the row found."),
        min_value=0,
        required=False,
    )

    def __init__(self, data: Any, *, table: dict[str, Any]) -> None:
        layout = table["layout"]
        used = layout.get("delimiter", ",")
        super().__init__(data, initial=layout | {"delimiter": _encoded(used)})
        marks = {",": _("Commas"), ";": _("Semicolons"), "\t": _("Tabs"), "|": _("Bars")}
        marks |= {":": _("Colons"), " ": _("Spaces")}
        labels = {_encoded(used): used} | {_encoded(mark): name for mark, name in marks.items()}
        set_choices(self, "delimiter", labels.items())
        set_choices(self, "sheet", [(name, name) for name in table["sheets"]])
        del self.fields["delimiter" if table["sheets"] else "sheet"]

    def start(self) -> Start:
        data = self.cleaned_data
        # Another sheet has its headings where it has them.
        moved = "sheet" in self.changed_data and "header_row" not in self.changed_data
        delimiter = bytes.fromhex(data.get("delimiter", "")).decode()
        return Start(data.get("sheet", ""), None if moved else data["header_row"], delimiter)


class LayoutForm(forms.Form):
    """The kind of table follows from what its columns are. A valid form has its `layout`."""

    unranked = PlainTextField(
        label=_("Words that mean “not ranked”"),
        help_text=_("One to a line, such as “No opinion” or -99."),
        widget=forms.Textarea(attrs={"rows": 3}),
        required=False,
    )
    best = forms.ChoiceField(
        label=_("Which number is the first choice?"),
        choices=[
            ("low", _("The lowest, as with ranks")),
            ("high", _("The highest, as with points")),
        ],
        widget=forms.RadioSelect,
    )
    separator = forms.ChoiceField(
        label=_("Between the names of a whole ranking"),
        choices=[(_encoded(mark), label) for mark, label in SEPARATORS.items()],
    )
    numbered = forms.BooleanField(
        label=_("Each name has its rank beside it, as in “2: Ann”"), required=False
    )
    equal = PlainTextField(
        label=_("Marks between names that share a rank"),
        help_text=_("Such as = in “Ann=Bo”. Put a space between several marks."),
        required=False,
    )
    first_ballot = forms.IntegerField(label=_("Row of the first ballot"), min_value=1)
    leave_out = forms.RegexField(
        r"^([0-9]{1,9}([ ,;]+|$))*$",
        label=_("Rows that are no ballots"),
        help_text=_("Their numbers, such as 12, 40."),
        error_messages={"invalid": _("Give the rows' numbers, with commas between them.")},
        required=False,
        strip=True,
    )

    def __init__(self, data: Any, *, table: dict[str, Any]) -> None:
        self.table, self.layout = table, table["layout"]
        initial = self.layout | {
            "unranked": "\n".join(self.layout["unranked"]),
            "separator": _encoded(self.layout.get("separator", ";")),
            "equal": " ".join(self.layout.get("equal", ())),
            "leave_out": ", ".join(sorted(self.layout.get("leave_out", ()), key=int)),
        }
        super().__init__(data, initial=initial)
        for number, column in enumerate(table["columns"], 1):
            self._add_column(number, column, self.layout["columns"].get(str(number), {}))

    def _add_column(self, number: int, column: dict[str, Any], use: dict[str, Any]) -> None:
        roles = list(ROLES.items())
        after = list(ROLES).index(Role.CONDITION) + 1
        ticked = [value or EMPTY for value in use.get("count_only") or use.get("leave_out", ())]
        fields = {
            "role": forms.ChoiceField(
                label=column["heading"] or _("Column %(number)d") % {"number": number},
                help_text=" · ".join(column["values"][:3]),
                choices=[*roles[:after], (COUNT_ONLY, _("Says which rows count")), *roles[after:]],
                initial=COUNT_ONLY if "count_only" in use else use.get("role"),
            ),
            "rank": forms.IntegerField(
                label=_("Which rank?"), min_value=1, initial=use.get("rank"), required=False
            ),
            "name": PlainTextField(
                label=_("The candidate’s name"),
                max_length=MAX_NAME_LENGTH,
                initial=use.get("name") or column["heading"][:MAX_NAME_LENGTH],
                required=False,
            ),
            "withdrawn": forms.BooleanField(
                label=_("Has withdrawn"), initial=use.get("withdrawn"), required=False
            ),
            "values": forms.MultipleChoiceField(
                label=_("Where the cell is"),
                choices=[(v, v) for v in dict.fromkeys([*ticked, EMPTY, *column["values"]])],
                widget=forms.CheckboxSelectMultiple,
                initial=ticked,
                required=False,
            ),
        }
        self.fields |= {f"{name}_{number}": field for name, field in fields.items()}

    def columns(self) -> Iterator[dict[str, forms.BoundField]]:
        for number in range(1, len(self.table["columns"]) + 1):
            names = "role", "rank", "name", "withdrawn", "values"
            yield {name: self[f"{name}_{number}"] for name in names}

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        uses = {str(n): self._use(n) for n in range(1, len(self.table["columns"]) + 1)}
        kinds = [k for k in Kind if NEEDED[k] & {use["role"] for use in uses.values()}]
        if len(kinds) != 1:
            raise forms.ValidationError(
                _(
                    "Say which columns hold the ballots, in one way: as ranks, as candidates, as a "
                    "whole ranking, or as a row per choice."
                )
            )
        if self.errors:
            return data
        kind, before = kinds[0], self.layout.get("leave_out", {})
        rows = [str(int(row)) for row in re.findall("[0-9]+", data["leave_out"])]
        layout = self.layout | {
            "kind": kind,
            "columns": uses,
            "first_ballot": data["first_ballot"],
            "best": "low" if kind is Kind.RANKS else data["best"],
            "unranked": [word.strip() for word in data["unranked"].splitlines() if word.strip()],
            "separator": bytes.fromhex(data["separator"]).decode() if kind is Kind.CELL else "",
            "numbered": data["numbered"] and kind is Kind.CELL,
            "equal": data["equal"].split(),
            "leave_out": {row: before.get(row, "") for row in rows if row != "0"},
            "unanswered": [],
        }
        try:
            from_data(layout).check()
        except BallotFileError as error:
            raise forms.ValidationError(error.cause) from None
        self.layout = layout
        return data

    def _use(self, number: int) -> dict[str, Any]:
        def said(name: str) -> Any:
            value = self.cleaned_data.get(f"{name}_{number}")
            if not value and name != "withdrawn":
                self.add_error(f"{name}_{number}", _("Fill this in, or choose “Not read”."))
            return value

        role = said("role")
        use = {"role": role, "heading": self.table["columns"][number - 1]["heading"]}
        if role == Role.RANK:
            return use | {"rank": said("rank")}
        if role == Role.CANDIDATE:
            return use | {"name": said("name"), "withdrawn": said("withdrawn")}
        if role in (Role.CONDITION, COUNT_ONLY):
            values = ["" if value == EMPTY else value for value in said("values")]
            key = "count_only" if role == COUNT_ONLY else "leave_out"
            return use | {"role": Role.CONDITION, key: values}
        return use
