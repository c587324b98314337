"""What officers may do to a frozen roll. Each act gives or moves a vote, so each is logged."""

import hashlib
from copy import copy

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.identity import (
    described,
    lookalikes,
    name_key,
    search_text,
    with_number_like,
)
from listbuilder.party.members.models import Member, User
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls import events, joint
from listbuilder.setup.rolls.credentials import credentials_for
from listbuilder.setup.rolls.mail_names import ADDRESS_CHANGED, INVITATION, REPLACEMENT
from listbuilder.setup.rolls.models import Credential, Roll, RollEntry
from listbuilder.setup.rolls.services import mailing


class Question(Refusal):
    """Doubts that an officer may overrule, by asking again with this `key` as `confirmed`."""

    def __init__(self, doubts: list[str], assurance: str) -> None:
        super().__init__(" ".join(doubts))
        self.doubts, self.assurance = doubts, assurance
        # Other details, or another lookalike in the meantime, make it another question.
        self.key = hashlib.sha256(str(self).encode()).hexdigest()[:16]


def can_change(election: Election, roll: Roll | None) -> bool:
    before_close = election.state in Election.BEFORE_CLOSE
    return before_close and roll is not None and roll.frozen_at is not None


@transaction.atomic
def add_entry(
    *,
    election: Election,
    number: str,
    name: str,
    email: str,
    reason: str,
    officer: User,
    confirmed: str = "",
) -> RollEntry:
    """An empty name or address is taken from the imported member with this number."""
    roll = _changeable_roll(election, officer)
    entry = RollEntry(
        roll=roll, election=election, number=number, name=name, email=email, added_late=True
    )
    doubts = _fill_from_members(entry)
    if listed := roll.entries.filter(number=entry.number).first():
        values = {"member": listed.with_number}
        if listed.struck_at:
            raise Refusal(_("%(member)s was struck from the roll, which is final.") % values)
        raise Refusal(_("%(member)s is on the roll already.") % values)
    assurance = _("This is the right person, and they have no vote here yet")
    _ask(election, officer, doubts + _lookalikes(entry), assurance, confirmed)
    entry.search = search_text(name=entry.name, number=entry.number, email=entry.email)
    entry.save()
    if election.is_verifiable and election.opened_at:
        _give_spare_credential(entry, officer)
    mailing.invite_late(entry=entry)
    event = events.EntryAdded(entry.pk, member=entry.with_number, email=entry.email, reason=reason)
    record(election.pk, event, actor=officer)
    return entry


def _give_spare_credential(entry: RollEntry, officer: User) -> None:
    """A verifiable vote fixes its signing credentials when it opens."""
    spares = entry.election.signing_credentials.filter(entry=None)
    spare = spares.first()
    if spare is None:
        raise Refusal(
            _(
                "Nobody more can be added: this verifiable vote has used all the spare "
                "credentials that were fixed when it opened."
            )
        )
    spare.entry = entry
    spare.save(update_fields=["entry"])
    record(entry.election_id, events.SpareCredentialGiven(entry.pk, spares.count()), actor=officer)


def _fill_from_members(entry: RollEntry) -> list[str]:
    """Returns what the officer must see first, since a mistyped number is another member's."""
    alike = with_number_like(Member.objects.current(), entry.number)
    exact = [member for member in alike if member.number == entry.number]
    named = [member for member in alike if name_key(member.name) == name_key(entry.name)]
    found = exact or (named if entry.name else alike)
    if len(found) != 1:
        if not entry.name:
            raise Refusal(_("No imported member has this number. Enter a name."))
        return []
    member = found[0]
    is_sure = (member in named or bool(entry.email)) if entry.name else bool(exact)
    if not entry.name:
        entry.number, entry.name = member.number, member.name
    entry.email, entry.language = entry.email or member.email, member.language
    entry.region = member.region
    values = {"member": described(member), "entry": described(entry)}
    if member.lapsed:
        return [_("%(member)s is a lapsed member. You are giving a vote to %(entry)s.") % values]
    if not is_sure:
        return [_("That number belongs to %(member)s. You are adding %(entry)s.") % values]
    return []


def _lookalikes(entry: RollEntry) -> list[str]:
    text = _("%(entry)s may be on the roll already, as %(other)s. Both would have a vote.")
    return [
        text % {"entry": described(entry), "other": described(other)}
        for other in lookalikes(entry.roll.entries.exclude(pk=entry.pk).order_by("pk"), entry)
    ]


def _ask(
    election: Election, officer: User, doubts: list[str], assurance: str, confirmed: str
) -> None:
    if doubts:
        question = Question(doubts, assurance)
        if confirmed != question.key:
            raise question
        record(election.pk, events.DoubtOverruled(str(question)), actor=officer)


