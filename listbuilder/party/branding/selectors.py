from dataclasses import dataclass

from django.urls import reverse

from listbuilder.party.branding.colours import light_accents
from listbuilder.party.members.models import Party


@dataclass(frozen=True)
class Look:
    """Each address names its content, so that browsers may keep it."""

    name: str = ""
    colour: str = ""
    logo_sha256: str = ""

    @property
    def logo_url(self) -> str:
        return reverse("branding:logo", args=[self.logo_sha256[:16]]) if self.logo_sha256 else ""

    @property
    def style_url(self) -> str:
        return reverse("branding:style", args=[self.colour]) if self.colour else ""

    @property
    def accent(self) -> str:
        """For white paper and mails."""
        return light_accents(self.colour).accent if self.colour else ""


def current_look() -> Look:
    row = Party.objects.values_list("name", "brand__colour", "brand__logo_sha256").first()
    return Look(*(value or "" for value in row or ()))
