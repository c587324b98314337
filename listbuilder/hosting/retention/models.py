from datetime import datetime, timedelta

from django.db import models

# Time to notice a mistyped period before the clock acts on it.
GRACE = timedelta(days=1)


class Policy(models.Model):
    """How long personal data is kept. Until an administrator saves this row, it is for good."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    days = models.PositiveSmallIntegerField()
    automatic = models.BooleanField(default=False)
    changed_at = models.DateTimeField()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_policy")]

    @property
    def clock_starts_at(self) -> datetime:
        return self.changed_at + GRACE

    def cutoff(self, now: datetime) -> datetime:
        return now - timedelta(days=self.days)
