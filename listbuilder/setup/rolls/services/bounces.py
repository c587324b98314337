"""Noting which addresses of a roll have bounced. It changes nobody's right to vote."""

from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.chunks import CHUNK
from listbuilder.core.mail.letters import with_ascii_domain
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls import events
from listbuilder.setup.rolls.mail_names import REMINDER
from listbuilder.setup.rolls.models import Bounce, Mailing, PlannedReminder, RollEntry
from listbuilder.setup.rolls.services.addressees import recipients
from listbuilder.setup.rolls.unsealing import opened_together


def has_reminded(election: Election) -> bool:
    """In a selection, any list's reminder may have gone to a member of this one."""
    lists = opened_together(election)
    sent = Mailing.objects.filter(election__in=lists, kind=REMINDER)
    planned = PlannedReminder.objects.filter(election__in=lists)
    return sent.exists() or planned.filter(state=PlannedReminder.State.IN_DOUBT).exists()


def import_bounces(
    *, election: Election, officer: User, reasons: Mapping[str, str], before_reminders: bool = False
) -> int:
    """Counts the roll's addresses among these. A provider's list has others, which are not kept.

    `before_reminders` is the officer's word that the list is older than the first reminder.
    """
    # The provider knows an address such as bo@straße.example as it was sent.
    as_sent = {with_ascii_domain(address): reason for address, reason in reasons.items()}
    on_roll = recipients(election).values_list("email", flat=True).distinct()
    ours = {
        email: as_sent[sent] for email in on_roll if (sent := with_ascii_domain(email)) in as_sent
    }
    with transaction.atomic():
        begin_act(election, officer)
        if election.purged_at:
            raise Refusal(_("This election’s personal data has been purged."))
        # A verifiable vote mails those who cast a ballot, so such a bounce tells as much.
        voters = RollEntry.objects.filter(election__in=opened_together(election), has_voted=True)
        told_voters = election.is_verifiable and voters.exclude(email="").exists()
        early = before_reminders or not (has_reminded(election) or told_voters)
        Bounce.objects.bulk_create(
            (
                Bounce(election=election, email=email, reason=reason, before_reminders=early)
                for email, reason in ours.items()
            ),
            batch_size=CHUNK,
            update_conflicts=True,
            unique_fields=["election", "email"],
            update_fields=["reason", "before_reminders"] if early else ["reason"],
        )
        record(election.pk, events.BouncesImported(len(ours), early), actor=officer)
    return len(ours)


@transaction.atomic
def forget_bounces(*, election: Election, officer: User) -> None:
    begin_act(election, officer)
    count, _details = election.bounces.all().delete()
    if count:
        record(election.pk, events.BouncesForgotten(count), actor=officer)
