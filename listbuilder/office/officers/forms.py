"""Forms for inviting somebody, for joining, and for copying an election."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.form_pages import PlainTextField, set_choices
from listbuilder.party.accounts.forms import FirstPasswordForm
from listbuilder.party.members.models import Register
from listbuilder.setup.elections.forms import TitleForm
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.elections.services import roles_on_offer
from listbuilder.setup.rolls.forms import EligibilityForm
from listbuilder.setup.rolls.models import Eligibility, Roll
from listbuilder.setup.rolls.services.drawing import latest_roll


class InvitationForm(forms.Form):
    email = forms.EmailField(
        label=_("E-mail address"),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "off"}),
        error_messages={"required": _("Enter an e-mail address.")},
    )
    kind = forms.TypedChoiceField(
        label=_("Role"),
        coerce=Role.Kind,
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose a role.")},
    )

    def __init__(self, data: Any = None, *, election: Election, national: bool = False) -> None:
        super().__init__(data)
        kinds = roles_on_offer(election)
        if election.is_joint and not national:  # The one key has the same trustees in all lists.
            kinds = [kind for kind in kinds if kind != Role.Kind.TRUSTEE]
        set_choices(self, "kind", [(kind.value, kind.label) for kind in kinds])


class NewAccountForm(FirstPasswordForm):
    name = PlainTextField(
        label=_("Your name"),
        help_text=_("It stands in the election’s log beside what you do."),
        max_length=200,
        widget=forms.TextInput({"autocomplete": "name"}),
        error_messages={"required": _("Enter your name.")},
    )

    field_order = ["name"]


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
        self.selection = Eligibility.load(latest.selection) if latest else Eligibility()
        if latest and register:
            choosing = EligibilityForm(None, register=register, selection=self.selection)
            if regions := choosing.fields.get("regions"):
                regions.label = gettext("Regions for a new roll")
                regions.help_text = gettext("With none ticked, it covers every region.")
                self.fields["regions"] = regions

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        same_roll = data.get("roll") == "same"
        regions = [value[1:] for value in data.get("regions", [])]
        regions_field = self.fields.get("regions")
        if same_roll and regions_field and {*data.get("regions", [])} != {*regions_field.initial}:
            self.add_error("roll", gettext("You changed the regions, so choose a new roll."))
        return {
            "title": data.get("title"),
            "candidates": data.get("candidates"),
            "same_roll": same_roll,
            "regions": regions,
            "check_ins": same_roll and data.get("check_ins", False),
        }
