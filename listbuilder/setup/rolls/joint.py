"""One member on the rolls of several lists of a selection.

Two entries are one member's if they have the same number and the same address, or with no address
the same name. So an officer who gives an entry another address parts it from the others, and a
code that is mailed there opens no other list. Nothing is stored about who is who.
"""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import OuterRef, Q, QuerySet

from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import national_roles
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.setup.rolls.unsealing import lock_together


def _joint_rolls(election: Election) -> QuerySet[Roll]:
    """Nobody is mailed a link for a hall, so its lists share codes only with each other."""
    return Roll.objects.filter(
        published=True,
        election__selection=election.selection_id,
        election__is_rerun=False,
        election__in_hall=election.in_hall,
    )


def entries_of(entry: RollEntry) -> QuerySet[RollEntry]:
    """This member on each list. It includes `entry`, and struck entries."""
    entries = RollEntry.objects.select_related("election")
    if not entry.election.is_joint:
        return entries.filter(pk=entry.pk)
    same = entries.filter(
        roll__in=_joint_rolls(entry.election), number=entry.number, email=entry.email
    )
    return same if entry.email else same.filter(name=entry.name)


def on_each_list(entry: RollEntry, *related: str) -> list[RollEntry]:
    """`entries_of`, in the lists' order. The others come with whatever is named in `related`."""
    if not entry.election.is_joint:
        return [entry]
    others = entries_of(entry).exclude(pk=entry.pk).select_related("election", *related)
    return sorted([entry, *others], key=lambda each: each.election.position)


def ballots_of(entry: RollEntry) -> list[RollEntry]:
    """The entries with which this member has a vote, whether or not voting is open."""
    return [
        each
        for each in on_each_list(entry)
        if each.struck_at is None and each.election.state != Election.State.ABANDONED
    ]


def with_numbers(election: Election, numbers: list[str]) -> QuerySet[RollEntry]:
    """The entries with these member numbers, on this roll and on those joined with it."""
    if not election.is_joint:
        return RollEntry.objects.with_struck(election).filter(number__in=numbers)
    return RollEntry.objects.filter(roll__in=_joint_rolls(election), number__in=numbers)


def lists_of(election: Election, entries: Sequence[RollEntry]) -> dict[int, list[Election]]:
    """By the id of each of these entries, the lists on which the member can still vote."""
    lists = {each.pk: each for each in Election.objects.filter(selection=election.selection_id)}
    found = with_numbers(election, [entry.number for entry in entries]).filter(
        struck_at=None, election__state__in=Election.BEFORE_CLOSE
    )
    by_member = defaultdict(list)
    for each in found.order_by("election__position"):
        by_member[_member(each)].append(lists[each.election_id])
    return {entry.pk: by_member[_member(entry)] for entry in entries}


def _member(entry: RollEntry) -> tuple[str, str, str]:
    return entry.number, entry.email, "" if entry.email else entry.name


def elsewhere(election: Election) -> QuerySet[RollEntry]:
    """A subquery for a joint list's roll: the same member on the other lists."""
    return RollEntry.objects.filter(
        ~Q(email="") | Q(name=OuterRef("name")),
        roll__in=_joint_rolls(election).exclude(election=election),
        number=OuterRef("number"),
        email=OuterRef("email"),
    )


def acts_for_all(actor: User, election: Election, *kinds: Role.Kind) -> bool:
    """Whether this person may be handed a code for the other lists too."""
    selection = election.selection if election.is_joint else None
    return selection is not None and not national_roles(actor, selection).isdisjoint(kinds)


def lock_lists(election: Election) -> None:
    """Before `begin_act`, for an act that reaches a member's entries on the other lists."""
    lock_together(election)
    election.lock()
