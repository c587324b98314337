"""What the desk and the screen show."""

from dataclasses import dataclass

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from listbuilder.office.hall.models import Screen
from listbuilder.outcome.results.explanations import ListEntry, entries
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.party.members.identity import MOST_WORDS, fold, matching, with_number_like
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Credential, RollEntry

PLACES_AT_ONCE = 20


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


@dataclass(frozen=True)
class Reveal:
    """The part of a list that the screen shows."""

    version: ListVersion
    from_last: bool
    order: list[ListEntry]  # as they are revealed
    shown: int

    @property
    def latest(self) -> ListEntry | None:
        return self.order[self.shown - 1] if self.shown else None

    @property
    def coming(self) -> ListEntry | None:
        return self.order[self.shown] if self.shown < len(self.order) else None

    @property
    def rest_of_page(self) -> list[ListEntry]:
        """Those still to come on one page of the screen. More at once would skip names unseen."""
        rest = self.order[self.shown :]
        return [entry for entry in rest if _page_of(entry) == _page_of(rest[0])]

    @property
    def page(self) -> list[tuple[int, ListEntry | None]]:
        """The places around the latest one, each with its holder only if that is revealed."""
        if self.latest is None:
            return []
        known = {entry.final: entry for entry in self.order[: self.shown]}
        before = _page_of(self.latest) * PLACES_AT_ONCE
        last = min(before + PLACES_AT_ONCE, len(self.order))
        return [(place, known.get(place)) for place in range(before + 1, last + 1)]


def _page_of(entry: ListEntry) -> int:
    assert entry.final is not None
    return (entry.final - 1) // PLACES_AT_ONCE


def counted_version(election: Election) -> ListVersion | None:
    version = current_version(election)
    return version if version and version.counted_at else None


def public_list(version: ListVersion) -> list[ListEntry]:
    return [entry for entry in entries(Reader(version)) if entry.final]


def reveal_on(screen: Screen, election: Election) -> Reveal | None:
    """None until there is a list. A new version shows nothing until an officer begins again."""
    version = counted_version(election) if election.state == Election.State.FROZEN else None
    if version is None:
        return None
    order = public_list(version)
    if screen.version_id != version.pk:
        return Reveal(version, False, order, 0)
    return Reveal(version, screen.from_last, order[:: -1 if screen.from_last else 1], screen.shown)
