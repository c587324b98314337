"""What the server and the trustees do and refuse, one message at a time."""

import json
import secrets
from collections import Counter
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from counting import proofs
from counting.proofs import ProofError, StaleError, keys, ranking, shuffle
from counting.proofs.group import ONE, Ciphertext, g, read_point
from counting.proofs.messages import Message
from tests.counting.proofs.forgeries import ORDER_EIGHT
from tests.counting.proofs.made_up import RANKINGS, Vote


def test_the_encoding_is_the_documented_one():
    assert int.from_bytes(ranking.encode([2, 0, 3], 4)) == 3 + 4 * (1 + 3 * 2)
    assert [proofs.most_choices(n) for n in (2, 54, 55, 150)] == [2, 54, 51, 34]
    every = [one for length in range(5) for one in permutations(range(4), length)]
    decoded = [ranking.decode(v.to_bytes(30), 4) for v in range(200)]
    assert Counter(decoded) == Counter(every + [None] * (200 - len(every)))


@given(st.sampled_from([2, 54, 55, 150]).flatmap(lambda n: st.permutations(range(n))), st.data())
def test_a_ranking_comes_back(order, data):
    choices = order[: data.draw(st.integers(0, proofs.most_choices(len(order))))]
    assert ranking.decode(ranking.encode(choices, len(order)), len(order)) == tuple(choices)


@pytest.mark.parametrize("choices", [[0, 0], [55], [-1], range(52)])
def test_what_is_no_ranking_is_not_encoded(choices):
    with pytest.raises(ProofError):
        ranking.encode(choices, 55)


def test_no_point_outside_the_subgroup_is_read():
    torsion = ONE
    for _ in range(7):
        torsion *= ORDER_EIGHT
        for point in (ONE, torsion, g * torsion):
            with pytest.raises(ProofError, match="small order"):
                read_point(str(point))
    assert torsion * ORDER_EIGHT == ONE


def test_each_draw_of_the_systems_randomness_gives_another_permutation(monkeypatch):
    found = []
    for draws in [(a, b, c, 0) for a in range(4) for b in range(3) for c in range(2)]:
        asked, left = [], list(draws)
        monkeypatch.setattr(
            secrets, "randbelow", lambda n, a=asked, d=left: a.append(n) or d.pop(0)
        )
        found.append(tuple(shuffle.gen_permutation(4)))
        assert asked == [4, 3, 2, 1]
    assert sorted(found) == list(permutations(range(4)))


def test_a_shuffle_moves_and_hides_every_ballot():
    x, plain = 12345, [g**n for n in range(1, 31)]
    e = [Ciphertext(g, g**x * xi) for xi in plain]
    shuffled, r, psi = shuffle.gen_shuffle(e, g**x)
    assert [one.beta / one.alpha**x for one in shuffled] == [plain[j] for j in psi] != plain
    assert len(set(r)) == len({one.alpha for one in shuffled} - {g}) == 30


@pytest.mark.parametrize(("threshold", "size"), [(2, 4), (1, 2), (4, 3), (0, 0), (17, 17)])
def test_more_than_half_of_the_trustees_open_a_box(threshold, size):
    with pytest.raises(ProofError, match="number of trustees"):
        proofs.Ceremony.new(threshold, size)


@pytest.fixture
def joined():
    trustees = [proofs.Trustee(proofs.new_seed(), n) for n in (1, 2)]
    ceremony = proofs.Ceremony.new(2, 2)
    empty = ceremony.export()
    for trustee in trustees:
        ceremony.add(trustee.key_message(empty), trustee=trustee.number)
    return trustees, ceremony, empty


def test_a_key_message_may_come_twice_but_not_be_replaced(joined):
    (first, _), ceremony, empty = joined
    with pytest.raises(StaleError):
        ceremony.add(first.key_message(empty), trustee=1)
    message = first.key_message(ceremony.export())
    with pytest.raises(ProofError, match="another trustee's"):
        ceremony.add(message, trustee=2)
    assert [ceremony.add(message, trustee=1) for _ in range(2)] == [True, False]
    assert (ceremony.phase, ceremony.waiting_for) == ("deal", (2,))
    assert first.key_message(ceremony.export()) is None
    with pytest.raises(ProofError, match="not the secret with which trustee 1"):
        proofs.Trustee(proofs.new_seed(), 1).key_message(ceremony.export())


