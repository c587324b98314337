from dataclasses import dataclass

from django.db import models
from django.urls import reverse

from listbuilder.party.branding.colours import light_accents
from listbuilder.party.members.models import Party


class Brand(models.Model):
    """Without this row, or with blanks in it, the party has listbuilder's own mark and colour."""

    party = models.OneToOneField(Party, models.CASCADE, primary_key=True)
    colour = models.CharField(max_length=6, blank=True)  # lower-case hexadecimal digits
    logo = models.BinaryField(default=b"")  # a PNG of our own making
    logo_sha256 = models.CharField(max_length=64, blank=True)
    contact = models.CharField(max_length=200, blank=True)  # where no election gives its own


@dataclass(frozen=True)
class Look:
    """The party's name and brand. Its URLs change with their content, so browsers may cache it."""

    name: str = ""
    colour: str = ""
    logo_sha256: str = ""
    contact: str = ""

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
    columns = "name", "brand__colour", "brand__logo_sha256", "brand__contact"
    row = Party.objects.values_list(*columns).first()
    return Look(*(value or "" for value in row or ()))
