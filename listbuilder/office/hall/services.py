"""Setting up a vote in a hall, the desk, and an officer's control of the screen.

Every act takes the election's lock, so desks, casts and the close never cross. In a selection
the national desk acts on all of a delegate's lists, and gives them one slip.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.hall import events
from listbuilder.office.hall.models import Screen, Slip
from listbuilder.office.hall.selectors import awaiting_slips, counted_version, desk_is_open
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.elections.access import CLERK, OFFICER, roles_of
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act, create_election
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.credentials import PrintedCode, issue_credentials
from listbuilder.setup.rolls.models import Credential, Eligibility, RollEntry
from listbuilder.setup.rolls.services.changes import add_entry, end_codes
from listbuilder.setup.rolls.services.drawing import choose_roll, freeze_roll
from listbuilder.vote.voting.services.keys import make_key

SLIPS_AT_ONCE = 120


@transaction.atomic
def create_hall_vote(
    *,
    creator: User,
    title: str,
    time_zone: str,
    names: Sequence[str],
    selection: Eligibility,
    advisory: bool,
    language: str = "",
) -> Election:
    """With the usual rules and a key on the server, all of which can still be changed."""
    election = create_election(
        title=title,
        source=Election.Source.VOTE,
        creator=creator,
        time_zone=time_zone,
        language=language,
    )
    election.in_hall, election.advisory = True, advisory
    election.save(update_fields=["in_hall", "advisory"])
    if names:
        add_candidates(election=election, officer=creator, names=names)
    choose_roll(election=election, selection=selection, officer=creator)
    make_key(election=election, officer=creator)
    return election


@dataclass(frozen=True)
class NewSlip(PrintedCode):
    number: int  # 1 for the delegate's first


@transaction.atomic
def check_in(*, election: Election, entry_id: int, actor: User) -> NewSlip:
    _begin_at_desk(election, actor)
    entry = _entry(election, entry_id)
    if entry.checked_in_at:
        raise Refusal(
            _("%(member)s was checked in already, on %(time)s. No second slip was made.")
            % {"member": entry.with_number, "time": election.local_time(entry.checked_in_at)}
        )
    others = _on_other_lists(entry, actor)
    if any(other.checked_in_at for other in others):
        others = []  # They have a slip for those, which only replacing it may pass to another hand.
    for each in [entry, *others]:
        freeze_roll(election=each.election, actor=actor)
        each.checked_in_at = timezone.now()
        each.save(update_fields=["checked_in_at"])
        record(each.election_id, events.CheckedIn(each.pk, each.with_number), actor=actor)
    return _one_slip(entry, others)


@transaction.atomic
def add_and_check_in(*, election: Election, officer: User, **details: str) -> NewSlip:
    """`details` are those of `add_entry`."""
    _begin_at_desk(election, officer)
    entry = add_entry(election=election, officer=officer, **details)
    return check_in(election=election, entry_id=entry.pk, actor=officer)


@transaction.atomic
def replace_slip(
    *, election: Election, entry_id: int, seen: int, reason: str, actor: User
) -> NewSlip:
    """`seen` is the number of slips that the form showed, so a reload ends no slip."""
    _begin_at_desk(election, actor)
    entry = _present(election, entry_id)
    if entry.slips.count() != seen:
        raise Refusal(_("This delegate has just been given a new slip, so no other was made."))
    others = [other for other in _on_other_lists(entry, actor) if other.checked_in_at]
    for each in [entry, *others]:
        if each.has_voted and OFFICER not in roles_of(actor, each.election):
            raise Refusal(_("A ballot has been cast in this name, so only an officer can do this."))
        kind = events.SlipReplacedAfterVoting if each.has_voted else events.SlipReplaced
        event = kind(each.pk, each.slips.count() + 1, each.has_voted, each.with_number, reason)
        record(each.election_id, event, actor=actor)
    end_codes(entry=entry, acted_on=[entry, *others], actor=actor)
    return _one_slip(entry, others)


@transaction.atomic
def undo_check_in(*, election: Election, entry_id: int, reason: str, actor: User) -> None:
    _begin_at_desk(election, actor)
    entry = _present(election, entry_id)
    present = [entry, *(other for other in _on_other_lists(entry, actor) if other.checked_in_at)]
    if any(each.has_voted for each in present):
        raise Refusal(_("A ballot has been cast with this slip, so the check-in must stay."))
    end_codes(entry=entry, acted_on=present, actor=actor)
    for each in present:
        each.checked_in_at = None
        each.save(update_fields=["checked_in_at"])
        record(
            each.election_id, events.CheckInUndone(each.pk, each.with_number, reason), actor=actor
        )


@transaction.atomic
def make_awaited_slips(*, election: Election, seen: int, actor: User) -> list[NewSlip]:
    """`seen` is how many the page said were waiting, so a double click makes one batch."""
    _begin_at_desk(election, actor)
    waiting = awaiting_slips(election)
    if not seen or waiting.count() != seen:
        raise Refusal(_("Some of these slips have been made in the meantime. No more were made."))
    entries = list(waiting[:SLIPS_AT_ONCE])
    names = "; ".join(entry.with_number for entry in entries)
    record(election.pk, events.SlipsMade([entry.pk for entry in entries], names), actor=actor)
    return issue_slips(entries, 1)


def _begin_at_desk(election: Election, actor: User) -> None:
    if election.is_joint:
        joint.lock_lists(election)
    begin_act(election, actor, or_clerk=True)
    if not election.in_hall:
        raise Refusal(_("This vote is not held in a hall."))
    if not desk_is_open(election):
        raise Refusal(_("Voting has closed, and so has the desk."))
    # An import would draw the roll anew, without its check-ins and slips.
    freeze_roll(election=election, actor=actor)


def _entry(election: Election, entry_id: int) -> RollEntry:
    entry = RollEntry.objects.of(election).filter(pk=entry_id).first()
    if entry is None:
        raise Refusal(_("The roll has been drawn up anew. Search for the delegate again."))
    return entry


def _present(election: Election, entry_id: int) -> RollEntry:
    entry = _entry(election, entry_id)
    if entry.checked_in_at is None:
        raise Refusal(_("%(member)s is not checked in.") % {"member": entry.with_number})
    return entry


def _on_other_lists(entry: RollEntry, actor: User) -> list[RollEntry]:
    """The delegate's other entries at which this person acts too. A regional desk has none."""
    if not joint.acts_for_all(actor, entry.election, OFFICER, CLERK):
        return []
    return [
        each for each in joint.ballots_of(entry) if each != entry and desk_is_open(each.election)
    ]


