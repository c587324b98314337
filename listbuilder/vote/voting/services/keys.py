"""The life of an election's key: made, collected, proved, and handed in again.

Files do not roll back with a transaction. So a share is written before the row that needs it,
and removed only after the commit that makes it needless.

Each act names an election. If that shares its key, the act is for all the lists under that key.
"""

from functools import partial
from itertools import zip_longest

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.events import Event
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.services import send_mail
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import OFFICER, TRUSTEE, require_national, require_role
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.unsealing import lock_together, opened_together, require_unsealable
from listbuilder.vote.voting import events, shares
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box, Share, SharedKey
from listbuilder.vote.voting.shared_key import Key, has_sealed, is_spent, key_of, shares_key
from listbuilder.vote.voting.status import key_status, shares_at_hand, trustees_of, why_no_key

State = Election.State


def begin_key_act(election: Election, officer: User | None, *states: State) -> list[Election]:
    """`begin_act` for a key, which only a national officer may touch if it is shared.

    It locks every list under the key, and returns those that are not over.
    """
    lock_together(election)
    begin_act(election, officer, *states)
    if officer and election.selection and election.is_joint:
        require_national(officer, election.selection, OFFICER)
    return [each for each in opened_together(election) if each.state not in Election.OVER]


def record_in(lists: list[Election], event: Event, actor: User) -> None:
    for election in lists:
        record(election.pk, event, actor=actor)


def _begin_ceremony(election: Election, officer: User | None) -> list[Election]:
    lists = begin_key_act(election, officer, State.SETUP)
    if has_sealed(opened_together(election)):
        raise Refusal(_("Another list has opened with this key, so that cannot be done any more."))
    return lists


@transaction.atomic
def make_key(*, election: Election, officer: User, seen: str | None = None) -> Key:
    """Make a key as the rules ask. Any earlier key and its shares become worthless.

    `seen` names the key that the officer's page showed, and is empty if it showed none. A key
    that was made since then stays, so that a double click or an old tab discards no shares.
    """
    lists = _begin_ceremony(election, officer)
    if (current := key_of(election)) and seen not in (None, current.key_name):
        return current
    if obstacle := why_no_key(election):
        raise Refusal(obstacle)
    trustees = trustees_of(election) if election.key_holder == Election.KeyHolder.TRUSTEES else []
    threshold = election.threshold if trustees else 1
    public_key, words = shares.new_key(threshold=threshold, holders=len(trustees) or 1)

    if current:
        for old in current.shares.all():
            transaction.on_commit(partial(KeyFolder(current.pk).remove, old.digest))
        current.delete()
    key: Key = SharedKey(pk=election.selection_id) if shares_key(election) else Box(pk=election.pk)
    key.public_key, key.threshold = public_key, threshold
    key.save(force_insert=True)
    for text, trustee in zip_longest(words, trustees):
        KeyFolder(key.pk).put(text)
        share = key.shares.create(trustee=trustee, digest=shares.digest(text))
        _write_to(share, "collect_share", election)

    event = (
        events.KeySplit(public_key.hex(), threshold, len(trustees), [t.pk for t in trustees])
        if trustees
        else events.KeyMade(public_key.hex())
    )
    record_in(lists, event, officer)
    return key


@transaction.atomic
def download_key(*, election: Election, officer: User) -> str:
    """The words of the key that the server holds, for an officer to keep."""
    lists = _begin_ceremony(election, officer)
    words = _collect(_server_share(election))
    record_in(lists, events.KeyCopied(), officer)
    return words


@transaction.atomic
def restore_key(*, election: Election, officer: User, text: str) -> None:
    """Backups leave the key folder out, so a restored server needs the officer's copy."""
    lists = begin_key_act(election, officer, *Election.SEALED)
    share = _server_share(election)
    KeyFolder(share.key.pk).put(_checked(text, share))
    record_in(lists, events.KeyRestored(), officer)


@transaction.atomic
def collect_share(*, election: Election, trustee: User) -> str:
    """The words of this trustee's share. They can fetch it again until they have proved it."""
    lists = _begin_ceremony(election, None)
    share = _own_share(election, trustee)
    if share.proved:
        raise Refusal(_("You have proved that you kept your share, so the server deleted it."))
    if not share.collected:
        record_in(lists, events.ShareCollected(), trustee)
    return _collect(share)


@transaction.atomic
def prove_share(*, election: Election, trustee: User, text: str) -> None:
    """Check the trustee's own copy, and then delete the server's."""
    lists = _begin_ceremony(election, None)
    share = _own_share(election, trustee)
    _checked(text, share)
    if not share.proved:
        share.proved = True
        share.save(update_fields=["proved"])
        record_in(lists, events.ShareProved(), trustee)
    transaction.on_commit(partial(KeyFolder(share.key.pk).remove, share.digest))


