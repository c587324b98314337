from django.db import models
from django.utils.translation import gettext_lazy as _

from listbuilder.party.members.models import User
from listbuilder.setup.elections.models.election import Election


class Role(models.Model):
    """What one person may do in one election. A person may hold several."""

    class Kind(models.TextChoices):
        OFFICER = "officer", _("Officer")
        TRUSTEE = "trustee", _("Trustee")
        AUDITOR = "auditor", _("Auditor")
        CLERK = "clerk", _("Clerk")

    election = models.ForeignKey(Election, models.CASCADE, related_name="roles")
    user = models.ForeignKey(User, models.PROTECT, related_name="roles")
    kind = models.CharField(max_length=10, choices=Kind)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["election", "user", "kind"], name="one_role_of_a_kind")
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.get_kind_display()}"


DUTIES = {
    Role.Kind.OFFICER: _("Officers set up the election, run it, and certify the list."),
    Role.Kind.TRUSTEE: _(
        "Trustees each keep a share of the key, and hand it in to open the ballot box."
    ),
    Role.Kind.AUDITOR: _("Auditors read the log, check the count and record what they find."),
    Role.Kind.CLERK: _(
        "Clerks only check delegates in, check off postal envelopes and type ballot papers."
    ),
}
