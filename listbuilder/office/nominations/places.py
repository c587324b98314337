"""A candidate's place. It comes from the published list alone, in the public's words."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from counting.balance.rules import Balance
from listbuilder.office.nominations.models import Participant
from listbuilder.outcome.results.explanations import entries
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.services import listed, still_in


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
