import hashlib
import hmac
import json
from collections import defaultdict
from datetime import UTC
from typing import Any
from uuid import UUID

from django.db import models
from django.utils.translation import gettext

from listbuilder.activity.events import KINDS

# The chain of what belongs to no election, such as appointing an administrator.
PARTY_LOG = UUID(int=0)


class Chain(models.Model):
    """The end of one election's log. Writers lock this row, so a chain cannot fork."""

    election_id = models.UUIDField(primary_key=True)
    length = models.PositiveIntegerField(default=0)
    head = models.CharField(max_length=64, default="0" * 64)

    def __str__(self) -> str:
        return self.head


class Entry(models.Model):
    """The hashed part of a log entry, which names nobody and never changes."""

    chain = models.ForeignKey(Chain, models.PROTECT, related_name="entries")
    version = models.PositiveSmallIntegerField(default=1)
    number = models.PositiveIntegerField()
    time = models.DateTimeField()
    kind = models.CharField(max_length=60)
    actor = models.CharField(max_length=40, blank=True)
    facts = models.JSONField()
    private = models.CharField(max_length=64, blank=True)
    previous = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["chain", "number"], name="one_successor")]

    def __str__(self) -> str:
        """The event in words. Use select_related("detail") for a list of them."""
        if self.kind not in KINDS:
            return self.kind
        values = defaultdict(lambda: gettext("(removed)"), self.facts)
        if hasattr(self, "detail"):
            values.update(self.detail.values)
        return str(KINDS[self.kind].sentence) % values

    def exported(self) -> dict[str, Any]:
        """The entry as `counting.chain` checks it."""
        return {
            "version": self.version,
            "election": str(self.chain_id),
            "number": self.number,
            "time": self.time.astimezone(UTC).isoformat(timespec="seconds"),
            "kind": self.kind,
            "actor": self.actor,
            "facts": self.facts,
            "private": self.private,
            "previous": self.previous,
            "hash": self.hash,
        }


class Detail(models.Model):
    """An entry's names and free text. Deleting this row changes no hash."""

    entry = models.OneToOneField(Entry, models.CASCADE, primary_key=True, related_name="detail")
    salt = models.CharField(max_length=32)
    actor_name = models.TextField(blank=True)
    values = models.JSONField()

    def __str__(self) -> str:
        return self.actor_name

    def salted_hash(self) -> str:
        text = json.dumps([self.actor_name, self.values], sort_keys=True, separators=(",", ":"))
        return hmac.new(bytes.fromhex(self.salt), text.encode(), hashlib.sha256).hexdigest()
