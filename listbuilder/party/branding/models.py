from django.db import models

from listbuilder.party.members.models import Party


class Brand(models.Model):
    """Without this row, or with blanks in it, the party has listbuilder's own mark and colour."""

    party = models.OneToOneField(Party, models.CASCADE, primary_key=True)
    colour = models.CharField(max_length=6, blank=True)  # lower-case hexadecimal digits
    logo = models.BinaryField(default=b"")  # a PNG of our own making
    logo_sha256 = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return self.colour
