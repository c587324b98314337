"""Forms for the officers' own words, planned reminders and bounces."""

from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import PlainTextField
from listbuilder.setup.elections.forms import LocalTimesForm, TextBlockField
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.bounce_files import Bounces, read_bounces

AS_TYPED = _("Plain text, sent to every member as you type it. An empty line starts a paragraph.")


class TextsForm(forms.Form):
    contact = PlainTextField(
        label=_("Contact for members (optional)"),
        help_text=_(
            "Such as “vote@example.org, 020 7946 0000”. It stands on every member’s page, mail, "
            "letter and slip, and the public can read it."
        ),
        max_length=200,
        required=False,
    )
    invitation_text = TextBlockField(
        label=_("Your paragraph in the invitation (optional)"),
        help_text=AS_TYPED,
        max_length=2000,
        required=False,
        rows=5,
    )
    reminder_text = TextBlockField(
        label=_("Your paragraph in reminders (optional)"), max_length=2000, required=False, rows=5
    )

    def clean_contact(self) -> str:
        return " ".join(self.cleaned_data["contact"].split())


class NoticeForm(forms.Form):
    subject = PlainTextField(
        label=_("Subject"),
        help_text=_("The election’s title is added to it."),
        max_length=150,
        error_messages={"required": _("Enter a subject.")},
    )
    text = TextBlockField(
        label=_("Message"),
        help_text=AS_TYPED,
        max_length=5000,
        rows=8,
        error_messages={"required": _("Enter a message.")},
    )
    with_booklet = forms.BooleanField(
        label=_("Add a link to the candidates’ booklet"), initial=True, required=False
    )

    def clean_subject(self) -> str:
        return " ".join(self.cleaned_data["subject"].split())


class PlanForm(LocalTimesForm):
    def __init__(self, data: Any, *, election: Election) -> None:
        super().__init__(data)
        self.zone = ZoneInfo(election.time_zone)
        self.add_moment(
            "remind", date_label=gettext("Date"), time_label=gettext("Time"), required=True
        )

    def clean(self) -> dict[str, Any]:
        return {"at": self.read_moment("remind", self.zone)}


class BouncesForm(forms.Form):
    file = forms.FileField(
        label=_("List of bounces"),
        help_text=_(
            "As Amazon SES, Brevo, Mailgun, Postmark or SendGrid exports it, or one address on "
            "each line. CSV, xlsx, ods, text or JSON."
        ),
        error_messages={"required": _("Choose a file.")},
    )
    before_reminders = forms.BooleanField(
        label=_("This list holds only bounces from before the first reminder"),
        help_text=_(
            "Only then does the help desk see them. A reminder that bounces shows that its member "
            "had not voted."
        ),
        required=False,
    )

    def clean_file(self) -> Bounces:
        try:
            return read_bounces(self.cleaned_data["file"].read())
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
