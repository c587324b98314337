"""Belenios's own program judges our elections, and our verifier judges one of its."""

import json
from hashlib import sha256

import pytest

from counting import proofs
from counting.proofs.archive import Archive
from counting.proofs.ballots import encrypt
from counting.proofs.group import ONE, g
from counting.proofs.verifier import verify_archive
from tests.counting.proofs.forgeries import FORGERIES, Forger
from tests.counting.proofs.made_up import Vote


@pytest.mark.parametrize(("candidates", "ballots"), [(2, 0), (2, 2), (54, 1), (55, 2), (150, 2)])
def test_the_tool_accepts_our_elections(belenios_tool, candidates, ballots):
    vote = Vote(candidates)
    largest = tuple(reversed(range(candidates)))[: proofs.most_choices(candidates)]
    rankings = [largest, (0,)][:ballots]
    tally = vote.count(vote.ballots(rankings))
    belenios_tool.verify(tally.archive)
    opened = proofs.Tally.verify(tally.archive, tally.record).open()
    assert sorted(opened.rankings) == sorted(rankings)


@pytest.mark.slow
@pytest.mark.parametrize("size", [1, 5])
def test_with_other_numbers_of_trustees(belenios_tool, size):
    vote = Vote(trustees=[proofs.Trustee(proofs.new_seed(), n + 1) for n in range(size)])
    belenios_tool.verify(vote.count(vote.ballots([(1, 0)] * 6)).archive)


def test_a_plaintext_that_is_no_ranking_stops_nothing(belenios_tool):
    vote = Vote(blank_allowed=False)
    plaintexts = ONE, g, g**2, g**-2, g**3
    odd = [
        encrypt(vote.election, vote.credentials[n], xi, n + 1000) for n, xi in enumerate(plaintexts)
    ]
    tally = vote.count(odd)
    belenios_tool.verify(tally.archive)
    assert tally.open()[:2] == ([()] * 5, 5)


def test_the_judge_can_say_no(belenios_tool, counted):
    forger = Forger(*counted)
    FORGERIES["changed_decryption"][0](forger)
    with pytest.raises(AssertionError):
        belenios_tool.verify(forger.write()[0])


@pytest.mark.slow
def test_we_accept_an_election_that_the_tool_made(belenios_tool, tmp_path):
    def tool(arguments, given=""):
        return belenios_tool.run(tmp_path, arguments, given).stdout

    def write(name, content):
        (tmp_path / name).write_text(content)

    def read(pattern):
        (found,) = tmp_path.glob(pattern)
        return found.read_text()

    def add(kind, payloads=""):
        tool(f"archive add-event --type {kind}", payloads)

    uuid = "--uuid 123456789ABCDE --group Ed25519"
    tool(f"setup generate-credentials {uuid} --count 3")
    write("public_creds.json", read("*.pubcreds"))
    step = "setup generate-trustee-key-threshold --group Ed25519 --step"
    ids = [tool(f"{step} 1 --threshold-context {n}/2/3").strip() for n in (1, 2, 3)]
    write("certs", "".join(read(f"{id}.cert").strip() + "\n" for id in ids))
    deal = [f"3 --key {id}.key --threshold-context {n}/2/3" for n, id in enumerate(ids, 1)]
    write("polynomials", "".join(tool(f"{step} {one} --certs certs") for one in deal))
    tool(f"{step} 4 --certs certs --polynomials polynomials")
    outputs = [tool(f"{step} 5 --certs certs --key {id}.key", read(f"{id}.vinput")) for id in ids]
    threshold = tool(f"{step} 6 --certs certs --polynomials polynomials", "".join(outputs))
    write("threshold.json", threshold)
    tool("setup generate-trustee-key --group Ed25519")
    write("public_keys.jsons", read("*.pubkey"))
    tool("setup make-trustees")
    question = {"type": "NonHomomorphic", "value": {"answers": ["a"] * 30, "question": "?"}}
    write("template", json.dumps({"description": "", "name": "Môn", "questions": [question]}))
    tool(f"setup make-election {uuid} --template template")
    tool("archive init")

    credentials = list(json.loads(read("*.privcreds")).values())
    choices = [sha256(bytes([n])).digest()[:30] for n in range(4)]
    for credential, choice in zip([credentials[0], *credentials], choices, strict=True):
        write("credential", credential)
        write("choice", json.dumps([list(choice)]))
        add("Ballot", tool("election generate-ballot --privcred credential --choice choice"))
    add("EndBallots")
    add("EncryptedTally", tool("election compute-encrypted-tally"))
    for owner in (2, 3):
        add("Shuffle", tool(f"election shuffle --trustee-id {owner}"))
    add("EndShuffles")
    write("server", read("*.privkey"))
    add("PartialDecryption", tool("election decrypt --privkey server --trustee-id 1"))
    for owner, id in [(4, ids[2]), (2, ids[0])]:
        keys = f"--key {id}.key --decryption-key {id}.dkey --trustee-id {owner}"
        add("PartialDecryption", tool(f"election decrypt-threshold {keys}"))
    add("Result", tool("election compute-result"))

    content = next(tmp_path.glob("*.bel")).read_bytes()
    archive = Archive.read(content)
    assert sorted(verify_archive(archive).plaintexts) == sorted(choices[1:])  # One voted twice.
    assert archive.write() == content
