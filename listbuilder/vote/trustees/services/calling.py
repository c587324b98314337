"""Locking all that is under one key, and mailing its trustees when it is their turn."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.events import Event
from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.services import send_mail
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import OFFICER, require_role
from listbuilder.setup.elections.models import Election
from listbuilder.vote.trustees import events
from listbuilder.vote.trustees.status import Progress
from listbuilder.vote.verifiable.models import Key, Keyholder
from listbuilder.vote.verifiable.status import key_of


def lock_key(key: Key) -> Progress:
    """Start every act under a key with this. It locks each of its lists, and reads anew."""
    owner = key.selection or key.election
    assert owner is not None
    owner.lock()
    current = Key.objects.filter(pk=key.pk).first()
    if current is None:
        raise Refusal(_("The officers have asked for a new key. Reload the page."))
    return Progress(current)


def record_in(lists: Iterable[Election], event: Event, *, actor: User | None) -> None:
    for election in lists:
        record(election.pk, event, actor=actor)


def write_to(holders: Iterable[Keyholder], kind: str, election: Election) -> None:
    for holder in holders:
        arguments = {"holder_id": holder.pk}
        send_mail(kind=kind, to=holder.trustee.email, arguments=arguments, election_id=election.pk)


def call_wanted(progress: Progress) -> int:
    """All who could act are called, so that none is waited for."""
    wanted = [holder for holder in progress.holders if progress.is_wanted(holder)]
    if wanted:
        write_to(wanted, "trustees_turn", progress.unfinished[0])
    return len(wanted)


def dismiss_if_done(election: Election) -> None:
    """Call it as a list is counted or abandoned. After the last, the trustees' files must go."""
    progress = Progress(election.freeze.key)
    if not progress.unfinished:
        write_to(progress.holders, "destroy_trustees_file", election)


@transaction.atomic
def remind(*, election: Election, officer: User) -> int:
    key = key_of(election)
    if key is None:
        raise Refusal(_("The trustees have not been asked to make a key yet."))
    progress = lock_key(key)
    require_role(officer, election, OFFICER)
    return call_wanted(progress)


def call_if_due(key: Key) -> None:
    """The clock's part: one call for each turn, however many lists the key has."""
    if not _is_new_turn(Progress(key)):  # On SQLite, even an idle transaction stops writers.
        return
    with transaction.atomic():
        progress = lock_key(key)
        if _is_new_turn(progress):
            call_wanted(progress)
            record_in(progress.unfinished, events.TrusteesCalled(progress.turn), actor=None)


def _is_new_turn(progress: Progress) -> bool:
    calls = Entry.objects.filter(
        log__in=[each.pk for each in progress.unfinished], event=events.TrusteesCalled.kind
    )
    return bool(progress.turn) and not calls.filter(data__turn=progress.turn).exists()
