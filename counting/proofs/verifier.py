"""Checks an archive event by event ("Audit"), whoever made it. `tally` adds our own demands."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from counting.proofs.archive import Archive, Event
from counting.proofs.ballots import Ballot, Election, check_ballot
from counting.proofs.decryption import check_decryption, combine, result_of
from counting.proofs.group import Ciphertext, Point, product, read_point
from counting.proofs.keys import check_trustees
from counting.proofs.shuffle import check_shuffle
from counting.proofs.wire import (
    MAX_CREDENTIALS,
    compact,
    fields,
    items,
    number,
    require,
    within,
)

Progress = Callable[[int, int], None]

_MAY_FOLLOW = {
    "Setup": ("Ballot", "EndBallots"),
    "Ballot": ("Ballot", "EndBallots"),
    "EndBallots": ("EncryptedTally",),
    "EncryptedTally": ("Shuffle", "EndShuffles"),
    "Shuffle": ("Shuffle", "EndShuffles"),
    "EndShuffles": ("PartialDecryption",),
    "PartialDecryption": ("PartialDecryption", "Result"),
    "Result": (),
}


def verify_archive(
    archive: Archive, checked: Collection[str] = (), progress: Progress | None = None
) -> "Transcript":
    """Proofs are not checked again up to an event whose hash is in `checked`.

    That hash stands for the event and for all before it.
    """
    events = archive.events
    require(events and events[0].kind == "Setup", "The archive does not start with a set-up.")
    known = max((height for height, e in enumerate(events) if e.hash in checked), default=-1)
    with within("The set-up"):
        transcript = Transcript(archive, known=known >= 0)
    # Roughly what each event costs, in ballots.
    ballots = sum(event.kind == "Ballot" for event in events)
    costs = [{"Shuffle": 3 * ballots, "PartialDecryption": ballots}.get(e.kind, 1) for e in events]
    done, total = costs[0], sum(costs)
    for height in range(1, len(events)):
        transcript.follow(archive, events[height], known=height <= known)
        done += costs[height]
        if progress:
            progress(done, total)
    return transcript


class Transcript:
    """What an archive's events have shown so far. An event that is refused changes nothing."""

    def __init__(self, archive: Archive, *, known: bool) -> None:
        self.last = archive.events[0]
        election, self.trustees_hash, self.credentials_hash = fields(
            archive.value(self.last.payload), "election", "trustees", "credentials"
        )
        self.election = Election.read(archive.text(election))
        self.sub_keys = check_trustees(archive.value(self.trustees_hash))
        self.owners = {owner: X for key in self.sub_keys for owner, X in key.owners.items()}
        require(
            self.election.y == product(key.y for key in self.sub_keys),
            "The election's key is not that of its trustees.",
        )
        credentials = items(archive.value(self.credentials_hash))
        self.credentials = set(credentials) if known else check_credentials(credentials)

        self.cast: list[Ballot] = []
        self._alphas: set[Point] = set()
        self.box = ""  # the hash of the encrypted tally
        self.ciphertexts: list[Ciphertext] = []  # as last shuffled
        self.shuffled_by: list[int] = []
        self.factors: dict[int, list[Point]] = {}
        self.plaintexts: list[bytes] | None = None

    def follow(self, archive: Archive, event: Event, *, known: bool = False) -> None:
        require(
            event.kind in _MAY_FOLLOW[self.last.kind],
            f"The archive has the event {event.kind} after {self.last.kind}.",
        )
        match event.kind:
            case "Ballot":
                with within(f"Ballot {len(self.cast) + 1}"):
                    self._ballot(archive.text(event.payload), known)
            case "EncryptedTally":
                with within("The encrypted tally"):
                    self._encrypted_tally(archive, archive.value(event.payload))
            case "Shuffle":
                with within(f"Shuffle {len(self.shuffled_by) + 1}"):
                    self._shuffle(*self._owned(archive, event, self.shuffled_by), known)
            case "PartialDecryption":
                with within(f"Decryption {len(self.factors) + 1}"):
                    self._decryption(*self._owned(archive, event, self.factors), known)
            case "Result":
                with within("The result"):
                    self._result(archive.value(event.payload), known)
            case _:
                require(event.payload is None, f"The event {event.kind} has a payload.")
        self.last = event

    def _ballot(self, written: str, known: bool) -> None:
        ballot = Ballot.known(written) if known else check_ballot(self.election, written)
        require(ballot.credential in self.credentials, "Its credential is not on the list.")
        require(ballot.choices.alpha not in self._alphas, "It is a copy of an earlier ballot.")
        self._alphas.add(ballot.choices.alpha)
        self.cast.append(ballot)

    def _encrypted_tally(self, archive: Archive, sized: Any) -> None:
        tallied, weight, box = fields(sized, "num_tallied", "total_weight", "encrypted_tally")
        e = encrypted_tally(self.cast)
        require(
            archive.text(box) == compact([[one.written() for one in e]])
            and tallied == weight == len(e),
            "It does not follow from the ballots: one was dropped, added or changed.",
        )
        self.box, self.ciphertexts = box, e

    def _owned(self, archive: Archive, event: Event, before: Collection[int]) -> tuple[int, Any]:
        owner, payload = archive.owned(event)
        number(owner, 1, len(self.owners), "owner")
        require(owner not in before, "Its owner has made one already.")
        return owner, archive.value(payload)

    def _shuffle(self, owner: int, shuffle: Any, known: bool) -> None:
        if known:
            self.ciphertexts = [Ciphertext.known(one) for one in shuffle["ciphertexts"][0]]
        else:
            self.ciphertexts = check_shuffle(self.election, self.ciphertexts, shuffle)
        self.shuffled_by.append(owner)

    def _decryption(self, owner: int, decryption: Any, known: bool) -> None:
        if known:
            self.factors[owner] = [Point.known(f) for f in decryption["decryption_factors"][0]]
        else:
            X = self.owners[owner]
            self.factors[owner] = check_decryption(self.election, self.ciphertexts, X, decryption)

    def _result(self, result: Any, known: bool) -> None:
        if known:
            self.plaintexts = [bytes(one) for one in result["result"][0]]
        else:
            plaintexts = self.combined()
            require(
                compact(result) == compact(result_of(plaintexts)),
                "It is not what the decryptions give.",
            )
            self.plaintexts = plaintexts

    def combined(self) -> list[bytes]:
        return combine(self.election, self.ciphertexts, self.sub_keys, self.factors)


def encrypted_tally(ballots: Iterable[Ballot]) -> list[Ciphertext]:
    """Each credential's last ciphertext.

    The specification leaves them in the ballots' order. But Belenios's own program sorts them by
    libsodium's bytes of alpha, and takes a first shuffle of no other order.
    """
    last = {ballot.credential: ballot.choices for ballot in ballots}
    return sorted(last.values(), key=lambda choices: choices.alpha.raw)


def check_credentials(credentials: list[Any]) -> set[str]:
    number(len(credentials), 1, MAX_CREDENTIALS, "number of credentials")
    distinct = {str(read_point(credential)) for credential in credentials}
    require(len(distinct) == len(credentials), "A credential stands twice.")
    return distinct
