import uuid
from datetime import timedelta

from django.conf import settings
from django.core import signing
from django.db import models
from django.urls import reverse
from django.utils import timezone

from listbuilder.party.members.models import User
from listbuilder.setup.elections.models.election import Election
from listbuilder.setup.elections.models.role import Role

LIFETIME = timedelta(days=14)


def _signer() -> signing.Signer:
    return signing.Signer(salt="elections.invitation", sep=".")


class Invitation(models.Model):
    """A role on offer to whoever reads the mail at an address. Accepting it deletes this row.

    The link is the id, signed with the installation's secret, so a copy of the database has none.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    election = models.ForeignKey(Election, models.CASCADE, related_name="role_invitations")
    email = models.EmailField()
    kind = models.CharField(max_length=10, choices=Role.Kind)
    invited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # There was no mail server, so the officers see the link and pass it on.
    by_hand = models.BooleanField(default=False)
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["expires_at"]
        constraints = [
            models.UniqueConstraint(fields=["election", "email", "kind"], name="one_invitation")
        ]

    def __str__(self) -> str:
        return self.email

    @property
    def expired(self) -> bool:
        return self.expires_at <= timezone.now()

    @property
    def path(self) -> str:
        return reverse("office:join", args=[_signer().sign(self.pk.hex)])

    @property
    def link(self) -> str:
        return f"{settings.PUBLIC_URL}{self.path}"

    @classmethod
    def find(cls, token: str) -> "Invitation | None":
        """The invitation of a link, if it still stands."""
        try:
            pk = _signer().unsign(token)
        except signing.BadSignature:
            return None
        return cls.objects.filter(pk=pk, expires_at__gt=timezone.now()).first()
