"""The versions of a list, with their rules, files and signatures."""

import uuid
from dataclasses import asdict, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting.across import rule as across_rule
from counting.balance.file import as_data, from_data
from counting.balance.rules import Balance
from counting.result import Result, load_result
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Role
from listbuilder.vote.ballots.models import BallotSet

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class ListRules:
    """Everything but the ballots that a version of the list depends on."""

    # The arguments of `counting.count`.
    guard: bool = False
    places: int | None = None
    seed: str | None = None
    lot: tuple[str, ...] | None = None
    withdraw: tuple[str, ...] = ()
    balance: Balance | None = None
    # What the selection's rule across lists asks of this one, once that is settled.
    across: across_rule.Settled | None = None

    public_ballots: bool = False
    one_officer_certifies: bool = False

    @property
    def signatures_needed(self) -> int:
        return 1 if self.one_officer_certifies else 2

    @property
    def has_private_tags(self) -> bool:
        private_across = self.across and not self.across.rule.public
        return bool(private_across or (self.balance and self.balance.private_tags))

    @property
    def own_balance(self) -> Balance:
        return self.balance or Balance()

    @property
    def all_balance(self) -> Balance | None:
        """The list's own balance rules, after any requirements from across lists."""
        return self.across.applied_to(self.balance) if self.across else self.balance

    def as_json(self) -> dict[str, Any]:
        plain = asdict(replace(self, balance=None, across=None))
        del plain["balance"]  # stored as "composition"
        del plain["across"]
        if self.across:
            plain["across"] = across_rule.as_data(self.across)
        balance = as_data(self.balance) if self.balance else None
        return {**plain, "version": FORMAT_VERSION, "composition": balance}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "ListRules":
        data = dict(stored)
        if data.pop("version") > FORMAT_VERSION:
            raise Refusal(gettext("This list was stored by a newer version of listbuilder."))
        data["withdraw"] = tuple(data["withdraw"])
        if data["lot"] is not None:
            data["lot"] = tuple(data["lot"])
        if (balance := data.pop("composition")) is not None:
            data["balance"] = from_data(balance)
        if "across" in data:
            data["across"] = across_rule.from_data(across_rule.Settled, data["across"])
        return cls(**data)


class ListVersion(models.Model):
    """One list made from an election's ballots. Once it is counted, only its dates change."""

    class State(models.TextChoices):
        UNCOUNTED = "uncounted", _("Not counted")
        DRAFT = "draft", _("Draft")
        SET_ASIDE = "set_aside", _("Set aside")
        CERTIFIED = "certified", _("Certified")
        PUBLISHED = "published", _("Published")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    election = models.ForeignKey(Election, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    stored_rules = models.JSONField()
    # The version that this one changes, and the officer's reason, which is public.
    based_on = models.ForeignKey("self", models.RESTRICT, null=True, related_name="+")
    reason = models.TextField(blank=True)
    # Changes that could not be counted and went into this version: each one's rules and reason.
    earlier_changes = models.JSONField(default=list)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    fingerprint = models.CharField(max_length=64, blank=True)

    created_at = models.DateTimeField(auto_now_add=True)
    counted_at = models.DateTimeField(null=True)
    set_aside_at = models.DateTimeField(null=True)
    certified_at = models.DateTimeField(null=True)
    published_at = models.DateTimeField(null=True)

    fetched_result: Result | None = None  # on a page that reads those of many lists at once

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["election", "number"], name="one_version_a_number")
        ]

    def __str__(self) -> str:
        return gettext("Version %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("results:version:list", args=[self.election_id, self.number])

    @cached_property
    def rules(self) -> ListRules:
        return ListRules.from_json(self.stored_rules)

    @property
    def result(self) -> Result:
        assert self.counted_at is not None
        return self.fetched_result or _load_result(self.pk)

    def read_bundle(self) -> bytes:
        return bytes(VersionFiles.objects.values_list("bundle", flat=True).get(pk=self.pk))

    @property
    def state(self) -> "ListVersion.State":
        if self.published_at:
            return self.State.PUBLISHED
        if self.certified_at:
            return self.State.CERTIFIED
        if self.set_aside_at:
            return self.State.SET_ASIDE
        return self.State.DRAFT if self.counted_at else self.State.UNCOUNTED

    @cached_property
    def replaced_by(self) -> "ListVersion | None":
        """The last later version that has come as far as this: a draft replaces only a draft."""
        later = self.election.versions.filter(number__gt=self.number, set_aside_at=None)
        if self.published_at:
            return later.exclude(published_at=None).first()
        if self.certified_at:
            return later.exclude(certified_at=None).first()
        return later.exclude(counted_at=None).first()

    def valid_signatures(self) -> "models.QuerySet[Signature]":
        """Until a version is certified, a signature counts only while its signer is an officer."""
        if self.certified_at:
            return self.signatures.all()
        officers = self.election.roles.filter(kind=Role.Kind.OFFICER)
        return self.signatures.filter(officer__in=officers.values("user"))

    @property
    def is_counting(self) -> bool:
        return self.counted_at is None and self.job is not None and self.job.is_active


class VersionFiles(models.Model):
    """The large parts of a counted version, which most pages need not fetch."""

    version = models.OneToOneField(ListVersion, models.CASCADE, primary_key=True, related_name="+")
    record = models.BinaryField()  # as counting.stored writes it
    bundle = models.BinaryField()


class Signature(models.Model):
    """An officer's signature on a version. Enough of them certify it."""

    version = models.ForeignKey(ListVersion, models.CASCADE, related_name="signatures")
    officer = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=300)  # as signed, whatever the account is called later
    signed_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["version", "officer"], name="one_signature_an_officer")
        ]


class StoredRound(models.Model):
    """A round's table that the worker made for the public pages. It can always be made again.

    `key` is a hash of all that the table depends on, so versions with the same count share it.
    """

    ballot_set = models.ForeignKey(BallotSet, models.CASCADE, related_name="stored_rounds")
    key = models.CharField(max_length=64, unique=True)
    rows = models.BinaryField()
    temporary = models.BooleanField()  # a visitor asked for it, and no place's page needs it


class StoredFigures(models.Model):
    """Figures that explain a version, as the worker left them. They can always be made again."""

    version = models.ForeignKey(ListVersion, models.CASCADE, related_name="stored_figures")
    subject = models.CharField(max_length=40)
    data = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["version", "subject"], name="figures_once_a_subject")
        ]


def current_version(election: Election) -> ListVersion | None:
    """The version that the officers are working on, counted or not."""
    return election.versions.filter(set_aside_at=None).select_related("job").first()


def published_version(election: Election) -> ListVersion | None:
    """The version that the public page shows."""
    return election.versions.exclude(published_at=None).first()


def published_elections() -> models.QuerySet[Election]:
    """Those with a public page, the latest first, each with the time of its `published_at`."""
    elections = Election.objects.annotate(published_at=models.Max("versions__published_at"))
    return elections.exclude(published_at=None).order_by("-published_at")


@lru_cache(maxsize=4)
def _load_result(pk: uuid.UUID) -> Result:
    return load_result(bytes(VersionFiles.objects.values_list("record", flat=True).get(pk=pk)))
