"""From the closed box to the rankings: an archive, and our record of who signed what in it.

The server, the trustees and `verify` all read the two through this class, so they refuse alike.
"""

from collections.abc import Collection, Iterable
from copy import deepcopy
from typing import Any, NamedTuple

from counting.proofs import keys
from counting.proofs.archive import Archive, Event
from counting.proofs.ballots import Ballot, check_ballot
from counting.proofs.ceremony import Ceremony
from counting.proofs.decryption import make_decryption, result_of
from counting.proofs.freezing import Setup, Terms
from counting.proofs.group import MOST_INTS, g
from counting.proofs.messages import Message, StaleError
from counting.proofs.verifier import Progress, encrypted_tally, verify_archive
from counting.proofs.wire import (
    ProofError,
    compact,
    for_reading_aloud,
    hex_hash,
    items,
    require,
    text,
    within,
)

SERVER = 1  # In the archive the server is the first owner, and trustee n is owner n + 1.
EVENTS = {"shuffle": "Shuffle", "decrypt": "PartialDecryption"}
_RECORDED = "terms", "key", "signatures", "left_out"


class Opened(NamedTuple):
    rankings: list[tuple[int, ...]]  # a blank or spoilt ballot is empty
    spoilt: int
    part: dict[str, Any]  # for the bundle


