"""static/js/verifiable/ in Chromium, against the Python verifier and Belenios's tool."""

import json
import re
from collections import Counter
from itertools import permutations

import pytest

from counting import proofs
from tests.counting.proofs.forgeries import FORGERIES, Forger
from tests.counting.proofs.made_up import RANKINGS, Vote
from tests.fixtures.verifiable_scripts import BrowserTrustee, make_ballot

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("candidates", "ballots"), [(2, 0), (2, 2), (54, 1), (55, 2), (150, 6)])
def test_an_election_made_in_the_browser(scripts, belenios_tool, candidates, ballots):
    trustees = [BrowserTrustee(scripts, number) for number in (1, 2, 3)]
    vote = Vote(candidates, trustees=trustees)
    most = scripts.evaluate("n => ballots.mostChoices(n)", candidates)
    assert most == proofs.most_choices(candidates)
    rankings = [tuple(reversed(range(candidates)))[:most], (), (0,), (1, 0), (7, 9), (7, 9)][
        :ballots
    ]
    made = [make_ballot(scripts, vote, voter, ranking) for voter, ranking in enumerate(rankings)]
    tally = vote.count([one["ballot"] for one in made])

    belenios_tool.verify(tally.archive)
    assert sorted(proofs.Tally.verify(tally.archive, tally.record).open().rankings) == sorted(
        rankings
    )
    seen = trustees[0].call("look", archive=tally.archive, record=tally.record)
    assert seen == {
        "name": vote.election.name,
        "fingerprint": vote.election.fingerprint,
        "key": vote.ceremony.fingerprint,
        "box": tally.box,
        "trackers": sorted(one["tracker"] for one in made),
        "remembered": True,
    }
    assert trustees[0].call("keyState", vote.ceremony.export())["fingerprint"] == (
        vote.ceremony.fingerprint
    )


def test_trustees_of_both_kinds_work_together_and_refuse_a_second_box(scripts):
    python = proofs.Trustee(proofs.new_seed(), 2)
    first, last = BrowserTrustee(scripts, 1), BrowserTrustee(scripts, 3)
    vote = Vote(trustees=[first, python, last])
    ballots = vote.ballots(RANKINGS)
    for _ in range(2):
        assert sorted(vote.count(ballots).open().rankings) == sorted(RANKINGS)
    assert last.progress[-1] == ["decrypting", 4, 4]
    assert ["shuffles", 16, 16] in last.progress

    python.memory["boxes"].clear()
    second = vote.shuffle(vote.close(ballots[:1]))
    with pytest.raises(proofs.ProofError, match="This is a second box"):
        last.decrypt(second.archive, second.record, vote.ceremony.export())
    with pytest.raises(proofs.ProofError, match="An election was added"):
        last.pin(["another"])
    last.memory |= {"elections": [], "boxes": {}}
    with pytest.raises(proofs.ProofError, match="not an election that you pinned"):
        last.decrypt(second.archive, second.record, vote.ceremony.export())


def test_a_shuffle_vouches_for_a_box_only_in_the_browser_that_made_the_key(scripts):
    first = BrowserTrustee(scripts, 1)
    vote = Vote(trustees=[first])
    later = BrowserTrustee(scripts, 1, seed=first._seed)
    later.pin([vote.election.fingerprint])
    tally, other = (vote.close(vote.ballots(RANKINGS)) for _ in range(2))

    def remembers(trustee, box):
        return trustee.call("look", archive=box.archive, record=box.record)["remembered"]

    assert not remembers(first, tally)
    for trustee in (first, later):
        trustee.shuffle(tally.archive, tally.record)
    assert remembers(first, tally)
    assert not remembers(first, other)
    assert not remembers(later, tally)


