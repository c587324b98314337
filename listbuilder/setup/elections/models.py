"""An election, the roles in it, its lock, and the selection that groups several."""

import secrets
import uuid
from datetime import datetime, timedelta
from typing import Any, Self
from uuid import UUID
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core import signing
from django.db import connection, models
from django.db.transaction import TransactionManagementError
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import without_controls
from listbuilder.core.languages.bilingual import Bilingual, Worded
from listbuilder.party.members.models import User
from listbuilder.setup.elections.rules import Rules

INVITATION_LIFETIME = timedelta(days=14)


class WrongState(Refusal):
    """An act that comes too early or too late in an election."""


def installation_time_zone() -> str:
    return str(settings.TIME_ZONE)


def draw_seed() -> str:
    return secrets.token_hex(16)


class Selection(Bilingual):
    """Several lists that are chosen at one time. Each of them is a whole `Election`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    title = models.CharField(_("title"), max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)
    # The members' column whose values name the regional lists, as a roll's condition names it.
    column = models.CharField(max_length=300, blank=True)
    # What was last set for all lists, by subject. Only a list's own settings are ever obeyed.
    shared = models.JSONField(default=dict)

    def __str__(self) -> str:
        return self.shown_title

    def get_absolute_url(self) -> str:
        return reverse("selections:overview", args=[self.pk])

    def all_lists(self) -> "models.QuerySet[Election]":
        return self.lists.order_by("position")

    def joint_lists(self) -> "models.QuerySet[Election]":
        """Those that share the key, the invitation and the settings: all but the re-runs."""
        return self.all_lists().filter(is_rerun=False)

    def lock(self) -> "list[Election]":
        """Take the lock of every list, and return them all, read anew and in their order.

        Call it before any `begin_act`. The locks are always taken in the order of the ids, so two
        acts never wait for each other. The selection's own lock keeps new lists out meanwhile.
        """
        lock_election(self.pk)
        for pk in self.lists.order_by("pk").values_list("pk", flat=True):
            lock_election(pk)
        try:
            self.refresh_from_db()
        except Selection.DoesNotExist:
            raise Refusal(gettext("This selection has been deleted in the meantime.")) from None
        return list(self.all_lists())


class Election(Rules, Bilingual):
    """The choosing of one list. However its ballots arrive, it ends with a frozen set of them."""

    class Source(models.TextChoices):
        UPLOAD = "upload", _("Uploaded ballot file")
        VOTE = "vote", _("Members’ vote")

    class State(models.TextChoices):
        SETUP = "setup", _("Being set up")
        OPEN = "open", _("Voting is open")
        PAUSED = "paused", _("Voting is paused")  # after a restore, until an officer resumes it
        CLOSED = "closed", _("Voting has closed")
        FROZEN = "frozen", _("Ballots are in")
        ABANDONED = "abandoned", _("Abandoned")  # its ballots were destroyed unread

    class Standing(models.TextChoices):
        """What has become of the list since its count. Most lists have none of these."""

        PROVISIONAL = "provisional", _("Provisional")
        UNDER_APPEAL = "under_appeal", _("Under appeal")
        UPHELD = "upheld", _("Upheld")
        ANNULLED = "annulled", _("Annulled")

    # While the box is sealed, and until voting has closed.
    SEALED = (State.OPEN, State.PAUSED, State.CLOSED)
    BEFORE_CLOSE = (State.SETUP, State.OPEN, State.PAUSED)
    OVER = (State.FROZEN, State.ABANDONED)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    title = models.CharField(_("title"), max_length=200)
    description = models.TextField(_("description"), blank=True)
    description_second = models.TextField(blank=True)
    source = models.CharField(max_length=10, choices=Source)
    state = models.CharField(max_length=20, choices=State, default=State.SETUP)
    created_at = models.DateTimeField(auto_now_add=True)

    # The officers' own words to members. Unlike the rules, they can change at any time.
    contact = models.CharField(max_length=200, blank=True)  # without it, the party's is shown
    invitation_text = models.TextField(blank=True)
    invitation_text_second = models.TextField(blank=True)
    reminder_text = models.TextField(blank=True)
    reminder_text_second = models.TextField(blank=True)

    # Without a planned time, an officer opens or closes by hand.
    time_zone = models.CharField(max_length=64, default=installation_time_zone)
    opens_at = models.DateTimeField(null=True, blank=True)
    closes_at = models.DateTimeField(null=True, blank=True)
    opened_at = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)
    # Something was missing at `opens_at`. The clock does not try again, or the vote would open
    # in the middle of the officers' repairs.
    opening_missed = models.BooleanField(default=False)

    rules_checked = models.BooleanField(default=False)  # an officer has saved them

    # The count's `seed`. It is drawn anew when voting opens, once no name can change any more.
    lot_seed = models.CharField(max_length=200, default=draw_seed)

    # The latest of its `standing_changes`. Pages and files tell it through standing.py.
    standing = models.CharField(max_length=20, choices=Standing, blank=True)
    provisional_until = models.DateField(null=True, blank=True)  # the last such day
    rerun = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")

    # Only for a list of a selection: its short name there, such as “North”, and its turn.
    selection = models.ForeignKey(
        Selection, models.PROTECT, null=True, blank=True, related_name="lists"
    )
    list_name = models.CharField(max_length=200, blank=True)
    position = models.PositiveSmallIntegerField(default=0)
    # It repeats one of the selection's lists by itself, with its own key, dates and invitations.
    is_rerun = models.BooleanField(default=False)

    # From when its roll and other personal data began to be deleted.
    purged_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.shown_title

    def get_absolute_url(self) -> str:
        page = "office:overview" if self.source == self.Source.VOTE else "results:list"
        return reverse(page, args=[self.pk])

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        """Release 0.1.0 stored characters such as U+202E, which turns all later text around."""
        election = super().from_db(*args, **kwargs)
        for name in {"title", "description"} & vars(election).keys():  # Others may be deferred.
            setattr(election, name, without_controls(getattr(election, name)))
        return election

    @property
    def shown_description(self) -> Worded:
        return self.worded(self, "description")

    @property
    def list_name_second(self) -> str:
        """The end of the second title, which has the form “Selection: List”."""
        is_same = self.title_second.endswith(f": {self.list_name}")
        return "" if is_same else self.title_second.rpartition(": ")[2]

    @property
    def shown_list_name(self) -> Worded:
        return self.worded(self, "list_name")

    @property
    def is_joint(self) -> bool:
        """Whether it is one of a selection's `joint_lists`."""
        return self.selection_id is not None and not self.is_rerun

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