class Tally:
    def __init__(
        self,
        archive: Archive,
        record: Any,
        checked: Collection[str] = (),
        progress: Progress | None = None,
    ) -> None:
        """Check everything so far, but for the proofs up to an event in `checked`."""
        require(
            isinstance(record, dict) and record.keys() >= set(_RECORDED),
            "The record of the trustees' signatures is malformed.",
        )
        self.record = deepcopy({name: record[name] for name in _RECORDED})
        self._archive = archive
        self.terms = Terms.read(record["terms"])
        self.key = Ceremony.load(record["key"])
        self.transcript = verify_archive(archive, checked, progress)
        self.election = self.transcript.election
        self._check_terms()
        self._check_box()
        self._check_signatures()

    @classmethod
    def close(
        cls, setup: Setup, ballots: Iterable[str], *, timestamp: int, left_out: Iterable[str] = ()
    ) -> "Tally":
        """`ballots` are each voter's last, and `left_out` the trackers of those not to count."""
        box: list[Ballot] = []
        for written in ballots:
            with within(f"Ballot {len(box) + 1}"):
                box.append(check_ballot(setup.election, written))
        box.sort(key=lambda ballot: ballot.tracker)

        archive = Archive(timestamp)
        frozen = {
            "election": archive.add_data(setup.election.text),
            "trustees": archive.add_data(setup.trustees),
            "credentials": archive.add_data(setup.credentials),
        }
        archive.add_event("Setup", archive.add_data(compact(frozen)))
        for ballot in box:
            archive.add_event("Ballot", archive.add_data(ballot.text))
        archive.add_event("EndBallots")
        tally = archive.add_data(compact([[one.written() for one in encrypted_tally(box)]]))
        size = len({ballot.credential for ballot in box})
        sized = {"num_tallied": size, "total_weight": size, "encrypted_tally": tally}
        last = archive.add_event("EncryptedTally", archive.add_data(compact(sized)))
        record = dict(zip(_RECORDED, (setup.terms, setup.key, [], sorted(left_out)), strict=True))
        return cls(archive, record, [last.hash])

    @classmethod
    def resume(cls, archive: bytes, record: Any) -> "Tally":
        """Only for what the caller itself has checked and stored."""
        read = Archive.read(archive)
        return cls(read, record, [event.hash for event in read.events[-1:]])

    @classmethod
    def verify(cls, archive: bytes, record: Any, progress: Progress | None = None) -> "Tally":
        return cls(Archive.read(archive), record, progress=progress)

    @property
    def archive(self) -> bytes:
        return self._archive.write()

    @property
    def box(self) -> str:
        return for_reading_aloud(self.transcript.box)

    @property
    def trackers(self) -> list[str]:
        return [ballot.tracker for ballot in self.transcript.cast]

    @property
    def shuffled_by(self) -> tuple[int, ...]:
        return tuple(owner - SERVER for owner in self.transcript.shuffled_by)

    @property
    def decrypted_by(self) -> tuple[int, ...]:
        return tuple(owner - SERVER for owner in self.transcript.factors if owner != SERVER)

    @property
    def phase(self) -> str:
        if self.transcript.last.kind in ("EncryptedTally", "Shuffle"):
            return "shuffle"
        if self.transcript.last.kind == "Result":
            return "done"
        return "decrypt" if len(self.decrypted_by) < self.key.threshold else "finish"

    @property
    def waiting_for(self) -> tuple[int, ...]:
        """Those who may act now. Not all of them are needed."""
        acted = {"shuffle": self.shuffled_by, "decrypt": self.decrypted_by}
        done = acted.get(self.phase, self.key.trustees)
        return tuple(trustee for trustee in self.key.trustees if trustee not in done)

    @property
    def previous(self) -> str:
        """What the next message is signed over. Decryptions all follow the end of the shuffles."""
        return next(e.hash for e in reversed(self._archive.events) if e.kind != EVENTS["decrypt"])

    def add(self, written: str, *, trustee: int) -> bool:
        """Take this trustee's shuffle or decryption. False if it is here already."""
        with within("The message"):
            message = Message.read(written)
            require(message.trustee == trustee, "It is another trustee's.")
            signature = message.without("public", "sealed").write()
            if signature in self.record["signatures"]:
                return False
            if message.phase != self.phase or trustee not in self.waiting_for:
                raise StaleError("It is not their turn.")
            message.check(self.key.signing_keys[trustee], self.election.fingerprint, self.previous)
        archive, event = self.with_message(message)
        self.transcript.follow(archive, event)
        if message.phase == "shuffle" and len(self.shuffled_by) >= self.key.threshold:
            self.transcript.follow(archive, archive.add_event("EndShuffles"))
        self._archive = archive
        self.record["signatures"].append(signature)
        return True

    def with_message(self, message: Message) -> tuple[Archive, Event]:
        """The archive as it would be with this message, and its new event."""
        archive = self._archive.copy()
        owner = SERVER + message.trustee
        return archive, archive.add_owned(EVENTS[message.phase], owner, compact(message.public))

    def finish(self, server_seed: str) -> None:
        """Add the server's own decryption, and the result."""
        if self.phase == "done":
            return
        require(self.phase == "finish", "Too few trustees have decrypted the box.")
        x, archive, transcript = keys.decryption_key(server_seed), self._archive, self.transcript
        require(g**x == transcript.owners[SERVER], "This is not the server's key for the election.")
        decryption = compact(make_decryption(self.election, transcript.ciphertexts, x))
        event = archive.add_owned(EVENTS["decrypt"], SERVER, decryption)
        transcript.follow(archive, event, known=True)
        result = archive.add_data(compact(result_of(transcript.combined())))
        transcript.follow(archive, archive.add_event("Result", result), known=True)

    def open(self, *, withdrawn: Collection[int] = ()) -> Opened:
        """`withdrawn` are the candidates whom the ballot set marks so."""
        if self.transcript.plaintexts is None:
            raise ProofError("The archive has no result.")
        read = [self.terms.ranking(one, len(withdrawn)) for one in self.transcript.plaintexts]
        part = {"archive_sha256": hex_hash(self.archive), **deepcopy(self.record)}
        return Opened([ranking or () for ranking in read], read.count(None), part)

    def _check_terms(self) -> None:
        terms, transcript = self.terms, self.transcript
        require(
            self.election.description == terms.description and self.election.answers == MOST_INTS,
            "The candidates, rules or signing keys are not those of the election's description.",
        )
        require(
            terms.credentials_sha256 == transcript.credentials_hash,
            "The list of credentials is not the one with which voting opened.",
        )
        server, *trustees = self._archive.value(transcript.trustees_hash)
        require(
            terms.trustees_sha256 == transcript.trustees_hash
            and server[0] == "Single"
            and trustees == [["Pedersen", self.key.threshold_parameters()]]
            and terms.signing_keys == self.key.published("join", "signing_key"),
            "The election's key is not the one that the trustees made and signed.",
        )

    def _check_box(self) -> None:
        cast, trackers = self.transcript.cast, self.trackers
        require(self.transcript.box, "The archive has no encrypted tally.")
        require(
            len({ballot.credential for ballot in cast}) == len(cast),
            "The box holds two ballots of one credential.",
        )
        require(trackers == sorted(trackers), "The box is not in the order of its trackers.")
        left_out = [text(one, "[!-~]{1,100}", "tracker") for one in items(self.record["left_out"])]
        require(set(trackers).isdisjoint(left_out), "A ballot is both in the box and left out.")

    def _check_signatures(self) -> None:
        signatures = iter(items(self.record["signatures"]))
        events = self._archive.events
        previous, made = "", dict.fromkeys(EVENTS.values(), 0)
        for event in events:
            if event.kind == "EndShuffles":
                require(
                    made["Shuffle"] >= self.key.threshold,
                    f"A shuffle is missing: {self.key.threshold} different trustees must shuffle,"
                    f" and {made['Shuffle']} did.",
                )
            if event.kind in made:
                made[event.kind] += 1
                subject = "Shuffle" if event.kind == "Shuffle" else "Decryption"
                owner, payload = self._archive.owned(event)
                if (event.kind, owner) != (EVENTS["decrypt"], SERVER):
                    with within(f"{subject} {made[event.kind]}"):
                        self._check_signed(next(signatures, None), event, owner, payload, previous)
            if event.kind != EVENTS["decrypt"]:
                previous = event.hash
        require(not list(signatures), "A trustee signed something that the archive lacks.")

    def _check_signed(
        self, signature: Any, event: Event, owner: int, payload: str, previous: str
    ) -> None:
        require(signature is not None, "It is not signed by its trustee.")
        message = Message.read(signature)
        require(
            (EVENTS.get(message.phase), SERVER + message.trustee, message.statement["public"])
            == (event.kind, owner, payload),
            "It is not signed by its trustee.",
        )
        message.check(self.key.signing_keys[message.trustee], self.election.fingerprint, previous)
