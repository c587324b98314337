from datetime import date, timedelta
from random import Random

from listbuilder.office.reports.turnout import Region, merged_days, merged_regions

FIRST = date(2026, 3, 1)


def days(*totals):
    periods = merged_days(FIRST, [(FIRST + timedelta(n), t) for n, t in enumerate(totals)])
    return [(each.first.day, each.last.day, each.voted) for each in periods]


def regions(**figures):
    merged = merged_regions([Region(*pair, name) for name, pair in figures.items()])
    return {region.name: (region.voted, region.roll) for region in merged}


def test_a_quiet_day_joins_the_next_and_a_quiet_end_the_days_before():
    assert days(30, 35, 60, 85, 90) == [(1, 1, 30), (2, 3, 30), (4, 5, 30)]
    assert days(5, 19) == []
    assert days(45, 44, 70) == [(1, 1, 44), (2, 3, 26)]  # a check-off was taken back


def test_one_small_region_takes_a_large_one_with_it():
    assert regions(N=(50, 90), S=(25, 40), W=(3, 5)) == {"N": (50, 90), "": (28, 45)}
    assert regions(N=(50, 90), S=(12, 40), W=(9, 15)) == {"N": (50, 90), "": (21, 55)}
    assert regions(N=(50, 90), W=(3, 5)) == {}


def test_no_row_tells_that_all_its_members_voted_unless_the_whole_does():
    assert regions(N=(50, 90), S=(25, 25), W=(30, 40)) == {"N": (50, 90), "": (55, 65)}
    assert regions(N=(50, 50), S=(25, 25)) == {"N": (50, 50), "S": (25, 25)}


def test_no_row_is_small_and_no_rest_is_left_to_work_out():
    chance = Random(1)
    for _ in range(500):
        votes = [chance.randrange(45) for _ in range(chance.randint(1, 6))]
        by_day = [row[2] for row in days(*(sum(votes[: n + 1]) for n in range(len(votes))))]
        by_region = regions(**{f"R{n}": (v, v + chance.randrange(3)) for n, v in enumerate(votes)})
        for rows in by_day, [voted for voted, _roll in by_region.values()]:
            assert not rows or (min(rows) >= 20 and sum(rows) == sum(votes))
