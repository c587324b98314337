"""Mail to a whole roll or to one member, and what did not get through."""

from collections.abc import Mapping

from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.chunks import CHUNK, writing
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.core.mail.letters import kinds
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import can_send_mail, queue_mails, send_mail, try_server_now
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import OFFICER, require_role
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.events import RollMailed
from listbuilder.setup.rolls.mail_names import (
    ADDRESS_CHANGED,
    FURTHER_BALLOT,
    INVITATION,
    INVITING,
    NOTICE,
    REMINDER,
)
from listbuilder.setup.rolls.models import Mailing, RollEntry
from listbuilder.setup.rolls.services.addressees import (
    UNFINISHED,
    addressees_of,
    invited_earlier,
    uninvited,
)


def troubled_mails(*elections: Election) -> QuerySet[Mail]:
    """What did not get through. The notice to a wrong address is expected not to."""
    mails = Mail.objects.filter(Mail.TROUBLED, election_id__in=[each.pk for each in elections])
    return mails.exclude(kind=ADDRESS_CHANGED)


def failed_invitations(election: Election) -> int:
    """Those that the mail server did not take, and those that bounced afterwards."""
    failed = troubled_mails(election).filter(kind__in=INVITING)
    bounced = bounced_entries(election).exclude(pk__in=failed.values("entry_id"))
    return failed.count() + bounced.count()


def has_bounced(election: Election) -> Q:
    """A condition on the roll. Correcting a member's address ends their bounce."""
    return Q(email__in=election.bounces.values("email"))


def bounced_entries(election: Election) -> QuerySet[RollEntry]:
    return RollEntry.objects.of(election).filter(has_bounced(election))


@transaction.atomic
def mail_the_roll(
    *,
    election: Election,
    kind: str,
    actor: User | None,
    arguments: Mapping[str, object] | None = None,
    non_voters_only: bool = False,
) -> Mailing:
    """Mail everybody who has an address. The kind's function also gets their `entry_id`."""
    mailing = Mailing.objects.create(
        election=election,
        kind=kind,
        arguments=dict(arguments or {}),
        non_voters_only=non_voters_only,
        last_entry_id=RollEntry.objects.of(election).aggregate(last=Max("pk"))["last"] or 0,
    )
    _start_queueing(mailing)
    count = addressees_of(mailing).count()
    event = RollMailed(mail=kind, recipients=count, label=str(kinds()[kind].label))
    record(election.pk, event, actor=actor)
    return mailing


def _start_queueing(mailing: Mailing) -> None:
    mailing.job = enqueue(
        "rolls.queue_mailing",
        queue=Queue.MAIL,
        arguments={"mailing_id": mailing.pk},
        election_id=mailing.election_id,
        cancellable=False,
    )
    mailing.save(update_fields=["job"])


@transaction.atomic
def send_invitations(*, election: Election, actor: User | None) -> None:
    """Call this whenever voting opens or goes on. It invites nobody twice.

    No link is mailed while a vote is paused or past its deadline, so some may be owed one.
    """
    begin_act(election, None)
    earlier = election.mailings.filter(kind=INVITATION)
    unfinished = earlier.filter(job__state__in=UNFINISHED)
    covered = unfinished.aggregate(last=Max("last_entry_id"))["last"] or 0
    is_due = not earlier.exists() or uninvited(election).filter(pk__gt=covered).exists()
    if is_due and not election.in_hall:
        if election.is_joint and not earlier.exists() and invited_earlier(election).exists():
            mail_the_roll(election=election, kind=FURTHER_BALLOT, actor=actor)
        mail_the_roll(election=election, kind=INVITATION, actor=actor)


@transaction.atomic
def send_reminders(*, election: Election, officer: User, sent_before: int) -> Mailing:
    """`sent_before` is the number of reminders that the officer saw, so a form works only once."""
    begin_act(election, officer, Election.State.OPEN)
    require_links_by_mail(election)
    if election.mailings.filter(kind=REMINDER).count() != sent_before:
        raise Refusal(_("That reminder has been sent already."))
    if is_mailing(election):
        raise Refusal(_("The last mailing is still going out. Wait until it has finished."))
    return mail_the_roll(election=election, kind=REMINDER, actor=officer, non_voters_only=True)


def require_links_by_mail(election: Election) -> None:
    if election.in_hall:
        raise Refusal(_("In a hall nobody is mailed a link. Delegates get a slip at the desk."))


def is_mailing(election: Election) -> bool:
    """Whether some mail to the roll has not had its first attempt."""
    untried = Mail.objects.filter(
        election_id=election.pk, bulk=True, state=Mail.State.WAITING, attempts=0
    )
    return untried.exists() or election.mailings.filter(job__state__in=Job.ACTIVE).exists()


