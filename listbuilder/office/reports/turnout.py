"""Turnout by day and by region. Each table adds up to the whole, so no rest can be worked out."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Count

from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.status import Turnout

LEAST_GROUP = 20  # voters


@dataclass(frozen=True)
class Period:
    first: date
    last: date
    voted: int
    so_far: int


@dataclass(frozen=True)
class Region(Turnout):
    name: str  # empty for those that were merged


def by_day(election: Election, voted: int) -> list[Period]:
    """For a vote that is over. `voted` is its final total, with those who were struck."""
    if election.opened_at is None or election.closed_at is None:
        return []
    zone = ZoneInfo(election.time_zone)
    first = election.opened_at.astimezone(zone).date()
    # A deadline at midnight belongs to the day before.
    last = max(first, (election.closed_at - timedelta(seconds=1)).astimezone(zone).date())
    noted = [(total.day, total.voted) for total in election.daily_totals.all() if total.day < last]
    if first < last and not noted:
        return []
    return merged_days(first, [*noted, (last, voted)])


def merged_days(first: date, totals: list[tuple[date, int]]) -> list[Period]:
    """A day joins the next until enough have voted, and a small end joins the days before it."""
    periods, before = [], 0
    last, final = totals[-1]
    for index, (day, total) in enumerate(totals):
        # A total falls if a postal vote's check-off is taken back.
        so_far = min(total, *(later for _day, later in totals[index:]))
        if so_far - before >= LEAST_GROUP and (day == last or final - so_far >= LEAST_GROUP):
            periods.append(Period(first, day, so_far - before, so_far))
            first, before = day + timedelta(days=1), so_far
    return periods


def by_region(election: Election) -> list[Region]:
    """It reads the whole roll."""
    counted = (
        RollEntry.objects.entitled(election)
        .values_list("region")
        .annotate(voted=Count("pk", filter=RollEntry.TOOK_PART), roll=Count("pk"))
        .order_by("-roll", "region")
    )
    spellings: dict[str, list[Region]] = {}
    for name, voted, roll in counted:
        spellings.setdefault(name.casefold(), []).append(Region(voted, roll, name))
    return merged_regions([_joined(same, same[0].name) for same in spellings.values()])


def merged_regions(regions: list[Region]) -> list[Region]:
    """The small ones become one row, which takes in the next smallest until it is large enough.

    A region in which everybody voted is merged too, since its row would tell who did.
    """
    everybody_voted = all(region.voted == region.roll for region in regions)

    def may_be_shown(region: Region) -> bool:
        return region.voted >= LEAST_GROUP and (region.voted < region.roll or everybody_voted)

    named = [region for region in regions if region.name and may_be_shown(region)]
    named.sort(key=lambda region: -region.voted)
    rest = [region for region in regions if region not in named]
    while rest and named and not may_be_shown(_joined(rest)):
        rest.append(named.pop())
    named.sort(key=lambda region: region.name.casefold())
    return [*named, _joined(rest)] if named and rest else named


def _joined(regions: Iterable[Region], name: str = "") -> Region:
    voted, roll = zip(*((region.voted, region.roll) for region in regions), strict=True)
    return Region(sum(voted), sum(roll), name)
