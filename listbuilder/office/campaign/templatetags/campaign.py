from dataclasses import dataclass

from django import template

from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.services import listed

register = template.Library()


@dataclass(frozen=True)
class Move:
    name: str
    advised: int | None
    place: int | None

    @property
    def up(self) -> int:
        return max(self.advised - self.place, 0) if self.advised and self.place else 0

    @property
    def down(self) -> int:
        return max(self.place - self.advised, 0) if self.advised and self.place else 0


@register.simple_tag
def moves_from_advice(version: ListVersion) -> list[Move]:
    """The list beside the advice, and then the advised who are not on it. Empty without advice."""
    placed = version.election.candidates.exclude(advised_place=None).order_by("advised_place")
    advice = dict(placed.values_list("name", "advised_place"))
    if not advice:
        return []
    places = {name: place for place, name in enumerate(listed(version), 1)}
    return [Move(name, advice.get(name), places.get(name)) for name in {**places, **advice}]
