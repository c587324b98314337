from collections import Counter
from typing import Any

from django import forms
from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.party.members.addresses import bare_address
from listbuilder.party.members.files.reading import tidy
from listbuilder.party.members.models import Member, Register
from listbuilder.party.members.search import fold
from listbuilder.setup.rolls.models import Selection


class AddressField(forms.CharField):
    widget = forms.EmailInput
    default_error_messages = {"required": _("Enter an e-mail address.")}

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        if text and not bare_address(text):
            raise forms.ValidationError(gettext("Enter one e-mail address, like name@example.org."))
        return bare_address(text)


def reason_field() -> forms.CharField:
    return forms.CharField(
        label=_("Reason"),
        help_text=_("It goes into the election’s log, which the auditors read."),
        max_length=500,
        error_messages={"required": _("Give a reason.")},
    )


class ValuesField(forms.MultipleChoiceField):
    """A column's values to tick. “north” and “North” are one, in the commoner spelling."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, label: str, counts: dict[str, int], chosen: list[str]) -> None:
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


class SelectionForm(forms.Form):
    """Offers what the imported members have: regions, joining dates and other groupings."""

    def __init__(self, data: Any, *, register: Register, selection: Selection) -> None:
        super().__init__(data)
        if register.regions or selection.regions:
            self.fields["regions"] = ValuesField(
                gettext("Region"), register.regions, selection.regions
            )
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

    def selection(self) -> Selection:
        def ticked(name: str) -> list[str]:
            return [value[1:] for value in self.cleaned_data.get(name, [])]

        columns = {heading: ticked(name) for name, heading in self.columns.items() if ticked(name)}
        return Selection(ticked("regions"), self.cleaned_data.get("joined_by"), columns)


class AdditionForm(forms.Form):
    number = forms.CharField(
        label=_("Member number"),
        max_length=64,
        error_messages={"required": _("Enter the member’s number.")},
    )
    name = forms.CharField(
        label=_("Name"),
        help_text=_("Leave it empty to take the name and address from the imported members."),
        max_length=200,
        required=False,
    )
    email = AddressField(label=_("E-mail address"), required=False)
    reason = reason_field()

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return
        data["number"], data["name"] = tidy(data["number"]), tidy(data["name"])
        if not data["number"]:
            self.add_error("number", self.fields["number"].error_messages["required"])
        elif not data["name"]:
            if member := Member.objects.current().filter(number=data["number"]).first():
                data["name"], data["email"] = member.name, data["email"] or member.email
            else:
                self.add_error("name", gettext("No imported member has this number. Enter a name."))


class CorrectionForm(forms.Form):
    email = AddressField(
        label=_("New e-mail address"),
        help_text=_("Leave it empty if the old one is wrong and you know no other."),
        required=False,
    )
    reason = reason_field()


class RevocationForm(forms.Form):
    reason = reason_field()


class TestMailForm(forms.Form):
    to = AddressField(label=_("Send a test mail to"))


class FreshLinkForm(forms.Form):
    email = AddressField(
        label=_("Your e-mail address"),
        help_text=_("The one that the party has for you."),
        widget=forms.EmailInput({"autocomplete": "email"}),
    )
