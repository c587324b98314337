"""Whom a mailing goes to.

Each list of a selection mails its own roll, and each mail speaks of all the member's lists. So
where several lists start the same mailing, the first writes to a member and the others leave them
out.
"""

from datetime import timedelta

from django.db.models import Case, Exists, Max, OuterRef, Q, QuerySet, When

from listbuilder.core.jobs.models import Job
from listbuilder.core.mail.models import Mail
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.mail_names import (
    FURTHER_BALLOT,
    INVITATION,
    INVITING,
    NOTICE,
    REMINDER,
)
from listbuilder.setup.rolls.models import Credential, Mailing, Notice, RollEntry

# Mailings of these kinds are the same if a selection's lists start them within this time. Those
# of any other kind are the same if they have the same argument `occasion`.
ONCE_A_MEMBER = (INVITATION, REMINDER, NOTICE, FURTHER_BALLOT, "nomination_call", "vote_again")
ONE_OCCASION = timedelta(hours=1)

# A failed job is started again, and goes on where it stopped.
UNFINISHED = (*Job.ACTIVE, Job.State.FAILED)


def addressees_of(mailing: Mailing) -> QuerySet[RollEntry]:
    election = mailing.election
    if mailing.kind == INVITATION:
        entries = uninvited(election)
    elif mailing.kind == FURTHER_BALLOT:
        entries = invited_earlier(election)
    else:
        entries = recipients(election, non_voters_only=mailing.non_voters_only)
    served = Q()
    for other in _same_on_other_lists(mailing):
        served |= _still_to_queue(other) | _queued(other, instead_of=mailing)
    return entries.exclude(_on_another_list(election, _unindexed(served))) if served else entries


def recipients(election: Election, *, non_voters_only: bool = False) -> QuerySet[RollEntry]:
    entries = RollEntry.objects.of(election).exclude(email="")
    return entries.exclude(RollEntry.TOOK_PART) if non_voters_only else entries


def uninvited(election: Election) -> QuerySet[RollEntry]:
    """Those who have been sent no link that still works, and for whom none is in the queue."""
    queued = _has_mail(kind__in=INVITING, state__in=[*Mail.PENDING, Mail.State.FAILED])
    invited = queued | (_has_mail(kind__in=INVITING) & _has_code())
    entries = recipients(election).exclude(invited)
    return entries.exclude(_on_another_list(election, invited)) if election.is_joint else entries


def invited_earlier(election: Election) -> QuerySet[RollEntry]:
    """Those who had a link from another list before this one opened, and still have it."""
    sent = _has_mail(kind__in=INVITING, sent_at__lt=election.opened_at)
    return recipients(election).filter(_on_another_list(election, sent & _has_code()))


def like_notices(notice: Notice) -> list[Notice]:
    """This notice, and the same from the selection's other lists on the same occasion."""
    election = notice.election
    if not election.is_joint or notice.pk is None:
        return [notice]
    alike = Notice.objects.select_related("election").filter(
        election__selection=election.selection_id,
        election__is_rerun=False,
        created_at__range=(notice.created_at - ONE_OCCASION, notice.created_at + ONE_OCCASION),
        subject=notice.subject,
        text=notice.text,
        is_extension=notice.is_extension,
        with_booklet=notice.with_booklet,
    )
    return list(
        alike.filter(election__closes_at=election.closes_at) if notice.is_extension else alike
    )


def _same_on_other_lists(mailing: Mailing) -> list[Mailing]:
    """Those that were started before this one, whichever job then runs first."""
    election, occasion = mailing.election, mailing.arguments.get("occasion")
    if not election.is_joint or not (occasion or mailing.kind in ONCE_A_MEMBER):
        return []
    earlier = Mailing.objects.filter(
        election__selection=election.selection_id, kind=mailing.kind, pk__lt=mailing.pk
    )
    if occasion:
        earlier = earlier.filter(arguments__occasion=occasion)
    if mailing.kind == NOTICE:
        notices = like_notices(Notice.objects.get(pk=mailing.arguments["notice_id"]))
        earlier = earlier.filter(arguments__notice_id__in=[each.pk for each in notices])
    # A list that mails again, as with a second reminder, begins a new occasion.
    own_last = earlier.filter(election=election).aggregate(last=Max("pk"))["last"] or 0
    since = mailing.created_at - ONE_OCCASION
    return list(earlier.filter(pk__gt=own_last, created_at__gt=since).select_related("job"))


# Conditions on a roll entry


def _still_to_queue(other: Mailing) -> Q:
    if other.job is None or other.job.state not in UNFINISHED:
        return Q()
    on_roll = Q(election=other.election_id, struck_at=None, pk__lte=other.last_entry_id)
    return on_roll & ~RollEntry.TOOK_PART if other.non_voters_only else on_roll


def _queued(other: Mailing, *, instead_of: Mailing) -> Q:
    if other.kind == INVITATION:
        return Q()  # `uninvited` looks for those, however old they are.
    same = Q(kind=other.kind, created_at__gte=other.created_at)
    same &= Q(**{f"arguments__{name}": value for name, value in other.arguments.items()})
    if other.kind == FURTHER_BALLOT:  # One that left before this list opened did not tell of it.
        same &= Q(state__in=Mail.PENDING) | Q(sent_at__gte=instead_of.election.opened_at)
    return Q(election=other.election_id) & _has_mail(same)


def _has_mail(*conditions: Q, **fields: object) -> Q:
    such = _unindexed(Q(*conditions, **fields))
    return Q(Exists(Mail.objects.filter(such, entry_id=OuterRef("pk"))))


def _has_code() -> Q:
    return Q(Exists(Credential.objects.filter(entry=OuterRef("pk"))))


def _on_another_list(election: Election, condition: Q) -> Exists:
    """The same member has an entry there that meets the condition."""
    return Exists(joint.elsewhere(election).filter(condition))


def _unindexed(condition: Q) -> Q:
    """The same, as a CASE, for a subquery that must look one member up.

    A database may otherwise take the index on a list or on a mail's state, and so read a whole
    roll or the whole queue for every entry.
    """
    return Q(Case(When(condition, then=True), default=False))