def test_a_trustee_is_held_to_their_commitment(joined, monkeypatch):
    (first, _), ceremony, _ = joined
    monkeypatch.setattr(first, "_unseal", lambda *_: ["5", "6"])
    with pytest.raises(ProofError, match="not the one to which they committed"):
        ceremony.add(first.key_message(ceremony.export()), trustee=1)


def test_nobody_commits_anew_after_a_polynomial_was_revealed(joined):
    (first, second), ceremony, empty = joined
    first.key_message(ceremony.export())
    again = proofs.Ceremony.load(empty)
    again.add(ceremony.messages["join"][1].write(), trustee=1)
    again.add(second.key_message(empty), trustee=2)
    assert again.fingerprint != ceremony.fingerprint
    with pytest.raises(ProofError, match="commitments have changed"):
        first.key_message(again.export())


def test_a_wrong_share_is_noticed_and_its_dealer_named(joined):
    (first, second), ceremony, _ = joined
    ceremony.add(first.key_message(ceremony.export()), trustee=1)
    true = Message.read(second.key_message(ceremony.export()))
    sealed = [keys.send(second._sk, ceremony.certs[1].ek, {"secret": "1"}), true.sealed[1]]
    false = second._message(ceremony.id, "deal", ceremony.previous("deal"), true.public, sealed)
    ceremony.add(false.write(), trustee=2)
    with pytest.raises(ProofError, match="trustee 2 dealt you: It does not fit"):
        first.key_message(ceremony.export())


def test_a_ballot_is_checked_and_gets_a_receipt(counted):
    vote, _ = counted
    (written,) = vote.ballots([(1,)])
    ballot = proofs.check_ballot(vote.election, written)
    assert ballot.credential == proofs.public_credential(vote.election.uuid, vote.credentials[0])
    for other in (f" {written}", written.replace(":", ": ", 1), "[" * 1999, "\ud800", written * 3):
        with pytest.raises(ProofError):
            proofs.check_ballot(vote.election, other)
    receipt = proofs.sign_receipt(vote.server_seed, vote.election, ballot.tracker, at="noon")
    assert proofs.check_receipt(vote.setup, receipt) == (ballot.tracker, "noon")
    with pytest.raises(ProofError, match="signature"):
        proofs.check_receipt(vote.setup, receipt.replace('"noon"', '"dusk"'))


def test_of_two_shuffles_at_once_the_second_is_made_again():
    vote = Vote()
    tally = vote.close(vote.ballots(RANKINGS))
    first, second, third = (one.shuffle(tally.archive, tally.record) for one in vote.trustees)
    assert [tally.add(first, trustee=1) for _ in range(2)] == [True, False]
    before = tally.archive
    with pytest.raises(StaleError):
        tally.add(second, trustee=2)
    public = json.loads(third)["public"]
    bad = vote.trustees[2]._message(vote.election.fingerprint, "shuffle", tally.previous, public)
    with pytest.raises(ProofError, match="Shuffle 2: Its proof"):
        tally.add(bad.write(), trustee=3)
    with pytest.raises(ProofError, match="A shuffle is missing"):
        vote.trustees[1].decrypt(tally.archive, tally.record, vote.ceremony.export())
    with pytest.raises(ProofError, match="Too few"):
        tally.finish(vote.server_seed)
    assert (tally.archive, tally.waiting_for) == (before, (2, 3))
    assert sorted(vote.decrypt(vote.shuffle(tally)).open().rankings) == sorted(RANKINGS)


def test_trustees_decrypt_one_box_but_may_do_that_one_again():
    vote = Vote()
    ballots = vote.ballots(RANKINGS)
    assert vote.count(ballots).box == vote.count(ballots[::-1]).box
    with pytest.raises(ProofError, match="second box"):
        vote.count(ballots[:1])


def test_one_key_serves_the_elections_that_were_pinned():
    one = Vote()
    key = {"trustees": one.trustees, "ceremony": one.ceremony}
    other = Vote(**key)
    with pytest.raises(ProofError, match="made for another election"):
        other.close(one.ballots([(0,)]))
    for vote, choice in [(one, 0), (other, 1)]:
        assert vote.count(vote.ballots([(choice,)])).open().rankings == [(choice,)]
    with pytest.raises(ProofError, match="An election was added"):
        Vote(**key)
    one.trustees[0].memory["elections"].remove(other.election.fingerprint)
    with pytest.raises(ProofError, match="not an election that you pinned"):
        other.count([])
