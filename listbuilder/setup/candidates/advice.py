"""The advisory order: a committee's advice to the voters, which the count never reads."""

from collections.abc import Iterable

from django.db.models import F, QuerySet

from counting.limits import MAX_CANDIDATES
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election


def advised(election: Election) -> QuerySet[Candidate]:
    """Those with an advised place, in that order, and then those with only a note."""
    labelled = election.candidates.exclude(advised_place=None, advice_note="")
    return labelled.order_by(F("advised_place").asc(nulls_last=True), "number")


def advice_first(candidate: Candidate) -> tuple[int, int, int]:
    """A key to sort by. Those whom the advice leaves out follow in the order of the lot."""
    place = candidate.advised_place or MAX_CANDIDATES + 1
    return place, candidate.lot_position or 0, candidate.number


def advice_in_words(candidates: Iterable[Candidate]) -> str:
    return "; ".join(f"{candidate.name} ({candidate.advice_label})" for candidate in candidates)
