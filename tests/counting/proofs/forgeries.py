"""Forged archives. Every hash is mended, and the trustees sign whatever they are given, so that
only the check in question stands in the way."""

import json
from dataclasses import replace

from counting import proofs
from counting.proofs.archive import Archive
from counting.proofs.ballots import encrypt
from counting.proofs.group import Point, g, q
from counting.proofs.messages import Message
from counting.proofs.tally import EVENTS, SERVER
from counting.proofs.wire import compact, for_reading_aloud, hex_hash

ORDER_TWO = Point.known(f"{2**255 - 20:064x}")
ORDER_EIGHT = Point.known("7a03ac9277fdc74ec6cc392cfa53202a0f67100d760b3cba4fd84d3d706a17c7")


class Forger:
    """A tally that is shuffled or finished, taken apart."""

    def __init__(self, vote, tally):
        self.vote, self.setup = vote, vote.setup
        archive = Archive.read(tally.archive)

        def owned(kind):
            found = [archive.owned(event) for event in archive.events if event.kind == kind]
            return [[owner - SERVER, archive.value(payload)] for owner, payload in found]

        self.ballots = [ballot.text for ballot in tally.transcript.cast]
        self.box = archive.value(tally.transcript.box)[0]
        self.shuffles, self.decryptions = owned("Shuffle"), owned("PartialDecryption")
        self.result = archive.value(archive.events[-1].payload) if tally.phase == "done" else None
        self.seeds = {trustee.number: trustee._seed for trustee in vote.trustees}
        self.about, self.previous, self.left_out = vote.election.fingerprint, None, []

    @property
    def fingerprint(self):
        return for_reading_aloud(hex_hash(compact([self.box])))

    def put_in_box(self, ballots):
        self.ballots = sorted(ballots, key=proofs.tracker)
        self.box = [json.loads(ballot)["answers"][0]["choices"] for ballot in self.ballots]
        self.box.sort(key=lambda choices: Point.known(choices["alpha"]).raw)

    def write(self, *, finished=True):
        """The archive and its record. Unfinished, it has only the first decryption."""
        archive, signatures, setup = Archive(1_900_000_000), [], self.setup

        def add(kind, value):
            archive.add_event(kind, archive.add_data(compact(value)))

        def add_signed(phase, trustee, public, previous):
            archive.add_owned(EVENTS[phase], SERVER + trustee, compact(public))
            if seed := self.seeds.get(trustee):
                previous = self.previous or previous
                message = Message.make(seed, self.about, phase, trustee, previous, public)
                signatures.append(message.without("public").write())

        frozen = setup.election.text, setup.trustees, setup.credentials
        hashes = map(archive.add_data, frozen)
        add("Setup", dict(zip(("election", "trustees", "credentials"), hashes, strict=True)))
        for ballot in self.ballots:
            archive.add_event("Ballot", archive.add_data(ballot))
        archive.add_event("EndBallots")
        size, box = len(self.box), archive.add_data(compact([self.box]))
        add("EncryptedTally", {"num_tallied": size, "total_weight": size, "encrypted_tally": box})
        for trustee, shuffle in self.shuffles:
            add_signed("shuffle", trustee, shuffle, archive.events[-1].hash)
        end = archive.add_event("EndShuffles")
        for trustee, decryption in self.decryptions[: None if finished else 1]:
            add_signed("decrypt", trustee, decryption, end.hash)
        if finished:
            add("Result", self.result)
        record = {"terms": setup.terms, "key": setup.key, "signatures": signatures}
        return archive.write(), {**record, "left_out": self.left_out}


FORGERIES = {}


def refused(cause):
    def note(forge):
        FORGERIES[forge.__name__] = forge, cause

    return note


def times(written, point):
    return str(Point.known(written) * point)


def change_ballot(forger, field, change):
    ballot = json.loads(forger.ballots[0])
    choices = ballot["answers"][0]["choices"]
    choices[field] = change(choices[field])
    forger.put_in_box([compact(ballot), *forger.ballots[1:]])


@refused("The proof of its ciphertext does not hold")
def changed_ballot(forger):
    change_ballot(forger, "beta", lambda beta: times(beta, g))


@refused("Ballot .: A point is of small order")
def ballot_of_small_order(forger):
    change_ballot(forger, "alpha", lambda alpha: str(ORDER_EIGHT))


@refused("Ballot .: Its signature does not hold")
def ballot_with_anothers_signature(forger):
    one, other = map(json.loads, forger.ballots[:2])
    one["signature"]["proof"] = other["signature"]["proof"]
    forger.put_in_box([compact(one), *forger.ballots[1:]])


@refused("Its credential is not on the list")
def stuffed_ballot(forger):
    stuffed = proofs.make_ballot(forger.vote.election, proofs.new_credential(), [0], 4)
    forger.put_in_box([*forger.ballots, stuffed])


@refused("The encrypted tally: It does not follow from the ballots")
def changed_tally(forger):
    forger.box[0]["beta"] = times(forger.box[0]["beta"], g)


