from collections import defaultdict
from uuid import UUID

from django.db import models
from django.utils.translation import gettext

from counting import chain
from listbuilder.core.activity.events import KINDS
from listbuilder.core.full_stops import fill

# The chain of what belongs to no election, such as appointing an administrator.
PARTY_LOG = UUID(int=0)


class Log(models.Model):
    """The end of one election's log. Writers lock this row, so a chain cannot fork."""

    election_id = models.UUIDField(primary_key=True)
    length = models.PositiveIntegerField(default=0)
    head = models.CharField(max_length=64, default=chain.START)


class Entry(models.Model):
    """The hashed part of a log entry, which names nobody and never changes."""

    log = models.ForeignKey(Log, models.PROTECT, related_name="entries")
    version = models.PositiveSmallIntegerField(default=chain.VERSION)
    number = models.PositiveIntegerField()
    at = models.DateTimeField()
    event = models.CharField(max_length=60)
    actor = models.CharField(max_length=40, blank=True)
    data = models.JSONField()
    details_hash = models.CharField(max_length=64)
    previous = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["log", "number"], name="one_successor")]

    def __str__(self) -> str:
        """The event in words. Use select_related("detail") for a list of them."""
        details = self.detail.values if hasattr(self, "detail") else {}
        return self._in_words(details, gettext("(removed)"))

    @property
    def without_details(self) -> str:
        """The event in words, with no name and no free text."""
        return self._in_words({}, gettext("(not shown)"))

    def _in_words(self, details: dict[str, object], gap: str) -> str:
        if self.event not in KINDS:
            return self.event
        values = defaultdict(lambda: gap, self.data | details)
        return fill(str(KINDS[self.event].sentence), values)

    def hashed(self) -> chain.Entry:
        return chain.Entry(
            version=self.version,
            election=str(self.log_id),
            number=self.number,
            previous=self.previous,
            at=chain.timestamp(self.at),
            event=self.event,
            actor=self.actor,
            data=self.data,
            details=self.details_hash,
        )


class Detail(models.Model):
    """An entry's names and free text. Deleting this row changes no hash."""

    entry = models.OneToOneField(Entry, models.CASCADE, primary_key=True, related_name="detail")
    salt = models.CharField(max_length=32)
    actor_name = models.TextField(blank=True)
    values = models.JSONField()

    def salted_hash(self) -> str:
        return chain.salted_hash(self.salt, {"actor": self.actor_name, "values": self.values})
