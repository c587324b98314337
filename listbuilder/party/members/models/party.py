from django.db import models
from django.utils.translation import gettext_lazy as _


class Party(models.Model):
    """The one party that this installation serves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(_("name of the party"), max_length=120)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_party")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Party":
        """The party, which has no name until the first administrator gives it one."""
        return cls.objects.first() or cls()
