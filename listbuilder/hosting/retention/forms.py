from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.setup.elections.models import Election

MOST_DAYS = 3650
FEWEST_DAYS_BY_THE_CLOCK = 7


class PeriodForm(forms.Form):
    days = forms.IntegerField(
        label=_("Days for which to keep it"),
        help_text=_(
            "They count from the last act in a finished election. "
            "Allow for the time in which the result can be challenged."
        ),
        min_value=0,
        max_value=MOST_DAYS,
        error_messages={"required": _("Enter a number of days.")},
    )
    automatic = forms.BooleanField(
        label=_("Purge automatically"),
        help_text=_("The server then purges once a day, beginning a day after you save this."),
        required=False,
    )

    def clean(self) -> dict[str, Any]:
        days = self.cleaned_data.get("days", MOST_DAYS)
        if self.cleaned_data.get("automatic") and days < FEWEST_DAYS_BY_THE_CLOCK:
            problem = gettext("To purge automatically, enter at least %(days)d days.")
            self.add_error("days", problem % {"days": FEWEST_DAYS_BY_THE_CLOCK})
        return self.cleaned_data


class PurgeForm(forms.Form):
    """The hidden fields say what the preview showed."""

    days = forms.IntegerField(widget=forms.HiddenInput)
    elections = forms.ModelMultipleChoiceField(
        Election.objects.all(), widget=forms.MultipleHiddenInput, required=False
    )
    register = forms.IntegerField(widget=forms.HiddenInput, required=False)
    members_too = forms.BooleanField(
        label=_("Also delete the list of current members"),
        help_text=_("You will have to import it again before the next vote."),
        required=False,
    )
    understood = forms.BooleanField(
        label=_("I understand that this cannot be undone"),
        error_messages={"required": _("Tick the box to confirm that this cannot be undone.")},
    )