@refused("The encrypted tally: It does not follow from the ballots")
def ballot_dropped_from_the_tally(forger):
    del forger.box[0]


@refused("Shuffle 1: It has 4 ciphertexts for 3 ballots")
def dropped_ballot(forger):
    forger.put_in_box(forger.ballots[1:])


@refused("Shuffle 1: Its proof does not hold")
def swapped_ballot(forger):
    other = proofs.make_ballot(forger.vote.election, forger.vote.credentials[-1], [0], 4)
    forger.put_in_box([other, *forger.ballots[1:]])


@refused("It is a copy of an earlier ballot")
def copied_ballot(forger):
    forger.put_in_box([*forger.ballots, forger.ballots[0]])


@refused("It is a copy of an earlier ballot")
def one_alpha_under_two_credentials(forger):
    twins = [encrypt(forger.vote.election, one, g, r=7) for one in forger.vote.credentials[-2:]]
    forger.put_in_box([*forger.ballots, *twins])


@refused("The box holds two ballots of one credential")
def earlier_ballot_kept(forger):
    earlier = proofs.make_ballot(forger.vote.election, forger.vote.credentials[0], [0], 4)
    forger.ballots.insert(0, earlier)


@refused("The box is not in the order of its trackers")
def ballots_in_another_order(forger):
    forger.ballots.reverse()


@refused("A ballot is both in the box and left out")
def counted_and_left_out(forger):
    forger.left_out = [proofs.tracker(forger.ballots[0])]


@refused("Shuffle 2: Its proof does not hold")
def changed_beta_in_a_shuffle(forger):
    one = forger.shuffles[1][1]["ciphertexts"][0][2]
    one["beta"] = times(one["beta"], g)


@refused("Shuffle 2: Its proof does not hold")
def ballot_copied_in_a_shuffle(forger):
    (shuffled,) = forger.shuffles[1][1]["ciphertexts"]
    shuffled[0] = shuffled[1]


@refused("Shuffle 2: A point is of small order")
def shuffled_point_outside_the_subgroup(forger):
    one = forger.shuffles[1][1]["ciphertexts"][0][0]
    one["beta"] = times(one["beta"], ORDER_TWO)


@refused("Shuffle 1: A number is not below the group's order")
def response_out_of_range(forger):
    s = forger.shuffles[0][1]["proofs"][0][1]
    s[0] = str(int(s[0]) + q)


def _changed_response(index):
    """No response is hashed, so each of the proof's equations is tried alone."""

    def forge(forger):
        s = forger.shuffles[0][1]["proofs"][0][1]
        holder, at = (s, index) if index < 4 else (s[index], -1)
        holder[at] = str((int(holder[at]) + 1) % q)

    FORGERIES[f"changed_response_{index}"] = forge, "Shuffle 1: Its proof does not hold"


for index in range(6):
    _changed_response(index)


@refused("Shuffle 1: Its proof does not hold")
def first_shuffle_missing(forger):
    del forger.shuffles[0]


@refused("A shuffle is missing: 2 different trustees must shuffle, and 1 did")
def last_shuffle_missing(forger):
    del forger.shuffles[1]
    forger.decryptions, forger.result = [], None


@refused("Shuffle 2: Its owner has made one already")
def one_trustee_shuffles_twice(forger):
    forger.shuffles[1][0] = forger.shuffles[0][0]


@refused("Shuffle 1: It is not signed by its trustee")
def unsigned_shuffle(forger):
    del forger.seeds[1]


@refused("Shuffle 1: It is not signed by its trustee")
def shuffle_by_the_server(forger):
    forger.shuffles[0][0] = 0


@refused("Shuffle 1: Its signature does not hold")
def shuffle_under_anothers_number(forger):
    forger.seeds[1] = forger.seeds[2]


@refused("Shuffle 1: It was signed for another election")
def signed_for_another_election(forger):
    forger.about = "another"


@refused("Shuffle 1: It does not follow from what came before it")
def signed_for_another_box(forger):
    forger.previous = "0" * 64


@refused("Decryption 1: Its proof does not hold")
def changed_decryption(forger):
    (factors,) = forger.decryptions[0][1]["decryption_factors"]
    factors[3] = times(factors[3], g)


@refused("Decryption 1: A point is of small order")
def factor_outside_the_subgroup(forger):
    (factors,) = forger.decryptions[0][1]["decryption_factors"]
    factors[0] = times(factors[0], ORDER_EIGHT)


@refused("The candidates, rules or signing keys are not those of the election's description")
def renamed_candidate(forger):
    forger.setup = replace(forger.setup, terms=forger.setup.terms.replace("date 1", "date 9"))


@refused("The list of credentials is not the one with which voting opened")
def added_credential(forger):
    credentials = compact([*json.loads(forger.setup.credentials), g])
    forger.setup = replace(forger.setup, credentials=credentials)


@refused("The trustees have not finished making the key")
def unfinished_key(forger):
    key = json.loads(forger.setup.key)
    key["messages"].pop()
    forger.setup = replace(forger.setup, key=compact(key))
