"""The forms that only a selection has. Its shared settings use those of a single election."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.form_pages import PlainTextField, set_choices
from listbuilder.office.selections.creating import MAX_NAME_LENGTH, MAX_TITLE_LENGTH, columns_of
from listbuilder.office.selections.people import Group, where
from listbuilder.office.selections.shared import Values
from listbuilder.party.members.models import Register
from listbuilder.setup.balance.forms import NameField
from listbuilder.setup.candidates.forms import pasted_names
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.forms import NewElectionForm, RulesForm, TextBlockField
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.conditions import column_name


def _title_field() -> PlainTextField:
    return PlainTextField(
        label=_("Title"),
        help_text=_("Such as “Parliament 2027”. Each list’s title is this and its name."),
        max_length=MAX_TITLE_LENGTH,
        error_messages={"required": _("Enter a title.")},
    )


class ListsForm(forms.Form):
    for_everybody = TextBlockField(
        label=_("Lists on which everybody votes (optional)"),
        help_text=_("One name on each line, such as “National”."),
        max_length=2000,
        required=False,
        rows=2,
    )

    def clean_for_everybody(self) -> list[str]:
        names = pasted_names(self.cleaned_data["for_everybody"])
        if any(len(name) > MAX_NAME_LENGTH for name in names):
            limit = gettext("A name may have %(n)d characters.")
            raise forms.ValidationError(limit % {"n": MAX_NAME_LENGTH})
        return names


class NewSelectionForm(ListsForm, NewElectionForm):
    title = _title_field()
    column = forms.ChoiceField(
        label=_("Make a list for each value of this column"),
        help_text=_("Each member votes on the list for their own value."),
        widget=forms.RadioSelect,
        required=False,
    )

    field_order = ["title", "description", "column", "for_everybody"]

    def __init__(self, data: Any, *, register: Register) -> None:
        super().__init__(data)
        self.columns = columns_of(register)
        members = register.members.filter(lapsed=False).count()
        choices = [(name, self._label(name, members)) for name in self.columns]
        set_choices(
            self, "column", [*choices, ("", gettext("None: everybody votes on every list"))]
        )
        self.initial["column"] = next(iter(self.columns), "")

    def _label(self, column: str, members: int) -> str:
        counts = self.columns[column]
        label = gettext("%(column)s, with these lists (%(count)d): %(values)s.") % {
            "column": column_name(column),
            "count": len(counts),
            "values": Truncator("; ".join(counts)).chars(400),
        }
        if without := members - sum(counts.values()):
            label += " " + gettext("Members with no value: %s.") % intcomma(without)
        return label

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        values = list(self.columns.get(data.get("column", ""), []))
        if not self.errors and len(values) + len(data["for_everybody"]) < 2:
            problem = gettext("A selection has two lists or more. For one, choose “New vote”.")
            raise forms.ValidationError(problem)
        return data | {"values": values}


class MoreListsForm(ListsForm):
    values = forms.MultipleChoiceField(widget=forms.CheckboxSelectMultiple, required=False)

    field_order = ["values"]

    def __init__(self, data: Any, *, column: str, counts: Mapping[str, int]) -> None:
        super().__init__(data)
        label = gettext("Values of “%(column)s” that have no list")
        self.fields["values"].label = label % {"column": column_name(column)}
        set_choices(self, "values", [(v, f"{v} ({intcomma(n)})") for v, n in counts.items()])
        if not counts:
            del self.fields["values"]

    def clean(self) -> dict[str, Any]:
        data = {"values": [], **self.cleaned_data}
        if not self.errors and not any(data.values()):
            raise forms.ValidationError(gettext("Tick a value, or enter a name."))
        return data


class SharedRulesForm(RulesForm):
    title = _title_field()

    def __init__(self, data: Any, *, values: Values) -> None:
        super().__init__(data, election=Election(**values))


def _candidate_choices(candidates: Sequence[Candidate]) -> list[tuple[str, list[tuple[int, str]]]]:
    lists: dict[str, list[tuple[int, str]]] = {}
    for candidate in candidates:
        lists.setdefault(candidate.election.list_name, []).append((candidate.pk, candidate.name))
    return list(lists.items())


class SharedTagForm(forms.Form):
    name = NameField(label=_("Name of the tag"), max_length=60)
    public = forms.BooleanField(
        label=_("Make this tag public"),
        help_text=_(
            "Anybody may then learn who holds it. Otherwise only officers and auditors do."
        ),
        required=False,
    )
    holders = forms.TypedMultipleChoiceField(
        label=_("Who holds it?"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(
        self, data: Any, *, initial: dict[str, Any], candidates: Sequence[Candidate]
    ) -> None:
        super().__init__(data, initial=initial)
        set_choices(self, "holders", _candidate_choices(candidates))
        self.fields["name"].disabled = bool(initial["name"])
        if not candidates:
            del self.fields["holders"]


class PersonsForm(forms.Form):
    """A question for each group, and a pair of candidates whose names differ."""

    def __init__(
        self, data: Any, *, groups: Sequence[Group], candidates: Sequence[Candidate]
    ) -> None:
        super().__init__(data)
        self.groups = groups
        for group in groups:
            self.fields[group.key] = forms.ChoiceField(
                label=str(group),
                choices=[("one", gettext("One person")), ("several", gettext("Different people"))],
                initial={True: "one", False: "several", None: ""}[group.is_one],
                widget=forms.RadioSelect,
                required=False,
                disabled=group.is_fixed,
            )
        for name, label in ("first", gettext("This candidate")), ("second", gettext("Is this one")):
            self.fields[name] = forms.TypedChoiceField(
                label=label,
                choices=[("", ""), *((each.pk, where(each)) for each in candidates)],
                coerce=int,
                required=False,
            )

    def group_fields(self) -> list[forms.BoundField]:
        return [self[group.key] for group in self.groups]

    def answers(self) -> list[tuple[list[int], bool]]:
        """The candidates' ids and whether they are one person, for each answer that is new."""
        found = [
            ([candidate.pk for candidate in group.candidates], answer == "one")
            for group in self.groups
            if (answer := self.cleaned_data[group.key]) not in ("", self[group.key].initial)
        ]
        pair = [pk for name in ("first", "second") if (pk := self.cleaned_data[name])]
        return [*found, (pair, True)] if pair else found
