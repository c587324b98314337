"""How nominations stand, and what a candidate may learn of their place."""

from dataclasses import dataclass

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from counting.balance.rules import Balance
from listbuilder.office.nominations.models import (
    Call,
    Nomination,
    Participant,
    PersonalLink,
    Second,
)
from listbuilder.outcome.results.explanations import entries
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.services import listed, still_in
from listbuilder.setup.balance.selectors import settings_of
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry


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
    """Somebody who is a candidate already needs none for a change."""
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
    """What an edit starts from. Officers may have changed a candidate since the approval."""
    nomination = nomination_of(participant)
    if nomination and nomination.state in (Nomination.State.WAITING, Nomination.State.REFUSED):
        return nomination
    return participant.candidate


def promises(election: Election) -> set[tuple[str, str]]:
    """Each tag and candidate, by name, who holds it and was told that it is private."""
    return {
        pair
        for told in ("promises__participant__candidate", "copied_promises__candidate")
        for pair in election.tags.filter(**{told: F("candidates")}).values_list(
            "name", f"{told}__name"
        )
    }


def people_on_ballot(election: Election) -> QuerySet[Candidate]:
    return election.candidates.exclude(pk=settings_of(election).reopen_id or 0)


@dataclass(frozen=True)
class Place:
    counted: int | None
    final: int | None
    reasons: list[str]
    lower: list[int]  # the places that they can ask for


def place_of(name: str, published: ListVersion) -> Place:
    result, rules = published.result, _balance(published)
    order, counted_order = listed(published), list(result.names(result.counted))
    counted = counted_order.index(name) + 1 if name in counted_order else None
    final = order.index(name) + 1 if name in order else None
    entry = next((each for each in entries(Reader(published)) if each.name == name), None)
    reasons = list(entry.reasons) if entry else []
    if entry and entry.by_lot:
        reasons.append(_("A tie for this place was settled by lot."))
    taken = {*rules.fixed.values(), *rules.step_down.values()}
    lower = [n for n in range(final + 1, len(order) + 1) if n not in taken] if final else []
    return Place(counted, final, reasons or [_plain_reason(name, final, published)], lower)


def wish_is_met(participant: Participant, version: ListVersion) -> bool:
    """Whether this version does what the candidate asked for, as far as anything can."""
    assert participant.candidate is not None
    name = participant.candidate.name
    if name not in still_in(version):
        return True
    if participant.wishes_to_leave:
        return False
    wished = min(participant.wished_place or 0, len(listed(version)))
    return _balance(version).step_down.get(name, 0) >= wished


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


def _balance(version: ListVersion) -> Balance:
    return version.rules.balance or Balance()


def holder_of(digest: str) -> Participant | None:
    links = PersonalLink.objects.select_related("participant__election", "participant__candidate")
    link = links.filter(digest=digest).first()
    return link.participant if link and link.sent_to == address_of(link.participant) else None
