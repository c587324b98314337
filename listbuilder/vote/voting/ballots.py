"""All the ballots that a member's one code opens in a selection."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils import timezone

from listbuilder.setup.rolls.models import RollEntry


@dataclass(frozen=True)
class Ballots:
    entries: list[RollEntry]

    @classmethod
    def among(cls, opened: Iterable[RollEntry]) -> "Ballots":
        """A struck entry is among them, so that the member can be told."""
        return cls([each for each in opened if each.is_entitled or each.struck_at])

    @property
    def waiting(self) -> list[RollEntry]:
        """Those that can be cast now, and have not been."""
        now = timezone.now()
        return [
            each
            for each in self.entries
            if each.is_entitled and each.election.accepts_ballots(now) and not each.took_part
        ]

    @property
    def next(self) -> RollEntry | None:
        return next(iter(self.waiting), None)
