from collections.abc import Callable
from datetime import timedelta
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting.errors import CountingError
from counting.files.text import decode
from listbuilder.core.errors import Refusal
from listbuilder.core.throttle.limits import Limit, TooManyFailures, count_failure
from listbuilder.setup.rolls.credentials import entries_opened, find_credential
from listbuilder.setup.rolls.models import Credential
from listbuilder.vote.voting import sealing

# Browsers must neither remember these fields nor send them to a spelling service.
_SECRET = {"autocomplete": "off", "autocorrect": "off", "spellcheck": "false"}
_CODE = {**_SECRET, "autocapitalize": "characters", "class": "code-input"}

# Far below the size at which Django would write an upload to a temporary file.
LARGEST_SHARE_FILE = 20_000

# A hall of voters shares one address. Only a code that is known to be wrong meets this limit.
WRONG_CODES = Limit("wrong voting codes from one address", 30, timedelta(minutes=5))


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Your code"),
        help_text=_("The 20 letters and digits in your invitation. Dashes may be left out."),
        widget=forms.TextInput(_CODE),
        error_messages={"required": _("Enter the code from your invitation.")},
    )

    def __init__(
        self, data: Any = None, *, address: str = "", election_id: UUID | None = None
    ) -> None:
        super().__init__(data)
        self.address = address
        self.election_id = election_id

    def clean_code(self) -> Credential:
        credential = find_credential(self.cleaned_data["code"])
        if credential is None:
            try:
                count_failure(WRONG_CODES.of(self.address))
            except TooManyFailures as error:
                error.message = gettext(
                    "This code is not valid, and many wrong codes have come from your network. "
                    "A right code still works, so check each character."
                )
                raise
            raise forms.ValidationError(
                gettext("This code is not valid. Check each character, or use a newer invitation.")
            )
        if self.election_id not in (None, credential.entry.election_id) and all(
            entry.election_id != self.election_id for entry in entries_opened(credential)
        ):
            raise forms.ValidationError(gettext("This code is for another election."))
        return credential


class TrackerForm(forms.Form):
    tracker = forms.CharField(
        label=_("Your tracker"),
        help_text=_("The 16 letters and digits on the receipt of your last ballot."),
        widget=forms.TextInput(_CODE),
        error_messages={"required": _("Enter the tracker from your receipt.")},
    )

    def clean_tracker(self) -> str:
        tracker = sealing.read_tracker(self.cleaned_data["tracker"])
        if tracker is None:
            raise forms.ValidationError(
                gettext("That is not a tracker. Check it against your receipt.")
            )
        return tracker


class ShareForm(forms.Form):
    """A share, or the copy of a key, as its file or as its words."""

    file = forms.FileField(label=_("The file"), required=False)
    words = forms.CharField(
        label=_("Or its 33 words"),
        help_text=_("The first four letters of each word are enough."),
        required=False,
        max_length=LARGEST_SHARE_FILE,
        widget=forms.Textarea({**_SECRET, "autocapitalize": "none", "rows": 4}),
    )

    def clean_file(self) -> str:
        file = self.cleaned_data["file"]
        if file is None:
            return ""
        if file.size <= LARGEST_SHARE_FILE:
            try:
                return decode(file.read())[0]
            except CountingError:
                pass
        raise forms.ValidationError(gettext("This is not the small text file that you saved."))

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            self.add_error("file", gettext("Choose the file, or type the words."))

    def give_to(self, service: Callable[..., None], **arguments: object) -> bool:
        """Whether the service took the share. If not, its reason becomes the form's error."""
        if not self.is_valid():
            return False
        field = "file" if self.cleaned_data["file"] else "words"
        try:
            service(text=self.cleaned_data[field], **arguments)
        except Refusal as refusal:
            self.add_error(field, str(refusal))
            return False
        return True
