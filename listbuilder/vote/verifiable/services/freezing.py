"""The opening of a verifiable vote: its description, its fingerprint and its credentials."""

from django.db import transaction
from django.views.decorators.debug import sensitive_variables

from counting import proofs
from counting.balance.rules import Balance
from counting.bundle import balance_digest
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.verifiable import events, status
from listbuilder.vote.verifiable.models import Freeze, Key, Setup, SigningCredential
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box


@sensitive_variables()
@transaction.atomic
def freeze_election(*, election: Election, actor: User | None) -> None:
    """Part of the transaction that opens voting, after the rules, candidates and roll are fixed."""
    begin_act(election, None, Election.State.SETUP)
    state, hint = status.key_status(election)
    if reasons := status.why_not_verifiable(election) + ([] if state == "done" else [hint]):
        raise Refusal(" ".join(reasons))
    key = Key.objects.get(**status.key_owner(election))
    uuid, server_seed = proofs.new_uuid(), proofs.new_seed()
    voters = list(RollEntry.objects.of(election).values_list("pk", flat=True))
    spares = status.spares_for(len(voters))
    credentials = [_credential(election, uuid, owner) for owner in [*voters, *[None] * spares]]
    names = list(election.candidates.order_by("number").values_list("name", flat=True))
    setup = proofs.freeze(
        proofs.Ceremony.load(key.ceremony),
        uuid=uuid,
        name=election.title,
        candidates=names,
        least_choices=election.least_choices,
        blank_allowed=election.blank_allowed,
        rules={
            "lot_seed": election.lot_seed,
            "guard": election.guard,
            "composition_sha256": balance_digest(balance_of(election) or Balance()),
            "paper_rule": election.paper_rule,
            "server_may_encrypt": election.server_may_encrypt,
            "complaint_minutes": election.minutes_for_complaints,
        },
        credentials=[credential.public for credential in credentials],
        server_seed=server_seed,
    )
    SigningCredential.objects.bulk_create(credentials, batch_size=2000)
    Setup.objects.create(election=election, text=setup.export())
    fingerprint = setup.election.fingerprint
    Freeze.objects.create(
        election=election,
        key=key,
        fingerprint=fingerprint,
        text=setup.election.text,
        server_seed=server_seed,
        spares=spares,
    )
    _put_up_box(election, setup.election, len(names))
    event = events.ElectionFrozen(fingerprint, key.fingerprint, len(voters), spares)
    record(election.pk, event, actor=actor)


def _credential(election: Election, uuid: str, entry_id: int | None) -> SigningCredential:
    secret = proofs.new_credential()
    public = proofs.public_credential(uuid, secret)
    return SigningCredential(public=public, secret=secret, election=election, entry_id=entry_id)


def _put_up_box(election: Election, described: proofs.Election, candidates: int) -> None:
    """Any key that was made while the rules named another holder goes."""
    Box.objects.filter(election=election).delete()
    Box.objects.create(
        election=election,
        public_key=bytes.fromhex(str(described.y)),
        threshold=election.threshold,
        candidates=candidates,
    )
    folder = KeyFolder(election.pk)
    folder.empty()
    folder.order_seed()
