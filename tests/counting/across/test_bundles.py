"""The bundles here are made up. Every release must verify them, so they never change."""

import io
import json
from dataclasses import replace
from pathlib import Path

import pytest

from counting import Ballots, CountingError, count
from counting.bundle import archive, write_bundle
from counting.bundle.across import Named, verify_together
from counting.bundle.proofs import verify_proofs
from counting.bundle.verify import verify

HERE = Path(__file__).parent


def files_of(name):
    return archive.unpack(io.BytesIO((HERE / f"{name}.zip").read_bytes()))


@pytest.fixture(scope="module")
def bundles():
    return [Named(name, verify(files_of(name))) for name in ("national", "north", "south")]


def test_the_samples_verify_together(bundles):
    lists = verify_together(bundles).lists.values()
    assert [made.top for made in lists] == [["Ada Okafor"], ["Fay Novak"], ["Ivo Brandt"]]


def test_the_samples_of_a_verifiable_vote_verify_together():
    """They have every kind of change, and a withdrawal from North after the settlement."""
    names = "national", "north", "south"
    bundles = [Named(name, verify(files_of(f"verifiable/{name}"))) for name in names]
    lists = verify_together(bundles).lists.values()
    assert [made.top for made in lists] == [["Ada Okafor"], ["Dev Patel"], ["Ivo Brandt"]]
    assert "Dev Patel" not in bundles[1].found.result.order


def test_a_bundle_with_both_parts_is_proved_by_its_archive():
    files, content = files_of("verifiable/south"), (HERE / "verifiable/south.bel").read_bytes()
    assert len(verify_proofs(files, verify(files), content).tally.trackers) == 3


def test_a_list_from_elsewhere_is_refused(bundles):
    ballots = Ballots.from_pairs([(1, "AB")])
    plain = verify(archive.unpack(io.BytesIO(write_bundle(ballots, count(ballots)).content)))
    with pytest.raises(CountingError, match="plain is not under a rule"):
        verify_together([*bundles, Named("plain", plain)])
    south = bundles[2].found
    other = replace(south.across, rule=replace(south.across.rule, seed="another"))
    with pytest.raises(CountingError, match="not under the same rule"):
        verify_together([*bundles[:2], Named("other", replace(south, across=other))])


def test_a_start_that_was_never_counted_is_refused(bundles):
    south = bundles[2].found
    other = replace(south.across, before={"left": ["Hana Weiss"]})
    with pytest.raises(CountingError, match="its log does not record"):
        verify_together([*bundles[:2], Named("other", replace(south, across=other))])


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("changes", [], "in the changes across lists"),
        ("holders", ["Hana Weiss"], "in the rule across lists"),
        ("holders", "Hana Weiss", "“holders” in the record"),
        ("unknown", 1, "malformed"),
    ],
)
def test_one_bundle_is_held_to_its_log(key, value, cause):
    files = dict(files_of("south"))
    rules = json.loads(files[archive.RULES])
    rules["across"][key] = value
    files[archive.RULES] = json.dumps(rules).encode()
    with pytest.raises(CountingError, match=cause):
        verify(files)
