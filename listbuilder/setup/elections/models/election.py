import secrets
import uuid
from datetime import datetime
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.errors import Refusal
from listbuilder.setup.elections.locking import lock_election


class WrongState(Refusal):
    """An act that comes too early or too late in an election."""


def installation_time_zone() -> str:
    return str(settings.TIME_ZONE)


def draw_seed() -> str:
    return secrets.token_hex(16)


class Election(models.Model):
    """One selection of one list. However its ballots arrive, it ends with a frozen set of them."""

    class Source(models.TextChoices):
        UPLOAD = "upload", _("Uploaded ballot file")
        VOTE = "vote", _("Members’ vote")

    class State(models.TextChoices):
        SETUP = "setup", _("Being set up")
        OPEN = "open", _("Voting is open")
        PAUSED = "paused", _("Voting is paused")  # after a restore, until an officer resumes it
        CLOSED = "closed", _("Voting has closed")
        FROZEN = "frozen", _("Ballots are in")

    # While the box is sealed, and until voting has closed.
    SEALED = (State.OPEN, State.PAUSED, State.CLOSED)
    BEFORE_CLOSE = (State.SETUP, State.OPEN, State.PAUSED)

    class NameOrder(models.TextChoices):
        SHUFFLED = "shuffled", _("Shuffled for each voter")
        LOT = "lot", _("By lot, the same for everybody")
        ALPHABET = "alphabet", _("By alphabet")

    class KeyHolder(models.TextChoices):
        SERVER = "server", _("The server")
        TRUSTEES = "trustees", _("Trustees")

    class PaperRule(models.TextChoices):
        NONE = "none", _("No postal votes")
        PAPER = "paper", _("Postal votes; if a member also votes online, the paper counts")
        ONLINE = (
            "online",
            _("Postal votes; if a member also votes online, the online ballot counts"),
        )

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    title = models.CharField(_("title"), max_length=200)
    description = models.TextField(_("description"), blank=True)
    source = models.CharField(max_length=10, choices=Source)
    state = models.CharField(max_length=20, choices=State, default=State.SETUP)
    created_at = models.DateTimeField(auto_now_add=True)
    language = models.CharField(max_length=20, default="en-gb")

    # Without a planned time, an officer opens or closes by hand.
    time_zone = models.CharField(max_length=64, default=installation_time_zone)
    opens_at = models.DateTimeField(null=True, blank=True)
    closes_at = models.DateTimeField(null=True, blank=True)
    opened_at = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)
    # Something was missing at `opens_at`. The clock does not try again, or the vote would open
    # in the middle of the officers' repairs.
    opening_missed = models.BooleanField(default=False)

    # The rules, which never change once voting has opened.
    rules_checked = models.BooleanField(default=False)
    name_order = models.CharField(max_length=10, choices=NameOrder, default=NameOrder.SHUFFLED)
    least_choices = models.PositiveSmallIntegerField(default=1)
    blank_allowed = models.BooleanField(default=False)
    paper_rule = models.CharField(max_length=10, choices=PaperRule, default=PaperRule.NONE)
    guard = models.BooleanField(default=False)
    key_holder = models.CharField(max_length=10, choices=KeyHolder, default=KeyHolder.SERVER)
    threshold = models.PositiveSmallIntegerField(default=2)
    public_ballots = models.BooleanField(default=False)
    one_officer_certifies = models.BooleanField(default=False)
    in_hall = models.BooleanField(default=False)  # only those who check in at a desk may vote
    advisory = models.BooleanField(default=False)

    # The count's `seed`. It is drawn anew when voting opens, once no name can change any more.
    lot_seed = models.CharField(max_length=200, default=draw_seed)

    # From when its roll and other personal data began to be deleted.
    purged_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        page = "office:overview" if self.source == self.Source.VOTE else "results:list"
        return reverse(page, args=[self.pk])

    @property
    def uses_paper(self) -> bool:
        return self.paper_rule != self.PaperRule.NONE

    def require(self, *states: State) -> None:
        if self.state not in states:
            raise WrongState(
                gettext("That cannot be done now. The state of this election is “%(state)s”.")
                % {"state": self.get_state_display()}
            )

    def lock(self) -> None:
        """Wait for casts and other acts, shut them out for this transaction, and read anew.

        Take it before the log or any row of the election, so that no two acts wait for each other.
        """
        lock_election(self.pk)
        try:
            self.refresh_from_db()
        except Election.DoesNotExist:
            raise Refusal(gettext("This election has been deleted in the meantime.")) from None

    def accepts_ballots(self, now: datetime) -> bool:
        """The deadline holds even while the clock has not yet closed the vote."""
        return self.state == self.State.OPEN and (self.closes_at is None or now < self.closes_at)

    def local_time(self, moment: datetime) -> str:
        """A moment as people read it, such as “25 October 2026, 02:30 CEST”."""
        local = moment.astimezone(ZoneInfo(self.time_zone))
        return gettext("%(date)s, %(time)s %(zone)s") % {
            "date": date_format(local, pgettext("a date, in Django’s format letters", "j F Y")),
            "time": date_format(local, "H:i"),
            "zone": zone_label(local),
        }


def zone_label(local: datetime) -> str:
    """The zone's abbreviation, or its distance from UTC where it has none."""
    name = local.tzname() or ""
    return name if name.isalpha() else f"UTC{name}"
