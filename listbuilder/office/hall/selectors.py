from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils import timezone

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


def find_delegates(election: Election, query: str, most: int) -> list[RollEntry]:
    """By name, except that whoever has exactly this number comes first."""
    entries = RollEntry.objects.of(election).annotate(
        has_slip=Exists(Credential.objects.filter(entry=OuterRef("pk")))
    )
    found = entries.filter(matching(query))
    # “ada o” means Ada Okafor, not every Ada whose address ends in “.org”.
    if (closer := found.filter(_beginning_words(query))).exists():
        found = closer
    exact: list[RollEntry] = list(found.filter(number__iexact=query)[:most])
    others = found.exclude(pk__in=[entry.pk for entry in exact]).order_by("search")
    return [*exact, *others[:most]][:most]


def _beginning_words(query: str) -> Q:
    condition = Q()
    for word in fold(query).split()[:MOST_WORDS]:
        later = Q(search__contains=f" {word}") | Q(search__contains=f"-{word}")
        condition &= Q(search__startswith=word) | later
    return condition


def sure_match(found: list[RollEntry], query: str) -> RollEntry | None:
    """The one whom the query can only mean."""
    meant = [entry for entry in found if fold(entry.number) == fold(query)] or found
    return meant[0] if len(meant) == 1 else None
