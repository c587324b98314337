"""The life of an election's key: made, collected, proved, and handed in again.

Files do not roll back with a transaction. So a share is written before the row that needs it,
and removed only after the commit that makes it needless.
"""

from functools import partial
from itertools import zip_longest

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.services import send_mail
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import TRUSTEE, require_role
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.least_turnout import require_least_turnout
from listbuilder.vote.voting import events, shares
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box, Share
from listbuilder.vote.voting.status import (
    box_of,
    key_status,
    shares_at_hand,
    trustees_of,
    why_no_key,
)

State = Election.State


@transaction.atomic
def make_key(*, election: Election, officer: User, seen: str | None = None) -> Box:
    """Make a key as the rules ask. Any earlier key and its shares become worthless.

    `seen` names the key that the officer's page showed, and is empty if it showed none. A key
    that was made since then stays, so that a double click or an old tab discards no shares.
    """
    begin_act(election, officer, State.SETUP)
    if (current := box_of(election)) and seen not in (None, current.key_name):
        return current
    if obstacle := why_no_key(election):
        raise Refusal(obstacle)
    trustees = trustees_of(election) if election.key_holder == Election.KeyHolder.TRUSTEES else []
    threshold = election.threshold if trustees else 1
    public_key, words = shares.new_key(threshold=threshold, holders=len(trustees) or 1)

    folder = KeyFolder(election.pk)
    for old in Share.objects.filter(box=election.pk):
        transaction.on_commit(partial(folder.remove, old.digest))
    Box.objects.filter(election=election).delete()
    box = Box.objects.create(election=election, public_key=public_key, threshold=threshold)
    for share, trustee in zip_longest(words, trustees):
        folder.put(share)
        _write_to(
            Share.objects.create(box=box, trustee=trustee, digest=shares.digest(share)),
            "collect_share",
        )

    event = (
        events.KeySplit(public_key.hex(), threshold, len(trustees), [t.pk for t in trustees])
        if trustees
        else events.KeyMade(public_key.hex())
    )
    record(election.pk, event, actor=officer)
    return box


@transaction.atomic
def download_key(*, election: Election, officer: User) -> str:
    """The words of the key that the server holds, for an officer to keep."""
    begin_act(election, officer, State.SETUP)
    words = _collect(_server_share(election))
    record(election.pk, events.KeyCopied(), actor=officer)
    return words


@transaction.atomic
def restore_key(*, election: Election, officer: User, text: str) -> None:
    """Backups leave the key folder out, so a restored server needs the officer's copy."""
    begin_act(election, officer, *Election.SEALED)
    KeyFolder(election.pk).put(_checked(text, _server_share(election)))
    record(election.pk, events.KeyRestored(), actor=officer)


@transaction.atomic
def collect_share(*, election: Election, trustee: User) -> str:
    """The words of this trustee's share. They can fetch it again until they have proved it."""
    begin_act(election, None, State.SETUP)
    share = _own_share(election, trustee)
    if share.proved:
        raise Refusal(_("You have proved that you kept your share, so the server deleted it."))
    if not share.collected:
        record(election.pk, events.ShareCollected(), actor=trustee)
    return _collect(share)


@transaction.atomic
def prove_share(*, election: Election, trustee: User, text: str) -> None:
    """Check the trustee's own copy, and then delete the server's."""
    begin_act(election, None, State.SETUP)
    share = _own_share(election, trustee)
    _checked(text, share)
    if not share.proved:
        share.proved = True
        share.save(update_fields=["proved"])
        record(election.pk, events.ShareProved(), actor=trustee)
    transaction.on_commit(partial(KeyFolder(election.pk).remove, share.digest))


@transaction.atomic
def seal_box(*, election: Election, actor: User | None) -> None:
    """Fix the key and the ballot's length. Part of the transaction that opens voting."""
    begin_act(election, None, State.SETUP)
    status, hint = key_status(election)
    if status != "done":
        raise Refusal(hint)
    box = Box.objects.get(election=election)
    box.candidates = election.candidates.count()
    box.save(update_fields=["candidates"])
    # A crash may have left a proved share behind, or part of a key that was never committed.
    folder = KeyFolder(election.pk)
    folder.empty(keep=[share.digest for share in box.shares.filter(trustee=None)])
    folder.order_seed()
    record(election.pk, events.BoxSealed(bytes(box.public_key).hex(), box.key_name), actor=actor)


@transaction.atomic
def ask_for_shares(*, election: Election, officer: User) -> None:
    begin_act(election, officer, State.CLOSED)
    require_least_turnout(election)
    box = Box.objects.get(election=election)
    for share in box.shares.exclude(digest__in=list(shares_at_hand(box))):
        _write_to(share, "hand_in_share")


def hand_in_share(*, election: Election, trustee: User, text: str) -> None:
    # Two transactions, so that no crash leaves a share on the server of a vote that can reopen.
    with transaction.atomic():
        begin_act(election, None, State.CLOSED)
        require_least_turnout(election)
        share = _own_share(election, trustee)
        words = _checked(text, share)
        Box.objects.filter(election=election).update(unlocked=True)
    with transaction.atomic():
        begin_act(election, None, State.CLOSED)
        record(election.pk, events.ShareHandedIn(), actor=trustee)
        KeyFolder(election.pk).put(words)


def _write_to(share: Share, kind: str) -> None:
    if share.trustee:
        arguments = {"share_id": share.pk}
        send_mail(kind=kind, to=share.trustee.email, arguments=arguments, election_id=share.box_id)


def _own_share(election: Election, trustee: User) -> Share:
    require_role(trustee, election, TRUSTEE)
    share = Share.objects.filter(box=election.pk, trustee=trustee).first()
    if share is None:
        raise Refusal(_("No share of this election’s key was made for you."))
    return share


def _server_share(election: Election) -> Share:
    share = Share.objects.filter(box=election.pk, trustee=None).first()
    if share is None:
        raise Refusal(_("The server does not hold the key of this election."))
    return share


def _collect(share: Share) -> str:
    words = KeyFolder(share.box_id).get(share.digest)
    if words is None:
        raise Refusal(_("The server’s key folder has lost this. An officer must make a new key."))
    share.collected = True
    share.save(update_fields=["collected"])
    return words


def _checked(text: str, share: Share) -> str:
    words = shares.read(text)
    digest = shares.digest(words)
    if digest == share.digest:
        return words
    if Share.objects.filter(box=share.box_id, digest=digest).exists():
        raise Refusal(_("This is another trustee’s share. Each trustee gives only their own."))
    raise Refusal(
        _("These words belong to another key. Look for the file that names the key %(name)s.")
        % {"name": share.box.key_name}
    )
