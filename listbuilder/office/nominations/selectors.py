"""How nominations stand, and what a candidate may learn of their place."""

from dataclasses import dataclass, replace

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from counting.balance.filling import can_be_met
from counting.balance.solver import TooHardError
from counting.names import name_key
from listbuilder.office.nominations.models import (
    Call,
    Nomination,
    Participant,
    PersonalLink,
    Second,
)
from listbuilder.outcome.results import across
from listbuilder.outcome.results.explanations import entries
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.services import listed, still_in
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Roll, RollEntry


def open_call(election: Election) -> Call | None:
    call = Call.of(election)
    return call if call and call.is_open and election.state == Election.State.SETUP else None


def entry_of(participant: Participant) -> RollEntry | None:
    if not participant.number:
        return None
    return RollEntry.objects.of(participant.election).filter(number=participant.number).first()


def address_of(participant: Participant) -> str:
    """A member's address follows the roll. One who has left it keeps the last that was known."""
    entry = None if participant.email_from_officer else entry_of(participant)
    return entry.email if entry else participant.email


def valid_seconds(election: Election) -> QuerySet[Second]:
    """A second counts while its giver is on the roll."""
    on_roll = RollEntry.objects.of(election).filter(number=OuterRef("seconder__number"))
    return Second.objects.filter(Exists(on_roll), seconder__election=election)


def nominations_of(election: Election) -> QuerySet[Nomination]:
    """Each has the number of its valid seconds as `seconded`."""
    valid = Q(seconds__in=valid_seconds(election).values("pk"))
    return (
        Nomination.objects.filter(participant__election=election)
        .select_related("participant")
        .annotate(seconded=Count("seconds", filter=valid))
        .order_by("created_at")
    )


def nomination_of(participant: Participant) -> Nomination | None:
    return nominations_of(participant.election).filter(participant=participant).first()


def seconders_missing(nomination: Nomination, call: Call) -> int:
    """How many more it needs. A candidate needs none to change their nomination."""
    participant = nomination.participant
    if participant.candidate_id:
        return 0
    given = valid_seconds(participant.election).filter(nomination=nomination).count()
    return max(call.seconders - given, 0)


def seeking_seconders(call: Call) -> QuerySet[Nomination]:
    return nominations_of(call.election).filter(
        Q(seconded__lt=call.seconders), state=Nomination.State.WAITING, participant__candidate=None
    )


def latest_words(participant: Participant) -> Nomination | Candidate | None:
    """The name, statement, photo and tags that an edit starts from.

    After an approval those are the candidate's, since officers may have changed them.
    """
    nomination = nomination_of(participant)
    if nomination and nomination.state in (Nomination.State.WAITING, Nomination.State.REFUSED):
        return nomination
    return participant.candidate


def writes_own_statement(participant: Participant) -> bool:
    """A candidate whom officers entered does, until voting opens and with no approval.

    While nominations are open, or a change of theirs waits, they go the nominees' way instead.
    """
    election = participant.election
    if participant.number or not participant.candidate or election.state != Election.State.SETUP:
        return False
    waiting = Nomination.objects.filter(participant=participant, state=Nomination.State.WAITING)
    return not open_call(election) and not waiting.exists()


def promises(election: Election) -> set[tuple[str, str]]:
    """Pairs of a tag's name and a holder's name, where the holder was told that it is private."""
    return {
        pair
        for told in ("promises__participant__candidate", "copied_promises__candidate")
        for pair in election.tags.filter(**{told: F("candidates")}).values_list(
            "name", f"{told}__name"
        )
    }


def name_is_taken(name: str, participant: Participant) -> bool:
    """Whether somebody else is on the ballot under this name."""
    others = participant.election.candidates.exclude(pk=participant.candidate_id or 0)
    return name_key(name) in map(name_key, others.values_list("name", flat=True))


@dataclass(frozen=True)
class Place:
    """A candidate's place on the published list, with the reasons that the public is given."""

    counted: int | None
    final: int | None
    reasons: list[str]
    lower: list[int]  # the places that they can ask for


