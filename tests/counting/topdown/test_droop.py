"""The certificate and the guard, against the definition checked set by set."""

import random
from fractions import Fraction
from itertools import combinations, permutations

import pytest

from counting import Ballots, count
from counting.droop import (
    Coalition,
    Gap,
    Protection,
    Shortfall,
    certify,
    guard_list,
    solid_coalitions,
)
from tests.counting.topdown.profiles import COUNTEREXAMPLE, EXAMPLE_1, ballots, random_ballots

pytestmark = pytest.mark.usefixtures("compiled_engine")


def short_by_definition(profile, order, places):
    """The sets that exceed more Droop quotas than they have members among the top places."""
    quota = Fraction(sum(weight for weight, _ in profile), places + 1)
    for size in range(1, len(order) + 1):
        for names in combinations(sorted(order), size):
            solid = sum(w for w, ranking in profile if tuple(sorted(ranking[:size])) == names)
            has = len(set(names) & set(order[:places]))
            if has < size and solid > (has + 1) * quota:
                yield names, places


def shortfalls(profile, order):
    return {x for n in range(1, len(order) + 1) for x in short_by_definition(profile, order, n)}


def random_lists():
    for seed in range(150):
        drawn = random_ballots(seed, most=6)
        reading, size = drawn.read(), len(drawn.candidates)
        order = tuple(random.Random(seed).sample(range(size), size))
        yield reading, solid_coalitions(reading.profile, size), order


def test_the_certificate_finds_exactly_the_shortfalls_of_any_list():
    verdicts = set()
    for reading, coalitions, order in random_lists():
        certificate = certify(order, coalitions, reading.valid)
        found = {(s.coalition.candidates, g.places) for s in certificate.shortfalls for g in s.gaps}
        assert found == shortfalls(reading.profile, order)
        verdicts.add(certificate.holds)
    assert verdicts == {True, False}


def test_a_guarded_list_is_compliant_and_a_compliant_one_is_unchanged():
    for reading, coalitions, order in random_lists():
        guarded, protections = guard_list(order, coalitions, reading.valid)
        assert sorted(guarded) == sorted(order)
        assert not shortfalls(reading.profile, guarded)
        assert (guarded != order) == bool(protections) == bool(shortfalls(reading.profile, order))


def test_guarded_counts_are_compliant():
    for drawn in map(random_ballots, range(100)):
        result = count(drawn, guard=True)
        assert result.droop.holds
        assert not shortfalls(drawn.read().profile, result.listed)


@pytest.mark.parametrize(
    ("text", "counted", "short_at", "guarded"),
    [
        ("36 BACD, 23 ACDB, 21 DCAB, 20 CABD", "ACBD", 2, "ABCD"),
        ("30 BACD, 57 BCAD, 45 CABD, 50 ACDB, 46 DCAB", "ACBD", 2, "ABCD"),
        ("17 BDACE, 15 ACEBD, 8 CABDE, 10 ECADB", "ACBED", 2, "ABCED"),
        ("16 BECAD, 28 AECDB, 8 CEABD, 10 DCABE", "AECBD", 3, "AEBCD"),
        ("70 ADEBC, 74 CDAEB, 64 EDCBA, 85 EBDAC", "EADCB", 3, "EACDB"),
    ],
)
def test_ballots_that_break_claim_9(text, counted, short_at, guarded):
    plain = count(ballots(text))
    assert plain.order == list(counted)
    assert {gap.places for s in plain.droop.shortfalls for gap in s.gaps} == {short_at}
    mended = count(ballots(text), guard=True)
    assert (mended.order, mended.droop.holds) == (list(guarded), True)
    assert count(ballots(text), short_at, guard=True).order == list(guarded[:short_at])


def test_the_evidence_names_the_coalition():
    b_first = Coalition(candidates=(1,), ballots=36)
    assert count(COUNTEREXAMPLE).droop.shortfalls == (Shortfall(b_first, (Gap(2, 1, 0),)),)
    assert count(COUNTEREXAMPLE, guard=True).protections == (Protection(3, 1, b_first, 1),)


def test_only_the_places_asked_for_are_certified():
    certificate = count(COUNTEREXAMPLE, places=1).droop
    assert (certificate.holds, certificate.places) == (True, 1)


def test_example_1_has_the_papers_four_compliant_lists():
    coalitions = solid_coalitions(EXAMPLE_1.read().profile, 4)
    lists = {
        "".join("ABCD"[c] for c in order)
        for order in permutations(range(4))
        if certify(order, coalitions, 200).holds
    }
    assert lists == {"ACBD", "ADBC", "CABD", "DABC"}


def test_rare_prefixes_merge_into_a_coalition_beyond_the_64th_candidate():
    names = [f"C{n:03}" for n in range(140)]
    pairs = [(1, [names[c] for c in order]) for order in permutations([3, 63, 139])]
    profile = Ballots.from_pairs([*pairs, (500, [names[0]])], names).read().profile
    assert solid_coalitions(profile, 140) == [Coalition((0,), 500), Coalition((3, 63, 139), 6)]
