from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from listbuilder.party.members.identity import with_number_like
from listbuilder.party.members.search import MOST_WORDS, fold, matching
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Credential, RollEntry


def desk_is_open(election: Election) -> bool:
    waiting = election.state in (Election.State.SETUP, Election.State.PAUSED)
    return waiting or election.accepts_ballots(timezone.now())


def attendance(election: Election) -> dict[str, int]:
    return RollEntry.objects.of(election).aggregate(
        roll=Count("pk"),
        present=Count("checked_in_at"),
        voted=Count("pk", filter=Q(has_voted=True)),
    )


def awaiting_slips(election: Election) -> QuerySet[RollEntry]:
    """Those whose check-in came with a copy, and who have had no slip for this vote."""
    return RollEntry.objects.entitled(election).filter(slips=None).order_by("search")


def find_delegates(
    election: Election, query: str, most: int
) -> tuple[list[RollEntry], RollEntry | None]:
    """Those who fit, with alike numbers first, and the delegate whom the query can only mean."""
    if not query:
        return [], None
    entries = RollEntry.objects.of(election).annotate(
        has_slip=Exists(Credential.objects.filter(entry=OuterRef("pk")))
    )
    found = entries.filter(matching(query))
    # “ada o” means Ada Okafor, not every Ada whose address ends in “.org”.
    if (closer := found.filter(_beginning_words(query))).exists():
        found = closer
    numbered = with_number_like(entries.order_by("search"), query)
    others = list(found.exclude(pk__in=[entry.pk for entry in numbered]).order_by("search")[:most])
    # Digits alone are a whole number, so 12 never means 1234.
    meant = numbered or (others if any(map(str.isalpha, query)) else [])
    return [*numbered, *others][:most], meant[0] if len(meant) == 1 else None


def _beginning_words(query: str) -> Q:
    condition = Q()
    for word in fold(query).split()[:MOST_WORDS]:
        later = Q(search__contains=f" {word}") | Q(search__contains=f"-{word}")
        condition &= Q(search__startswith=word) | later
    return condition
