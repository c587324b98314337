from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from listbuilder.core.mail.letters import kinds


class Mail(models.Model):
    """One mail to one address. Its words are not stored, since they may hold a credential."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        SENDING = "sending", _("Being sent")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Failed")
        DROPPED = "dropped", _("No longer needed")

    class Problem(models.TextChoices):
        REFUSED = "refused", _("The mail server refused it for good.")
        DEFERRED = "deferred", _("The mail server could not take it at the time.")
        CUT_OFF = "cut_off", _("Sending was cut off, so it may or may not have arrived.")
        BUG = "bug", _("A fault in listbuilder stopped it. The server’s log has the details.")

    PENDING = (State.WAITING, State.SENDING)
    # Given up on, or waiting for another attempt.
    TROUBLED = models.Q(state=State.FAILED) | models.Q(state=State.WAITING, attempts__gt=0)

    kind = models.CharField(max_length=50)
    arguments = models.JSONField(default=dict)
    language = models.CharField(max_length=20)
    to = models.CharField(max_length=254)

    election_id = models.UUIDField(null=True)
    entry_id = models.BigIntegerField(null=True, db_index=True)  # the roll entry that it is for
    bulk = models.BooleanField(default=False)  # gives way to mails that somebody is waiting for

    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    problem = models.CharField(max_length=10, choices=Problem, blank=True)
    reply = models.TextField(blank=True)
    maybe_doubled = models.BooleanField(default=False)

    # The run of a job that is sending it. If that run is over, its worker has died.
    job_id = models.UUIDField(null=True)
    job_attempt = models.PositiveIntegerField(default=0)

    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["state", "bulk", "due_at", "id"]),
            models.Index(fields=["election_id", "kind", "state"]),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def label(self) -> str:
        return str(kinds()[self.kind].label)


class Server(models.Model):
    """How the one mail server is doing. All workers share it, and so keep one rate together."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    next_at = models.DateTimeField(default=timezone.now)  # no mail leaves before this
    failures = models.PositiveIntegerField(default=0)  # in a row
    problem = models.TextField(blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_mail_server")]

    @classmethod
    def current(cls) -> "Server":
        return cls.objects.get_or_create(pk=1)[0]
