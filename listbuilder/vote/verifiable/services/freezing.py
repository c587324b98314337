"""The opening of a verifiable vote: its description, its fingerprint and its credentials."""

from django.db import transaction
from django.views.decorators.debug import sensitive_variables

from counting import proofs
from counting.balance.rules import Balance
from counting.bundle import balance_digest
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.chunks import CHUNK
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
def make_credentials(election: Election) -> None:
    """Make the signing credentials that are still missing, for the voters and as spares.

    The largest roll takes seconds, for which SQLite's other writers must not wait. So call this
    just before the transaction that opens voting. For any other kind of vote it does nothing.
    """
    while owners := _next_owners(election):
        credentials = [_credential(election, owner) for owner in owners]
        with transaction.atomic():
            begin_act(election, None)
            if owners == _next_owners(election):  # or another request was first
                SigningCredential.objects.bulk_create(credentials)


def _next_owners(election: Election) -> list[int | None]:
    """The ids of some entries that lack a credential, and then None for each missing spare."""
    if not election.is_verifiable or election.state != Election.State.SETUP:
        return []
    roll = RollEntry.objects.of(election)
    if (size := roll.count()) > status.LARGEST_ROLL:
        return []
    voters = roll.filter(signing_credential=None).order_by("pk").values_list("pk", flat=True)
    spares = status.spares_for(size) - election.signing_credentials.filter(entry=None).count()
    return list(voters[:CHUNK]) or [None] * spares


def _credential(election: Election, entry_id: int | None) -> SigningCredential:
    secret = proofs.new_credential()
    public = proofs.public_credential(_uuid(election), secret)
    return SigningCredential(public=public, secret=secret, election=election, entry_id=entry_id)


def _uuid(election: Election) -> str:
    """The election's id for the protocol, whose alphabet has no 0."""
    return election.pk.hex.replace("0", "z")


@sensitive_variables()
@transaction.atomic
def freeze_election(*, election: Election, actor: User | None) -> None:
    """Part of the transaction that opens voting, after the rules, candidates and roll are fixed."""
    begin_act(election, None, Election.State.SETUP)
    state, hint = status.key_status(election)
    if reasons := status.why_not_verifiable(election) + ([] if state == "done" else [hint]):
        raise Refusal(" ".join(reasons))
    key = Key.objects.get(**status.key_owner(election))
    make_credentials(election)
    credentials = election.signing_credentials
    credentials.filter(entry__roll__published=False).delete()  # of a roll that was drawn anew
    voters, spares = credentials.exclude(entry=None).count(), credentials.filter(entry=None).count()
    server_seed = proofs.new_seed()
    names = list(election.candidates.order_by("number").values_list("name", flat=True))
    setup = proofs.freeze(
        proofs.Ceremony.load(key.ceremony),
        uuid=_uuid(election),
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
        credentials=credentials.values_list("public", flat=True),
        server_seed=server_seed,
    )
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
    event = events.ElectionFrozen(fingerprint, key.fingerprint, voters, spares)
    record(election.pk, event, actor=actor)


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