@transaction.atomic
def seal_box(*, election: Election, actor: User | None) -> None:
    """Fix the key and the ballot's length. Part of the transaction that opens voting."""
    begin_act(election, None, State.SETUP)
    status, hint = key_status(election)
    if status != "done":
        raise Refusal(hint)
    key = required_key(election)
    sealed_with = {
        "public_key": bytes(key.public_key),
        "threshold": key.threshold,
        "candidates": election.candidates.count(),
    }
    Box.objects.update_or_create(election=election, defaults=sealed_with)
    # A crash may have left a proved share behind, or part of a key that was never committed.
    kept = [share.digest for share in key.shares.filter(trustee=None)]
    for owner_id in {key.pk, election.pk}:
        KeyFolder(owner_id).empty(keep=kept)
    KeyFolder(election.pk).order_seed()
    record(election.pk, events.BoxSealed(bytes(key.public_key).hex(), key.key_name), actor=actor)


@transaction.atomic
def leave_out(*, election: Election, officer: User) -> None:
    """Let the other boxes open without a list that has not opened. It goes on as a re-run does."""
    lists = begin_key_act(election, officer, State.SETUP)
    if not election.is_joint:
        return
    if all(each.state == State.SETUP for each in opened_together(election)):
        raise Refusal(_("No list has opened yet, so none waits for this one."))
    election.is_rerun = True
    election.save(update_fields=["is_rerun"])
    election.roles.filter(kind=TRUSTEE).update(national=False)
    record(election.pk, events.LeftOut(), actor=officer)
    others = [each for each in lists if each != election]
    record_in(others, events.OtherListLeftOut(election.pk, election.list_name), officer)


@transaction.atomic
def ask_for_shares(*, election: Election, officer: User) -> None:
    begin_key_act(election, officer, State.CLOSED)
    require_unsealable(election)
    key = required_key(election)
    for share in key.shares.exclude(digest__in=list(shares_at_hand(key))):
        _write_to(share, "hand_in_share", election)


def hand_in_share(*, election: Election, trustee: User, text: str) -> None:
    # Two transactions, so that no crash leaves a share on the server of a vote that can reopen.
    with transaction.atomic():
        lists = begin_key_act(election, None, State.CLOSED)
        require_unsealable(election)
        share = _own_share(election, trustee)
        words = _checked(text, share)
        Box.objects.filter(election__in=lists).update(unlocked=True)
    with transaction.atomic():
        record_in(begin_key_act(election, None, State.CLOSED), events.ShareHandedIn(), trustee)
        KeyFolder(share.key.pk).put(words)


@transaction.atomic
def wipe_shared_key(selection: Selection) -> None:
    """Does nothing while a list still needs the key. The clock repeats this until it is done."""
    lists = [each for each in selection.lock() if each.is_joint]
    key = SharedKey.objects.filter(selection=selection, wiped=False).first()
    if key is None or not is_spent(lists):
        return
    KeyFolder(key.pk).empty()
    key.wiped = True
    key.save(update_fields=["wiped"])
    # The trustees of an abandoned list were not told then, since the others needed their shares.
    if abandoned := [each for each in lists if each.state == State.ABANDONED]:
        election_id = abandoned[0].pk
        for email in key.shares.exclude(trustee=None).values_list("trustee__email", flat=True):
            arguments = {"election_id": election_id}
            send_mail(kind="destroy_share", to=email, arguments=arguments, election_id=election_id)


def required_key(election: Election) -> Key:
    key = key_of(election)
    if key is None:
        raise Refusal(_("This election has no key."))
    return key


def _write_to(share: Share, kind: str, election: Election) -> None:
    if share.trustee:
        arguments = {"share_id": share.pk}
        send_mail(kind=kind, to=share.trustee.email, arguments=arguments, election_id=election.pk)


def share_of(election: Election, trustee: User | None) -> Share | None:
    """Without a trustee, the key that the server holds."""
    key = key_of(election)
    return key.shares.filter(trustee=trustee).first() if key else None


def _own_share(election: Election, trustee: User) -> Share:
    require_role(trustee, election, TRUSTEE)
    share = share_of(election, trustee)
    if share is None:
        raise Refusal(_("No share of this election’s key was made for you."))
    return share


def _server_share(election: Election) -> Share:
    share = share_of(election, None)
    if share is None:
        raise Refusal(_("The server does not hold the key of this election."))
    return share


def _collect(share: Share) -> str:
    words = KeyFolder(share.key.pk).get(share.digest)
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
    if share.key.shares.filter(digest=digest).exists():
        raise Refusal(_("This is another trustee’s share. Each trustee gives only their own."))
    raise Refusal(
        _("These words belong to another key. Look for the file that names the key %(name)s.")
        % {"name": share.key.key_name}
    )
