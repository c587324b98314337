"""Which members belong on a roll."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from listbuilder.party.members.models import Member


@dataclass(frozen=True)
class Selection:
    """Members who have not lapsed and meet every condition. With no condition, all of them."""

    regions: list[str] = field(default_factory=list)
    joined_by: date | None = None
    columns: dict[str, list[str]] = field(default_factory=dict)

    def admits(self, member: Member) -> bool:
        return (
            not member.lapsed
            and (not self.regions or member.region in self.regions)
            and (not self.joined_by or bool(member.joined and member.joined <= self.joined_by))
            and all(member.other.get(name, "") in values for name, values in self.columns.items())
        )

    def dump(self) -> dict[str, Any]:
        joined_by = self.joined_by and self.joined_by.isoformat()
        return {
            "version": 1,
            "regions": self.regions,
            "joined_by": joined_by,
            "columns": self.columns,
        }

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "Selection":
        joined_by = date.fromisoformat(stored["joined_by"]) if stored["joined_by"] else None
        return cls(stored["regions"], joined_by, stored["columns"])

    def __str__(self) -> str:
        return "; ".join(self._conditions()) or _("All members")

    def _conditions(self) -> Iterator[str]:
        for column, values in [(_("Region"), self.regions), *self.columns.items()]:
            if values:
                listed = ", ".join(value or _("(empty)") for value in values)
                yield _("%(column)s: %(values)s") % {"column": column, "values": listed}
        if self.joined_by:
            yield _("Joined on or before %(date)s") % {"date": date_format(self.joined_by)}
