from django import forms
from django.utils.translation import gettext_lazy as _

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import PlainTextField
from listbuilder.core.pictures import MAX_MEGABYTES
from listbuilder.party.branding.services import make_logo


class BrandForm(forms.Form):
    name = PlainTextField(
        label=_("Name of the party"),
        max_length=120,
        help_text=_("It heads every page and every mail."),
        error_messages={"required": _("Enter the name of the party.")},
    )
    contact = PlainTextField(
        label=_("Contact for members (optional)"),
        max_length=200,
        help_text=_(
            "An e-mail address, a telephone number or both. It stands on members’ pages and "
            "mails, where anybody can read it, unless an election gives its own."
        ),
        required=False,
    )
    colour = forms.RegexField(
        r"^#?[0-9a-fA-F]{6}\Z",
        label=_("Colour"),
        help_text=_(
            "Any colour will do. Links and buttons get a darker or lighter shade of it where "
            "that is needed to keep them readable."
        ),
        widget=forms.ColorInput,
        strip=True,
        error_messages={"invalid": _("Enter a colour such as #d5001c.")},
    )
    logo = forms.FileField(
        label=_("Logo (optional)"),
        help_text=_("A PNG, JPEG or WebP file of up to %(limit)d MB. Export an SVG as PNG first.")
        % {"limit": MAX_MEGABYTES},
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp,image/avif,image/gif"}),
        required=False,
    )
    remove_logo = forms.BooleanField(label=_("Remove the present logo"), required=False)

    def clean_contact(self) -> str | None:
        """None, which changes nothing, for a script that does not send the field."""
        return " ".join(self.cleaned_data["contact"].split()) if "contact" in self.data else None

    def clean_colour(self) -> str:
        return str(self.cleaned_data["colour"]).removeprefix("#").lower()

    def clean_logo(self) -> bytes | None:
        upload = self.cleaned_data["logo"]
        try:
            return make_logo(upload) if upload else None
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
