"""Names as officers type and paste them, statements, and the portrait made of a picture."""

import re
from io import BytesIO
from typing import IO

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from PIL import Image, ImageOps

from counting.files.names import clean
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import PlainTextField
from listbuilder.core.pictures import MAX_MEGABYTES, read_picture
from listbuilder.setup.candidates.services import MAX_NAME_LENGTH, MAX_STATEMENT_LENGTH
from listbuilder.setup.elections.forms import TextBlockField

# Numbering, bullets and a spreadsheet's column of row numbers.
_MARKER = re.compile(r"\s*(?:\(?\d{1,3}[.)](?!\d)|\d{1,3}\t|[-–*]\s|[•◦▪·\uf0b7])")
# Nothing a reader sees, but they make two equal names differ or turn the text around.
_UNSEEN = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\xad]")

SIDE = 480

# In a tall picture the face is above the middle.
CENTRE = (0.5, 0.25)


def tidy_name(name: str) -> str:
    return " ".join(clean(_UNSEEN.sub("", name)).split())


def pasted_names(text: str) -> list[str]:
    """One name a line, as a document, a mail or a spreadsheet gives them."""
    names = []
    for line in text.lstrip("\ufeff").splitlines():
        marker = _MARKER.match(line)
        if name := tidy_name(line[marker.end() if marker else 0 :]).strip(",; "):
            names.append(name)
    return names


def make_portrait(file: IO[bytes]) -> bytes:
    """An upright, square JPEG without the camera's notes on place, time and owner."""
    picture = read_picture(file, _square)
    portrait = Image.new("RGB", picture.size, "white")
    portrait.paste(picture, mask=picture)
    output = BytesIO()
    portrait.save(output, "JPEG", quality=82, optimize=True)
    return output.getvalue()


def _square(picture: Image.Image) -> Image.Image:
    side = min(SIDE, *picture.size)
    return ImageOps.fit(picture, (side, side), centering=CENTRE)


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
    name = PlainTextField(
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
