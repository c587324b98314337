"""What officers may do to a frozen roll. Each act gives or moves a vote, so each is logged."""

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.party.members.models import Member, User
from listbuilder.party.members.search import fold, search_text
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.events import (
    AddressCorrected,
    CredentialsRevoked,
    EntryAdded,
    InvitedAgain,
)
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.setup.rolls.services.mailing import INVITATION, mail_entry, require_links_by_mail

ADDRESS_CHANGED = "address_changed"


def can_change(election: Election, roll: Roll | None) -> bool:
    before_close = election.state in Election.BEFORE_CLOSE
    return before_close and roll is not None and roll.frozen_at is not None


@transaction.atomic
def add_entry(
    *, election: Election, number: str, name: str, email: str, reason: str, officer: User
) -> RollEntry:
    roll = _changeable_roll(election, officer)
    sharing = roll.entries.filter(email=email) if email else []
    twin = roll.entries.filter(number=number).first() or next(
        (entry for entry in sharing if fold(entry.name) == fold(name)), None
    )
    if twin:
        raise Refusal(_("%(member)s is on the roll already.") % {"member": twin.with_number})
    member = Member.objects.current().filter(number=number).first()
    entry = roll.entries.create(
        election=election,
        number=number,
        name=name,
        email=email,
        search=search_text(name=name, number=number, email=email),
        language=member.language if member else "",
        added_late=True,
    )
    mail_entry(entry=entry, kind=INVITATION)
    event = EntryAdded(entry_id=entry.pk, member=entry.with_number, email=email, reason=reason)
    record(election_id=election.pk, event=event, actor=officer)
    return entry


@transaction.atomic
def correct_address(*, entry: RollEntry, email: str, reason: str, officer: User) -> None:
    """Whoever reads the old address may not be the member, so their links end too."""
    _lock(entry, officer)
    old = entry.email
    if email == old:
        raise Refusal(_("That is the address which the roll has already."))
    entry.email = email
    entry.search = search_text(name=entry.name, number=entry.number, email=email)
    entry.save(update_fields=["email", "search"])
    _replace_credentials(entry)
    if old:
        mail_entry(entry=entry, kind=ADDRESS_CHANGED, to=old)
    event = AddressCorrected(
        entry_id=entry.pk,
        had_voted=entry.took_part,
        member=entry.with_number,
        old=old,
        new=email,
        reason=reason,
    )
    record(election_id=entry.election_id, event=event, actor=officer)


@transaction.atomic
def revoke_credentials(*, entry: RollEntry, reason: str, officer: User) -> None:
    """End every link, code and session of this member, and mail a new link. Their ballot stays."""
    _lock(entry, officer)
    _replace_credentials(entry)
    event = CredentialsRevoked(
        entry_id=entry.pk, had_voted=entry.took_part, member=entry.with_number, reason=reason
    )
    record(election_id=entry.election_id, event=event, actor=officer)


@transaction.atomic
def invite_again(*, entry: RollEntry, officer: User) -> None:
    _lock(entry, officer)
    entry.election.require(Election.State.OPEN)
    require_links_by_mail(entry.election)
    if not entry.email:
        raise Refusal(_("This member has no e-mail address."))
    if mail_entry(entry=entry, kind=INVITATION):
        _drop_failures(entry)
        event = InvitedAgain(entry_id=entry.pk, member=entry.with_number)
        record(election_id=entry.election_id, event=event, actor=officer)


def _replace_credentials(entry: RollEntry) -> None:
    had_any, _details = entry.credentials.all().delete()
    _drop_failures(entry)
    mail_entry(entry=entry, kind="replacement" if had_any else INVITATION)


def _drop_failures(entry: RollEntry) -> None:
    failed = Mail.objects.filter(entry_id=entry.pk, state=Mail.State.FAILED)
    failed.exclude(kind=ADDRESS_CHANGED).update(state=Mail.State.DROPPED)


def _changeable_roll(election: Election, officer: User) -> Roll:
    begin_act(election, officer, *Election.BEFORE_CLOSE)
    roll = Roll.of(election)
    if roll is None or roll.frozen_at is None:
        raise Refusal(_("Until the roll is frozen, it is changed by importing the members again."))
    return roll


def _lock(entry: RollEntry, officer: User) -> None:
    """A cast holds the same lock, so none gets through with a credential that is being revoked."""
    _changeable_roll(entry.election, officer)
    entries = RollEntry.objects.select_for_update()
    entry.refresh_from_db(fields=["email", "has_voted", "voted_on_paper"], from_queryset=entries)
