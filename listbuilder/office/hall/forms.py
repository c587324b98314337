from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.office.officers.forms.rules import NewElectionForm, TitleForm, advisory_field
from listbuilder.party.members.models import Register
from listbuilder.setup.candidates.names import pasted_names
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import SelectionForm, reason_field
from listbuilder.setup.rolls.models import Roll, Selection
from listbuilder.setup.rolls.services.drawing import latest_roll

MOST_MINUTES = 24 * 60


class HallVoteForm(SelectionForm, NewElectionForm):
    description = None  # type: ignore[assignment]
    names = forms.CharField(
        label=_("Candidates"),
        help_text=_("Type or paste one name on each line. You can add more until voting opens."),
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
        required=False,
    )
    advisory = advisory_field()

    def __init__(self, data: Any, *, register: Register) -> None:
        super().__init__(data, register=register, selection=Selection())
        self.fields["title"].help_text = gettext(
            "It stands on the slips, the ballot and the screen."
        )

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in super().main_fields() if field.name not in self.base_fields]

    def clean_names(self) -> list[str]:
        return pasted_names(self.cleaned_data["names"])


class CopyForm(TitleForm):
    """Asks only what this election gives a choice about."""

    description = None  # type: ignore[assignment]
    candidates = forms.BooleanField(
        label=_("Keep the candidates"),
        help_text=_("With their statements, photos, tags and fixed places, unless they withdrew."),
        initial=True,
        required=False,
    )
    roll = forms.ChoiceField(
        label=_("Who may vote"),
        choices=[
            ("same", _("The same roll, for a re-ballot. It is frozen at once.")),
            ("new", _("A new roll, drawn from today’s members by the same conditions")),
        ],
        initial="same",
        widget=forms.RadioSelect,
    )
    check_ins = forms.BooleanField(
        label=_("Keep the check-ins"),
        help_text=_("Only with the same roll. Everybody still needs a new slip."),
        initial=True,
        required=False,
    )

    def __init__(self, data: Any, *, election: Election) -> None:
        title = gettext("%(title)s (copy)") % {"title": election.title[:180]}
        super().__init__(data, initial={"title": title})
        roll, latest, register = Roll.of(election), latest_roll(election), Register.current()
        if election.purged_at or not (roll and roll.frozen_at):
            del self.fields["roll"]
        if not (election.in_hall and "roll" in self.fields):
            del self.fields["check_ins"]
        self.selection = Selection.load(latest.selection) if latest else Selection()
        if latest and register:
            choosing = SelectionForm(None, register=register, selection=self.selection)
            if regions := choosing.fields.get("regions"):
                regions.label = gettext("Regions for a new roll")
                regions.help_text = gettext("With none ticked, it covers every region.")
                self.fields["regions"] = regions

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        same_roll = data.get("roll") == "same"
        regions = [value[1:] for value in data.get("regions", [])]
        if same_roll and "regions" in data and set(regions) != set(self.selection.regions):
            self.add_error("roll", gettext("You changed the regions, so choose a new roll."))
        return {
            "title": data.get("title"),
            "candidates": data.get("candidates"),
            "same_roll": same_roll,
            "regions": regions,
            "check_ins": same_roll and data.get("check_ins", False),
        }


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