def place_of(participant: Participant, published: ListVersion) -> Place:
    name, result = str(participant.candidate), published.result
    order, counted_order = listed(published), list(result.names(result.counted))
    counted = counted_order.index(name) + 1 if name in counted_order else None
    final = order.index(name) + 1 if name in order else None
    entry = next((each for each in entries(Reader(published)) if each.name == name), None)
    reasons = list(entry.reasons) if entry else across.reasons_of(name, Reader(published))
    if entry and entry.by_lot:
        reasons.append(_("A tie for this place was settled by lot."))
    taken = places_taken(participant, published)
    lower = [n for n in range(final + 1, len(order) + 1) if n not in taken] if final else []
    return Place(counted, final, reasons or [_plain_reason(name, final, published)], lower)


def places_taken(participant: Participant, version: ListVersion) -> set[int]:
    """Those kept for others in this version or in the current one, or that others wait for."""
    waiting = participant.election.participants.filter(wish_pending=True).exclude(pk=participant.pk)
    taken = {other.wished_place for other in waiting if other.wished_place}
    for each in version, current_version(participant.election) or version:
        rules = each.rules.own_balance
        kept = {**rules.fixed, **rules.step_down}
        taken |= {kept[name] for name in kept.keys() - {str(participant.candidate), *rules.left}}
    return taken


def rules_allow(name: str, place: int, version: ListVersion) -> bool:
    """Whether a counted version's hard rules can still be met with this name in this place."""
    result, rules = version.result, version.rules.own_balance
    if result.balanced is None:
        return True
    place = min(place, len(result.listed))
    changed = replace(rules, step_down={**rules.step_down, name: place})
    try:
        return can_be_met(changed, result.candidates, result.balanced.elected)
    except TooHardError:
        return True  # Only the count will show.


def wish_is_met(participant: Participant, version: ListVersion) -> bool:
    """Whether this version does what the candidate asked for, as far as anything can."""
    name, rules = str(participant.candidate), version.rules.own_balance
    if name in rules.left:
        return True
    if participant.wished_place:
        order = listed(version)
        wished = min(participant.wished_place, len(order))
        # A waiting wish is not given up for a draft that may yet be set aside.
        settled = version.certified_at is not None or not participant.wish_pending
        if (settled and name not in order[: wished - 1]) or rules.step_down.get(name, 0) >= wished:
            return True
    return name not in still_in(version)


def _plain_reason(name: str, final: int | None, published: ListVersion) -> str:
    result = published.result
    if final:
        return _("The members’ ballots gave you this place.")
    rejected = result.balanced.rejected if result.balanced else ()
    if name in result.names(each.candidate for each in rejected):
        return _("More than half of the ballots ranked Re-Open Nominations above you.")
    if name not in still_in(published):
        return _("You have withdrawn.")
    return _("The list ends before your turn comes.")


def holder_of(digest: str) -> Participant | None:
    links = PersonalLink.objects.select_related("participant__election", "participant__candidate")
    link = links.filter(digest=digest).first()
    return link.participant if link and link.sent_to == address_of(link.participant) else None


def other_lists(participant: Participant) -> list[tuple[Election, bool]]:
    """The selection's other lists where this member stands or can, and whether they do."""
    own, now = participant.election, timezone.now()
    if not (participant.number and own.is_joint):
        return []
    lists = Election.objects.filter(selection=own.selection_id, is_rerun=False).exclude(pk=own.pk)
    there = Participant.objects.filter(election__in=lists, number=participant.number)
    nominated = Nomination.objects.exclude(state=Nomination.State.WITHDRAWN).values("participant")
    standing = there.filter(Q(candidate__isnull=False) | Q(pk__in=nominated))
    stands = set(standing.values_list("election", flat=True))
    calls = Call.objects.filter(opens_at__lte=now, closes_at__gt=now).values("election")
    rolls = Roll.objects.filter(
        election__in=lists.filter(pk__in=calls, state=Election.State.SETUP), published=True
    )
    entries = RollEntry.objects.filter(roll__in=rolls, number=participant.number)
    found = lists.filter(Q(pk__in=stands) | Q(pk__in=entries.values("election")))
    return [(election, election.pk in stands) for election in found.order_by("position")]
