from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.form_pages import PlainTextField, refusal_shown_on
from listbuilder.party.members.addresses import bare_address
from listbuilder.party.members.files.reading import tidy
from listbuilder.party.members.identity import fold
from listbuilder.party.members.models import Register
from listbuilder.setup.elections.forms import reason_field
from listbuilder.setup.rolls.models import Eligibility
from listbuilder.setup.rolls.services.changes import Question


class AddressField(forms.CharField):
    widget = forms.EmailInput
    default_error_messages = {"required": _("Enter an e-mail address.")}

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        if text and not bare_address(text):
            raise forms.ValidationError(gettext("Enter one e-mail address, like name@example.org."))
        return bare_address(text)


class ValuesField(forms.MultipleChoiceField):
    """A column's values to tick. “north” and “North” are one, in the commoner spelling."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, label: Any, counts: dict[str, int], chosen: list[str]) -> None:
        self.spellings: dict[str, str] = {}
        totals: Counter[str] = Counter()
        for value in sorted({*counts, *chosen}, key=lambda v: (-counts.get(v, 0), v)):
            totals[self.spellings.setdefault(value.casefold(), value)] += counts.get(value, 0)
        super().__init__(
            label=label,
            required=False,
            # The "=" lets an empty cell be a choice like any other.
            choices=[
                (f"={value}", f"{value or gettext('(empty)')} ({intcomma(totals[value])})")
                for value in sorted(totals, key=lambda value: (not value, fold(value)))
            ],
            initial=self.to_python([f"={value}" for value in chosen]),
        )

    def to_python(self, value: Any) -> list[str]:
        ticked = (each[1:] for each in super().to_python(value) or [])
        return list(dict.fromkeys(f"={self.spellings.get(v.casefold(), v)}" for v in ticked))


class EligibilityForm(forms.Form):
    """Offers what the imported members have: regions, joining dates and other groupings."""

    def __init__(self, data: Any, *, register: Register, selection: Eligibility) -> None:
        super().__init__(data)
        self.selects_by_column = bool(selection.columns)
        if register.regions or selection.regions:
            self.fields["regions"] = ValuesField(_("Region"), register.regions, selection.regions)
        if register.has_joining_dates or selection.joined_by:
            self.fields["joined_by"] = forms.DateField(
                label=_("Joined on or before"),
                help_text=_("With a date here, members who have no joining date are left out."),
                required=False,
                initial=selection.joined_by,
                input_formats=["%Y-%m-%d"],
                widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
            )
        # Named by its heading, a field means the same column even after another import.
        self.columns = {
            f"column-{heading.encode().hex()}": heading
            for heading in sorted({*register.groups, *selection.columns})
        }
        for name, heading in self.columns.items():
            chosen = selection.columns.get(heading, [])
            self.fields[name] = ValuesField(heading, register.groups.get(heading, {}), chosen)

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.columns]

    def column_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in self.columns]

    def selection(self) -> Eligibility:
        def ticked(name: str) -> list[str]:
            return [value[1:] for value in self.cleaned_data.get(name, [])]

        columns = {heading: ticked(name) for name, heading in self.columns.items() if ticked(name)}
        return Eligibility(ticked("regions"), self.cleaned_data.get("joined_by"), columns)


class ChangeForm(forms.Form):
    """A change to a frozen roll. Its page includes question.html, which sends `confirmed`."""

    question: Question | None = None

    confirmed = forms.CharField(required=False)
    reason = reason_field()

    @contextmanager
    def asking(self) -> Iterator[None]:
        """A service's question or refusal is shown with the form."""
        with refusal_shown_on(self):
            try:
                yield
            except Question as question:
                self.question = question


class AdditionForm(ChangeForm):
    number = forms.CharField(
        label=_("Member number"),
        max_length=64,
        error_messages={"required": _("Enter the member’s number.")},
    )
    name = PlainTextField(
        label=_("Name"),
        help_text=_("For an imported member you can leave the name and the address empty."),
        max_length=200,
        required=False,
    )
    email = AddressField(label=_("E-mail address"), required=False)

    def clean_number(self) -> str:
        if number := tidy(self.cleaned_data["number"]):
            return number
        raise forms.ValidationError(self.fields["number"].error_messages["required"])

    def clean_name(self) -> str:
        return tidy(self.cleaned_data["name"])


class CorrectionForm(ChangeForm):
    email = AddressField(
        label=_("New e-mail address"),
        help_text=_("Leave it empty if the old one is wrong and you know no other."),
        required=False,
    )


class TestMailForm(forms.Form):
    to = AddressField(label=_("Send a test mail to"))


class FreshLinkForm(forms.Form):
    email = AddressField(
        label=_("Your e-mail address"),
        help_text=_("The one that the party has for you."),
        widget=forms.EmailInput({"autocomplete": "email"}),
    )
