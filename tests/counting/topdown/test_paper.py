"""The figures of Hyman's paper, from the reference count and from the engine's record."""

from fractions import Fraction

import pytest

from counting import count
from counting.reference import ReferenceCount
from counting.rounds import Column, round_table, rounded
from tests.counting.topdown.profiles import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3

# Two cells differ from the print. Table 1, row 3, has "Exclude B" for A, and Table 2, row 2b, has
# 29.88 for 4005/134.
TABLES = {
    1: """
        A1 B1 C1 D1
        1   60 51 45  44  promote A1 B1 C1 exclude D
        2   60 51 89  X   promote C1 A1 exclude B
        3   60 X  140 X   promote C1 exclude A
    """,
    2: """
        A1 A2 B1 B2 C D1 D2
        1   60 0     51 0     45  44 0      promote A1 B1 reduce D1
        2a  60 0     51 0     89  0  0      promote C
        2b  60 29.89 51 0     P   0  29.44  promote A1 B1 exclude D
        3a  60 0     51 0     89  X  X      promote C
        3b  60 44.5  51 0     P   X  X      promote A1 reduce B1
        4a  60 0     0  0     140 X  X      promote C
        4b  60 54.41 0  37.38 P   X  X      promote A1 exclude B
    """,
    3: """
        A B1 B2 B3 C D1 D2 D3
        1a  60    51 0 0 45 44 0     0      promote A
        1b  P     51 0 0 45 44 30    0      promote B1 reduce D1
        2a  60    51 0 0 89 0  0     0      promote C
        2b  69.74 51 0 0 P  0  29.44 0      promote A
        2c  P     51 0 0 P  0  44.17 27.35  promote B1 reduce D2
        3a  60    51 0 0 89 0  0     0      promote C
        3b  74.5  51 0 0 P  0  0     0      promote A
        3c  P     51 0 0 P  0  0     49.67  promote B1 exclude D
    """,
}
PROFILE = EXAMPLE_1.read().profile


def from_reference(place):
    elected = [2, 0][: place - 1]
    return list(ReferenceCount(PROFILE, range(4)).rounds(elected, {0, 1, 2, 3} - set(elected)))


def from_record(place):
    counted = count(EXAMPLE_1).counts[place - 1]
    numbers = range(1, len(counted.decisions) + 1)
    return [round_table(PROFILE, range(4), counted, number) for number in numbers]


def heading(candidate, rank=0):
    return f"{'ABCD'[candidate]}{rank or ''}"


def printed(table, columns):
    for index, row in enumerate(table.rows):
        marks = dict.fromkeys(table.excluded, "X") | dict.fromkeys(row.promoted_before, "P")
        cells = [marks.get(c.candidate, rounded(row.priorities.get(c, 0))) for c in columns]
        actions = ["promote", *(heading(*column) for column in row.promotions)]
        if row is table.rows[-1]:
            candidate, rank, excluded, _ = table.decision
            actions += (
                ["exclude", heading(candidate)]
                if excluded
                else ["reduce", heading(candidate, rank)]
            )
        assert set(row.priorities) <= set(columns)
        yield [table.label(index), *cells, *actions]


@pytest.mark.parametrize("source", [from_reference, from_record])
@pytest.mark.parametrize("place", TABLES)
def test_every_cell_of_the_tables(source, place):
    header, *rows = (line.split() for line in TABLES[place].strip().splitlines())
    columns = [Column("ABCD".index(name[0]), int(name[1:] or 0)) for name in header]
    assert [row for table in source(place) for row in printed(table, columns)] == rows


def test_the_misprinted_priority():
    assert from_reference(2)[1].rows[1].priorities[Column(0, 2)] == Fraction(4005, 134)


def test_the_last_two_priorities():
    last = from_record(3)[-1]
    assert (last.priority(1), last.priority(3)) == (51, Fraction(149, 3))


@pytest.mark.parametrize("reference", [True, False])
@pytest.mark.parametrize(
    ("ballots", "order"), [(EXAMPLE_1, "CABD"), (EXAMPLE_2, "CABDE"), (EXAMPLE_3, "CABDE")]
)
def test_the_examples(ballots, order, reference):
    result = count(ballots, reference=reference)
    assert result.order == list(order)
    assert result.droop.holds
