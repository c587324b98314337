"""Postal envelopes, from their arrival until they are opened."""

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper import events, status
from listbuilder.vote.paper.models import Pile, PostalEnvelope


@transaction.atomic
def check_off(*, entry: RollEntry, actor: User) -> bool:
    """False, and no change, if this member's envelope was checked off before."""
    _begin(entry.election, actor, or_clerk=True)
    _envelope, first = PostalEnvelope.objects.get_or_create(
        entry=entry, defaults={"checked_by": actor}
    )
    RollEntry.objects.filter(pk=entry.pk).update(voted_on_paper=True)
    return first


@transaction.atomic
def record_further(*, entry: RollEntry, actor: User, seen: int) -> None:
    """`seen` is how many further ones the page showed, so that a double click records one."""
    _begin(entry.election, actor, or_clerk=True)
    if PostalEnvelope.objects.filter(entry=entry, further=seen).update(further=seen + 1):
        event = events.FurtherEnvelope(entry.with_number)
        record(election_id=entry.election_id, event=event, actor=actor)


@transaction.atomic
def undo_check_off(*, entry: RollEntry, actor: User, seen: int) -> None:
    """Takes back the member's latest envelope."""
    _begin(entry.election, actor, or_clerk=True)
    envelope = PostalEnvelope.objects.filter(entry=entry, further=seen)
    if not envelope.exists():
        raise Refusal(_("That was changed or taken back already."))
    if seen:
        envelope.update(further=seen - 1)
    else:
        envelope.delete()
        RollEntry.objects.filter(pk=entry.pk).update(voted_on_paper=False)
    event = events.CheckOffUndone(entry.with_number)
    record(election_id=entry.election_id, event=event, actor=actor)


@transaction.atomic
def open_envelopes(*, election: Election, officer: User, counted: int) -> None:
    """`counted` is the stack on the table. Once it is open, a wrong one cannot be picked out."""
    _begin(election, officer)
    election.require(Election.State.CLOSED)
    expected, returned = status.to_open(election).count(), status.returned(election)
    if counted != expected:
        raise Refusal(
            _(
                "You counted %(counted)d, but the roll gives %(expected)d. Open nothing yet. "
                "Count again, and look for an envelope that was not checked off or not set aside."
            )
            % {"counted": counted, "expected": expected}
        )
    further = returned.aggregate(further=Sum("further", default=0))["further"]
    Pile.objects.create(election=election, envelopes=expected)
    event = events.EnvelopesOpened(expected, returned.count() - expected + further)
    record(election_id=election.pk, event=event, actor=officer)


def _begin(election: Election, actor: User, *, or_clerk: bool = False) -> None:
    begin_act(election, actor, *Election.SEALED, or_clerk=or_clerk)
    if not election.uses_paper:
        raise Refusal(_("The rules of this election allow no postal votes."))
    if status.pile_of(election):
        raise Refusal(_("The postal envelopes have been opened, so this can no longer change."))