def date_sentences(election: Election) -> list[str]:
    """The plan of a vote that has not opened yet."""
    return [
        gettext("Voting opens by itself on %(time)s.")
        % {"time": election.local_time(election.opens_at)}
        if election.opens_at
        else gettext("An officer opens the vote by hand."),
        gettext("Voting closes by itself on %(time)s.")
        % {"time": election.local_time(election.closes_at)}
        if election.closes_at
        else gettext("An officer closes the vote by hand."),
    ]


def lock_election(election_id: UUID, *, exclusive: bool = True) -> None:
    """Hold the election's lock until the transaction ends. Only then read its state or the clock.

    Casts share the lock, and every other act takes it alone through `begin_act`. So each cast lies
    wholly before or wholly after a change to its election.
    """
    if not connection.in_atomic_block:
        raise TransactionManagementError("The election's lock lasts only for a transaction.")
    if connection.vendor == "sqlite":
        return  # An IMMEDIATE transaction has already shut out every other writer.
    # PostgreSQL grants advisory locks in the order asked. Under FOR SHARE, a steady stream of
    # casts would keep the close waiting.
    function = "pg_advisory_xact_lock" if exclusive else "pg_advisory_xact_lock_shared"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [election_id.int % 2**63])


class StandingChange(models.Model):
    """One step in the public history of a list's standing. None is ever changed or deleted."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="standing_changes")
    standing = models.CharField(max_length=20, choices=Election.Standing)
    provisional_until = models.DateField(null=True)
    note = models.TextField(blank=True)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]


class Role(models.Model):
    """What one person may do in one election. A person may hold several."""

    class Kind(models.TextChoices):
        OFFICER = "officer", _("Officer")
        TRUSTEE = "trustee", _("Trustee")
        AUDITOR = "auditor", _("Auditor")
        CLERK = "clerk", _("Clerk")
        OBSERVER = "observer", _("Observer")
        HELP_DESK = "help_desk", _("Help desk")

    election = models.ForeignKey(Election, models.CASCADE, related_name="roles")
    user = models.ForeignKey(User, models.PROTECT, related_name="roles")
    kind = models.CharField(max_length=10, choices=Kind)
    national = models.BooleanField(default=False)  # held in every list of the election's selection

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
    Role.Kind.OBSERVER: _(
        "Observers, such as candidates’ agents, see the turnout, the log without names or free "
        "text, and the draft list as the public would see it."
    ),
    Role.Kind.HELP_DESK: _(
        "The help desk finds a member, sees what became of their invitation, and sends a fresh "
        "link to the address on the roll. It never sees who has voted."
    ),
}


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
    national = models.BooleanField(default=False)  # as in `Role`
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["expires_at"]
        constraints = [
            models.UniqueConstraint(fields=["election", "email", "kind"], name="one_invitation")
        ]

    def __str__(self) -> str:
        return self.email

    @property
    def scope(self) -> Election | Selection:
        """What the role is in."""
        selection = self.election.selection
        return selection if selection and self.national else self.election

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
