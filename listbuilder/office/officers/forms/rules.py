from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from counting.limits import MAX_CANDIDATES
from listbuilder.setup.elections.fields import TextBlockField, time_zones
from listbuilder.setup.elections.models import Election

# A key has at most 16 shares, and at least one of them is spare.
MAX_THRESHOLD = 15


def advisory_field() -> forms.BooleanField:
    return forms.BooleanField(
        label=_("Label the vote as advisory"),
        help_text=_(
            "For where the law asks for a final vote on paper. The list is then a proposal, "
            "and you can print a ballot paper to confirm it."
        ),
        required=False,
    )


def _last_language() -> str:
    votes = Election.objects.filter(source=Election.Source.VOTE).order_by("-created_at")
    return votes.values_list("language", flat=True).first() or settings.LANGUAGE_CODE


def language_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Language of mails and printed papers"),
        help_text=_("For members who have no language of their own in the file of members."),
        choices=settings.LANGUAGES,
        initial=_last_language,
        required=False,
    )


class TitleForm(forms.Form):
    title = forms.CharField(
        label=_("Title"),
        help_text=_("Members see it in their invitation, such as “City council list 2027”."),
        max_length=200,
        error_messages={"required": _("Enter a title.")},
    )
    description = TextBlockField(
        label=_("Description (optional)"),
        help_text=_("A few words to the voters on what they are deciding."),
        max_length=2000,
        required=False,
        rows=3,
    )

    def clean_title(self) -> str:
        return " ".join(self.cleaned_data["title"].split())


class NewElectionForm(TitleForm):
    language = language_field()
    # A script fills in the device's zone, as a first guess for the dates.
    time_zone = forms.CharField(required=False, widget=forms.HiddenInput({"data-time-zone": ""}))

    def clean_time_zone(self) -> str:
        zone: str = self.cleaned_data["time_zone"]
        return zone if zone in dict(time_zones()) else ""


class RulesForm(TitleForm):
    language = language_field()
    name_order = forms.ChoiceField(
        label=_("Order of the names on the ballot"),
        help_text=_("Names near the top get more votes. Shuffling shares that advantage evenly."),
        choices=Election.NameOrder,
        widget=forms.RadioSelect,
    )
    least_choices = forms.IntegerField(
        label=_("Least number of choices"),
        help_text=_("How many candidates a voter must rank. They may always rank more."),
        min_value=1,
        max_value=MAX_CANDIDATES,
    )
    blank_allowed = forms.BooleanField(
        label=_("Allow a blank ballot"),
        help_text=_("It counts towards turnout, and for no candidate."),
        required=False,
    )
    paper_rule = forms.ChoiceField(
        label=_("Voting by post"), choices=Election.PaperRule, widget=forms.RadioSelect
    )
    key_holder = forms.ChoiceField(
        label=_("Who holds the key to the ballot box?"),
        choices=[
            (
                Election.KeyHolder.SERVER,
                _("The server. This is quickest, but whoever runs the server could read ballots."),
            ),
            (
                Election.KeyHolder.TRUSTEES,
                _("Three or more trustees, with a share each. Choose this for a contested list."),
            ),
        ],
        widget=forms.RadioSelect,
    )
    threshold = forms.IntegerField(
        label=_("Trustees needed to open the box"),
        help_text=_(
            "Only if trustees hold the key. Invite at least one more, in case a share is lost."
        ),
        min_value=2,
        max_value=MAX_THRESHOLD,
    )
    guard = forms.BooleanField(
        label=_("Use the guard"),
        help_text=_(
            "In rare cases the count gives a group of voters fewer top places than its size "
            "deserves. The guard then mends the list. Without it, the list stands as counted "
            "and its certificate reports the shortfall."
        ),
        required=False,
    )
    public_ballots = forms.BooleanField(
        label=_("Publish the anonymous ballots and every round"),
        help_text=_(
            "Anybody can then repeat the count. But a voter who is under pressure could be "
            "recognised by a ranking that was dictated to them. Auditors always see everything."
        ),
        required=False,
    )
    one_officer_certifies = forms.BooleanField(
        label=_("One officer may certify the list alone"),
        help_text=_("Otherwise a second officer must sign it too."),
        required=False,
    )
    in_hall = forms.BooleanField(
        label=_("Vote in a conference hall"),
        help_text=_(
            "Only delegates who are checked in at a desk may vote. Each gets a printed slip, "
            "and nobody is mailed a link."
        ),
        required=False,
    )
    advisory = advisory_field()

    def __init__(self, data: Any = None, *, election: Election) -> None:
        self.election = election
        super().__init__(data, initial=self.stored())

    def stored(self) -> dict[str, object]:
        return {name: getattr(self.election, name) for name in self.base_fields}
