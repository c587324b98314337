"""`verify --proofs`, on true bundles and on forged ones."""

import json
import random
import re
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

import counting
from counting import proofs
from counting.ballots import BallotTally
from counting.bundle import rules_digest, write_bundle
from counting.cli import main
from counting.proofs.wire import hex_hash
from tests.counting.proofs.forgeries import FORGERIES, Forger
from tests.counting.proofs.made_up import RANKINGS, Vote
from tests.counting.test_chain import chain_of

# Never write these again: they stand for every published verifiable vote.
SAMPLE = Path(__file__).with_name("format-2.zip"), Path(__file__).with_name("election.bel")


def run(*arguments):
    done = CliRunner().invoke(main, ["verify", *map(str, arguments)], catch_exceptions=False)
    return done.exit_code, " ".join(done.output.split())


@pytest.fixture
def verify(counted, tmp_path):
    """Writes a bundle that agrees with itself, and verifies it. Arguments replace the truth."""

    def verify(vote_and_tally=counted, *, forged=None, withdrawn=(), logged=(), **changes):
        vote, tally = vote_and_tally
        archive, record = forged or (tally.archive, tally.record)
        given = {"names": vote.names, "trackers": tally.trackers, "guard": False, **changes}
        adding = BallotTally()
        for ranking in given.get("rankings", tally.open(withdrawn=withdrawn).rankings):
            adding.add(1, ranking)
        ballots = adding.finish(given["names"], withdrawn=withdrawn)
        result = counting.count(ballots, guard=given["guard"])
        parts = {"proofs": {"archive_sha256": hex_hash(archive), **record}}
        counted = ("list_counted", {"rules_sha256": rules_digest(ballots, result, parts=parts)})
        log = chain_of(*logged, counted)
        bundle = write_bundle(ballots, result, trackers=given["trackers"], log=log, parts=parts)
        (tmp_path / "bundle.zip").write_bytes(bundle.content)
        (tmp_path / "election.bel").write_bytes(given.get("archive", archive))
        return run(tmp_path / "bundle.zip", "--proofs", tmp_path / "election.bel")

    return verify


def test_a_true_vote_is_proved(verify, counted, tmp_path):
    vote, tally = counted
    status, said = verify()
    assert status == 0
    assert "holds: 4 ballots in the box, 2 shuffles, and decryptions by 2 of 3 trustees" in said
    for fingerprint in (vote.election.fingerprint, vote.ceremony.fingerprint, tally.box):
        assert fingerprint in said
    assert sorted(tally.open().rankings) == sorted(RANKINGS)
    with zipfile.ZipFile(tmp_path / "bundle.zip") as bundle:
        rules = json.loads(bundle.read("rules.json"))
        assert re.search(b"(?s)FORMAT 2.*--proofs", bundle.read("README.txt"))
    assert (rules["format"], rules["proofs"]) == (2, tally.open().part)
    assert "XChaCha" in vote.ceremony.export()
    assert "XChaCha" not in str(rules)


def test_a_published_vote_verifies_for_ever():
    status, said = run(SAMPLE[0], "--proofs", SAMPLE[1])
    assert (status, "Every proof and signature holds" in said) == (0, True)


def test_without_the_archive_it_says_that_it_proved_nothing():
    status, said = run(SAMPLE[0])
    assert (status, "The proofs were not checked" in said) == (0, True)


def test_a_bundle_of_format_1_has_no_proofs():
    status, said = run(SAMPLE[0].parents[1] / "bundle" / "format-1.zip", "--proofs", SAMPLE[1])
    assert (status, "not from a verifiable vote" in said) == (1, True)


def test_the_forger_changes_nothing_unasked(counted):
    assert Forger(*counted).write() == (counted[1].archive, counted[1].record)


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_archive_is_refused(verify, counted, name):
    forge, cause = FORGERIES[name]
    forger = Forger(*counted)
    forge(forger)
    status, said = verify(forged=forger.write(finished=bool(forger.result)))
    assert status == 1
    assert re.search(cause, said), said


def test_a_forged_or_missing_result_is_refused(verify, counted):
    forger = Forger(*counted)
    assert "The archive has no result" in verify(forged=forger.write(finished=False))[1]
    forger.result["result"][0][0][-1] ^= 1
    assert "The result: It is not what the decryptions give" in verify(forged=forger.write())[1]
    del forger.decryptions[0]
    assert "A partial decryption is missing" in verify(forged=forger.write())[1]


def test_a_second_box_is_not_the_bundles(verify, counted):
    vote, tally = counted
    second = vote.close(vote.ballots(RANKINGS))
    assert "not the archive that the bundle names" in verify(archive=second.archive)[1]
    assert "the archive lacks" in verify(forged=(second.archive, tally.record))[1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rankings": [*RANKINGS[:3], (3,)]}, "lacks 1 of the decrypted ballots"),
        ({"rankings": [*RANKINGS, (3,)]}, "1 more than were in the box"),
        ({"names": [f"Candidate {n}" for n in (2, 1, 3, 4)]}, "not those who were voted on"),
        ({"trackers": ["A", "B", "C", "D"]}, "does not list the trackers of the box"),
        ({"guard": True}, "description in the choice of guard"),
    ],
)
def test_the_bundle_must_be_what_was_decrypted(verify, change, cause):
    status, said = verify(**change)
    assert (status, cause in said) == (1, True), said


def test_papers_join_outside_the_proofs(verify):
    logged = [("papers_merged", {"online_ballots": 4, "paper_ballots": 2})]
    status, said = verify(rankings=[*RANKINGS, (3,), (2, 0)], logged=logged)
    assert (status, "do not cover the 2 ballots on paper" in said) == (0, True)


def test_a_ballot_that_breaks_the_rules_is_blank(verify):
    vote = Vote(least_choices=4, blank_allowed=False)
    tally = vote.count(vote.ballots([(3, 2, 1, 0), (0, 1, 2), (3, 1), ()]))
    assert sorted(tally.open().rankings) == [(), (), (), (3, 2, 1, 0)]
    # Once a candidate has withdrawn, three choices are all that there are.
    assert sorted(tally.open(withdrawn=[3]).rankings) == [(), (), (0, 1, 2), (3, 2, 1, 0)]
    status, said = verify((vote, tally), withdrawn=[3])
    assert (status, "Spoilt, and counted as blank: 2." in said) == (0, True)


def test_a_damaged_archive_gets_a_refusal(counted):
    tally, chance = counted[1], random.Random(1)
    whole = tally.archive
    damaged = [b"", b"PK", whole[:600], whole[:-512], whole + bytes(512), whole + whole]
    for _ in range(150):
        at = chance.choice([at for at in chance.sample(range(len(whole)), 50) if whole[at]])
        damaged.append(whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :])
    for archive in damaged:
        with pytest.raises(proofs.ProofError, match="The archive"):
            proofs.Tally.verify(archive, tally.record)


def test_a_value_of_the_wrong_shape_gets_a_refusal(counted):
    def places(holder):
        keys = holder if isinstance(holder, dict) else range(len(holder))[:6]
        for key in keys:
            yield holder, key
            if isinstance(holder[key], dict | list):
                yield from places(holder[key])

    forger, chance = Forger(*counted), random.Random(1)
    parts = [forger.box, forger.shuffles[0][1], forger.decryptions[0][1], forger.result]
    for holder, key in chance.sample([place for part in parts for place in places(part)], 30):
        right, holder[key] = holder[key], chance.choice([None, 1.5, "", "-1", [], {}, [[]], True])
        with pytest.raises(proofs.ProofError):
            proofs.Tally.verify(*forger.write())
        holder[key] = right
