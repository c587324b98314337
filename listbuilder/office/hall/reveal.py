"""The part of a list that the screen shows."""

from dataclasses import dataclass

from listbuilder.office.hall.models import Screen
from listbuilder.outcome.results.explanations import Entry, entries
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.setup.elections.models import Election

PLACES_AT_ONCE = 20


@dataclass(frozen=True)
class Reveal:
    version: ListVersion
    from_last: bool
    order: list[Entry]  # as they are revealed
    shown: int

    @property
    def latest(self) -> Entry | None:
        return self.order[self.shown - 1] if self.shown else None

    @property
    def coming(self) -> Entry | None:
        return self.order[self.shown] if self.shown < len(self.order) else None

    @property
    def stride(self) -> list[Entry]:
        """Those still to come on one board. A longer step would skip names that nobody saw."""
        rest = self.order[self.shown :]
        return [entry for entry in rest if _board_of(entry) == _board_of(rest[0])]

    @property
    def board(self) -> list[tuple[int, Entry | None]]:
        """The places around the latest one, each with its holder only if that is revealed."""
        if self.latest is None:
            return []
        known = {entry.final: entry for entry in self.order[: self.shown]}
        before = _board_of(self.latest) * PLACES_AT_ONCE
        last = min(before + PLACES_AT_ONCE, len(self.order))
        return [(place, known.get(place)) for place in range(before + 1, last + 1)]


def _board_of(entry: Entry) -> int:
    assert entry.final is not None
    return (entry.final - 1) // PLACES_AT_ONCE


def counted_version(election: Election) -> ListVersion | None:
    version = current_version(election)
    return version if version and version.counted_at else None


def public_list(version: ListVersion) -> list[Entry]:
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
