"""Striking, abandoning and annulling: until when each is possible, and what it does.

Only `services` carries them out, under the election's lock and once enough officers agree.
"""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import NamedTuple
from uuid import UUID

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import record
from listbuilder.core.mail.services import send_mail
from listbuilder.office.disputes import events
from listbuilder.office.disputes.models import Proposal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import TRUSTEE
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.mailing import mail_the_roll
from listbuilder.vote.paper.models import Batch
from listbuilder.vote.trustees.services.calling import dismiss_if_done
from listbuilder.vote.verifiable.services.closing import destroy_ballots
from listbuilder.vote.voting.events import VoteAbandoned, VoterStruck
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import BadEnvelope, Box, Envelope
from listbuilder.vote.voting.services.opening import truncate_log
from listbuilder.vote.voting.status import box_of, share_handed_in, turnout


def striking_obstacle(election: Election) -> str:
    if election.state not in Election.SEALED:
        return _("A voter can be struck only from the opening of the vote until that of the box.")
    if share_handed_in(election):
        return _(
            "It is too late to strike a voter: a share has been handed in, the trackers are "
            "published, or the postal envelopes or the box are being opened."
        )
    return ""


def _strike(proposal: Proposal, officers: list[User]) -> Entry:
    """The credentials stay, so that the member's link can tell them. They no longer vote."""
    election = proposal.election
    entry = RollEntry.objects.of(election).get(pk=proposal.entry_id or 0)
    event = VoterStruck(
        entry_id=entry.pk,
        was_entitled=entry.is_entitled,
        had_voted=entry.took_part,
        officer_ids=[officer.pk for officer in officers],
        member=entry.with_number,
        reason=proposal.reason,
    )
    Envelope.objects.filter(entry=entry).delete()
    entry.cast_ballots.update(text="")  # In a verifiable vote its tracker is listed as left out.
    entry.struck_at = timezone.now()
    entry.save(update_fields=["struck_at"])
    logged = record(election.pk, event, actor=officers[-1])
    if entry.email:
        send_mail(
            kind="struck",
            to=entry.email,
            arguments={"entry_id": entry.pk, "logged_id": logged.pk},
            election_id=election.pk,
            entry_id=entry.pk,
            language=entry.language or election.language,
        )
    return logged


def abandoning_obstacle(election: Election) -> str:
    if election.state not in Election.SEALED:
        return _("A vote can be abandoned only while its ballot box is sealed.")
    box = box_of(election)
    if box and box.job and box.job.is_active:
        return _("The ballot box is being opened.")
    return ""


def _abandon(proposal: Proposal, officers: list[User]) -> Entry:
    election, figures = proposal.election, turnout(proposal.election)
    Envelope.objects.filter(entry__election=election).delete()
    BadEnvelope.objects.filter(entry__election=election).delete()
    destroy_ballots(election=election)
    Batch.objects.filter(pile=election.pk).delete()
    election.proposals.all().delete()
    now = timezone.now()
    election.state = Election.State.ABANDONED
    election.closed_at = election.closed_at or min(now, election.closes_at or now)
    election.save(update_fields=["state", "closed_at"])
    ids = [officer.pk for officer in officers]
    event = VoteAbandoned(figures.voted, figures.roll, ids, proposal.reason)
    logged = record(election.pk, event, actor=officers[-1])

    arguments = {"election_id": election.pk}
    if election.is_verifiable:
        dismiss_if_done(election)
    elif not election.is_joint:  # The trustees of a shared key hear when it is wiped.
        for email in election.roles.filter(kind=TRUSTEE).values_list("user__email", flat=True):
            send_mail(kind="destroy_share", to=email, arguments=arguments, election_id=election.pk)
    if not election.in_hall:
        mail_the_roll(election=election, kind="vote_abandoned", actor=officers[-1])
    transaction.on_commit(partial(destroy_key, election.pk), robust=True)
    return logged


def destroy_key(election_id: UUID) -> None:
    """The box's row goes last, so the clock repeats this for as long as there is one."""
    KeyFolder(election_id).empty()
    if connection.vendor != "sqlite" or truncate_log():
        Box.objects.filter(election=election_id).delete()


def standing_obstacle(election: Election) -> str:
    if election.standing == Election.Standing.ANNULLED:
        return _("This list has been annulled, so nothing about it can change.")
    if not election.versions.exclude(counted_at=None).exists():
        return _("There is no list yet.")
    return ""


def change_standing(election: Election, standing: str, until: date | None, note: str) -> None:
    election.standing, election.provisional_until = standing, until
    election.save(update_fields=["standing", "provisional_until"])
    election.standing_changes.create(standing=standing, provisional_until=until, note=note)


def _annul(proposal: Proposal, officers: list[User]) -> Entry:
    change_standing(proposal.election, Election.Standing.ANNULLED, None, proposal.reason)
    event = events.ListAnnulled([officer.pk for officer in officers], proposal.reason)
    return record(proposal.election_id, event, actor=officers[-1])


class Procedure(NamedTuple):
    obstacle: Callable[[Election], str]
    # Gets those who agreed, the one who acts now last, and gives the act's log entry.
    carry_out: Callable[[Proposal, list[User]], Entry]


PROCEDURES: dict[str, Procedure] = {
    Proposal.Act.STRIKE: Procedure(striking_obstacle, _strike),
    Proposal.Act.ABANDON: Procedure(abandoning_obstacle, _abandon),
    Proposal.Act.ANNUL: Procedure(standing_obstacle, _annul),
}