def test_a_trustee_refuses_what_the_verifier_refuses(scripts):
    vote = Vote()
    tally = vote.count(vote.ballots(RANKINGS))

    def decrypt(archive, record):
        trustee = BrowserTrustee(scripts, 3, seed=vote.trustees[2]._seed)
        trustee.pin([vote.election.fingerprint])
        return trustee.decrypt(archive, record, vote.ceremony.export())

    archive, record = Forger(vote, tally).write(finished=False)
    assert proofs.Tally.resume(archive, record).add(decrypt(archive, record), trustee=3)
    for damaged in (archive[:-1], archive.replace(b"0000644", b"0000645"), archive[512:]):
        with pytest.raises(proofs.ProofError, match="The archive"):
            decrypt(damaged, record)
    for name, (forge, cause) in FORGERIES.items():
        forger = Forger(vote, tally)
        forge(forger)
        with pytest.raises(proofs.ProofError) as refusal:
            decrypt(*forger.write(finished=False))
        assert re.search(cause, str(refusal.value)), name


def test_what_a_trustee_checked_before_vouches_for_nothing_else(scripts):
    first = BrowserTrustee(scripts, 1)
    vote = Vote(trustees=[first, *(proofs.Trustee(proofs.new_seed(), n) for n in (2, 3))])
    tally = vote.count(vote.ballots(RANKINGS))
    forger = Forger(vote, tally)
    FORGERIES["changed_response_0"][0](forger)  # in this trustee's own shuffle
    with pytest.raises(proofs.ProofError, match="Shuffle 1: Its proof does not hold"):
        first.decrypt(*forger.write(finished=False), vote.ceremony.export())


def test_a_trustee_deals_against_one_set_of_commitments(scripts):
    first, second = BrowserTrustee(scripts, 1), proofs.Trustee(proofs.new_seed(), 2)
    empty = proofs.Ceremony.new(2, 2).export()
    joined = first.key_message(empty)

    def deal():
        ceremony = proofs.Ceremony.load(empty)
        ceremony.add(joined, trustee=1)
        ceremony.add(second.key_message(empty), trustee=2)
        return first.key_message(ceremony.export())

    assert deal()
    with pytest.raises(proofs.ProofError, match="commitments have changed"):
        deal()


def test_every_permutation_is_as_likely(scripts):
    draw = "JSON.stringify(Array.from({length: 24000}, () => shuffles.genPermutation(4)))"
    times = Counter(map(tuple, json.loads(scripts.evaluate(draw))))
    assert sorted(times) == list(permutations(range(4)))
    assert all(780 < n < 1220 for n in times.values())  # seven standard deviations


def test_all_randomness_comes_from_the_browsers_secure_source(scripts):
    draw = """(start) => {
        const real = crypto.getRandomValues;
        let state = start;
        const next = () => (state = (state * 48271) % 2147483647);
        const fill = (array) => { array.set(array.map(next)); return array; };
        if (start) crypto.getRandomValues = fill;
        const drawn = [shuffles.genPermutation(30), String(group.randomScalar())];
        crypto.getRandomValues = real;
        return drawn;
    }"""
    one, again, *others = (scripts.evaluate(draw, start) for start in (1, 1, 2, 0, 0))
    assert one == again
    for part in (0, 1):
        assert len({str(drawn[part]) for drawn in (one, *others)}) == 4


def test_a_shuffle_in_the_browser_moves_the_ballots(scripts):
    vote = Vote(30, voters=30, trustees=[BrowserTrustee(scripts, 1)])
    ballots = vote.ballots([(n,) for n in range(30)])
    tally = vote.close(ballots)
    alphas = [proofs.check_ballot(vote.election, one).alpha for one in ballots]
    before = [(alphas.index(str(one.alpha)),) for one in tally.transcript.ciphertexts]
    tally = vote.decrypt(vote.shuffle(tally))
    assert sorted(tally.open().rankings) == sorted(before)
    assert tally.open().rankings != before
    assert not {str(one.alpha) for one in tally.transcript.ciphertexts}.intersection(alphas)
