import uuid

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from listbuilder.setup.balance.models import Tag
from listbuilder.setup.candidates.models import Candidate, Photo
from listbuilder.setup.candidates.services import MAX_NAME_LENGTH
from listbuilder.setup.elections.models import Election


class Call(models.Model):
    """An election's call for nominations. Without one, the officers enter the candidates."""

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="+")
    opens_at = models.DateTimeField()
    closes_at = models.DateTimeField()
    seconders = models.PositiveSmallIntegerField(default=0)

    @classmethod
    def of(cls, election: Election) -> "Call | None":
        return cls.objects.filter(election=election).first()

    @property
    def has_dates(self) -> bool:
        """False in a copied election, whose call opens and closes at once until it gets dates."""
        return self.opens_at != self.closes_at

    @property
    def has_opened(self) -> bool:
        return self.has_dates and self.opens_at <= timezone.now()

    @property
    def has_closed(self) -> bool:
        return self.closes_at <= timezone.now()

    @property
    def is_open(self) -> bool:
        return self.has_opened and not self.has_closed


class Participant(models.Model):
    """Somebody with a personal link: a member on the roll, or a candidate whom officers entered.

    Each import draws the roll anew, so a member is known by their number and not by their entry.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    election = models.ForeignKey(Election, models.CASCADE, related_name="participants")
    number = models.CharField(max_length=64, blank=True)
    name = models.CharField(max_length=200)
    email = models.CharField(max_length=254, db_index=True)
    email_from_officer = models.BooleanField(default=False)  # and so the roll's does not count
    link_unsent = models.BooleanField(default=False)  # the address came from a spreadsheet
    language = models.CharField(max_length=20, blank=True)
    candidate = models.OneToOneField(Candidate, models.SET_NULL, null=True, related_name="+")

    # After the count. A wish is pending until a version of the list has been made for it.
    wishes_to_leave = models.BooleanField(default=False)
    wished_place = models.PositiveSmallIntegerField(null=True)
    wish_pending = models.BooleanField(default=False, db_index=True)
    # From then until that version is certified, the clock looks whether it was set aside.
    wish_watched = models.BooleanField(default=False, db_index=True)
    accepted_place = models.PositiveSmallIntegerField(null=True)
    told_version = models.PositiveIntegerField(default=0)
    told_place = models.PositiveSmallIntegerField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["election", "number"],
                condition=~models.Q(number=""),
                name="one_participant_a_member",
            )
        ]

    def __str__(self) -> str:
        return self.name or self.number


class PersonalLink(models.Model):
    """The hash of one link. It works as long as `sent_to` is the participant's address."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="links")
    digest = models.CharField(max_length=80, unique=True)
    sent_to = models.CharField(max_length=254)


class Nomination(models.Model):
    """What a participant wants on the ballot. Only an approval copies it to their Candidate."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        APPROVED = "approved", _("Approved")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    participant = models.OneToOneField(Participant, models.CASCADE, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    revision = models.PositiveIntegerField(default=0)  # an officer decides on the one they read
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    statement = models.TextField(blank=True)
    statement_second = models.TextField(blank=True)
    photo = models.OneToOneField(Photo, models.SET_NULL, null=True, related_name="+")
    tags = models.ManyToManyField(Tag, related_name="nominations")
    # The tags that the form called private when this nominee ticked them.
    promised_private = models.ManyToManyField(Tag, related_name="promises")
    answers = models.JSONField(default=dict)  # by the question's id
    reason = models.TextField(blank=True)  # of a refusal
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.name

    def given_answers(self) -> dict[str, str]:
        return dict(self.answers)

    @property
    def photo_url(self) -> str:
        return Candidate(photo_id=self.photo_id).photo_url


class CopiedPromise(models.Model):
    """A tag that a candidate declared as a private one in the election of which this is a copy."""

    candidate = models.ForeignKey(Candidate, models.CASCADE, related_name="+")
    tag = models.ForeignKey(Tag, models.CASCADE, related_name="copied_promises")


class Second(models.Model):
    nomination = models.ForeignKey(Nomination, models.CASCADE, related_name="seconds")
    seconder = models.ForeignKey(Participant, models.CASCADE, related_name="seconds")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["nomination", "seconder"], name="second_once")
        ]

    def __str__(self) -> str:
        return str(self.seconder)
