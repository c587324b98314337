"""The making of the key. The server only relays, checks and stores the trustees' messages."""

from django.db import transaction
from django.utils.translation import gettext as _

from counting import proofs
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act, begin_selection_act
from listbuilder.vote.trustees import events
from listbuilder.vote.trustees.services.calling import call_wanted, lock_key, record_in
from listbuilder.vote.trustees.status import Progress, id_of
from listbuilder.vote.verifiable import status
from listbuilder.vote.verifiable.models import Key, Keyholder
from listbuilder.vote.voting.status import trustees_of


@transaction.atomic
def begin_ceremony(*, election: Election, officer: User, seen: str = "") -> Key:
    """Ask the trustees for a key. Any earlier one, and their files for it, become worthless.

    `seen` is the id of the key that the officer's page showed. One that was begun since then
    stays, so that a double click or an old tab discards nobody's work.
    """
    if election.selection and election.is_joint:
        begin_selection_act(election.selection, officer)
    begin_act(election, officer, Election.State.SETUP)
    if not election.is_verifiable:
        raise Refusal(_("The rules of this election do not ask for a verifiable vote."))
    if old := status.key_of(election):
        if seen != id_of(old):
            return old
        if old.freezes.exists():
            raise Refusal(_("A list has opened with this key, so it cannot be replaced."))
        old.delete()
    if obstacle := status.why_no_key(election):
        raise Refusal(obstacle)
    trustees = trustees_of(election)
    ceremony = proofs.Ceremony.new(election.threshold, len(trustees))
    key = Key.objects.create(
        **status.key_owner(election), ceremony=ceremony.export(), threshold=election.threshold
    )
    for number, trustee in enumerate(trustees, 1):
        Keyholder.objects.create(key=key, trustee=trustee, number=number)
    progress, ids = Progress(key), [trustee.pk for trustee in trustees]
    event = events.CeremonyBegun(ceremony.id, key.threshold, len(ids), ids)
    record_in(progress.lists, event, actor=officer)
    call_wanted(progress)
    return key


@transaction.atomic
def take_key_message(*, holder: Keyholder, message: str) -> None:
    """One that comes twice or late changes nothing, and its page goes on from what is stored."""
    progress = lock_key(holder.key)
    key = progress.key
    if progress.key_task(holder) != key.phase:
        return
    # This checks every message again: 0.6 s of processor time for the last of sixteen trustees.
    ceremony = proofs.Ceremony.load(key.ceremony)
    try:
        if not ceremony.add(message, trustee=holder.number):
            return
    except proofs.StaleError:
        return
    except proofs.ProofError as error:
        raise Refusal(str(error)) from error
    step, before = progress.steps[holder.number] + 1, key.phase
    key.ceremony, key.phase = ceremony.export(), ceremony.phase
    key.fingerprint = ceremony.fingerprint
    key.save()
    record_in(progress.lists, events.KeyStepTaken(holder.number, step), actor=holder.trustee)
    if key.phase not in (before, "done"):
        call_wanted(Progress(key))


@transaction.atomic
def confirm_key(*, holder: Keyholder, fingerprint: str) -> None:
    """`fingerprint` is what the trustee's browser worked out, once it had read their file."""
    progress = lock_key(holder.key)
    holder.refresh_from_db()
    if holder.confirmed:
        return
    if progress.key_task(holder) != "confirm":
        raise Refusal(_("You have not finished your steps yet."))
    if fingerprint != progress.key.fingerprint:
        raise Refusal(_("That is not the fingerprint of this key. Tell the officers."))
    holder.confirmed = True
    holder.save(update_fields=["confirmed"])
    record_in(progress.lists, events.KeyConfirmed(fingerprint), actor=holder.trustee)
