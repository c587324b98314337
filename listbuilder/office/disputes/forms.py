from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.office.disputes.models import Proposal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.forms import MAX_YEARS_AHEAD, ReasonForm, TextBlockField
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.standing import Standing

WHO_READS_THE_REASON = {
    Proposal.Act.STRIKE.value: _("The member is told it. It also goes into the log."),
    Proposal.Act.ANNUL.value: _("It is shown with the list, to the public too. Name no voter."),
}


class ProposalForm(ReasonForm):
    def __init__(self, data: Any, *, act: str) -> None:
        super().__init__(data)
        if act in WHO_READS_THE_REASON:
            self.fields["reason"].help_text = WHO_READS_THE_REASON[act]


class StandingForm(forms.Form):
    standing = forms.ChoiceField(
        label=_("The list is"),
        choices=[
            (Standing.PROVISIONAL.value, _("Provisional until a date")),
            (Standing.UNDER_APPEAL.value, _("Under appeal")),
            (Standing.UPHELD.value, _("Upheld")),
        ],
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose a standing.")},
    )
    until = forms.DateField(
        label=_("Last day on which it is provisional"),
        help_text=_("Only for a provisional list. After that day it stops being so by itself."),
        required=False,
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )
    note = TextBlockField(
        label=_("Note (optional)"),
        help_text=_("It is shown with the list, to the public too. Name no voter."),
        max_length=500,
        required=False,
        rows=3,
    )

    def clean_until(self) -> Any:
        until = self.cleaned_data["until"]
        if until and until.year > timezone.now().year + MAX_YEARS_AHEAD:
            raise forms.ValidationError(gettext("Check the year, which is far from this one."))
        return until


class RerunForm(forms.Form):
    def __init__(self, data: Any, *, election: Election, officer: User) -> None:
        super().__init__(data)
        own = Election.objects.filter(roles__user=officer, roles__kind=OFFICER)
        self.later = own.filter(created_at__gt=election.created_at).order_by("-created_at")
        self.fields["rerun"] = forms.ModelChoiceField(
            self.later,
            label=gettext("The election that replaces this one"),
            error_messages={"required": gettext("Choose an election.")},
        )