def queue_mailing(*, run: Run, mailing_id: int) -> None:
    """Each chunk commits with `queued_up_to`, so a new start queues nobody twice."""
    mailing = Mailing.objects.select_related("election").get(pk=mailing_id)
    entries = addressees_of(mailing).order_by("pk").values_list("pk", "email", "language")
    if mailing.kind != NOTICE:  # A notice follows a roll that is drawn anew meanwhile.
        entries = entries.filter(pk__lte=mailing.last_entry_id)
    while chunk := list(entries.filter(pk__gt=mailing.queued_up_to)[:CHUNK]):
        told = _told_on_an_earlier_roll(mailing) if mailing.kind == NOTICE else set()
        mails = [
            Mail(
                kind=mailing.kind,
                to=email,
                arguments={**mailing.arguments, "entry_id": entry_id},
                election_id=mailing.election_id,
                entry_id=entry_id,
                language=language or mailing.election.language,
                bulk=True,
            )
            for entry_id, email, language in chunk
            if email not in told
        ]
        with writing(run, mails):
            queue_mails(mails=mails)
            mailing.queued_up_to = chunk[-1][0]
            mailing.save(update_fields=["queued_up_to"])


def _told_on_an_earlier_roll(mailing: Mailing) -> set[str]:
    mails = Mail.objects.filter(
        election_id=mailing.election_id,
        kind=NOTICE,
        arguments__notice_id=mailing.arguments["notice_id"],
    )
    present = RollEntry.objects.of(mailing.election).values("pk")
    return set(mails.exclude(entry_id__in=present).values_list("to", flat=True))


def resume_mailings() -> None:
    """A mailing whose job gave up goes on where it stopped, so that nobody is left out."""
    with transaction.atomic():
        failed = Mailing.objects.filter(job__state=Job.State.FAILED)
        for mailing in failed.select_for_update(of=["self"]):
            _start_queueing(mailing)


def mails_to(entry: RollEntry) -> QuerySet[Mail]:
    """A member of several lists gets each mail from one of them."""
    return Mail.objects.filter(entry_id__in=[each.pk for each in joint.entries_of(entry)])


def invite_late(*, entry: RollEntry) -> None:
    """Whoever has a link from another list is only told that it now opens this one too."""
    if not entry.election.is_joint or uninvited(entry.election).filter(pk=entry.pk).exists():
        mail_entry(entry=entry, kind=INVITATION)
    elif not mails_to(entry).filter(kind__in=INVITING, state=Mail.State.WAITING).exists():
        mail_entry(entry=entry, kind=FURTHER_BALLOT)


def replace_link_mail(*, entry: RollEntry, kind: str) -> None:
    """One mail with a link, in place of those to this member that have not arrived."""
    mails = mails_to(entry).exclude(kind__in=[ADDRESS_CHANGED, NOTICE])
    pending = Q(kind__in=INVITING, state__in=Mail.PENDING)
    # A worker that is writing one waits for our lock on the entry, so we must not wait for it.
    # That mail gets the new address and a good code, and then no other is needed.
    stale = mails.filter(Mail.TROUBLED | pending).select_for_update(skip_locked=True)
    mails.filter(pk__in=list(stale.values_list("pk", flat=True))).update(state=Mail.State.DROPPED)
    if not mails.filter(pending).exists():
        mail_entry(entry=entry, kind=kind)


def is_waiting(entry: RollEntry, kind: str) -> bool:
    return Mail.objects.filter(
        entry_id=entry.pk, kind=kind, state=Mail.State.WAITING, attempts=0, bulk=False
    ).exists()


def mail_entry(*, entry: RollEntry, kind: str, to: str = "", language: str = "") -> None:
    """Without `to` it brings the member a link, which takes an open vote outside a hall."""
    mails_links = entry.election.state == Election.State.OPEN and not entry.election.in_hall
    if not to and (not mails_links or not entry.email or is_waiting(entry, kind)):
        return
    send_mail(
        kind=kind,
        to=to or entry.email,
        arguments={"entry_id": entry.pk},
        election_id=entry.election_id,
        entry_id=entry.pk,
        language=language or entry.mail_language,
    )


@transaction.atomic
def send_test_mail(*, election: Election, to: str, officer: User) -> None:
    require_role(officer, election, OFFICER)
    if not can_send_mail():
        raise Refusal(_("No mail server is set, so no mail can be sent."))
    send_mail(kind="test", to=to, arguments={"election_id": election.pk}, election_id=election.pk)
    try_server_now()
