from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from listbuilder.party.accounts.forms import FirstPasswordForm
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.elections.services.inviting import roles_on_offer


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

    def __init__(self, data: Any = None, *, election: Election) -> None:
        super().__init__(data)
        choices = [(kind.value, kind.label) for kind in roles_on_offer(election)]
        self.fields["kind"].choices = choices  # type: ignore[attr-defined]


class NewAccountForm(FirstPasswordForm):
    name = forms.CharField(
        label=_("Your name"),
        help_text=_("It stands in the election’s log beside what you do."),
        max_length=200,
        widget=forms.TextInput({"autocomplete": "name"}),
        error_messages={"required": _("Enter your name.")},
    )

    field_order = ["name"]