@sensitive_variables()
def _one_slip(entry: RollEntry, others: Sequence[RollEntry]) -> NewSlip:
    Credential.objects.filter(entry__in=others).delete()
    Slip.objects.bulk_create(Slip(entry=each, number=each.slips.count() + 1) for each in others)
    (slip,) = issue_slips([entry], entry.slips.count() + 1, for_all=bool(others))
    return replace(slip, lists=[each.election for each in [entry, *others]])


@sensitive_variables()
def issue_slips(
    entries: Sequence[RollEntry], number: int, *, for_all: bool = False
) -> list[NewSlip]:
    Credential.objects.filter(entry__in=entries).delete()
    Slip.objects.bulk_create(Slip(entry=entry, number=number) for entry in entries)
    codes = issue_credentials(entries=entries, joint=for_all)
    return [NewSlip(entry, code, number) for entry, code in zip(entries, codes, strict=True)]


@transaction.atomic
def reveal(*, election: Election, officer: User, number: int, shown: int, from_last: bool) -> None:
    """Show so many places of this version. Asking twice shows no more than asking once."""
    begin_act(election, officer, Election.State.FROZEN)
    version = counted_version(election)
    if version is None or version.number != number:
        raise Refusal(_("The list has changed. Look at the new version before you show it."))
    screen = Screen.of(election)
    if screen.version != version:
        kind = events.RevealBegun if version.certified_at else events.DraftRevealBegun
        record(election.pk, kind(number), actor=officer)
    screen.version, screen.from_last = version, from_last
    screen.shown = min(shown, len(version.result.listed))
    screen.save()


@transaction.atomic
def renew_link(*, election: Election, officer: User) -> None:
    begin_act(election, officer)
    screen = Screen.of(election)
    screen.link_number += 1
    screen.save()
    record(election.pk, events.ScreenLinkRenewed(), actor=officer)
