from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.party.members.models import Register
from listbuilder.setup.candidates.forms import pasted_names
from listbuilder.setup.elections.forms import NewElectionForm, reason_field
from listbuilder.setup.elections.rules import rule_field
from listbuilder.setup.rolls.forms import EligibilityForm
from listbuilder.setup.rolls.models import Eligibility

MOST_MINUTES = 24 * 60


class HallVoteForm(EligibilityForm, NewElectionForm):
    description = None  # type: ignore[assignment]
    names = forms.CharField(
        label=_("Candidates"),
        help_text=_("Type or paste one name on each line. You can add more until voting opens."),
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
        required=False,
    )
    advisory = rule_field("advisory")

    def __init__(self, data: Any, *, register: Register) -> None:
        super().__init__(data, register=register, selection=Eligibility())
        self.fields["title"].help_text = gettext(
            "It stands on the slips, the ballot and the screen."
        )

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in super().main_fields() if field.name not in self.base_fields]

    def clean_names(self) -> list[str]:
        return pasted_names(self.cleaned_data["names"])


class SeenForm(forms.Form):
    seen = forms.IntegerField(min_value=0, widget=forms.HiddenInput)


class SlipForm(SeenForm):
    reason = reason_field()


class RevealForm(forms.Form):
    number = forms.IntegerField()
    shown = forms.IntegerField(min_value=0)
    from_last = forms.BooleanField(required=False)


class MinutesForm(forms.Form):
    minutes = forms.IntegerField(
        label=_("Minutes from now until voting closes"),
        min_value=1,
        max_value=MOST_MINUTES,
        error_messages={"required": _("Enter a number of minutes.")},
    )