@transaction.atomic
def correct_address(
    *, entry: RollEntry, email: str, reason: str, officer: User, confirmed: str = ""
) -> None:
    """Whoever reads the old address may not be the member, so their links end too.

    A national officer corrects it on all the member's lists, and a regional deputy on theirs.
    """
    everywhere = _lock(entry, officer)
    old = entry.email
    if email == old:
        same = _("That is the address which the roll has already.")
        raise Refusal(same if old else _("Enter an e-mail address."))
    if email:
        corrected = copy(entry)
        corrected.email = email
        doubts, assurance = _lookalikes(corrected), _("These are different people")
    else:
        text = _("You gave no new address, so %(member)s would have none, and get no link.")
        doubts, assurance = [text % {"member": described(entry)}], _("Remove the address")
    _ask(entry.election, officer, doubts, assurance, confirmed)
    own, others, had_any = _end_codes(entry, everywhere, officer)
    for each in own:
        each.email = email
        each.search = search_text(name=each.name, number=each.number, email=email)
        each.save(update_fields=["email", "search"])
    _send_new_link(own, had_any)
    _send_new_link(others, had_any)
    if old:
        mailing.mail_entry(entry=entry, kind=ADDRESS_CHANGED, to=old)
    for each in own:
        event = events.AddressCorrected(
            entry_id=each.pk,
            had_voted=each.took_part,
            member=each.with_number,
            old=old,
            new=email,
            reason=reason,
        )
        record(each.election_id, event, actor=officer)


@transaction.atomic
def revoke_credentials(*, entry: RollEntry, reason: str, officer: User) -> None:
    """End every link, code and session of this member, and mail a new link. Their ballot stays."""
    own, others, had_any = _end_codes(entry, _lock(entry, officer), officer)
    _send_new_link([*own, *others], had_any)
    for each in own:
        event = events.CredentialsRevoked(
            entry_id=each.pk, had_voted=each.took_part, member=each.with_number, reason=reason
        )
        record(each.election_id, event, actor=officer)


@transaction.atomic
def invite_again(*, entry: RollEntry, officer: User) -> None:
    _lock(entry, officer)
    entry.election.require(Election.State.OPEN)
    mailing.require_links_by_mail(entry.election)
    if not entry.email:
        raise Refusal(_("This member has no e-mail address."))
    if not mailing.is_waiting(entry, INVITATION):  # or this is a double click
        mailing.replace_link_mail(entry=entry, kind=INVITATION)
        event = events.InvitedAgain(entry_id=entry.pk, member=entry.with_number)
        record(entry.election_id, event, actor=officer)


def end_codes(*, entry: RollEntry, acted_on: list[RollEntry], actor: User) -> bool:
    """End every code that opens one of `acted_on`, and say whether there was any.

    Each other list that one of them opened notes it in its log. Call `joint.lock_lists` first.
    """
    codes = credentials_for(entry) | Credential.objects.filter(entry__in=acted_on)
    if codes.filter(joint=True).exists():
        for other in joint.entries_of(entry):
            if other not in acted_on and other.election.state not in Election.OVER:
                event = events.CodesEndedElsewhere(
                    other.pk, other.took_part, other.with_number, entry.election.list_name
                )
                record(other.election_id, event, actor=actor)
    return bool(codes.delete()[0])


def _end_codes(
    entry: RollEntry, elsewhere: list[RollEntry], officer: User
) -> tuple[list[RollEntry], list[RollEntry], bool]:
    """The entries that are this officer's to change, the others, and whether they had a code."""
    is_national = joint.acts_for_all(officer, entry.election, OFFICER)
    own, others = ([entry, *elsewhere], []) if is_national else ([entry], elsewhere)
    return own, others, end_codes(entry=entry, acted_on=own, actor=officer)


def _send_new_link(entries: list[RollEntry], had_any: bool) -> None:
    """One mail for these entries of one member, from a list that is open if there is one."""
    if entries:
        now = timezone.now()
        sender = min(entries, key=lambda each: not each.election.accepts_ballots(now))
        kind = REPLACEMENT if had_any else INVITATION
        mailing.replace_link_mail(entry=sender, kind=kind)


def _changeable_roll(election: Election, officer: User) -> Roll:
    begin_act(election, officer, *Election.BEFORE_CLOSE)
    roll = Roll.of(election)
    if roll is None or roll.frozen_at is None:
        raise Refusal(_("Until the roll is frozen, it is changed by importing the members again."))
    return roll


def _lock(entry: RollEntry, officer: User) -> list[RollEntry]:
    """A cast holds the same lock, so none gets through with a credential that is being revoked.

    Returns the member's entries on the selection's other lists, which are locked too.
    """
    joint.lock_lists(entry.election)
    _changeable_roll(entry.election, officer)
    entries = RollEntry.objects.select_for_update()
    entry.refresh_from_db(fields=["email", "has_voted", "voted_on_paper"], from_queryset=entries)
    others = joint.entries_of(entry).exclude(pk=entry.pk).order_by("election__position")
    elsewhere = others.select_for_update(of=["self"])
    return [each for each in elsewhere if each.election.state not in Election.OVER]
