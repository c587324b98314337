import uuid

from django.db import models

from listbuilder.party.members.models import User


class SecondFactor(models.Model):
    """The secret that somebody's authenticator app shares with us (TOTP, RFC 6238)."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.OneToOneField(User, models.CASCADE, related_name="second_factor")
    secret = models.CharField(max_length=64)
    last_step = models.BigIntegerField()  # of the last code that was accepted, as each works once


class RecoveryCode(models.Model):
    """Stands in for the app once."""

    factor = models.ForeignKey(SecondFactor, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=80)


class UnprovedAddress(models.Model):
    """Marks an account whose first link somebody else saw, and may have used in its owner's place.

    It works in the roles that it was invited to, but its address does not show whose it is.
    """

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="unproved")
    becomes_administrator = models.BooleanField(default=False)  # when the address is proved
