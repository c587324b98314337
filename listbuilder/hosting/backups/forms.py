from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.hosting.backups.services.resuming import deadline_has_passed
from listbuilder.office.officers.forms.dates import LocalTimesForm
from listbuilder.setup.elections.models import Election


class ResumingForm(LocalTimesForm):
    tell_the_roll = forms.BooleanField(
        label=_("Tell everybody on the roll that later votes must be cast again"),
        help_text=_(
            "Each gets an e-mail with a new link, which also says whether their ballot is in the "
            "box. Leave this out only if the server was stopped before the backup was made."
        ),
        required=False,
        initial=True,
    )

    def __init__(self, data: Any = None, *, election: Election) -> None:
        super().__init__(data)
        self.zone = ZoneInfo(election.time_zone)
        if election.in_hall:
            del self.fields["tell_the_roll"]
        self.add_moment(
            "closes",
            date_label=gettext("New closing date"),
            time_label=gettext("New closing time"),
            required=deadline_has_passed(election),
        )

    def clean(self) -> dict[str, Any]:
        return {
            "closes_at": self.read_moment("closes", self.zone),
            "tell_the_roll": self.cleaned_data.get("tell_the_roll", False),
        }
