from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from listbuilder.core.errors import Refusal
from listbuilder.core.pictures import MAX_MEGABYTES
from listbuilder.setup.candidates.names import pasted_names, tidy_name
from listbuilder.setup.candidates.photos import make_portrait
from listbuilder.setup.candidates.services.entering import MAX_NAME_LENGTH, MAX_STATEMENT_LENGTH
from listbuilder.setup.elections.fields import TextBlockField


class NamesForm(forms.Form):
    names = forms.CharField(
        label=_("Names"),
        help_text=_("Type or paste one name on each line, as it should stand on the ballot."),
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
        error_messages={"required": _("Enter at least one name.")},
    )

    def clean_names(self) -> list[str]:
        if names := pasted_names(self.cleaned_data["names"]):
            return names
        raise forms.ValidationError(self.fields["names"].error_messages["required"])


class CandidateForm(forms.Form):
    name = forms.CharField(
        label=_("Name on the ballot"),
        max_length=MAX_NAME_LENGTH,
        error_messages={"required": _("Enter the candidate’s name.")},
    )
    statement = TextBlockField(
        label=_("Statement (optional)"),
        help_text=format_lazy(
            _("Voters can read it on the ballot. Plain text of up to {limit} characters."),
            limit=MAX_STATEMENT_LENGTH,
        ),
        max_length=MAX_STATEMENT_LENGTH,
        required=False,
        rows=8,
    )
    photo = forms.FileField(
        label=_("Photo (optional)"),
        help_text=format_lazy(
            _(
                "A JPEG, PNG or WebP file of up to {limit} MB. It is cut to a square, and hidden "
                "data such as the place where it was taken is removed."
            ),
            limit=MAX_MEGABYTES,
        ),
        widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp,image/avif,image/gif"}),
        required=False,
    )
    remove_photo = forms.BooleanField(label=_("Remove the present photo"), required=False)

    def clean_name(self) -> str:
        if name := tidy_name(self.cleaned_data["name"]):
            return name
        raise forms.ValidationError(self.fields["name"].error_messages["required"])

    def clean_photo(self) -> bytes | None:
        upload = self.cleaned_data["photo"]
        try:
            return make_portrait(upload) if upload else None
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
