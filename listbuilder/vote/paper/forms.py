import base64
import binascii
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting import AmbiguousFileError, BallotFileError, CountingError
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import PlainTextField
from listbuilder.vote.paper import addresses
from listbuilder.vote.paper.ballot_paper import MOST_BYTES, BallotPaper, Ranking, read_batch

LARGEST_BATCH = 200
AS_TYPED = {"autocomplete": "off", "spellcheck": "false"}


class FocusedForm(forms.Form):
    """Its first field takes the keyboard. An error summary comes first, and so takes it instead."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        next(iter(self.fields.values())).widget.attrs |= {**AS_TYPED, "autofocus": True}


class LettersForm(forms.Form):
    layout = forms.CharField(
        label=_("Address, below the member’s name"),
        required=False,
        max_length=1000,
        widget=forms.Textarea({"rows": 4}),
    )
    member = forms.CharField(
        label=_("Only for this member number (optional)"),
        help_text=_(
            "For a letter that was lost, a member who was added late, or one whose e-mail "
            "does not arrive. A member who has an e-mail address is told of the letter."
        ),
        required=False,
        max_length=64,
    )

    def __init__(self, data: Any, *, headings: Sequence[str], member: str) -> None:
        super().__init__(data, initial={"layout": addresses.guess_layout(headings)})
        self.fields["member"].initial = member
        self.headings = headings
        self.fields["layout"].help_text = (
            gettext("Put columns of the members’ file in braces. These are listed below.")
            if headings
            else gettext("The members’ file had no columns that could hold an address.")
        )

    def clean_layout(self) -> str:
        layout: str = self.cleaned_data["layout"]
        for column in addresses.used_columns(layout):
            if column not in self.headings:
                message = gettext("The members’ file has no column “%(column)s”.")
                raise ValidationError(message, params={"column": column})
        return layout


class CheckOffForm(FocusedForm):
    member = forms.CharField(label=_("Member number or name"), max_length=200)


class OpeningForm(forms.Form):
    counted = forms.IntegerField(
        label=_("How many envelopes are left to open?"),
        help_text=_("Count them by hand, without those that you have set aside."),
        min_value=0,
    )


class EmptyForm(forms.Form):
    empty = forms.IntegerField(label=_("Envelopes that held no paper, or several"), min_value=0)


class BatchForm(FocusedForm):
    size = forms.IntegerField(
        label=_("How many papers are in it?"),
        help_text=_("About 25 is handy."),
        min_value=1,
        max_value=LARGEST_BATCH,
    )


class ReasonForm(forms.Form):
    reason = PlainTextField(label=_("Reason"), help_text=_("It goes in the log."), max_length=500)


class PaperForm(FocusedForm):
    marks = forms.CharField(label=_("What the paper says"), max_length=3000)

    def __init__(self, data: Any, *, ballot_paper: BallotPaper, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.ballot_paper = ballot_paper

    def clean_marks(self) -> Ranking | None:
        try:
            return self.ballot_paper.read(self.cleaned_data["marks"])
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from None


class DecisionForm(PaperForm):
    reason = PlainTextField(
        label=_("Reason"),
        help_text=_(
            "Give one unless you choose between two clear typings. It stays in the log, so do "
            "not write down the ranking."
        ),
        required=False,
        max_length=500,
    )

    def __init__(self, data: Any, *, ballot_paper: BallotPaper, **kwargs: Any) -> None:
        super().__init__(data, ballot_paper=ballot_paper, **kwargs)
        self.rejecting = self.is_bound and "reject" in self.data
        self.fields["marks"].required = not self.rejecting

    def clean_marks(self) -> Ranking | None:
        if self.rejecting:
            return None
        if (ranking := super().clean_marks()) is None:
            raise ValidationError(gettext("Type what the paper counts as, or reject it."))
        return ranking


class UploadForm(forms.Form):
    """While a question about the file is open, the page carries it, and the server stores none."""

    file = forms.FileField(
        label=_("Ballot file"),
        help_text=_("A spreadsheet, CSV, BLT, PrefLib or ABIF file of up to 1 MB."),
        required=False,
    )
    answer = forms.CharField(required=False, widget=forms.HiddenInput)
    answered = forms.CharField(required=False, widget=forms.HiddenInput)
    name = forms.CharField(required=False, widget=forms.HiddenInput)
    carried = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, ballot_paper: BallotPaper) -> None:
        super().__init__(*args)
        self.ballot_paper = ballot_paper
        self.question: AmbiguousFileError | None = None

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        name, content = self._file()
        answers = [*data["answered"].splitlines(), *data["answer"].splitlines()]
        try:
            papers, notes = read_batch(content, answers, self.ballot_paper)
        except AmbiguousFileError as question:
            self.question = question
            carried = base64.urlsafe_b64encode(content).decode()
            return {"name": name, "carried": carried, "answered": "\n".join(answers)}
        except BallotFileError as error:  # A batch has no layout, so that advice is left out.
            raise ValidationError({"file": error.placed()}) from None
        except (CountingError, Refusal) as error:
            raise ValidationError({"file": str(error)}) from None
        return {"name": name, "papers": papers, "notes": notes}

    def _file(self) -> tuple[str, bytes]:
        if file := self.cleaned_data["file"]:
            name, content = file.name, file.read(MOST_BYTES + 1)
        else:
            try:
                name = self.cleaned_data["name"]
                content = base64.urlsafe_b64decode(self.cleaned_data["carried"].encode())
            except binascii.Error:
                name, content = "", b""
        if not name or not content:
            raise ValidationError({"file": gettext("Choose a file.")})
        if len(content) > MOST_BYTES:
            raise ValidationError({"file": gettext("The file is larger than 1 MB. Split it.")})
        return name, content
