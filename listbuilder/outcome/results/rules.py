"""Everything but the ballots that a version of the list depends on."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from counting.composition.file import as_data, from_data
from counting.composition.rules import Composition
from listbuilder.core.errors import Refusal

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class ListRules:
    # The arguments of `counting.count`.
    guard: bool = False
    places: int | None = None
    seed: str | None = None
    lot: tuple[str, ...] | None = None
    withdraw: tuple[str, ...] = ()
    composition: Composition | None = None

    public_ballots: bool = False
    one_officer_certifies: bool = False

    @property
    def signatures_needed(self) -> int:
        return 1 if self.one_officer_certifies else 2

    @property
    def has_private_tags(self) -> bool:
        return bool(self.composition and self.composition.private_tags)

    def as_json(self) -> dict[str, Any]:
        plain = asdict(replace(self, composition=None))
        composition = as_data(self.composition) if self.composition else None
        return {**plain, "version": FORMAT_VERSION, "composition": composition}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "ListRules":
        data = dict(stored)
        if data.pop("version") > FORMAT_VERSION:
            raise Refusal(_("This list was stored by a newer version of listbuilder."))
        data["withdraw"] = tuple(data["withdraw"])
        if data["lot"] is not None:
            data["lot"] = tuple(data["lot"])
        if data["composition"] is not None:
            data["composition"] = from_data(data["composition"])
        return cls(**data)


def shrunk(rules: Composition, *, people: int) -> Composition:
    """For a list of so many: whoever has a place beyond its end gets the last that is free."""
    last, step_down = people, {}
    for name, place in sorted({**rules.fixed, **rules.step_down}.items(), key=lambda x: -x[1]):
        if name not in rules.left:
            if place > last or name in rules.step_down:
                step_down[name] = min(place, last)
            last = min(place, last) - 1
    return replace(rules, step_down=step_down)
